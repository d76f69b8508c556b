package latent

import (
	"math"

	"sandwich/inference"
)

// Joint is what package latent calls by that name.
type Joint interface {
	inference.Density
	Summary(q *inference.Gaussian) (mean, sd []float64)
}

// Size is what a Joint will cost, known before it is built.
type Size struct {
	// Dims is the length of z, or an upper bound on it.
	Dims int
	// Work is about the number of arithmetic operations in one evaluation.
	Work float64
	// Bytes is about the memory of the density and a fit to it.
	Bytes int64
}

// SizeOf counts a stored design, a few numbers a site, and the square matrices of a fit.
func SizeOf(sites, dims, stored int, work float64) Size {
	const siteWork, siteNumbers, squares = 100, 12, 12
	return Size{
		Dims:  dims,
		Work:  work + float64(sites*siteWork+dims*dims),
		Bytes: 8 * (int64(stored) + siteNumbers*int64(sites) + squares*int64(dims)*int64(dims)),
	}
}

// SquareRoots turns variances into sds, in place.
func SquareRoots(variances []float64) []float64 {
	for i, variance := range variances {
		variances[i] = math.Sqrt(variance)
	}
	return variances
}
