package regression

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/models/internal/latent"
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

// newCoefficients also returns the rows' loadings on z.
func newCoefficients(p Problem) (coefficients, matrix) {
	x, mean, sd := p.X, p.Prior.Mean, p.Prior.SD
	c := coefficients{mean: mean, sd: sd, zMean: mean, zSD: sd}
	if p.Dims == x.Cols {
		return c, x
	}
	for i := range x.Rows {
		floats.Mul(linalg.Row(x, i), sd)
	}
	c.basis = linalg.Transpose(x)
	reflectors, work := make([]float64, x.Rows), make([]float64, 64*x.Rows)
	lapack64.Geqrf(c.basis, reflectors, work, len(work))
	lapack64.Orgqr(c.basis, reflectors, work, len(work))
	c.zMean, c.zSD = latent.Dense{A: c.basis}.TransposeTimes(floats.DivTo(make([]float64, len(sd)), mean, sd)), slices.Repeat([]float64{1}, x.Rows)
	loadings := linalg.New(x.Rows, x.Rows)
	linalg.Mul(false, false, 1, x, c.basis, 0, loadings)
	return c, loadings
}

// readout expresses x·β, for rows x that start with the intercept, on a z of this length.
func (c coefficients) readout(x matrix, dims int) latent.Readout {
	r := latent.NewReadout(x.Rows, dims)
	if c.basis.Rows == 0 {
		for i := range x.Rows {
			copy(linalg.Row(r.Loadings, i), linalg.Row(x, i))
		}
		return r
	}
	scaled, seen := linalg.Clone(x), linalg.View(r.Loadings, 0, 0, x.Rows, c.basis.Cols)
	for i := range x.Rows {
		floats.Mul(linalg.Row(scaled, i), c.sd)
	}
	linalg.Mul(false, false, 1, scaled, c.basis, 0, seen)
	for i := range x.Rows {
		whole, part := linalg.Row(scaled, i), linalg.Row(seen, i)
		r.Shift[i] = floats.Dot(linalg.Row(x, i), c.mean) - floats.Dot(part, c.zMean)
		r.Unseen[i] = max(floats.Dot(whole, whole)-floats.Dot(part, part), 0)
	}
	return r
}

// summary returns each coefficient's mean and sd. The prior's variance is multiplied by scale.
func (c coefficients) summary(q *inference.Gaussian, scale float64) (mean, sd []float64) {
	mean = q.Mean()
	if c.basis.Rows == 0 {
		return mean[:len(c.mean)], q.SD()[:len(c.mean)]
	}
	mean, variance := c.readout(linalg.Identity(len(c.mean)), len(mean)).At(q, scale)
	return mean, latent.SquareRoots(variance)
}
