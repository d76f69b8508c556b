package truth

import (
	"math"
	"testing"
)

func TestIntegrateMatchesClosedForms(t *testing.T) {
	// One probit observation under a symmetric prior has evidence ½, however sharp its wall.
	for _, x := range [][]float64{{1}, {1, 2}, {1, -2, 0.5}} {
		got := Regression("probit", []Row{{X: x, Y: 1, Times: 1}}, 0, 5)
		if math.Abs(got.Log+math.Ln2) > 1e-4 {
			t.Errorf("%d dimensions: got %v, want log ½", len(x), got.Log)
		}
	}
	// exp(a·z − eᶻ) integrates to Γ(a).
	got := Integrate(1, func(z []float64) float64 { return 5*z[0] - math.Exp(z[0]) })
	if math.Abs(got.Log-math.Log(24)) > 1e-6 {
		t.Errorf("got %v, want log 24", got.Log)
	}
}

func TestLinearMatchesQuadrature(t *testing.T) {
	y := []float64{-1, 0, 1} // Already standardised.
	want := Integrate(2, func(z []float64) float64 {
		beta, variance := z[0], math.Exp(z[1])
		logNormal := func(away, variance float64) float64 { return -(math.Log(2*math.Pi*variance) + away*away/variance) / 2 }
		total := math.Log(0.01) - z[1] - 0.01/variance + logNormal(beta-0.3, 4*variance)
		for _, value := range y {
			total += logNormal(value-beta, variance)
		}
		return total
	})
	if got := Linear([][]float64{{1}, {1}, {1}}, y, 0.3, 2); math.Abs(got-want.Log) > 1e-3 {
		t.Errorf("got %v, want %v", got, want.Log)
	}
}
