package shapes

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
)

func TestEachHasIntegralOneAndItsOwnGradient(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, density := range map[string]Density{
		"banana":  Banana(1, 0.5, 0.3),
		"student": Student(2, 12),
		"ring":    Ring(0.3),
		"funnel":  Funnel(2, 0.5),
		"mixture": Mixture([]float64{1, 3}, Normal(0.5, 1, 2), Normal(1, -2, 0)),
		"moved":   Moved(Rotated(Product(LogGamma(2), Normal(2, 1)), random), []float64{1, -1}, []float64{0.5, 1.2}),
	} {
		const spacing = 0.05
		grad, total := make([]float64, 2), 0.0
		for x := -12.01; x < 12; x += spacing {
			for y := -12.01; y < 12; y += spacing {
				total += math.Exp(density.Log(grad, []float64{x, y})) * spacing * spacing
			}
		}
		if math.Abs(total-1) > 1e-4 {
			t.Errorf("%s integrates to %v", name, total)
		}
		checkGradient(t, name, density)
	}
}

func TestTheEightSchools(t *testing.T) {
	centred, logEvidence := Schools(SchoolEffects, SchoolErrors, true)
	if math.Abs(logEvidence+31.311) > 1e-3 {
		t.Errorf("the log evidence is %v", logEvidence)
	}
	plain, _ := Schools(SchoolEffects, SchoolErrors, false)
	checkGradient(t, "centred", centred)
	checkGradient(t, "non-centred", plain)
}

func checkGradient(t *testing.T, name string, density Density) {
	t.Helper()
	z, grad := floats.Span(make([]float64, density.Dim), -0.7, 0.9), make([]float64, density.Dim)
	want := fd.Gradient(nil, func(z []float64) float64 { return density.Log(grad, z) }, z, &fd.Settings{Formula: fd.Central})
	if density.Log(grad, z); !floats.EqualApprox(grad, want, 1e-6) {
		t.Errorf("%s has the gradient %v, want %v", name, grad, want)
	}
}
