package field

import (
	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
	"sandwich/models/internal/latent"
)

// layers is the loadings of a map with a formula. Its rows are the cells of one level after another.
// Its z is the modes of each field, of which there is one or else one a level, and then the fixed effects.
type layers struct {
	basis                        latent.Loadings
	cells, modes, levels, fields int
	// fixed has a column for each level's intercept, and then the covariates.
	fixed matrix
}

func (l layers) dim() int  { return l.fields*l.modes + l.fixed.Cols }
func (l layers) rows() int { return l.levels * l.cells }

// fieldOf is the field that a level uses.
func (l layers) fieldOf(level int) int { return level % l.fields }

func rowsOf(m matrix, first, count int) matrix { return linalg.View(m, first, 0, count, m.Cols) }

func (l layers) Sweep(grad *matrix, z matrix, score func(first int, eta matrix)) {
	effects := rowsOf(z, l.fields*l.modes, l.fixed.Cols)
	for field := range l.fields {
		var pulled *matrix
		if grad != nil {
			pulled = new(rowsOf(*grad, field*l.modes, l.modes))
		}
		l.basis.Sweep(pulled, rowsOf(z, field*l.modes, l.modes), func(first int, f matrix) {
			memory := scratch.Borrow(2 * f.Rows * f.Cols)
			defer memory.Return()
			eta, slopes := memory.Matrix(f.Rows, f.Cols), memory.Matrix(f.Rows, f.Cols)
			clear(slopes.Data)
			for level := field; level < l.levels; level += l.fields {
				fixed := rowsOf(l.fixed, level*l.cells+first, f.Rows)
				copy(eta.Data, f.Data)
				simd.Gemm(false, false, 1, fixed, effects, 1, eta)
				if score(level*l.cells+first, eta); grad != nil {
					simd.Gemm(true, false, 1, fixed, eta, 1, rowsOf(*grad, l.fields*l.modes, l.fixed.Cols))
					floats.Add(slopes.Data, eta.Data)
				}
			}
			copy(f.Data, slopes.Data)
		})
	}
}

func (l layers) Times(z []float64) []float64 {
	eta := latent.Dense{A: l.fixed}.Times(z[l.fields*l.modes:])
	for field := range l.fields {
		f := l.basis.Times(z[field*l.modes:][:l.modes])
		for level := field; level < l.levels; level += l.fields {
			floats.Add(eta[level*l.cells:][:l.cells], f)
		}
	}
	return eta
}

// pooled adds up each cell's values over the levels that use a field.
func (l layers) pooled(field int, values []float64) []float64 {
	sums := make([]float64, l.cells)
	for level := field; level < l.levels; level += l.fields {
		floats.Add(sums, values[level*l.cells:][:l.cells])
	}
	return sums
}

func (l layers) TransposeTimes(v []float64) (z []float64) {
	for field := range l.fields {
		z = append(z, l.basis.TransposeTimes(l.pooled(field, v))...)
	}
	return append(z, latent.Dense{A: l.fixed}.TransposeTimes(v)...)
}

// coupling returns the part of the Gram matrix that joins a field, in some basis, to the fixed effects, with a row for each of those.
func (l layers) coupling(basis latent.Loadings, field int, weights []float64) matrix {
	var joined []float64
	weighted := make([]float64, l.rows())
	for j := range l.fixed.Cols {
		for i, weight := range weights {
			weighted[i] = weight * l.fixed.Data[i*l.fixed.Stride+j]
		}
		joined = append(joined, basis.TransposeTimes(l.pooled(field, weighted))...)
	}
	return latent.Reshaped(joined, len(joined)/l.fixed.Cols)
}

func (l layers) Gram(weights []float64) matrix {
	gram, last := linalg.New(l.dim(), l.dim()), l.fields*l.modes
	put := func(i, j int, block matrix) {
		for row := range block.Rows {
			copy(linalg.Row(gram, i+row)[j:], linalg.Row(block, row))
		}
	}
	for field := range l.fields {
		first, coupling := field*l.modes, l.coupling(l.basis, field, weights)
		put(first, first, l.basis.Gram(l.pooled(field, weights)))
		put(last, first, coupling)
		put(first, last, linalg.Transpose(coupling))
	}
	put(last, last, linalg.Gram(l.fixed, weights))
	return gram
}

func (l layers) Variances(root matrix) []float64 {
	return l.sumSquares(func(z matrix, first int) { simd.Transpose(z, rowsOf(root, first, z.Cols)) })
}

// sumSquares returns the diagonal of A·C·Cᵀ·Aᵀ, for a square C whose columns come a batch at a time.
func (l layers) sumSquares(columns func(z matrix, first int)) []float64 {
	const batch, groups = 32, 8
	sums := linalg.New(groups, l.rows())
	parallel.For(groups, func(group int) {
		for first := group * batch; first < l.dim(); first += groups * batch {
			z := linalg.New(l.dim(), min(batch, l.dim()-first))
			columns(z, first)
			l.Sweep(nil, z, func(row int, eta matrix) {
				for i := range eta.Rows {
					linalg.Row(sums, group)[row+i] += floats.Dot(linalg.Row(eta, i), linalg.Row(eta, i))
				}
			})
		}
	})
	total := make([]float64, l.rows())
	simd.AddRows(total, sums)
	return total
}

func (l layers) Row(dst []float64, i int) {
	clear(dst)
	l.basis.Row(dst[l.fieldOf(i/l.cells)*l.modes:][:l.modes], i%l.cells)
	copy(dst[l.fields*l.modes:], linalg.Row(l.fixed, i))
}

// fieldsAlone leaves the fixed effects out of η.
func (l layers) fieldsAlone() layers {
	l.fixed = linalg.New(l.fixed.Rows, l.fixed.Cols)
	return l
}
