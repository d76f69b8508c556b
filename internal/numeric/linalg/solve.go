package linalg

import (
	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/simd"
)

// SolveColumns overwrites b with op(l)⁻¹·b, for l lower triangular, on the calling goroutine.
func SolveColumns(trans bool, l, b Matrix) {
	switch {
	case b.Cols == 0 || l.Rows == 0:
	case b.Stride == 1:
		SolveLower(trans, l, b.Data[:b.Rows])
	case l.Rows > leafSize:
		top, side, bottom := split(l)
		head, rest := rowsOf(false, b, 0, top.Rows), rowsOf(false, b, top.Rows, bottom.Rows)
		if trans {
			top, bottom, head, rest = bottom, top, rest, head
		}
		SolveColumns(trans, top, head)
		simd.Gemm(trans, false, -1, side, head, 1, rest)
		SolveColumns(trans, bottom, rest)
	case trans:
		for i := l.Rows - 1; i >= 0; i-- {
			floats.Scale(1/l.Data[i*l.Stride+i], Row(b, i))
			simd.Gemm(true, false, -1, View(l, i, 0, 1, i), rowsOf(false, b, i, 1), 1, rowsOf(false, b, 0, i))
		}
	default:
		for i := range l.Rows {
			scale := 1 / l.Data[i*l.Stride+i]
			simd.Gemm(false, false, -scale, View(l, i, 0, 1, i), rowsOf(false, b, 0, i), scale, rowsOf(false, b, i, 1))
		}
	}
}
