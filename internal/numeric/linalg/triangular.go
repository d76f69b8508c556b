package linalg

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/simd"
)

// leafSize is where the recursive methods turn to plain loops.
const leafSize = 16

// split cuts a square matrix into [top 0; side bottom], near its middle.
func split(a Matrix) (top, side, bottom Matrix) {
	head := blockCount(a.Rows/2, leafSize) * leafSize
	rest := a.Rows - head
	return View(a, 0, 0, head, head), View(a, head, 0, rest, head), View(a, head, head, rest, rest)
}

// Cholesky overwrites a with the lower triangular l for which l·lᵀ = a, reading
// only a's lower half. It reports false, leaving a spoilt, when a is not
// positive definite or not finite.
func Cholesky(a Matrix) bool {
	if !factor(a) {
		return false
	}
	for i := range a.Rows {
		clear(Row(a, i)[i+1:])
	}
	return true
}

func factor(a Matrix) bool {
	if a.Rows <= leafSize {
		return factorLeaf(a)
	}
	top, side, bottom := split(a)
	if !factor(top) {
		return false
	}
	forBlocks(side.Rows, taskRows, func(i, height int) {
		solveRows(top, rowsOf(false, side, i, height))
	})
	forBlocks(bottom.Cols, taskRows, func(j, width int) {
		height := bottom.Rows - j
		simd.Gemm(false, true, -1, rowsOf(false, side, j, height), rowsOf(false, side, j, width),
			1, View(bottom, j, j, height, width))
	})
	return factor(bottom)
}

func factorLeaf(a Matrix) bool {
	for i := range a.Rows {
		row := Row(a, i)
		SolveLower(false, View(a, 0, 0, i, i), row[:i])
		// Anything not finite in the row ends up in its pivot.
		pivot := row[i] - floats.Dot(row[:i], row[:i])
		if !(pivot > 0) || math.IsInf(pivot, 1) {
			return false
		}
		row[i] = math.Sqrt(pivot)
	}
	return true
}

// solveRows overwrites each row x of b with l⁻¹·x.
func solveRows(l, b Matrix) {
	if l.Rows > leafSize {
		top, side, bottom := split(l)
		head, rest := rowsOf(true, b, 0, top.Rows), rowsOf(true, b, top.Rows, bottom.Rows)
		solveRows(top, head)
		simd.Gemm(false, true, -1, head, side, 1, rest)
		solveRows(bottom, rest)
		return
	}
	// Transposed, each step of the substitution serves all rows at once.
	var space [leafSize * taskRows]float64
	x := Matrix{Rows: b.Cols, Cols: b.Rows, Stride: b.Rows, Data: space[:]}
	simd.Transpose(x, b)
	for i := range l.Rows {
		scale := 1 / l.Data[i*l.Stride+i]
		simd.Gemm(false, false, -scale, View(l, i, 0, 1, i), rowsOf(false, x, 0, i), scale, rowsOf(false, x, i, 1))
	}
	simd.Transpose(b, x)
}

// SolveLower overwrites x with op(l)⁻¹·x.
func SolveLower(trans bool, l Matrix, x []float64) {
	if trans {
		for i := l.Rows - 1; i >= 0; i-- {
			row := Row(l, i)
			x[i] /= row[i]
			floats.AddScaled(x[:i], -x[i], row[:i])
		}
		return
	}
	for i := range l.Rows {
		row := Row(l, i)
		x[i] = (x[i] - floats.Dot(row[:i], x[:i])) / row[i]
	}
}

// InvertLower overwrites the lower triangular l with its inverse.
func InvertLower(l Matrix) {
	if l.Rows <= leafSize {
		invertLeaf(l)
		return
	}
	top, side, bottom := split(l)
	InvertLower(top)
	InvertLower(bottom)
	// side becomes -bottom·side·top; both products skip their factor's zero half.
	partial := New(side.Rows, side.Cols)
	forBlocks(top.Cols, taskRows, func(j, width int) {
		depth := top.Rows - j
		simd.Gemm(false, false, 1, rowsOf(true, side, j, depth), View(top, j, j, depth, width),
			0, rowsOf(true, partial, j, width))
	})
	forBlocks(bottom.Rows, taskRows, func(i, height int) {
		depth := i + height
		simd.Gemm(false, false, -1, View(bottom, i, 0, height, depth), rowsOf(false, partial, 0, depth),
			0, rowsOf(false, side, i, height))
	})
}

func invertLeaf(l Matrix) {
	for i := range l.Rows {
		row := Row(l, i)
		row[i] = 1 / row[i]
		for j := range i {
			sum := 0.0
			for k := j; k < i; k++ {
				sum += row[k] * l.Data[k*l.Stride+j]
			}
			row[j] = -sum * row[i]
		}
	}
}
