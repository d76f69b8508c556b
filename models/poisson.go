package models

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
)

var poisson = definition{
	Info: Info{
		Name: "poisson", Title: "Poisson regression", Outcome: Count,
		About: "A count, optionally per unit of exposure such as time or population.",
	},
	build: func(d *Data, _ KernelValues) (Joint, error) {
		// Counts come in any size, so the default prior leaves their level open.
		const interceptSD = 10
		return newRegression(d, counts{}, interceptSD), nil
	},
}

// counts is the Poisson family with a log link.
type counts struct{}

func (counts) sign(float64) float64         { return 1 }
func (counts) expected(eta float64) float64 { return math.Exp(eta) }

func (counts) constant(y float64) float64 {
	logFactorial, _ := math.Lgamma(y + 1)
	return -logFactorial
}

func (counts) site(y, eta float64) (value, slope, curvature float64) {
	rate := math.Exp(eta)
	return y*eta - rate, y - rate, rate
}

func (c counts) tilt(y, mean, variance float64) (logMass, tiltedMean, tiltedVariance float64) {
	return tilted{c.site, y, mean, variance}.moments()
}

func (counts) sum(logp []float64, eta matrix, y, offset []float64, withSlopes bool) {
	for i, shift := range offset {
		floats.AddConst(shift, linalg.Row(eta, i))
	}
	memory := scratch.Borrow(len(eta.Data) + eta.Cols)
	defer memory.Return()
	rates, total := memory.Matrix(eta.Rows, eta.Cols), memory.Matrix(1, eta.Cols)
	simd.Exp(rates.Data, eta.Data)
	clear(total.Data)
	simd.AddRows(total.Data, rates)
	simd.Gemm(false, false, 1, asRow(y), eta, -1, total)
	floats.Add(logp, total.Data)
	if !withSlopes {
		return
	}
	simd.Axpby(eta.Data, -1, rates.Data, 0, eta.Data)
	for i, count := range y {
		if count != 0 {
			floats.AddConst(count, linalg.Row(eta, i))
		}
	}
}
