package inference_test

import (
	"math"
	"testing"

	"sandwich/inference"
)

// gaussianWith is a correlated Gaussian in two dimensions, scaled to have the given log evidence.
func gaussianWith(logEvidence, correlation float64) inference.Density {
	residual := 1 - correlation*correlation
	return inference.Func(2, func(grad, z []float64) float64 {
		x, y := z[0]-3, (z[1]+1)/0.1
		grad[0], grad[1] = -(x-correlation*y)/residual, -(y-correlation*x)/residual/0.1
		return logEvidence - (x*x-2*correlation*x*y+y*y)/(2*residual) - math.Log(2*math.Pi*0.1*math.Sqrt(residual))
	})
}

// logGamma is skewed. In each dimension it integrates to Γ(shape).
func logGamma(dim int, shape, shift float64) (density inference.Density, logEvidence float64) {
	constant, _ := math.Lgamma(shape)
	return inference.Func(dim, func(grad, z []float64) float64 {
		total := shift
		for i, value := range z {
			total += shape*value - math.Exp(value)
			grad[i] = shape - math.Exp(value)
		}
		return total
	}), shift + float64(dim)*constant
}

func banana(grad, z []float64) float64 {
	bent := z[1] - 0.4*z[0]*z[0]
	grad[0], grad[1] = -z[0]+0.8*z[0]*bent, -bent
	return -(z[0]*z[0] + bent*bent) / 2
}

func sandwich(t *testing.T, density inference.Density, settings inference.Settings) *inference.Result {
	t.Helper()
	result, err := inference.Sandwich(t.Context(), density, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func mustHold(t *testing.T, result *inference.Result, status inference.Status, truth float64) {
	t.Helper()
	if result.Status != status || result.Lower > truth || result.Upper < truth {
		t.Errorf("got %s [%v, %v], want %s around %v", result.Status, result.Lower, result.Upper, status, truth)
	}
}

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %v, want %v within %v", what, got, want, within)
	}
}
