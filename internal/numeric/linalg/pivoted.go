package linalg

import (
	"math"

	"sandwich/internal/numeric/simd"
)

// pivotPanel is how many pivots are taken between updates of the remaining matrix.
const pivotPanel = 64

// PivotedCholesky factors the symmetric positive semidefinite k, overwriting it,
// until the largest remaining diagonal entry is at most tolerance. l is an
// n×rank lower trapezoid with k[order[i]][order[j]] ≈ (l·lᵀ)[i][j].
func PivotedCholesky(k Matrix, tolerance float64) (l Matrix, order []int) {
	// lᵀ grows in the upper half of k, where each of its steps is one row.
	n := k.Rows
	order = make([]int, n)
	remaining := make([]float64, n)
	for i := range n {
		order[i], remaining[i] = i, k.Data[i*k.Stride+i]
	}
	var pivots []int
	for j := range n {
		pending := j % pivotPanel
		if j > 0 && pending == 0 {
			subtractUpper(View(k, j, j, n-j, n-j), View(k, j-pivotPanel, j, pivotPanel, n-j))
		}
		pivot := j + largest(remaining[j:])
		if !(remaining[pivot] > max(tolerance, 0)) {
			break
		}
		pivots = append(pivots, pivot)
		order[j], order[pivot] = order[pivot], order[j]
		remaining[j], remaining[pivot] = remaining[pivot], remaining[j]
		swapUpper(k, j-pending, j, pivot)

		root := math.Sqrt(remaining[j])
		simd.Gemm(true, false, -1/root, View(k, j-pending, j, pending, 1), View(k, j-pending, j+1, pending, n-j-1),
			1/root, View(k, j, j+1, 1, n-j-1))
		row := Row(k, j)
		row[j] = root
		for i := j + 1; i < n; i++ {
			remaining[i] -= row[i] * row[i]
		}
	}
	// Rows of finished panels missed the later swaps; a row at a time is kinder to the cache.
	for i := range pivots {
		row := Row(k, i)
		clear(row[:i])
		for j := (i/pivotPanel + 1) * pivotPanel; j < len(pivots); j++ {
			row[j], row[pivots[j]] = row[pivots[j]], row[j]
		}
	}
	return Transpose(rowsOf(false, k, 0, len(pivots))), order
}

func largest(x []float64) int {
	best := 0
	for i, v := range x {
		if v > x[best] {
			best = i
		}
	}
	return best
}

// subtractUpper takes uᵀ·u from the upper half of a.
func subtractUpper(a, u Matrix) {
	forBlocks(a.Rows, taskRows/2, func(i, height int) {
		width := a.Cols - i
		simd.Gemm(true, false, -1, rowsOf(true, u, i, height), rowsOf(true, u, i, width), 1, View(a, i, i, height, width))
	})
}

// swapUpper exchanges variables p ≤ q of a symmetric matrix held above its
// diagonal, in the rows from top down.
func swapUpper(a Matrix, top, p, q int) {
	if p == q {
		return
	}
	for i := top; i < p; i++ {
		row := Row(a, i)
		row[p], row[q] = row[q], row[p]
	}
	first, second := Row(a, p), Row(a, q)
	for i := p + 1; i < q; i++ {
		first[i], a.Data[i*a.Stride+q] = a.Data[i*a.Stride+q], first[i]
	}
	for i := q + 1; i < a.Cols; i++ {
		first[i], second[i] = second[i], first[i]
	}
}
