package family

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/simd"
)

var student = &Family{
	Name: "student", Title: "Robust regression", Outcome: Continuous, Support: anyNumber,
	About:   "A measurement with a few outliers, which Student's heavy tails keep from pulling the fit.",
	Typical: unchanged, Linked: itself, IfMisshapen: []string{"lognormal", "gamma"},
	Meanings: map[string]string{"sigma": "The scale of the rows about the fit.", "nu": "Degrees of freedom: under 10 the tails are heavy, and over 30 nearly Gaussian."},
	Simulate: func(random *rand.Rand, eta, params []float64) float64 {
		return distuv.StudentsT{Mu: eta[0], Sigma: params[0], Nu: params[1], Src: random}.Rand()
	},
	location:   meanAndSD,
	parameters: func(_ *Observations, unit float64) Parameters { return independent{spread(unit), freedom} },
	constant:   func(*Observations, int) float64 { return -logTwoPi / 2 },
	kernel:     studentKernel,
}

// freedom is ν ~ gamma(shape 2, rate 0.1), on the scale of its logarithm.
var freedom = parameter{name: "nu", start: math.Log(10), at: func(raw float64) (value, slope, logPrior, priorSlope float64) {
	const rate = 0.1
	nu := math.Exp(raw)
	return nu, nu, 2*(raw+math.Log(rate)) - rate*nu, 2 - rate*nu
}}

func studentKernel(o *Observations) func(linalg.Matrix) kernel {
	return func(params linalg.Matrix) kernel {
		inverse, level := inverseAndLog(linalg.Row(params, 0))
		nus, perNu, levelSlope := linalg.Row(params, 1), make([]float64, params.Cols), make([]float64, params.Cols)
		for s, nu := range nus {
			value, slope := rising(nu / 2)(0.5)
			perNu[s], level[s], levelSlope[s] = 1/nu, value-level[s], slope/2
		}
		return func(b block) {
			for i := range b.rows {
				eta, stretch := b.row(i)
				for s, per := range inverse {
					eta[s] = (o.Y[b.first+i] - eta[s]) * per
					stretch[s] = 1 + eta[s]*eta[s]*perNu[s]
				}
			}
			simd.Log(b.along(1), b.value)
			for i := range b.rows {
				eta, value := b.row(i)
				curvature := b.curvatureAt(i)
				alongSigma, alongNu := b.in(b.along(0), i), b.in(b.along(1), i)
				for s := range curvature {
					curvature[s] = (1 + perNu[s]) / value[s] * (2/value[s] - 1) * inverse[s] * inverse[s]
				}
				for s, per := range inverse {
					r, logStretch := eta[s], alongNu[s]
					pull := (1 + perNu[s]) / value[s] * r
					value[s], eta[s] = level[s]-(nus[s]+1)/2*logStretch, pull*per
					alongSigma[s], alongNu[s] = (pull*r-1)*per, levelSlope[s]+(pull*r*perNu[s]-logStretch)/2
				}
			}
		}
	}
}
