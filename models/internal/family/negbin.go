package family

import (
	"math"
	"math/rand/v2"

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
	var distinct []float64
	position, known := make([]int, len(o.Y)), map[float64]int{}
	for i, y := range o.Y {
		if _, ok := known[y]; !ok {
			known[y], distinct = len(distinct), append(distinct, y)
		}
		position[i] = known[y]
	}
	return func(params linalg.Matrix) kernel {
		shape, shapeSlope := shapes(linalg.Row(params, 0))
		levels, levelSlopes := risingTable(shape, distinct)
		perShape, logShape := inverseAndLog(shape)
		return func(b block) {
			for i := range b.eta.Rows {
				eta, value, _ := b.row(i)
				for s, log := range logShape {
					value[s] = log - eta[s]
				}
			}
			// The values become −log(1 + μ/shape), and the slopes μ / (μ + shape).
			simd.LogSigmoid(b.value.Data, b.own[0].Data, b.value.Data)
			for i := range b.eta.Rows {
				eta, value, curvature := b.row(i)
				y, alongSigma := o.Y[b.first+i], linalg.Row(b.own[0], i)
				level, levelSlope := linalg.Row(levels, position[b.first+i]), linalg.Row(levelSlopes, position[b.first+i])
				for s := range curvature {
					curvature[s] = (y + shape[s]) * alongSigma[s] * (1 - alongSigma[s])
				}
				for s, k := range shape {
					pull := (y + k) * alongSigma[s]
					alongSigma[s] = (levelSlope[s] + value[s] + pull*perShape[s]) * shapeSlope[s]
					value[s], eta[s] = level[s]+y*eta[s]+(y+k)*value[s], y-pull
				}
			}
		}
	}
}

// risingTable has a row for each count and a column for each shape.
func risingTable(shapes, counts []float64) (values, slopes linalg.Matrix) {
	values, slopes = linalg.New(len(counts), len(shapes)), linalg.New(len(counts), len(shapes))
	for s, shape := range shapes {
		of := rising(shape)
		for k, y := range counts {
			if at := k*len(shapes) + s; s > 0 && shape == shapes[s-1] {
				values.Data[at], slopes.Data[at] = values.Data[at-1], slopes.Data[at-1]
			} else {
				values.Data[at], slopes.Data[at] = of(y)
			}
		}
	}
	return values, slopes
}
