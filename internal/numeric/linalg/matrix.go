// Package linalg is the dense linear algebra that inference needs, in blocks
// that spend their time in simd.Gemm. Large work runs on all cores, split by
// its size alone, so results are the same for any number of them.
//
// A lower triangular matrix is stored whole, with zeros above the diagonal.
package linalg

import (
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/simd"
)

// Matrix is a row-major matrix.
type Matrix = simd.Matrix

// New returns a matrix of zeros.
func New(rows, cols int) Matrix {
	return Matrix{Rows: rows, Cols: cols, Stride: cols, Data: make([]float64, rows*cols)}
}

// Identity returns the n×n identity matrix.
func Identity(n int) Matrix {
	a := New(n, n)
	for i := range n {
		a.Data[i*n+i] = 1
	}
	return a
}

// Clone returns a copy of a with no gaps between its rows.
func Clone(a Matrix) Matrix {
	b := New(a.Rows, a.Cols)
	for i := range a.Rows {
		copy(Row(b, i), Row(a, i))
	}
	return b
}

// Transpose returns aᵀ as a new matrix.
func Transpose(a Matrix) Matrix {
	t := New(a.Cols, a.Rows)
	simd.Transpose(t, a)
	return t
}

// Row returns row i of a, sharing its storage.
func Row(a Matrix, i int) []float64 {
	if a.Cols == 0 {
		return nil
	}
	return a.Data[i*a.Stride:][:a.Cols]
}

// View returns the rows×cols block of a that starts at (i, j), sharing its storage.
func View(a Matrix, i, j, rows, cols int) Matrix {
	if min(i, j, rows, cols) < 0 || i+rows > a.Rows || j+cols > a.Cols {
		panic("linalg: view outside the matrix")
	}
	view := Matrix{Rows: rows, Cols: cols, Stride: a.Stride}
	if rows > 0 && cols > 0 {
		view.Data = a.Data[i*a.Stride+j:][:(rows-1)*a.Stride+cols]
	}
	return view
}

// forBlocks cuts 0 to n into blocks of the given size and runs them on all cores.
func forBlocks(n, size int, task func(start, length int)) {
	parallel.For(blockCount(n, size), func(i int) { task(i*size, min(size, n-i*size)) })
}

func blockCount(n, size int) int { return (n + size - 1) / size }
