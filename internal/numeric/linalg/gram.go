package linalg

import "sandwich/internal/numeric/simd"

const (
	gramDepth = 128     // rows multiplied at a time
	gramPanel = 192     // columns of the result in one task
	slabRows  = 4096    // fewest rows worth a partial sum of their own
	slabSpace = 1 << 20 // most numbers held in partial sums
)

// Gram returns aᵀ·diag(weights)·a, with both halves filled, using all cores.
// Nil weights are ones. Zero margins, as in a triangular a, are skipped.
func Gram(a Matrix, weights []float64) Matrix {
	d := a.Cols
	if d == 0 || a.Rows == 0 {
		return New(d, d)
	}
	// A tall matrix is shared out by slabs of rows, a wide one by panels of columns.
	slabs := max(1, min(a.Rows/slabRows, slabSpace/(d*d), 64))
	height := blockCount(a.Rows, slabs)
	sums := make([]Matrix, blockCount(a.Rows, height))
	forBlocks(a.Rows, height, func(start, length int) {
		var slabWeights []float64
		if weights != nil {
			slabWeights = weights[start : start+length]
		}
		sums[start/height] = upperGram(rowsOf(false, a, start, length), slabWeights)
	})
	total := sums[0]
	for _, sum := range sums[1:] {
		simd.Axpby(total.Data, 1, total.Data, 1, sum.Data)
	}
	mirrorUpper(total)
	return total
}

// upperGram is Gram with only the upper half sure to be filled.
func upperGram(a Matrix, weights []float64) Matrix {
	sum := New(a.Cols, a.Cols)
	spans := make([]span, blockCount(a.Rows, gramDepth))
	for i := range spans {
		spans[i] = nonzeroColumns(rowsOf(false, a, i*gramDepth, min(gramDepth, a.Rows-i*gramDepth)))
	}
	forBlocks(a.Cols, gramPanel, func(left, width int) {
		scratch := New(min(gramDepth, a.Rows), width)
		for block, used := range spans {
			from, to := max(left, used.from), min(left+width, used.to)
			if from >= to {
				continue
			}
			top := block * gramDepth
			depth := min(gramDepth, a.Rows-top)
			weighted := View(scratch, 0, 0, depth, to-from)
			for i := range depth {
				row := Row(a, top+i)[from:to]
				if weights == nil {
					copy(Row(weighted, i), row)
				} else {
					simd.Axpby(Row(weighted, i), weights[top+i], row, 0, row)
				}
			}
			simd.Gemm(true, false, 1, weighted, View(a, top, from, depth, used.to-from),
				1, View(sum, from, from, to-from, used.to-from))
		}
	})
	return sum
}

type span struct{ from, to int }

// nonzeroColumns returns the columns outside which a is zero. A dense matrix is
// settled by its first row.
func nonzeroColumns(a Matrix) span {
	used := span{from: a.Cols}
	for i := 0; i < a.Rows && used != (span{0, a.Cols}); i++ {
		row := Row(a, i)
		from, to := 0, a.Cols
		for from < used.from && row[from] == 0 {
			from++
		}
		for to > used.to && row[to-1] == 0 {
			to--
		}
		used = span{from, to}
	}
	return used
}

// mirrorUpper copies the upper half of a square matrix onto the lower.
func mirrorUpper(a Matrix) {
	const band = 32
	for top := 0; top < a.Rows; top += band {
		end := min(top+band, a.Rows)
		for i := top; i < end; i++ {
			for j := top; j < i; j++ {
				a.Data[i*a.Stride+j] = a.Data[j*a.Stride+i]
			}
		}
		simd.Transpose(View(a, end, top, a.Rows-end, end-top), View(a, top, end, end-top, a.Rows-end))
	}
}
