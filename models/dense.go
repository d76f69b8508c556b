package models

import (
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
)

// blockRows is how many rows of η are worked on at once: few enough to stay in
// the processor's cache from the product, through the likelihood, to the gradient.
const blockRows = 96

// dense is a stored matrix of loadings.
type dense struct {
	a matrix
	// lower says that row i is zero past column i.
	lower bool
}

func (d dense) sweep(logp []float64, grad *matrix, z matrix, to *observations) {
	memory := scratch.Borrow(blockRows * z.Cols)
	defer memory.Return()
	room := memory.Matrix(blockRows, z.Cols)
	for first := 0; first < d.a.Rows; first += blockRows {
		rows, cols := min(blockRows, d.a.Rows-first), d.a.Cols
		if d.lower {
			cols = min(cols, first+rows)
		}
		block, eta := linalg.View(d.a, first, 0, rows, cols), linalg.View(room, 0, 0, rows, z.Cols)
		simd.Gemm(false, false, 1, block, linalg.View(z, 0, 0, cols, z.Cols), 0, eta)
		to.score(logp, eta, first, grad != nil)
		if grad != nil {
			simd.Gemm(true, false, 1, block, eta, 1, linalg.View(*grad, 0, 0, cols, z.Cols))
		}
	}
}

func (d dense) times(z []float64) []float64 {
	eta := linalg.New(d.a.Rows, 1)
	linalg.Mul(false, false, 1, d.a, asColumn(z), 0, eta)
	return eta.Data
}

func (d dense) transposeTimes(v []float64) []float64 {
	product := linalg.New(1, d.a.Cols)
	simd.Gemm(false, false, 1, asRow(v), d.a, 0, product)
	return product.Data
}

func (d dense) gram(weights []float64) matrix   { return linalg.Gram(d.a, weights) }
func (d dense) variances(root matrix) []float64 { return linalg.RowNorms(d.a, root) }
func (d dense) row(dst []float64, i int)        { copy(dst, linalg.Row(d.a, i)) }

func asColumn(x []float64) matrix { return matrix{Rows: len(x), Cols: 1, Stride: 1, Data: x} }
func asRow(x []float64) matrix    { return matrix{Rows: 1, Cols: len(x), Stride: max(len(x), 1), Data: x} }
