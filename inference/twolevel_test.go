package inference_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
)

func logNormalAt(x, mean, sd float64) float64 {
	return -math.Log(2*math.Pi)/2 - math.Log(sd) - (x-mean)*(x-mean)/(2*sd*sd)
}

// logIntegral is the trapezoid rule, for an integrand that vanishes at both ends.
func logIntegral(low, high, step float64, logF func(x float64) float64) float64 {
	var values []float64
	for x := low; x < high; x += step {
		values = append(values, logF(x))
	}
	return floats.LogSumExp(values) + math.Log(step)
}

// The eight schools of Rubin (1981). θ is the mean, which is N(0, 5²), and the log of an sd that is half-Cauchy(5).
var schoolEffects, schoolErrors = []float64{28, 8, -3, 7, -1, 1, 18, 12}, []float64{15, 10, 16, 11, 9, 11, 10, 18}

// schoolsAt is an exact conditional.
type schoolsAt struct{ mean, sd float64 }

func (s schoolsAt) Whitened() inference.Density { return nil }

func (s schoolsAt) LogMarginal() float64 {
	total := logNormalAt(s.mean, 0, 5) + math.Log(2*s.sd/(5*math.Pi*(1+s.sd*s.sd/25)))
	for j, y := range schoolEffects {
		total += logNormalAt(y, s.mean, math.Hypot(s.sd, schoolErrors[j]))
	}
	return total
}

func (s schoolsAt) posterior(j int) (mean, sd float64) {
	share := s.sd * s.sd / (s.sd*s.sd + schoolErrors[j]*schoolErrors[j])
	return s.mean + share*(schoolEffects[j]-s.mean), math.Sqrt(share) * schoolErrors[j]
}

func (s schoolsAt) Place(z, epsilon inference.Matrix) {
	for k, value := range epsilon.Data {
		mean, sd := s.posterior(k / z.Cols)
		z.Data[k] = mean + sd*value
	}
}

var schools = &inference.TwoLevel{Start: []float64{0, 1}, Inner: 8, Given: func(theta []float64, _ inference.Conditional) inference.Conditional {
	return schoolsAt{theta[0], math.Exp(theta[1])}
}}

func overSchools(logF func(schoolsAt) float64) float64 {
	return logIntegral(-20, 8, 0.1, func(logSD float64) float64 {
		return logIntegral(-30, 30, 0.5, func(mean float64) float64 {
			at := schoolsAt{mean, math.Exp(logSD)}
			return at.LogMarginal() + logF(at)
		})
	})
}

var schoolsEvidence = overSchools(func(schoolsAt) float64 { return 0 })

// poissonGroups has one count for each effect, and a log sd that is standard normal.
type poissonGroups struct {
	counts []float64
	logSD  float64
}

func (p poissonGroups) site(count, z float64) float64 {
	logFactorial, _ := math.Lgamma(count + 1)
	return count*z - math.Exp(z) - logFactorial + logNormalAt(z, 0, math.Exp(p.logSD))
}

func (p poissonGroups) Dim() int { return len(p.counts) }

func (p poissonGroups) LogDensity(logp []float64, grad *inference.Matrix, z inference.Matrix) {
	clear(logp)
	precision, constant := math.Exp(-2*p.logSD), logNormalAt(p.logSD, 0, 1)
	for i, count := range p.counts {
		constant += p.site(count, 0) + 1
		for s, value := range linalg.Row(z, i) {
			rate := math.Exp(value)
			if logp[s] += count*value - rate - precision*value*value/2; grad != nil {
				grad.Data[i*grad.Stride+s] = count - rate - precision*value
			}
		}
	}
	floats.AddConst(constant, logp)
}

func (p poissonGroups) Curvature(z []float64) inference.Matrix {
	curvature := linalg.New(len(z), len(z))
	for i, value := range z {
		curvature.Data[i*len(z)+i] = math.Exp(value) + math.Exp(-2*p.logSD)
	}
	return curvature
}

func newPoissonGroups(copies int) (model *inference.TwoLevel, truth float64) {
	pattern := []float64{0, 0, 0, 1, 3, 30}
	counts := slices.Repeat(pattern, copies)
	truth = logIntegral(-3, 4, 0.03, func(logSD float64) float64 {
		total, sd := logNormalAt(logSD, 0, 1), math.Exp(logSD)
		for _, count := range pattern {
			total += float64(copies) * logIntegral(-8*sd, min(8*sd, 8), min(sd/2, 0.1), func(z float64) float64 { return poissonGroups{logSD: logSD}.site(count, z) })
		}
		return total
	})
	return &inference.TwoLevel{Start: []float64{0}, Inner: len(counts), Given: func(theta []float64, near inference.Conditional) inference.Conditional {
		return inference.Condition(poissonGroups{counts, theta[0]}, near)
	}}, truth
}

func sandwichHolding(t *testing.T, model inference.Density, settings inference.Settings, truth float64, status inference.Status) *inference.Result {
	t.Helper()
	settings.MaxTime = 10 * time.Minute
	result, err := inference.Sandwich(t.Context(), model, settings)
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("%+v, %d stages, %d averaged; plain %+v", result.Interval, result.Stages, result.Averaged, result.Plain)
	if result.Status != status || result.Lower > truth || result.Upper < truth || result.Plain.Lower > truth {
		t.Errorf("want %s around %v", status, truth)
	}
	return result
}

func TestTwoLevelsWithAnExactInnerOne(t *testing.T) {
	if math.Abs(schoolsEvidence+31.311) > 1e-3 {
		t.Fatal("quadrature gives", schoolsEvidence)
	}
	for seed, settings := range []inference.Settings{{}, {Tolerance: 0.01}, {Order: 1.2}, {Order: 4}, {MeanField: true, Cold: true, Iterations: 100}} {
		settings.Seed = uint64(seed)
		sandwichHolding(t, schools, settings, schoolsEvidence, inference.Tight)
	}
	paper := inference.Settings{MeanField: true, Cold: true, RobbinsMonro: true, Gradient: inference.Score, NoTightening: true, Iterations: 300}
	sandwichHolding(t, schools, paper, schoolsEvidence, inference.Loose)
}

func TestTwoLevelsWithASkewedInnerOne(t *testing.T) {
	few, truth := newPoissonGroups(1)
	if result := sandwichHolding(t, few, inference.Settings{}, truth, inference.Tight); result.Stages > 0 {
		t.Error("six effects were annealed")
	}
	many, truth := newPoissonGroups(12)
	if result := sandwichHolding(t, many, inference.Settings{}, truth, inference.Tight); result.Stages == 0 {
		t.Error("72 skewed effects were not annealed, so that is untested")
	}
}

// noisy is an Estimator whose estimates are the truth times log-normal noise, and whose own Gaussian is exact.
type noisy struct {
	inference.Conditional
	sd    float64
	calls *atomic.Int64
}

func (n noisy) Estimate(z []float64, random *rand.Rand) float64 {
	n.calls.Add(1)
	z[0] = 7
	return n.LogMarginal() + n.sd*random.NormFloat64() - n.sd*n.sd/2
}

// shifted is a standard normal density times a constant.
type shifted float64

func (shifted) Dim() int { return 1 }

func (c shifted) LogDensity(logp []float64, grad *inference.Matrix, z inference.Matrix) {
	for s := range logp {
		if logp[s] = float64(c) + logNormalAt(z.Data[s], 0, 1); grad != nil {
			grad.Data[s] = -z.Data[s]
		}
	}
}

func TestAnEstimatorIsAveragedOrSetAside(t *testing.T) {
	var calls [3]atomic.Int64
	for k, sd := range []float64{0.1, 1, 5} {
		exact := func(theta []float64, _ inference.Conditional) inference.Conditional {
			found := inference.Approximation{Q: inference.Independent([]float64{0}, []float64{1}), LogEvidence: schools.Given(theta, nil).LogMarginal()}
			return found.Conditional(shifted(found.LogEvidence))
		}
		model := &inference.TwoLevel{Start: schools.Start, Inner: 1, Given: exact, Rough: func(theta []float64, _ inference.Conditional) inference.Conditional {
			return noisy{exact(theta, nil), sd, &calls[k]}
		}}
		sample := sandwichHolding(t, model, inference.Settings{Keep: 100}, schoolsEvidence, inference.Tight).Sample
		if used := linalg.Row(sample.Z, 2)[0] == 7; used != (sd < 5) {
			t.Errorf("with noise of sd %v, the draws are the Estimator's: %v", sd, used)
		}
	}
	if calls[1].Load() < 4*calls[0].Load() {
		t.Errorf("%d noisy estimates were made, and %d close ones", calls[1].Load(), calls[0].Load())
	}
}

func TestTwoLevelDrawsHoldBothLevels(t *testing.T) {
	want := math.Exp(overSchools(func(at schoolsAt) float64 {
		mean, _ := at.posterior(0)
		return math.Log(mean + 100)
	})-schoolsEvidence) - 100
	sample := sandwichHolding(t, schools, inference.Settings{Keep: 4000, Tolerance: 0.05}, schoolsEvidence, inference.Tight).Sample
	if got := stat.Mean(linalg.Row(sample.Z, 2), sample.Shares()); sample.Z.Rows != 10 || math.Abs(got-want) > 0.4 {
		t.Errorf("%d rows, and the first school's mean is %v, not %v", sample.Z.Rows, got, want)
	}

	// Laplace's draws of an effect whose count is 0 are too high, until they are weighed.
	model, truth := newPoissonGroups(1)
	sample = sandwichHolding(t, model, inference.Settings{Keep: 4000}, truth, inference.Tight).Sample
	want = math.Exp(logIntegral(-3, 4, 0.05, func(logSD float64) float64 {
		p, sd := poissonGroups{logSD: logSD}, math.Exp(logSD)
		total := logNormalAt(logSD, 0, 1)
		for i, count := range []float64{0, 0, 0, 1, 3, 30} {
			total += logIntegral(-8*sd, min(8*sd, 8), min(sd/2, 0.1), func(z float64) float64 {
				if i == 0 {
					return p.site(count, z) + math.Log(10-z)
				}
				return p.site(count, z)
			})
		}
		return total
	}) - truth)
	if got := 10 - stat.Mean(linalg.Row(sample.Z, 1), sample.Shares()); math.Abs(got-want) > 0.15 {
		t.Errorf("the first effect's mean is %v, not %v", 10-got, 10-want)
	}
}

func TestTwoLevelsDependOnTheSeedAlone(t *testing.T) {
	model, truth := newPoissonGroups(2)
	first := sandwichHolding(t, model, inference.Settings{Seed: 3}, truth, inference.Tight)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	seen := map[inference.Stage]int{}
	second := sandwichHolding(t, struct{ *inference.TwoLevel }{model}, inference.Settings{Seed: 3, Keep: 1000, Observe: func(u inference.Update) {
		if math.Abs(u.ELBO-truth) < 3 && math.Abs(u.CUBO-truth) < 3 {
			seen[u.Stage]++
		}
	}}, truth, inference.Tight)
	if first.Interval != second.Interval {
		t.Errorf("%v, then %v", first.Interval, second.Interval)
	}
	if min(seen[inference.Fitting], seen[inference.Measuring], seen[inference.Tightening]) < 5 {
		t.Error("the curves have too few points:", seen)
	}
}

func TestTwoLevelsOutOfTime(t *testing.T) {
	model, truth := newPoissonGroups(4)
	result, err := inference.Sandwich(t.Context(), model, inference.Settings{MaxTime: time.Nanosecond, Keep: 100})
	if err != nil || !result.Hurried || result.Status != inference.Unreliable || !(result.Lower < truth) {
		t.Errorf("%+v, %v", result, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := inference.Sandwich(ctx, model, inference.Settings{Observe: func(inference.Update) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Error("cancelled:", err)
	}
}

func TestBaselinesOfTwoLevels(t *testing.T) {
	laplace, err := inference.Laplace(t.Context(), schools)
	if err != nil || !laplace.Converged || math.Abs(laplace.LogEvidence-schoolsEvidence) > 0.3 {
		t.Fatalf("%+v, %v", laplace, err)
	}
	want := math.Exp(overSchools(func(at schoolsAt) float64 { return math.Log(at.mean + 100) })-schoolsEvidence) - 100
	sampled, err := inference.HMC(t.Context(), schools, laplace.Q, 1)
	if err != nil || math.Abs(sampled.Moments.Mean()[0]-want) > 0.2 {
		t.Errorf("HMC gives %+v and %v; the mean is %v", sampled.Moments, err, want)
	}
	inexact, _ := newPoissonGroups(1)
	if _, err := inference.HMC(t.Context(), inexact, inference.Independent(inexact.Prior()), 1); err == nil || !strings.Contains(err.Error(), "does not apply") {
		t.Error("HMC on an approximate marginal:", err)
	}
}
