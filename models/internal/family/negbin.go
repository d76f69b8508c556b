package family

import (
	"math"
	"math/rand/v2"
	"slices"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/simd"
)

var negbin = ofCounts(Family{
	Name: "negbin", Title: "Negative binomial regression", LogConcave: true, IfExtraZeros: []string{"zinb"},
	About: "A count that varies more than a Poisson allows, as most real counts do.",
	Simulate: func(random *rand.Rand, eta, params []float64) float64 {
		return drawCount(random, math.Exp(eta[0])*drawUnitGamma(random, params[0]))
	},
	parameters: onlySpread,
	kernel:     negbinKernel,
})

func negbinKernel(o *Observations) func(linalg.Matrix) kernel {
	// The gamma functions depend on the count alone, and counts repeat.
	distinct, position := slices.Compact(slices.Sorted(slices.Values(o.Y))), make([]int, len(o.Y))
	for i, y := range o.Y {
		position[i], _ = slices.BinarySearch(distinct, y)
	}
	return func(params linalg.Matrix) kernel {
		var n negbinTerms
		n.shape, n.shapeSlope = shapes(linalg.Row(params, 0))
		n.levels, n.levelSlopes = risingTable(n.shape, distinct)
		n.perShape, n.logShape = inverseAndLog(n.shape)
		return func(b block) { n.fill(b, o.Y[b.first:][:b.rows], position[b.first:]) }
	}
}

// negbinTerms holds what depends on the draws' shapes. The levels have a row for each distinct count.
type negbinTerms struct{ shape, shapeSlope, perShape, logShape, levels, levelSlopes []float64 }

func (n *negbinTerms) fill(b block, counts []float64, position []int) {
	shape, logShape, shares := b.in(n.shape, 0), b.in(n.logShape, 0), b.along(0)
	for i := range counts {
		eta, value := b.row(i)
		for s, log := range logShape {
			value[s] = log - eta[s]
		}
	}
	// The values become −log(1 + μ/shape), and the shares μ / (μ + shape).
	simd.LogSigmoid(b.value, shares, b.value)
	for i, y := range counts {
		eta, value := b.row(i)
		share, level := b.in(shares, i), b.in(n.levels, position[i])
		for s := range b.curvatureAt(i) {
			b.curvature[i*b.draws+s] = (y + shape[s]) * share[s] * (1 - share[s])
		}
		if !b.ownSlopes {
			for s, k := range shape {
				value[s], eta[s] = level[s]+y*eta[s]+(y+k)*value[s], y-(y+k)*share[s]
			}
			continue
		}
		levelSlope, perShape, shapeSlope := b.in(n.levelSlopes, position[i]), b.in(n.perShape, 0), b.in(n.shapeSlope, 0)
		for s, k := range shape {
			pull := (y + k) * share[s]
			share[s] = (levelSlope[s] + value[s] + pull*perShape[s]) * shapeSlope[s]
			value[s], eta[s] = level[s]+y*eta[s]+(y+k)*value[s], y-pull
		}
	}
}

// risingTable has a row for each count, which ascend, and a column for each shape.
func risingTable(shapes, counts []float64) (values, slopes []float64) {
	values, slopes = make([]float64, len(counts)*len(shapes)), make([]float64, len(counts)*len(shapes))
	for s, shape := range shapes {
		repeated := s > 0 && shape == shapes[s-1]
		var of func(float64) (float64, float64)
		if !repeated {
			of = rising(shape)
		}
		for k, y := range counts {
			switch at := k*len(shapes) + s; {
			case repeated:
				values[at], slopes[at] = values[at-1], slopes[at-1]
			case k > 0 && y == counts[k-1]+1:
				// Γ(x + 1) = x·Γ(x) is far cheaper than the gamma function.
				before := counts[k-1]
				values[at] = values[at-len(shapes)] + math.Log1p(before/shape)
				slopes[at] = slopes[at-len(shapes)] - before/(shape*(shape+before))
			default:
				values[at], slopes[at] = of(y)
			}
		}
	}
	return values, slopes
}
