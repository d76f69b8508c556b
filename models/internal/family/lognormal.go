package family

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"sandwich/internal/numeric/linalg"
)

var lognormal = ofPositives(Family{
	Name: "lognormal", Title: "Lognormal regression", TakesCensoring: true,
	About: "A positive size or time with a long right tail, on which effects multiply. Times may be censored.",
	Scale: "log median", Ratio: "ratio of medians", Typical: exponentiate, IfMisshapen: []string{"gamma", "weibull", "student"},
	Meanings: map[string]string{"sigma": "The sd of the rows' logarithms about the fit."},
	Simulate: func(random *rand.Rand, eta, params []float64) float64 {
		return math.Exp(eta[0] + params[0]*random.NormFloat64())
	},
	Survival: func(time, eta float64, params []float64) float64 {
		return phi((eta - math.Log(time)) / params[0])
	},
	normal: true,
	constant: func(o *Observations, i int) float64 {
		if o.IsCensored(i) {
			return 0
		}
		return -logTwoPi/2 - math.Log(o.Y[i])
	},
	kernel: func(o *Observations) func(linalg.Matrix) kernel { return normalKernel(o, logsOf(o.Y)) },
})

// Positive is the support of sizes, times and exposures.
var Positive = Support{"above 0", func(y float64) bool { return y > 0 }}

// ofPositives adds what the families of log y share. Their kernels give its density, unless they have a constant of their own.
func ofPositives(f Family) *Family {
	f.Outcome, f.Support, f.Linked, f.LogConcave, f.parameters = Continuous, Positive, math.Log, true, onlySpread
	f.location = func(o *Observations) (centre, unit float64) { return stat.MeanStdDev(logsOf(o.Y), o.Weights) }
	if f.constant == nil {
		f.constant = func(o *Observations, i int) float64 {
			if o.IsCensored(i) {
				return 0
			}
			return -math.Log(o.Y[i])
		}
	}
	return &f
}

func logsOf(values []float64) []float64 {
	logs := make([]float64, len(values))
	for i, value := range values {
		logs[i] = math.Log(value)
	}
	return logs
}
