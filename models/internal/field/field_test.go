package field

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
)

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Fatalf("%s is %v, want %v within %v", what, got, want, within)
	}
}

// Under the prior, A·z must have the kernel as its covariance, whichever way A is stored.
func TestCoxLoadingsReproduceTheKernel(t *testing.T) {
	const length, sd = 1.2, 0.8
	want := map[string]func(r float64) float64{
		"se":          func(r float64) float64 { return math.Exp(-r * r / 2) },
		"exponential": func(r float64) float64 { return math.Exp(-r) },
		"matern32":    func(r float64) float64 { return (1 + math.Sqrt(3)*r) * math.Exp(-math.Sqrt(3)*r) },
		"matern52":    func(r float64) float64 { return (1 + math.Sqrt(5)*r + 5*r*r/3) * math.Exp(-math.Sqrt(5)*r) },
	}
	for kernel, correlation := range want {
		pattern := &Pattern{X: []float64{0}, Y: []float64{1}, Window: [4]float64{-3, 3.5, 0, 3}, Grid: [2]int{13, 9}}
		joint := (&Cox{Pattern: pattern, Kernel: kernel}).Joint(KernelValues{length, sd}).(coxJoint)
		first, second := make([]float64, joint.Dim()), make([]float64, joint.Dim())
		for i, from := range joint.order {
			for j, to := range joint.order {
				joint.A.Row(first, i)
				joint.A.Row(second, j)
				apart := math.Hypot(0.5*float64(from%13-to%13), float64(from/13-to/13)/3)
				near(t, kernel, floats.Dot(first, second), sd*sd*correlation(apart/length), 1e-6)
			}
		}
		_, spread := joint.Summary(inference.Independent(joint.Prior()))
		near(t, "the prior sd", spread[40], sd, 1e-6)
	}
}

func TestAPointOnAnEdgeBelongsToTheHigherCell(t *testing.T) {
	// 0.3 is a hair under three tenths of the window, and 1 is its far edge.
	pattern := Pattern{X: []float64{0.3, 1, 0}, Y: []float64{0, 1, 0.5}, Window: [4]float64{0, 1, 0, 1}, Grid: [2]int{10, 2}}
	want := make([]float64, 20)
	want[3], want[19], want[10] = 1, 1, 1
	if got := pattern.Counts(); !slices.Equal(got, want) {
		t.Errorf("counts %v", got)
	}
}
