package family

import (
	"math"
	"testing"

	"sandwich/internal/dev/truth"
)

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Fatalf("%s is %v, want %v within %v", what, got, want, within)
	}
}

func TestProbitIsAccurateFarIntoTheTail(t *testing.T) {
	for _, x := range []float64{-1e6, -2000, -300, -40, -8, 0, 6} {
		value, _, curvature := logPhi(x)
		near(t, "log Φ", value, truth.LogPhi(x), 1e-9*math.Abs(value)+1e-16)
		if x < -100 {
			near(t, "its curvature", curvature, 1, 1e-4)
		}
	}
}

func TestTiltedMomentsMatchQuadrature(t *testing.T) {
	for _, f := range []*Family{Probit, logit, Poisson} {
		name := f.Name
		for _, c := range []struct{ y, mean, sd float64 }{{1, 0.3, 0.1}, {1, -4, 2}, {1, 20, 50}, {0, 1, 6}, {1e6, 0, 10}} {
			if name != "poisson" && c.y != 1 {
				continue
			}
			want := truth.Regression(name, []truth.Row{{X: []float64{1}, Y: c.y, Times: 1}}, c.mean, c.sd)
			row := f.Bind(Observations{Y: []float64{c.y}})
			logMass, mean, variance := row.Tilt(0, c.mean, c.sd*c.sd)
			near(t, name+" mass", logMass+row.Constant(0), want.Log, 2e-3)
			near(t, name+" mean", mean, want.Mean[0], 2e-3*want.SD[0])
			near(t, name+" sd", math.Sqrt(variance), want.SD[0], 2e-3*want.SD[0])
		}
	}
}
