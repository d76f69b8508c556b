package latent

import (
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
)

// blockRows is how many rows of η are worked on at once: few enough to stay in
// the processor's cache from the product, through the likelihood, to the gradient.
const blockRows = 96

// Dense is a stored matrix of loadings.
type Dense struct {
	A matrix
	// Lower says that row i is zero past column i.
	Lower bool
}

// Sweep implements Loadings.
func (d Dense) Sweep(grad *matrix, z matrix, score func(first int, eta matrix)) {
	memory := scratch.Borrow(blockRows * z.Cols)
	defer memory.Return()
	room := memory.Matrix(blockRows, z.Cols)
	for first := 0; first < d.A.Rows; first += blockRows {
		rows, cols := min(blockRows, d.A.Rows-first), d.A.Cols
		if d.Lower {
			cols = min(cols, first+rows)
		}
		block, eta := linalg.View(d.A, first, 0, rows, cols), linalg.View(room, 0, 0, rows, z.Cols)
		simd.Gemm(false, false, 1, block, linalg.View(z, 0, 0, cols, z.Cols), 0, eta)
		score(first, eta)
		if grad != nil {
			simd.Gemm(true, false, 1, block, eta, 1, linalg.View(*grad, 0, 0, cols, z.Cols))
		}
	}
}

// Times implements Loadings.
func (d Dense) Times(z []float64) []float64 {
	eta := linalg.New(d.A.Rows, 1)
	linalg.Mul(false, false, 1, d.A, AsColumn(z), 0, eta)
	return eta.Data
}

// TransposeTimes implements Loadings.
func (d Dense) TransposeTimes(v []float64) []float64 {
	product := linalg.New(1, d.A.Cols)
	simd.Gemm(false, false, 1, matrix{Rows: 1, Cols: len(v), Stride: max(len(v), 1), Data: v}, d.A, 0, product)
	return product.Data
}

// Gram implements Loadings.
func (d Dense) Gram(weights []float64) linalg.Matrix { return linalg.Gram(d.A, weights) }

// Variances implements Loadings.
func (d Dense) Variances(root matrix) []float64 { return linalg.RowNorms(d.A, root) }

// Row implements Loadings.
func (d Dense) Row(dst []float64, i int) { copy(dst, linalg.Row(d.A, i)) }

// AsColumn views a vector as a batch of one draw.
func AsColumn(x []float64) linalg.Matrix { return Reshaped(x, 1) }

// Reshaped views contiguous numbers as rows of this length.
func Reshaped(data []float64, cols int) linalg.Matrix {
	return matrix{Rows: len(data) / cols, Cols: cols, Stride: cols, Data: data}
}
