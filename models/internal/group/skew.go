package group

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

const (
	// The noise of skewForce leaves 2/pairs of the variance that it takes away. It stops early if that is under slightSkew.
	skewPairs, firstSkewPairs = 64, 4
	slightSkew                = 0.02
	// maxSkewPull caps a pair's whitened slope, or one draw up a steep wall would decide all.
	maxSkewPull = 2
	// maxSkewMove is in sds: about how far the mean lies from the mode beside a wall.
	maxSkewMove = 1
)

// skewForce is the mean gradient of the marginal of the rest of z, under its Gaussian. Many slightly skewed effects put
// the mass well away from the mode, and a Newton step along this force takes off most of the weights' variance.
// It is a sum over rows that changes little with θ, so one conditional's serves all that are near it.
func (c *integrated) skewForce() []float64 {
	size := len(c.offset)
	// A fixed stream leaves each conditional a function of its arguments.
	random, force := rand.New(rand.NewPCG(0, 0)), make([]float64, size)
	epsilon, z, forth, back := make([]float64, size), make([]float64, size), make([]float64, size), make([]float64, size)
	pairs, variance := 0, 0.0
	for ; pairs < skewPairs && (pairs != firstSkewPairs || variance > slightSkew*firstSkewPairs); pairs++ {
		c.lattice.drawRest(epsilon, random)
		c.integrate(c.unwhiten(floats.AddTo(z, c.offset, epsilon)), forth, nil)
		c.integrate(c.unwhiten(floats.SubTo(z, c.offset, epsilon)), back, nil)
		floats.Add(forth, back)
		floats.Scale(0.5, forth)
		copy(z, forth)
		if share := c.whitenWithin(z, maxSkewPull); share > 0 {
			floats.AddScaled(force, share, forth)
			variance += floats.Dot(z, z)
		}
	}
	floats.Scale(1/float64(pairs), force)
	return force
}

// whitenWithin whitens a gradient, and returns the share of it that stays within a limit in every coordinate.
func (c *integrated) whitenWithin(gradient []float64, limit float64) float64 {
	c.factor.Forward(column(gradient))
	if math.IsNaN(floats.Sum(gradient)) {
		clear(gradient)
		return 0
	}
	return min(limit/floats.Norm(gradient, math.Inf(1)), 1)
}
