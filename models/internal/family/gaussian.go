package family

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/simd"
)

// Gaussian is also the family of the conjugate linear model.
var Gaussian = &Family{
	Name: "gaussian", Title: "Gaussian regression", Outcome: Continuous, Support: anyNumber, LogConcave: true,
	About:   "A measurement with symmetric noise of one size: ordinary regression, t tests and ANOVA.",
	Typical: unchanged, Linked: itself, IfMisshapen: []string{"student", "lognormal", "gamma"},
	Meanings: map[string]string{"sigma": "The sd of the rows about the fit."},
	Simulate: func(random *rand.Rand, eta, params []float64) float64 {
		return eta[0] + params[0]*random.NormFloat64()
	},
	location: meanAndSD, parameters: onlySpread,
	normal:   true,
	constant: func(*Observations, int) float64 { return -logTwoPi / 2 },
	kernel:   func(o *Observations) func(linalg.Matrix) kernel { return normalKernel(o, o.Y) },
}

var anyNumber = Support{"a number", func(float64) bool { return true }}

func itself(y float64) float64 { return y }

func unchanged(eta float64, _ []float64) float64 { return eta }

func meanAndSD(o *Observations) (centre, unit float64) { return stat.MeanStdDev(o.Y, o.Weights) }

// inverseAndLog returns 1/σ and log σ for each draw.
func inverseAndLog(sigmas []float64) (inverse, logs []float64) {
	inverse, logs = make([]float64, len(sigmas)), make([]float64, len(sigmas))
	for s, sigma := range sigmas {
		inverse[s], logs[s] = 1/sigma, math.Log(sigma)
	}
	return inverse, logs
}

// normalKernel is for values that are N(η, σ²), or where censored are known only to be larger.
func normalKernel(o *Observations, values []float64) func(linalg.Matrix) kernel {
	return func(params linalg.Matrix) kernel {
		inverse, logSigma := inverseAndLog(linalg.Row(params, 0))
		return func(b block) {
			for i := range b.rows {
				eta, value := b.row(i)
				curvature := b.curvatureAt(i)
				alongSigma, y := b.in(b.along(0), i), values[b.first+i]
				for s, per := range inverse {
					r := (y - eta[s]) * per
					value[s], eta[s], alongSigma[s] = -logSigma[s]-r*r/2, r*per, (r*r-1)*per
				}
				for s := range curvature {
					curvature[s] = inverse[s] * inverse[s]
				}
				if !o.IsCensored(b.first + i) {
					continue
				}
				for s, per := range inverse {
					alongSigma[s] = -eta[s] / per
				}
				simd.LogPhi(value, eta, alongSigma)
				for s := range curvature {
					curvature[s] *= phiCurvature(alongSigma[s], eta[s])
				}
				for s, per := range inverse {
					eta[s] *= per
					alongSigma[s] *= -eta[s]
				}
			}
		}
	}
}
