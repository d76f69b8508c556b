package inference

import (
	"math"
	"testing"

	"sandwich/internal/dev/shapes"
	"sandwich/internal/numeric/linalg"
)

func TestAHistogramThatCoversHalfALineStillGivesTheEvidence(t *testing.T) {
	w := &walled{Independent([]float64{0, 0}, []float64{1, 1}), Matrix{Rows: 1, Cols: 2, Stride: 2, Data: []float64{0.6, 0.8}}, linalg.New(1, wallCells)}
	for cell := range 10 {
		w.masses.Data[wallCells/2+cell] = 0.1
	}
	weights := drawWhitened(w.weigher(Func(2, shapes.Normal(0.8, 0.2, -0.1).Log)), 1<<16, 1).Weights
	if estimate, standardError := weights.CUBO(1); math.Abs(estimate) > 4*standardError || standardError > 0.02 {
		t.Errorf("got %v ± %v, want 0", estimate, standardError)
	}
}
