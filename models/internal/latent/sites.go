package latent

import (
	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
)

// Sites is a Density whose family has sites, so that it is an inference.Latent and EP applies.
type Sites struct{ *Density }

// Marginals returns the mean and variance of each η.
func (s Sites) Marginals(q *inference.Gaussian) (mean, variance []float64) {
	return s.A.Times(q.Mean()), s.A.Variances(q.Root())
}

// Combine implements inference.Latent.
func (s Sites) Combine(precision, shift []float64) (linalg.Matrix, []float64) {
	return s.A.Gram(precision), s.A.TransposeTimes(shift)
}

// Site gives each site an equal share of the constant, which only their total has to get right.
func (s Sites) Site(i int, eta float64) (value, slope, curvature float64) {
	value, slope, curvature = s.Likelihood.Site(i, eta)
	return value + s.Constant/float64(s.Rows()), slope, curvature
}

// Tilt implements inference.Latent.
func (s Sites) Tilt(i int, mean, variance float64) (logMass, tiltedMean, tiltedVariance float64) {
	logMass, tiltedMean, tiltedVariance = s.Likelihood.Tilt(i, mean, variance)
	return logMass + s.Constant/float64(s.Rows()), tiltedMean, tiltedVariance
}
