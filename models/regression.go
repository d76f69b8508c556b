package models

import (
	"cmp"

	"sandwich/inference"
)

// regression is a generalised linear model on an intercept and the design's columns.
type regression struct {
	*latent
	coefficients coefficients
}

// newRegression gives the intercept its own prior sd when the user gave none.
func newRegression(d *Data, f family, defaultInterceptSD float64) regression {
	sd := filled(d.Design.Width()+1, cmp.Or(d.Spec.PriorSD, 1))
	sd[0] = cmp.Or(d.Spec.PriorSD, defaultInterceptSD)
	c, x := newCoefficients(d, sd)
	observed := observations{family: f, y: d.Y, offset: d.Offset}
	applySigns(x, observed)
	return regression{newLatent(dense{a: x}, observed, c.zMean, c.zSD), c}
}

func (r regression) Summary(q *inference.Gaussian) (mean, sd []float64) {
	return r.coefficients.summary(q, 1)
}

func (r regression) Forecaster(x matrix, offset []float64) func(*inference.Gaussian) Forecast {
	rows := r.coefficients.readout(prependOnes(x), r.Dim())
	for i, shift := range offset {
		rows.shift[i] += shift
	}
	return rows.forecaster(r.family)
}
