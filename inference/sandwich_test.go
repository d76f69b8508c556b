package inference_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"

	"sandwich/inference"
	"sandwich/internal/dev/truth"
)

func TestAnExactQIsASuccess(t *testing.T) {
	for _, logEvidence := range []float64{0, -1e6} {
		result := sandwich(t, gaussianWith(logEvidence, 0.9), inference.Settings{})
		mustHold(t, result, inference.Tight, logEvidence)
		if !result.Checks.Flat || result.Upper-result.Lower > 0.01 || result.Stages != 0 {
			t.Errorf("constant weights gave %+v after %d stages", result.Interval, result.Stages)
		}
	}
}

func TestBoundsHoldQuadrature(t *testing.T) {
	skewed := func(grad, z []float64) float64 {
		tail := 1 / (1 + math.Exp(4*z[0]))
		grad[0] = -z[0] + 4*tail
		return -z[0]*z[0]/2 + math.Log1p(-tail)
	}
	for dim, f := range map[int]func(grad, z []float64) float64{1: skewed, 2: banana} {
		want := truth.Integrate(dim, func(z []float64) float64 { return f(make([]float64, dim), z) })
		for _, order := range []float64{1.1, 2, 4} {
			mustHold(t, sandwich(t, inference.Func(dim, f), inference.Settings{Order: order, Seed: 1}), inference.Tight, want.Log)
		}
	}
}

// For a Gaussian posterior with correlation ρ, each method's best mean-field q is known.
func TestMeanFieldFindsTheKnownOptima(t *testing.T) {
	const rho = 0.6
	// CUBO₂ of N(0, s²I) against a posterior whose covariance has eigenvalues 1 ± ρ.
	cubo := func(s float64) (total float64) {
		for _, variance := range []float64{1 + rho, 1 - rho} {
			total += math.Log(s*s/math.Sqrt(variance*(2*s*s-variance))) / 2
		}
		return total
	}
	best := 2.0
	for s := 1.0; s < 2; s += 0.001 {
		if cubo(s) < cubo(best) {
			best = s
		}
	}
	for name, settings := range map[string]inference.Settings{
		"natural steps": {MeanField: true, NoTightening: true, Iterations: 600},
		"the paper's":   {MeanField: true, NoTightening: true, RobbinsMonro: true, Gradient: inference.Score},
	} {
		result := sandwich(t, gaussianWith(0, rho), settings)
		elbo, _ := result.BBVI.Weights.ELBO()
		upper, _ := result.CHIVI.Weights.CUBO(2)
		near(t, name+": ELBO", elbo, math.Log(1-rho*rho)/2, 0.04)
		near(t, name+": CUBO", upper, cubo(best), 0.04)
		near(t, name+": BBVI's sd", result.BBVI.Q.SD()[0], math.Sqrt(1-rho*rho), 0.06)
		near(t, name+": CHIVI's sd", result.CHIVI.Q.SD()[0], best, 0.12)
		mustHold(t, result, inference.Loose, 0)
	}
}

func TestTighteningNarrowsWhatThePlainBoundsCannot(t *testing.T) {
	density, want := logGamma(20, 2, 0)
	result := sandwich(t, density, inference.Settings{Seed: 2})
	mustHold(t, result, inference.Tight, want)
	if result.Stages == 0 || result.Plain.Status == inference.Tight || result.Plain.Lower > want {
		t.Errorf("%d stages, from the plain %+v", result.Stages, result.Plain)
	}
}

func TestAHugeEvidenceDoesNotStopTheFitEarly(t *testing.T) {
	density, want := logGamma(3, 200, -1e6)
	result := sandwich(t, density, inference.Settings{Cold: true, NoTightening: true})
	mustHold(t, result, inference.Tight, want)
}

func TestAPoorQIsUnreliable(t *testing.T) {
	narrow := inference.Independent([]float64{0, 0}, []float64{0.2, 0.02})
	result := sandwich(t, gaussianWith(-5, 0.5), inference.Settings{Initial: narrow, Iterations: 1, NoTightening: true})
	mustHold(t, result, inference.Unreliable, -5)
	if sampled, _ := result.CHIVI.Weights.CUBO(2); sampled > -5 || !math.IsInf(result.Upper, 1) {
		t.Errorf("the sampled CUBO %v should be below the truth, and the upper end %v withheld", sampled, result.Upper)
	}
}

// The posterior is a hundred times wider than q in one direction, where the weights then look even.
func TestAQThatIsTooNarrowIsCaught(t *testing.T) {
	flat := inference.Func(3, func(grad, z []float64) float64 {
		grad[0], grad[1], grad[2] = -z[0]/1e4, -z[1], -z[2]
		return -(z[0]*z[0]/1e4+z[1]*z[1]+z[2]*z[2])/2 - 1.5*math.Log(2*math.Pi) - math.Log(100)
	})
	narrow := inference.Independent([]float64{0, 0, 0}, []float64{1, 1, 1})
	for seed := range uint64(30) {
		plain := inference.Settings{Initial: narrow, Iterations: 1, NoTightening: true, Seed: seed, Draws: 512}
		mustHold(t, sandwich(t, flat, plain), inference.Unreliable, 0)
		// Here the better start is just as narrow, so only the chains can tell.
		mustHold(t, sandwich(t, startingFrom{flat, narrow}, inference.Settings{Iterations: 1, Seed: seed, Draws: 512}), inference.Tight, 0)
	}
}

type startingFrom struct {
	inference.Density
	start *inference.Gaussian
}

func (s startingFrom) Start() *inference.Gaussian { return s.start }

func TestTheReparameterisationGradientIsCaughtDiverging(t *testing.T) {
	density, want := logGamma(10, 20, 0)
	result := sandwich(t, density, inference.Settings{Cold: true, MeanField: true, RobbinsMonro: true, Gradient: inference.Reparam, NoTightening: true})
	mustHold(t, result, inference.Unreliable, want)
	if !result.CHIVI.Diverged || result.BBVI.Diverged || result.Lower < want-1 {
		t.Errorf("CHIVI diverged: %v, BBVI diverged: %v, lower end %v", result.CHIVI.Diverged, result.BBVI.Diverged, result.Lower)
	}
}

func TestTheTimeLimitEndsWithAnHonestInterval(t *testing.T) {
	density, want := logGamma(5, 2, 0)
	for _, limit := range []time.Duration{time.Nanosecond, 100 * time.Millisecond} {
		result := sandwich(t, density, inference.Settings{Tolerance: 1e-6, MaxTime: limit})
		if result.Status == inference.Tight || !result.Hurried || result.Lower > want || math.IsInf(result.Lower, 0) {
			t.Errorf("after %v: %+v, hurried %v, truth %v", limit, result.Interval, result.Hurried, want)
		}
	}
}

func TestCoresAndObserversChangeNoNumber(t *testing.T) {
	density, _ := logGamma(8, 2, 0)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := sandwich(t, density, inference.Settings{Seed: 7})
	runtime.GOMAXPROCS(5)
	var stages []inference.Stage
	watched := sandwich(t, density, inference.Settings{Seed: 7, Observe: func(u inference.Update) {
		if len(stages) == 0 || stages[len(stages)-1] != u.Stage {
			stages = append(stages, u.Stage)
		}
	}})
	if !reflect.DeepEqual(alone, watched) {
		t.Errorf("one core gave %+v, and five %+v", alone.Interval, watched.Interval)
	}
	if want := []inference.Stage{inference.Starting, inference.Fitting, inference.Measuring, inference.Tightening}; !reflect.DeepEqual(stages, want) {
		t.Errorf("the stages were %v", stages)
	}
	if other := sandwich(t, density, inference.Settings{Seed: 8}); other.Lower == alone.Lower {
		t.Error("another seed gave the same numbers")
	}
}

func TestCancellingEndsEveryStage(t *testing.T) {
	density, _ := logGamma(8, 2, 0)
	for _, stage := range []inference.Stage{inference.Starting, inference.Fitting, inference.Measuring, inference.Tightening} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := inference.Sandwich(ctx, density, inference.Settings{Tolerance: 1e-9, MaxTime: time.Hour, Observe: func(u inference.Update) {
			if u.Stage == stage {
				cancel()
			}
		}})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", stage, err)
		}
	}
}

func TestBadSettingsAreNamed(t *testing.T) {
	for want, settings := range map[string]inference.Settings{
		"above 1, not 1":      {Order: 1},
		"above 1, not NaN":    {Order: math.NaN()},
		"tolerance":           {Tolerance: -1},
		"score or reparam":    {Gradient: "adam"},
		"minibatches":         {BatchSize: 8},
		"the density has 2":   {Initial: inference.Independent([]float64{0}, []float64{1})},
		"iterations must be ": {Iterations: -1},
	} {
		if _, err := inference.Sandwich(t.Context(), gaussianWith(0, 0), settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	broken := inference.Func(1, func(_, _ []float64) float64 { return math.NaN() })
	if _, err := inference.Sandwich(t.Context(), broken, inference.Settings{}); err == nil || !strings.Contains(err.Error(), "not finite") {
		t.Errorf("a density of NaN gave %v", err)
	}
}

// misleading offers a stand-in whose evidence is far from its own.
type misleading struct {
	inference.Density
	surrogate inference.Density
}

func (m misleading) Surrogate(*inference.Gaussian) inference.Density { return m.surrogate }

func TestASurrogateNeverEntersTheAnswer(t *testing.T) {
	density, want := logGamma(10, 2, 0)
	// The first is used, and corrected for. The second is too far off, and is turned down.
	for _, shape := range []float64{2.005, 5} {
		surrogate, _ := logGamma(10, shape, 3)
		result := sandwich(t, misleading{density, surrogate}, inference.Settings{})
		if mustHold(t, result, inference.Tight, want); result.Stages+result.Averaged == 0 {
			t.Error("the run was not tightened")
		}
	}
}
