package lessons

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"sandwich/inference"
)

func TestRegressionMatchesItsDefinition(t *testing.T) {
	r := simulateRegression()
	logJoint := func(z []float64) (total float64) {
		for i, y := range r.y {
			total += logNormal(y, floats.Dot(r.x.RawRowView(i), z), 1)
		}
		for _, value := range z {
			total += logNormal(value, 0, 1)
		}
		return total
	}
	z, logp := []float64{0.3, -1, 2, 0, 0.5, -0.2}, make([]float64, 1)
	grad := inference.Matrix{Rows: len(z), Cols: 1, Stride: 1, Data: make([]float64, len(z))}
	r.LogDensity(logp, &grad, inference.Matrix{Rows: len(z), Cols: 1, Stride: 1, Data: z})
	near(t, "the log joint density", logp[0], logJoint(z), 1e-8)
	near(t, "the gradient's error", floats.Distance(grad.Data, fd.Gradient(nil, logJoint, z, &fd.Settings{Formula: fd.Central}), 2), 0, 1e-4)

	// With z integrated out, y is Gaussian with covariance I + XXᵀ.
	covariance, y := mat.NewDense(regressionRows, regressionRows, nil), mat.NewVecDense(regressionRows, r.y)
	covariance.Mul(r.x, r.x.T())
	covariance.Add(covariance, mat.NewDiagDense(regressionRows, slices.Repeat([]float64{1}, regressionRows)))
	var solved mat.VecDense
	if err := solved.SolveVec(covariance, y); err != nil {
		t.Fatal(err)
	}
	logDet, _ := mat.LogDet(covariance)
	near(t, "the evidence", r.truth, -(mat.Dot(y, &solved)+logDet+regressionRows*logTwoPi)/2, 1e-8)

	off := inference.Independent(z, slices.Repeat([]float64{0.2}, regressionDims))
	near(t, "the CUBO of order 1", r.cubo(off, 1), r.truth, 1e-8)
	if thin := r.cubo(inference.Independent(r.mean, slices.Repeat([]float64{0.05}, regressionDims)), 2); !math.IsInf(thin, 1) {
		t.Errorf("a q with thin tails has a CUBO of %v", thin)
	}
}

func TestALargerOrderIsLooserWiderAndNoisier(t *testing.T) {
	a := ask[*Order](t, "order?order=4&draws=1000")
	if a.Trials[a.Chosen].Order != 4 {
		t.Errorf("the chosen order is %v", a.Trials[a.Chosen].Order)
	}
	for i, trial := range a.Trials {
		if trial.Order <= 2 {
			near(t, "the mean estimate", stat.Mean(trial.Estimates, nil), float64(trial.Exact), 0.02)
		}
		if i == 0 {
			continue
		}
		if before := a.Trials[i-1]; !(trial.Exact > before.Exact && trial.Width > before.Width && trial.Counting < before.Counting) {
			t.Errorf("from order %v to %v the bound, the width or the draws that count go the wrong way", before.Order, trial.Order)
		}
	}
	if low, high := a.Trials[1], a.Trials[4]; high.Noise < 1.3*low.Noise {
		t.Errorf("the noise is %v at order %v and %v at order %v", low.Noise, low.Order, high.Noise, high.Order)
	}
}

func TestAnOrderNearOneOftenFallsBelowTheTruth(t *testing.T) {
	a := ask[*Order](t, "order?draws=50")
	below := func(trial Trial) int {
		return len(slices.DeleteFunc(trial.Estimates, func(estimate float64) bool { return estimate >= a.Truth }))
	}
	if nearOne, two := below(a.Trials[0]), below(a.Trials[2]); nearOne < 12 || two > 5 {
		t.Errorf("of %d estimates, %d fall below the truth at order 1.1 and %d at order 2", repeats, nearOne, two)
	}
}
