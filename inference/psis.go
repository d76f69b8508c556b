package inference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/subset"
)

// KHat returns the shape k̂ of a generalised Pareto fit to the largest weights,
// as in Pareto smoothed importance sampling (Vehtari and others). Above 0.5 the
// weights' variance looks infinite, and above 0.7 their mean cannot be estimated.
// Equal weights have no tail, and give 0.
func (w Weights) KHat() float64 {
	size := int(math.Ceil(min(float64(len(w))/5, 3*math.Sqrt(float64(len(w))))))
	if size < 5 || !isFinite(floats.Max(w)) {
		return math.Inf(1)
	}
	powers := w.powers(1)
	threshold := subset.AtRank(powers, len(powers)-size-1)
	tail := powers[len(powers)-size:]
	slices.Sort(tail)
	floats.AddConst(-threshold, tail)
	quartile := tail[int(float64(size)/4+0.5)-1]
	switch {
	case tail[size-1] < 1e-6:
		return 0
	case quartile <= 0:
		// The top weights dwarf the rest so far that those round to nothing.
		return math.Inf(1)
	}
	const priorDraws, priorShape = 10, 0.5
	shape := paretoShape(tail, quartile)
	if math.IsNaN(shape) {
		return math.Inf(1)
	}
	return (shape*float64(size) + priorShape*priorDraws) / (float64(size) + priorDraws)
}

// paretoShape is the estimate of Zhang and Stephens (2009): the posterior mean
// of θ = −k/σ over a grid, under the profile likelihood.
func paretoShape(tail []float64, quartile float64) float64 {
	size := float64(len(tail))
	shapeAt := func(theta float64) float64 {
		sum := 0.0
		for _, x := range tail {
			sum += math.Log1p(-theta * x)
		}
		return sum / size
	}
	grid := make([]float64, 30+int(math.Sqrt(size)))
	profile := make([]float64, len(grid))
	for j := range grid {
		grid[j] = 1/tail[len(tail)-1] + (1-math.Sqrt(float64(len(grid))/(float64(j)+0.5)))/(3*quartile)
		shape := shapeAt(grid[j])
		profile[j] = size * (math.Log(-grid[j]/shape) - shape - 1)
	}
	total, theta := floats.LogSumExp(profile), 0.0
	for j := range grid {
		theta += grid[j] * math.Exp(profile[j]-total)
	}
	return shapeAt(theta)
}
