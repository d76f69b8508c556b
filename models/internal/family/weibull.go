package family

import (
	"math"
	"math/rand/v2"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/simd"
)

var weibull = ofPositives(Family{
	Name: "weibull", Title: "Weibull survival", TakesCensoring: true,
	About: "The time until an event, with a risk that rises or falls steadily. Times may be censored.",
	Scale: "logarithm", Ratio: "time ratio", IfMisshapen: []string{"lognormal", "gamma"},
	Meanings: map[string]string{"sigma": "The scale of log time. Under 1 the risk rises with time, and over 1 it falls."},
	Typical:  func(eta float64, params []float64) float64 { return math.Exp(eta) * math.Pow(math.Ln2, params[0]) },
	Simulate: func(random *rand.Rand, eta, params []float64) float64 {
		return math.Exp(eta[0]) * math.Pow(random.ExpFloat64(), params[0])
	},
	Survival: func(time, eta float64, params []float64) float64 {
		return math.Exp(-math.Exp((math.Log(time) - eta) / params[0]))
	},
	kernel: weibullKernel,
})

func weibullKernel(o *Observations) func(linalg.Matrix) kernel {
	logs := logsOf(o.Y)
	return func(params linalg.Matrix) kernel {
		inverse, logSigma := inverseAndLog(linalg.Row(params, 0))
		return func(b block) {
			for i := range b.rows {
				eta := b.in(b.eta, i)
				for s, per := range inverse {
					eta[s] = (logs[b.first+i] - eta[s]) * per
				}
			}
			simd.Exp(b.value, b.eta)
			for i := range b.rows {
				eta, value := b.row(i)
				curvature := b.curvatureAt(i)
				alongSigma, event := b.in(b.along(0), i), 1.0
				if o.IsCensored(b.first + i) {
					event = 0
				}
				for s := range curvature {
					curvature[s] = value[s] * inverse[s] * inverse[s]
				}
				for s, per := range inverse {
					w, hazard := eta[s], value[s]
					value[s], eta[s], alongSigma[s] = event*(w-logSigma[s])-hazard, (hazard-event)*per, ((hazard-event)*w-event)*per
				}
			}
		}
	}
}
