package models

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
)

// coefficients relates a regression's coefficients β to the z that inference sees.
// Usually z is β. With more columns than rows, the data touch only as many
// directions of β as there are rows. Then z is those, and the rest integrate out exactly.
type coefficients struct {
	// mean and sd are the prior of β, and zMean and zSD that of z.
	mean, sd, zMean, zSD []float64
	// basis has orthonormal columns: z = basisᵀ·(β / sd). It is empty when z is β.
	basis matrix
}

// regressionDims is the length of z's part that stands for the coefficients.
func (d *Data) regressionDims() int {
	if d.Spec.EveryCoefficient {
		return d.Design.Width() + 1
	}
	return min(d.Design.Width()+1, len(d.Rows))
}

// newCoefficients takes each coefficient's prior sd, and also returns the rows' loadings on z.
func newCoefficients(d *Data, sd []float64) (coefficients, matrix) {
	x, mean := d.Design.withIntercept(d.Rows), filled(len(sd), d.Spec.PriorMean)
	c := coefficients{mean: mean, sd: sd, zMean: mean, zSD: sd}
	if d.regressionDims() == x.Cols {
		return c, x
	}
	for i := range x.Rows {
		floats.Mul(linalg.Row(x, i), sd)
	}
	c.basis = linalg.Transpose(x)
	reflectors, work := make([]float64, x.Rows), make([]float64, 64*x.Rows)
	lapack64.Geqrf(c.basis, reflectors, work, len(work))
	lapack64.Orgqr(c.basis, reflectors, work, len(work))
	c.zMean, c.zSD = dense{a: c.basis}.transposeTimes(floats.DivTo(make([]float64, len(sd)), mean, sd)), filled(x.Rows, 1)
	loadings := linalg.New(x.Rows, x.Rows)
	linalg.Mul(false, false, 1, x, c.basis, 0, loadings)
	return c, loadings
}

// readout expresses x·β, for rows x that start with the intercept, on a z of this length.
func (c coefficients) readout(x matrix, dims int) readout {
	r := newReadout(x.Rows, dims)
	if c.basis.Rows == 0 {
		for i := range x.Rows {
			copy(linalg.Row(r.loadings, i), linalg.Row(x, i))
		}
		return r
	}
	scaled, seen := linalg.Clone(x), linalg.View(r.loadings, 0, 0, x.Rows, c.basis.Cols)
	for i := range x.Rows {
		floats.Mul(linalg.Row(scaled, i), c.sd)
	}
	linalg.Mul(false, false, 1, scaled, c.basis, 0, seen)
	for i := range x.Rows {
		whole, part := linalg.Row(scaled, i), linalg.Row(seen, i)
		r.shift[i] = floats.Dot(linalg.Row(x, i), c.mean) - floats.Dot(part, c.zMean)
		r.unseen[i] = max(floats.Dot(whole, whole)-floats.Dot(part, part), 0)
	}
	return r
}

// summary returns each coefficient's mean and sd. The prior's variance is multiplied by scale.
func (c coefficients) summary(q *inference.Gaussian, scale float64) (mean, sd []float64) {
	mean = q.Mean()
	if c.basis.Rows == 0 {
		return mean[:len(c.mean)], q.SD()[:len(c.mean)]
	}
	mean, variance := c.readout(linalg.Identity(len(c.mean)), len(mean)).at(q, scale)
	return mean, squareRoots(variance)
}

// readout is some linear predictors: loadings·z + shift, plus prior variance that z does not see.
type readout struct {
	loadings      matrix
	shift, unseen []float64
}

func newReadout(rows, dims int) readout {
	return readout{loadings: linalg.New(rows, dims), shift: make([]float64, rows), unseen: make([]float64, rows)}
}

// at returns their means and variances under q, with the unseen variance multiplied by scale.
func (r readout) at(q *inference.Gaussian, scale float64) (mean, variance []float64) {
	rows := dense{a: r.loadings}
	mean, variance = rows.times(q.Mean()), rows.variances(q.Root())
	floats.Add(mean, r.shift)
	floats.AddScaled(variance, scale, r.unseen)
	return mean, variance
}
