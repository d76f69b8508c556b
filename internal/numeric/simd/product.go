package simd

// The generator reads this file alone for the layout of its types.

// A strided is a matrix whose entry (i, j) is data[i*rowStep+j*colStep].
type strided struct {
	data             []float64
	rowStep, colStep int
}

func (s strided) from(i, j int) strided {
	return strided{s.data[i*s.rowStep+j*s.colStep:], s.rowStep, s.colStep}
}

// A product is the task c = alpha·a·b + beta·c, where a is rows×depth. The
// kernels take one that is not empty, is no wider than their panel, and has a
// colStep of 1 in b and c.
type product struct {
	a, b, c           strided
	rows, cols, depth int
	alpha, beta       float64
}
