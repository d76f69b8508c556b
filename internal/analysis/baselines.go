package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"sandwich/inference"
	"sandwich/internal/text/words"
	"sandwich/models"
)

const (
	// epTolerance is in nats, summed over the sites.
	epTolerance  = 1e-5
	trustedRHat  = 1.05
	baselineTime = "HMC had not finished at the time limit. Allow more time (--max-time)."
)

// baseline is another method's posterior. Q is nil when it has none to give.
type baseline struct {
	name   string
	q      *inference.Gaussian
	method Method
}

// runBaselines runs the wanted methods in order, each building on the one before.
func runBaselines(ctx context.Context, joint models.Joint, wanted []string, seed uint64, deadline time.Time, watcher Watcher) ([]baseline, error) {
	if len(wanted) == 0 {
		return nil, nil
	}
	// Even when the sandwich took all the time, a baseline gets a moment.
	timed, cancel := context.WithTimeout(ctx, max(time.Until(deadline), time.Second))
	defer cancel()
	laplace, err := inference.Laplace(timed, joint)
	if err != nil {
		return nil, err
	}
	all := []baseline{approximate("laplace", laplace, "Laplace's search for the mode did not converge.")}
	if slices.Contains(wanted, "ep") || slices.Contains(wanted, "hmc") {
		watcher.say("Running expectation propagation")
		all = append(all, propagate(timed, joint, laplace.Q))
	}
	if slices.Contains(wanted, "hmc") {
		watcher.say("Sampling with HMC")
		whitening := laplace.Q
		if known, ok := joint.(inference.HasStart); ok {
			whitening = known.Start()
		} else if all[1].q != nil {
			whitening = all[1].q
		}
		all = append(all, sample(timed, joint, whitening, seed))
	}
	return slices.DeleteFunc(all, func(b baseline) bool { return !slices.Contains(wanted, b.name) }), ctx.Err()
}

func approximate(name string, approximation inference.Approximation, failure string) baseline {
	b := baseline{name: name, q: approximation.Q, method: emptyMethod()}
	b.method.LogEvidence = new(Number(approximation.LogEvidence))
	if !approximation.Converged {
		b.method.Problem = failure
	}
	return b
}

func propagate(ctx context.Context, joint models.Joint, laplace *inference.Gaussian) baseline {
	latent, ok := joint.(inference.Latent)
	if !ok {
		b := baseline{name: "ep", method: emptyMethod()}
		b.method.Problem = "EP does not apply: it needs a Gaussian prior, and this model's noise variance has none."
		return b
	}
	return approximate("ep", inference.EP(ctx, latent, laplace, epTolerance), "EP did not converge, so its figures are those of its last sweep.")
}

func sample(ctx context.Context, joint models.Joint, whitening *inference.Gaussian, seed uint64) baseline {
	b := baseline{name: "hmc", method: emptyMethod()}
	sampled, err := inference.HMC(ctx, joint, whitening, seed)
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		b.method.Problem = baselineTime
	case err != nil:
		b.method.Problem = err.Error()
	default:
		b.q, b.method.RHat, b.method.ESS = sampled.Moments, new(Number(sampled.RHat)), Number(sampled.ESS)
		if !(sampled.RHat < trustedRHat) {
			b.method.Problem = fmt.Sprintf("HMC's chains do not agree (split R̂ %s, limit %v), so it is no reference here.", words.Short(sampled.RHat), trustedRHat)
		}
	}
	return b
}

func (f *fitting) addBaselines(ctx context.Context) error {
	baselines, err := runBaselines(ctx, f.joint, f.baselines, f.inference.Seed, f.deadline, f.watcher)
	if err != nil {
		return err
	}
	methods := f.result.Methods
	for _, b := range baselines {
		if b.q != nil {
			described := f.describe(b.name, b.q)
			b.method.Mean, b.method.SD = described.Mean, described.SD
		}
		if methods[b.name] = b.method; b.method.Problem != "" {
			f.result.Notes = append(f.result.Notes, b.method.Problem)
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
