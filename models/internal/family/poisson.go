package family

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
)

// Poisson is also the likelihood of a Cox process's cells.
var Poisson = ofCounts(Family{
	Name: "poisson", Title: "Poisson regression", LogConcave: true,
	IfOverdispersed: []string{"negbin"}, IfExtraZeros: []string{"negbin", "zip", "zinb"},
	About:    "A count, optionally per unit of exposure such as time or population.",
	Simulate: func(random *rand.Rand, eta, _ []float64) float64 { return drawCount(random, math.Exp(eta[0])) },
	kernel: func(o *Observations) func(linalg.Matrix) kernel {
		return fixedKernel(func(b block) { poissonTerms(b, o.Y[b.first:b.first+b.rows]) })
	},
	site: func(y, _, eta float64) (value, slope, curvature float64) {
		rate := math.Exp(eta)
		return y*eta - rate, y - rate, rate
	},
})

// maxCount keeps a count's log likelihood accurate to about a thousandth of a nat.
const maxCount = 1e11

// Counts is the support of a count, of trials and of frequencies.
var Counts = Support{"a whole number from 0 to 10¹¹", func(y float64) bool { return y >= 0 && y <= maxCount && y == math.Trunc(y) }}

// ofCounts adds what the families of counts share.
func ofCounts(f Family) *Family {
	f.Outcome, f.Support, f.Scale, f.Ratio, f.Typical = Count, Counts, "log rate", "rate ratio", exponentiate
	f.Meanings = map[string]string{
		"sigma":       "The extra spread: a count's variance is μ + σ²μ², so 0 is a Poisson.",
		"extra zeros": "The share of rows that could never have had any.",
	}
	f.constant = func(o *Observations, i int) float64 { return -logFactorial(o.Y[i]) }
	f.location = func(o *Observations) (centre, unit float64) {
		events, exposure := 0.5, 0.0
		for i, y := range o.Y {
			events += o.Weight(i) * y
			exposure += o.Weight(i) * math.Exp(o.OffsetAt(i))
		}
		return math.Log(events / exposure), 1
	}
	return &f
}

func exponentiate(eta float64, _ []float64) float64 { return math.Exp(eta) }

func logFactorial(n float64) float64 {
	value, _ := math.Lgamma(n + 1)
	return value
}

func drawCount(random *rand.Rand, mean float64) float64 {
	if !(mean > 0) {
		return 0
	}
	return distuv.Poisson{Lambda: min(mean, 100*maxCount), Src: random}.Rand()
}

// poissonTerms treats all rows as zeros with the vector kernels, and then mends the others.
func poissonTerms(b block, y []float64) {
	memory := scratch.Borrow(len(b.eta))
	defer memory.Return()
	slopes := memory.Matrix(len(b.eta), 1).Data
	simd.Exp(slopes, b.eta)
	copy(b.curvature, slopes)
	simd.Axpby(b.value, -1, slopes, 0, b.eta)
	copy(slopes, b.value)
	for i, count := range y {
		if count == 0 {
			continue
		}
		eta, value := b.row(i)
		slope := b.in(slopes, i)
		for s, zero := range slope {
			value[s], slope[s] = zero+count*eta[s], zero+count
		}
	}
	if b.slopes {
		copy(b.eta, slopes)
	}
}
