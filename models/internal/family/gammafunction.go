package family

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
)

// stirlingFrom is where the series of stirlingSeries is good to 10⁻¹³.
const stirlingFrom = 8

// stirlingSeries returns log Γ(x) less Stirling's formula, with its first two derivatives.
func stirlingSeries(x float64) (value, slope, second float64) {
	r := 1 / x
	r2 := r * r
	value = r * (1.0/12 + r2*(-1.0/360+r2*(1.0/1260+r2*(-1.0/1680+r2*(1.0/1188-r2*691/360360)))))
	slope = -r2 * (1.0/12 + r2*(-1.0/120+r2*(1.0/252+r2*(-1.0/240+r2*(1.0/132-r2*691/32760)))))
	second = r * r2 * (1.0/6 + r2*(-1.0/30+r2*(1.0/42+r2*(-1.0/30+r2*5/66))))
	return value, slope, second
}

// stirlingError is log Γ(x) − (x − ½)·log x + x − ½·log 2π, with its derivative. Densities written
// with it lose no digits as a shape grows without limit, which it does whenever σ may vanish.
func stirlingError(x float64) (value, slope float64) {
	if x >= stirlingFrom {
		value, slope, _ = stirlingSeries(x)
		return value, slope
	}
	logGamma, _ := math.Lgamma(x)
	return logGamma - (x-0.5)*math.Log(x) + x - logTwoPi/2, mathext.Digamma(x) - math.Log(x) + 0.5/x
}

// rising returns the function of y that gives log(Γ(x + y) / (Γ(x)·xʸ)), and its derivative along x.
func rising(x float64) func(y float64) (value, slope float64) {
	base, baseSlope := stirlingError(x)
	return func(y float64) (value, slope float64) {
		top, topSlope := stirlingError(x + y)
		growth := math.Log1p(y / x)
		return (x+y-0.5)*growth - y + top - base, growth - y/x + y/(2*x*(x+y)) + topSlope - baseSlope
	}
}

// logGamma writes log Γ(x) and its first two derivatives, with the vector logarithm.
// It overwrites x, moving it up to where the series holds, by Γ(x + 1) = x·Γ(x).
func logGamma(value, slope, second, x []float64) {
	memory := scratch.Borrow(2 * len(x))
	defer memory.Return()
	logs := memory.Matrix(2, len(x)).Data
	logMoved, logProduct := logs[:len(x)], logs[len(x):]
	for k, at := range x {
		// The product and its derivatives give the sums of 1/x and 1/x² with one division.
		product, first, bend := 1.0, 0.0, 0.0
		for ; at < stirlingFrom; at++ {
			product, first, bend = product*at, first*at+product, bend*at+2*first
		}
		value[k], slope[k], second[k] = stirlingSeries(at)
		inverse, per := 1/at, 1/product
		slope[k] -= inverse/2 + first*per
		second[k] += inverse + inverse*inverse/2 + first*per*first*per - bend*per
		value[k] += logTwoPi/2 - at
		logMoved[k], logProduct[k], x[k] = at, product, at
	}
	simd.Log(logs, logs)
	for k, at := range x {
		value[k] += (at-0.5)*logMoved[k] - logProduct[k]
		slope[k] += logMoved[k]
	}
}
