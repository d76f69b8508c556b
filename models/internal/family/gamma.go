package family

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/simd"
)

var gamma = ofPositives(Family{
	Name: "gamma", Title: "Gamma regression",
	About: "A positive amount, such as a cost, whose spread grows in step with its mean.",
	Scale: "log mean", Ratio: "ratio of means", Typical: exponentiate, IfMisshapen: []string{"lognormal", "weibull", "student"},
	Meanings: map[string]string{"sigma": "The rows' sd as a share of their mean. The shape is 1/σ²."},
	Simulate: func(random *rand.Rand, eta, params []float64) float64 {
		return math.Exp(eta[0]) * drawUnitGamma(random, params[0])
	},
	kernel: gammaKernel,
})

// drawUnitGamma has mean 1 and this sd.
func drawUnitGamma(random *rand.Rand, sd float64) float64 {
	shape := 1 / (sd * sd)
	return distuv.Gamma{Alpha: shape, Beta: shape, Src: random}.Rand()
}

// shapes returns 1/σ² for each draw, and its derivative.
func shapes(sigmas []float64) (shape, slope []float64) {
	shape, slope = make([]float64, len(sigmas)), make([]float64, len(sigmas))
	for s, sigma := range sigmas {
		shape[s] = 1 / (sigma * sigma)
		slope[s] = -2 * shape[s] / sigma
	}
	return shape, slope
}

func gammaKernel(o *Observations) func(linalg.Matrix) kernel {
	logs := logsOf(o.Y)
	return func(params linalg.Matrix) kernel {
		shape, shapeSlope := shapes(linalg.Row(params, 0))
		level, levelSlope := make([]float64, len(shape)), make([]float64, len(shape))
		for s, k := range shape {
			value, slope := stirlingError(k)
			level[s], levelSlope[s] = (math.Log(k)-logTwoPi)/2-value, 0.5/k-slope
		}
		return func(b block) {
			for i := range b.rows {
				eta := b.in(b.eta, i)
				for s := range eta {
					eta[s] = logs[b.first+i] - eta[s]
				}
			}
			simd.Exp(b.value, b.eta)
			for i := range b.rows {
				eta, value := b.row(i)
				curvature := b.curvatureAt(i)
				alongSigma := b.in(b.along(0), i)
				for s := range curvature {
					curvature[s] = shape[s] * value[s]
				}
				for s, k := range shape {
					excess := value[s] - 1
					misfit := eta[s] - excess
					value[s], eta[s], alongSigma[s] = level[s]+k*misfit, k*excess, (levelSlope[s]+misfit)*shapeSlope[s]
				}
			}
		}
	}
}
