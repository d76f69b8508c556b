package simd

// shortRow is the length up to which a plain loop beats the call to a vector kernel.
const shortRow = 7

// AddScaled adds factor·x to the start of dst. It is quick for a row of any length, a single number too.
func AddScaled(dst []float64, factor float64, x []float64) {
	dst = dst[:len(x)]
	if len(x) > shortRow {
		axpby(dst, 1, dst, factor, x)
		return
	}
	for k, value := range x {
		dst[k] += factor * value
	}
}

// Scale multiplies x by a factor, and is as quick for a short row.
func Scale(x []float64, factor float64) {
	if len(x) > shortRow {
		axpby(x, factor, x, 0, x)
		return
	}
	for k := range x {
		x[k] *= factor
	}
}
