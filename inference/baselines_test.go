package inference_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"sandwich/inference"
)

func TestLaplaceIsStirlingsFormula(t *testing.T) {
	const shape = 7.0
	density, _ := logGamma(1, shape, 0)
	got, err := inference.Laplace(t.Context(), density)
	if err != nil || !got.Converged {
		t.Fatal(got, err)
	}
	near(t, "the log evidence", got.LogEvidence, (shape-0.5)*math.Log(shape)-shape+math.Log(2*math.Pi)/2, 1e-4)
	near(t, "the mode", got.Q.Mean()[0], math.Log(shape), 1e-3)
}

func TestHMCFindsMomentsThatItsStartGetsWrong(t *testing.T) {
	const shape = 1.5
	density, _ := logGamma(3, shape, 0)
	start := inference.Independent([]float64{0.4, 0, 1}, []float64{0.8, 1.5, 0.6})
	got, err := inference.HMC(t.Context(), density, start, 1)
	if err != nil {
		t.Fatal(err)
	}
	for j := range 3 {
		near(t, "the mean", got.Moments.Mean()[j], mathext.Digamma(shape), 0.06)
		near(t, "the sd", got.Moments.SD()[j], math.Sqrt(mathext.Zeta(2, shape)), 0.06)
	}
	if got.RHat > 1.02 || got.ESS < 1000 || got.ESS > float64(got.Draws) {
		t.Errorf("R̂ %v, ESS %v of %d", got.RHat, got.ESS, got.Draws)
	}
}

func TestHMCNoticesChainsThatDisagree(t *testing.T) {
	twoWells := inference.Func(1, func(grad, z []float64) float64 {
		away := math.Abs(z[0]) - 10
		grad[0] = -100 * away * math.Copysign(1, z[0])
		return -50 * away * away
	})
	got, err := inference.HMC(t.Context(), twoWells, inference.Independent([]float64{0}, []float64{1}), 1)
	if err != nil || got.RHat < 2 {
		t.Errorf("R̂ %v, error %v", got.RHat, err)
	}
}

func TestLaplaceInManyDimensions(t *testing.T) {
	const shape, dim = 7.0, 400
	density, _ := logGamma(dim, shape, 0)
	got, err := inference.Laplace(t.Context(), density)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the log evidence", got.LogEvidence, dim*((shape-0.5)*math.Log(shape)-shape+math.Log(2*math.Pi)/2), 0.01)
}
