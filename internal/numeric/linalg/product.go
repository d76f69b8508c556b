package linalg

import "sandwich/internal/numeric/simd"

const (
	// A task's share of a product. The height suits the kernels' 6-row tiles.
	taskRows, taskCols = 192, 512
	// Below this many multiplications, waking another core costs more than it saves.
	parallelWork = 1 << 21
)

// Mul is simd.Gemm on all cores: c = alpha·op(a)·op(b) + beta·c.
func Mul(transA, transB bool, alpha float64, a, b Matrix, beta float64, c Matrix) {
	rows, depth := shape(transA, a)
	if _, cols := shape(transB, b); rows != c.Rows || cols != c.Cols {
		panic("linalg: shapes do not match")
	}
	if c.Rows*c.Cols*depth < parallelWork {
		simd.Gemm(transA, transB, alpha, a, b, beta, c)
		return
	}
	across := blockCount(c.Cols, taskCols)
	forBlocks(blockCount(c.Rows, taskRows)*across, 1, func(task, _ int) {
		i, j := task/across*taskRows, task%across*taskCols
		height, width := min(taskRows, c.Rows-i), min(taskCols, c.Cols-j)
		simd.Gemm(transA, transB, alpha, rowsOf(transA, a, i, height), rowsOf(!transB, b, j, width),
			beta, View(c, i, j, height, width))
	})
}

// shape returns the size of op(a).
func shape(trans bool, a Matrix) (rows, cols int) {
	if trans {
		return a.Cols, a.Rows
	}
	return a.Rows, a.Cols
}

// rowsOf returns the part of a that holds some rows of op(a).
func rowsOf(trans bool, a Matrix, start, count int) Matrix {
	if trans {
		return View(a, 0, start, a.Rows, count)
	}
	return View(a, start, 0, count, a.Cols)
}

// MulLower sets dst = op(lower)·b on the calling goroutine, skipping most of
// the zero half. lower may be taller than it is wide. dst must not alias b.
func MulLower(dst Matrix, trans bool, lower, b Matrix) {
	if rows, depth := shape(trans, lower); rows != dst.Rows || depth != b.Rows || lower.Rows < lower.Cols {
		panic("linalg: shapes do not match")
	}
	// Both cases read lower in bands of whole rows. The widest goes first, so
	// that its transposed product overwrites all of dst.
	const band = 24
	beta := 0.0
	for i := (blockCount(lower.Rows, band) - 1) * band; i >= 0; i -= band {
		height := min(band, lower.Rows-i)
		width := min(i+height, lower.Cols)
		part := View(lower, i, 0, height, width)
		if trans {
			simd.Gemm(true, false, 1, part, rowsOf(false, b, i, height), beta, rowsOf(false, dst, 0, width))
			beta = 1
		} else {
			simd.Gemm(false, false, 1, part, rowsOf(false, b, 0, width), 0, rowsOf(false, dst, i, height))
		}
	}
}

// RowNorms returns |lower·aᵢ|² for each row aᵢ of a, using all cores.
func RowNorms(a, lower Matrix) []float64 {
	const batch = 64
	norms := make([]float64, a.Rows)
	batchesPerTask := 1 + 4*parallelWork/(batch*(lower.Rows+8)*(lower.Cols+8))
	forBlocks(a.Rows, batch*batchesPerTask, func(start, length int) {
		columns, images := New(a.Cols, batch), New(lower.Rows, batch)
		for i := start; i < start+length; i += batch {
			count := min(batch, start+length-i)
			in, out := rowsOf(true, columns, 0, count), rowsOf(true, images, 0, count)
			simd.Transpose(in, rowsOf(false, a, i, count))
			MulLower(out, false, lower, in)
			simd.AddProducts(norms[i:i+count], out, out)
		}
	})
	return norms
}
