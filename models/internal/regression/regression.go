// Package regression builds the densities of models whose only terms are the design's columns.
package regression

import (
	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/models/internal/family"
	"sandwich/models/internal/latent"
	"sandwich/models/internal/prior"
)

type matrix = inference.Matrix

// Problem is a regression before it becomes a density.
type Problem struct {
	// X has the intercept's column first, if the family has one. It is overwritten.
	X          matrix
	Likelihood *family.Likelihood
	// Prior has, for each column of X, an entry for each of a row's predictors.
	Prior prior.Gaussian
	// Dims is the number of directions of the coefficients to keep: all, or else as many as there are rows.
	Dims int
}

// New returns a generalised linear model.
func New(p Problem) latent.Joint {
	c, x := newCoefficients(p)
	density := latent.New(latent.Dense{A: x}, p.Likelihood.Fold(x), c.zMean, c.zSD)
	if p.Likelihood.HasSites() {
		return logConcave{latent.Sites{Density: density}, c}
	}
	return general{density, c}
}

// general has parameters beside its coefficients, or several predictors in a row.
type general struct {
	*latent.Density
	coefficients
}

// Shape follows from the family: its own parameters bend a log-concave posterior, but leave it one mode.
func (r general) Shape() inference.Shape {
	switch {
	case !r.Likelihood.LogConcave:
		return inference.AnyShape
	case r.Dim() > len(r.zMean):
		return inference.OneMode
	}
	return inference.LogConcave
}

func (r general) Summary(q *inference.Gaussian) (mean, sd []float64) { return r.summary(q, 1) }

// logConcave has nothing unknown but its coefficients.
type logConcave struct {
	latent.Sites
	coefficients
}

func (r logConcave) Summary(q *inference.Gaussian) (mean, sd []float64) { return r.summary(q, 1) }

func (r logConcave) Forecaster(x matrix, offset []float64) func(*inference.Gaussian) latent.Forecast {
	rows := r.readout(prependOnes(x), r.Dim())
	for i, shift := range offset {
		rows.Shift[i] += shift
	}
	return rows.Forecaster(r.Likelihood.Family)
}

// prependOnes returns x with an intercept column.
func prependOnes(x matrix) matrix {
	wider := linalg.New(x.Rows, x.Cols+1)
	for i := range x.Rows {
		row := linalg.Row(wider, i)
		row[0] = 1
		copy(row[1:], linalg.Row(x, i))
	}
	return wider
}
