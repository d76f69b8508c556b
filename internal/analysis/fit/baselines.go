package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"sandwich/inference"
	"sandwich/internal/analysis/event"
	"sandwich/internal/text/words"
	"sandwich/models"
)

const (
	// epTolerance is in nats, summed over the sites.
	epTolerance  = 1e-5
	trustedRHat  = 1.05
	baselineTime = "HMC had not finished at the time limit. Allow more time (--max-time)."
)

// Approximation is one method's posterior. Q is nil when it has none to give.
type Approximation struct {
	Name string
	Q    *inference.Gaussian
	Method
}

// runBaselines runs the wanted methods in order, each building on the one before.
func (p *Plan) runBaselines(ctx context.Context, joint models.Joint, watcher event.Watcher) ([]Approximation, error) {
	wanted := p.Settings.Baselines.Words()
	if len(wanted) == 0 {
		return nil, nil
	}
	// Even when the sandwich took all the time, a baseline gets a moment.
	timed, cancel := context.WithTimeout(ctx, max(time.Until(p.Deadline), time.Second))
	defer cancel()
	laplace, err := inference.Laplace(timed, joint)
	if err != nil {
		return nil, err
	}
	all := []Approximation{approximate("laplace", laplace, "Laplace's search for the mode did not converge.")}
	if slices.Contains(wanted, "ep") || slices.Contains(wanted, "hmc") {
		watcher.Say("Running expectation propagation")
		all = append(all, propagate(timed, joint, laplace.Q))
	}
	if slices.Contains(wanted, "hmc") {
		watcher.Say("Sampling with HMC")
		whitening := laplace.Q
		if known, ok := joint.(inference.HasStart); ok {
			whitening = known.Start()
		} else if all[1].Q != nil {
			whitening = all[1].Q
		}
		all = append(all, sample(timed, joint, whitening, p.Engine.Seed))
	}
	return slices.DeleteFunc(all, func(b Approximation) bool { return !slices.Contains(wanted, b.Name) }), ctx.Err()
}

func approximate(name string, approximation inference.Approximation, failure string) Approximation {
	b := Approximation{Name: name, Q: approximation.Q, Method: emptyMethod()}
	b.LogEvidence = new(Number(approximation.LogEvidence))
	if !approximation.Converged {
		b.Problem = failure
	}
	return b
}

func propagate(ctx context.Context, joint models.Joint, laplace *inference.Gaussian) Approximation {
	latent, ok := joint.(inference.Latent)
	if !ok {
		b := Approximation{Name: "ep", Method: emptyMethod()}
		b.Problem = "EP does not apply: it needs one linear predictor a row and a Gaussian prior on all that is unknown, and this model has more: a spread, cut points, classes or group terms."
		return b
	}
	return approximate("ep", inference.EP(ctx, latent, laplace, epTolerance), "EP did not converge, so its figures are those of its last sweep.")
}

func sample(ctx context.Context, joint models.Joint, whitening *inference.Gaussian, seed uint64) Approximation {
	b := Approximation{Name: "hmc", Method: emptyMethod()}
	sampled, err := inference.HMC(ctx, joint, whitening, seed)
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		b.Problem = baselineTime
	case err != nil:
		b.Problem = err.Error()
	default:
		b.Q, b.RHat, b.ESS = sampled.Moments, new(Number(sampled.RHat)), Number(sampled.ESS)
		if !(sampled.RHat < trustedRHat) {
			b.Problem = fmt.Sprintf("HMC's chains do not agree (split R̂ %s, limit %v), so it is no reference here.", words.Short(sampled.RHat), trustedRHat)
		}
	}
	return b
}

func (f *fitting) addBaselines(ctx context.Context) error {
	baselines, err := f.runBaselines(ctx, f.joint, f.watcher)
	if err != nil {
		return err
	}
	methods := f.result.Methods
	for _, b := range baselines {
		if b.Q != nil {
			described := f.describe(b.Name, b.Q)
			b.Mean, b.SD = described.Mean, described.SD
		}
		if methods[b.Name] = b.Method; b.Problem != "" {
			f.result.Note(b.Problem)
		}
	}
	reference := methods["hmc"]
	for name, method := range methods {
		if name != "hmc" && len(reference.Mean) > 0 && len(method.Mean) > 0 {
			method.MeanError, method.SDError = meanDistance(method.Mean, reference.Mean), meanDistance(method.SD, reference.SD)
			methods[name] = method
		}
	}
	return nil
}

func meanDistance(a, b []Number) *Number {
	total := 0.0
	for i := range a {
		total += math.Abs(float64(a[i] - b[i]))
	}
	return new(Number(total / float64(len(a))))
}

// Posteriors fits every method to some data, with the kernel searched for on those data alone.
func (p *Plan) Posteriors(ctx context.Context, data *models.Data) (models.Joint, []Approximation, error) {
	// A fit that was begun gets enough time to mean something.
	own := *p
	own.Kernels = AlwaysIntegrate
	own.Deadline = time.Now().Add(max(time.Until(p.Deadline), p.Engine.MaxTime/4))
	density, err := own.Build(ctx, data, event.Watcher{}, false)
	if err != nil {
		return nil, nil, err
	}
	joint := density.Joint
	bbvi, chivi, err := inference.Fit(ctx, joint, own.EngineFor(p.size, 1))
	if err != nil {
		return nil, nil, err
	}
	posteriors := []Approximation{{Name: "bbvi", Q: bbvi.Q}, {Name: "chivi", Q: chivi.Q}}
	for i, fitted := range []inference.Fitted{bbvi, chivi} {
		if fitted.Diverged {
			posteriors[i].Problem = "It diverged, so its predictions are those of the q that it started from."
		}
	}
	baselines, err := own.runBaselines(ctx, joint, event.Watcher{})
	return joint, append(posteriors, baselines...), err
}
