package fit

import (
	"fmt"
	"math"

	"sandwich/inference"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/words"
	"sandwich/models"
)

const mostFittedRows = 2000

// compareFitted sets the observed responses against the fitted ones, and warns of counts that vary too much.
// When the run is not trusted, a bad fit may be q's fault and not the model's.
func (f *fitting) compareFitted(q *inference.Gaussian, trusted bool) {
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
	if f.Data.Info.Outcome != models.Count || !trusted {
		return
	}
	if ratio, excessive := dispersion(f.Data.Y, expected, f.joint.Dim()); excessive {
		f.result.Warn(advice.Warning{Topic: advice.Fit, Text: fmt.Sprintf(
			"The counts vary %s times as much as a Poisson allows (overdispersion). The evidence is right for this model, but the model fits badly: its coefficients' intervals are too narrow, and comparisons will favour needless predictors.", words.Short(ratio))})
	}
}

// dispersion is Pearson's χ² over its degrees of freedom. It is excessive when large, and beyond chance.
func dispersion(counts, expected []float64, coefficients int) (ratio float64, excessive bool) {
	freedom := float64(len(counts) - coefficients)
	if freedom < 1 {
		return 0, false
	}
	for i, count := range counts {
		ratio += (count - expected[i]) * (count - expected[i]) / max(expected[i], 1e-12) / freedom
	}
	return ratio, ratio > max(1.5, 1+5*math.Sqrt(2/freedom))
}
