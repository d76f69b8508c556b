package fit

import (
	"sandwich/inference"
	"sandwich/internal/numeric/subset"
	"sandwich/models"
)

const mostFittedRows = 2000

// compareFitted sets the observed responses against the fitted ones.
func (f *fitting) compareFitted(q *inference.Gaussian) {
	predictive, ok := f.joint.(models.Predictive)
	if !ok {
		return
	}
	const block = 8192
	expected := make([]float64, 0, len(f.Data.Rows))
	for first := 0; first < len(f.Data.Rows); first += block {
		last := min(first+block, len(f.Data.Rows))
		var offset []float64
		if f.Data.Offset != nil {
			offset = f.Data.Offset[first:last]
		}
		forecast := predictive.Forecaster(f.Data.Design.Matrix(f.Data.Rows[first:last]), offset)(q)
		for i := range last - first {
			expected = append(expected, forecast.Typical(i))
		}
	}
	shown := subset.Evenly(len(expected), mostFittedRows)
	f.result.Fitted = &Fitted{Observed: numbers(subset.Pick(f.Data.Y, shown)), Expected: numbers(subset.Pick(expected, shown))}
}
