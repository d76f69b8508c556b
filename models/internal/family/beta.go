package family

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
)

var beta = &Family{
	Name: "beta", Title: "Beta regression", Outcome: Continuous,
	About:   "A share strictly between 0 and 1 that is not a count out of a total.",
	Support: Support{"strictly between 0 and 1", func(y float64) bool { return y > 0 && y < 1 }},
	Scale:   "log odds", Ratio: "odds ratio", IfMisshapen: []string{"student", "gaussian"},
	Meanings: map[string]string{"sigma": "The spread of the shares about the fit. The precision is 1/σ²."},
	Linked:   func(y float64) float64 { return math.Log(max(y, 1e-300) / max(1-y, 1e-16)) },
	Typical:  func(eta float64, _ []float64) float64 { return logistic(eta) },
	Simulate: func(random *rand.Rand, eta, params []float64) float64 {
		precision := 1 / (params[0] * params[0])
		return distuv.Beta{Alpha: precision * logistic(eta[0]), Beta: precision * logistic(-eta[0]), Src: random}.Rand()
	},
	parameters: onlySpread,
	constant:   func(o *Observations, i int) float64 { return -math.Log(o.Y[i]) - math.Log1p(-o.Y[i]) },
	kernel:     betaKernel,
}

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

func betaKernel(o *Observations) func(linalg.Matrix) kernel {
	logY, logRest := logsOf(o.Y), make([]float64, len(o.Y))
	for i, y := range o.Y {
		logRest[i] = math.Log1p(-y)
	}
	return func(params linalg.Matrix) kernel {
		precision, precisionSlope := shapes(linalg.Row(params, 0))
		level, levelSlope := make([]float64, len(precision)), make([]float64, len(precision))
		logGamma(level, levelSlope, make([]float64, len(precision)), slices.Clone(precision))
		return func(b block) {
			// Each of these has the entries for the mean, and then those for its complement.
			count := len(b.eta)
			memory := scratch.Borrow(10 * count)
			defer memory.Return()
			pair := func() []float64 { return memory.Matrix(2, count).Data }
			share, shape, logGammas, digammas, trigammas := pair(), pair(), pair(), pair(), pair()
			for k, eta := range b.eta {
				share[k], share[count+k] = -eta, eta
			}
			simd.LogSigmoid(shape, share, share)
			for start := 0; start < len(share); start += len(precision) {
				for s, phi := range precision {
					shape[start+s] = phi * share[start+s]
				}
			}
			logGamma(logGammas, digammas, trigammas, shape)
			for i := range b.rows {
				eta, value := b.row(i)
				curvature := b.curvatureAt(i)
				alongSigma := b.in(b.along(0), i)
				for s, phi := range precision {
					k, other := i*len(precision)+s, count+i*len(precision)+s
					up, down := logY[b.first+i]-digammas[k], logRest[b.first+i]-digammas[other]
					rate := phi * share[k] * share[other]
					value[s] = level[s] - logGammas[k] - logGammas[other] + phi*(share[k]*logY[b.first+i]+share[other]*logRest[b.first+i])
					eta[s], alongSigma[s] = rate*(up-down), (levelSlope[s]+share[k]*up+share[other]*down)*precisionSlope[s]
					if curvature != nil {
						curvature[s] = rate*rate*(trigammas[k]+trigammas[other]) - eta[s]*(share[other]-share[k])
					}
				}
			}
		}
	}
}
