package models

import (
	"cmp"

	"sandwich/inference"
)

// regression is a generalised linear model: z is the intercept and the design's coefficients.
type regression struct{ *latent }

// newRegression gives the intercept its own prior sd when the user gave none.
func newRegression(d *Data, f family, defaultInterceptSD float64) regression {
	x, observed := d.Design.withIntercept(d.Rows), observations{family: f, y: d.Y, offset: d.Offset}
	applySigns(x, observed)
	sd := filled(x.Cols, cmp.Or(d.Spec.PriorSD, 1))
	sd[0] = cmp.Or(d.Spec.PriorSD, defaultInterceptSD)
	return regression{newLatent(dense{a: x}, observed, filled(x.Cols, d.Spec.PriorMean), sd)}
}

func (regression) Summary(q *inference.Gaussian) (mean, sd []float64) { return q.Mean(), q.SD() }

func (r regression) Forecaster(x matrix, offset []float64) func(*inference.Gaussian) Forecast {
	rows := dense{a: prependOnes(x)}
	return func(q *inference.Gaussian) Forecast {
		mean := rows.times(q.Mean())
		for i, shift := range offset {
			mean[i] += shift
		}
		return Forecast{mean: mean, variance: rows.variances(q.Root()), outcome: familyOutcome{r.family}}
	}
}
