package simd

// Each function here fills the first len(x) entries of its outputs. An output
// may be the same slice as an input, but may not overlap one in any other way.

// Exp sets dst to eˣ.
func Exp(dst, x []float64) { exp(fit(dst, len(x)), x) }

// Log sets dst to log x.
func Log(dst, x []float64) { log(fit(dst, len(x)), x) }

// Softplus sets dst to log(1 + eˣ).
func Softplus(dst, x []float64) { softplus(fit(dst, len(x)), x) }

// LogPhi sets value to log Φ(x), the probit log likelihood, and slope to its
// derivative φ(x)/Φ(x). slope may be nil, and either output may be x.
func LogPhi(value, slope, x []float64) {
	logPhi(fit(value, len(x)), slopeOrValue(value, slope, len(x)), x)
}

// LogSigmoid sets value to -softplus(-x), the logit log likelihood, and slope to
// its derivative sigmoid(-x). slope may be nil, and either output may be x.
func LogSigmoid(value, slope, x []float64) {
	logSigmoid(fit(value, len(x)), slopeOrValue(value, slope, len(x)), x)
}

// Axpby sets dst = a·x + b·y. A zero factor does not hide a NaN or an infinity.
func Axpby(dst []float64, a float64, x []float64, b float64, y []float64) {
	axpby(fit(dst, len(x)), a, x, b, fit(y, len(x)))
}

// slopeOrValue sends an unwanted slope to value. Every kernel stores the slope
// first, so the value then overwrites it.
func slopeOrValue(value, slope []float64, n int) []float64 {
	if slope == nil {
		return value
	}
	return fit(slope, n)
}

// fit returns the first n entries of s. The assembly checks no bounds itself.
func fit(s []float64, n int) []float64 {
	if len(s) < n {
		panic("simd: slice is too short")
	}
	return s[:n]
}
