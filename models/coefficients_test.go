package models

import (
	"testing"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
)

// Laplace's approximation is the same in any linear coordinates, so dropping the untouched directions must not change it.
func TestMoreColumnsThanRowsLoseNothing(t *testing.T) {
	table := read(t, "a,b,c,d,e,y\n1,5,2,0.5,7,0\n2,3,9,0.1,1,1\n4,4,1,0.7,2,1\n")
	for _, model := range []string{"probit", "poisson"} {
		var figures [2][]float64
		for i, every := range []bool{true, false} {
			data := prepare(t, table, Spec{Model: model, Predictors: []string{"a,b,c,d,e"}, PriorMean: 0.3, EveryCoefficient: every})
			joint := build(t, data, KernelValues{})
			laplace, err := inference.Laplace(t.Context(), joint)
			if err != nil || joint.Dim() != 6-3*i {
				t.Fatal(joint.Dim(), err)
			}
			mean, sd := joint.Summary(laplace.Q)
			forecast := joint.(Predictive).Forecaster(linalg.Transpose(randomBatch(5, 1)), nil)(laplace.Q)
			figures[i] = append(append(mean, sd...), laplace.LogEvidence, forecast.LogDensity(0, 1))
		}
		for k, want := range figures[0] {
			near(t, model, figures[1][k], want, 1e-3)
		}
	}
	var evidence [2]float64
	for i, every := range []bool{true, false} {
		spec := Spec{Model: "linear", Predictors: []string{"a,b,c,d,e"}, PriorMean: 0.3, PriorSD: 2, EveryCoefficient: every}
		evidence[i] = build(t, prepare(t, table, spec), KernelValues{}).(Exact).LogEvidence()
	}
	near(t, "the linear evidence", evidence[1], evidence[0], 1e-9)
}
