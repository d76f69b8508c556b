package field

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/simd"
	"sandwich/models/internal/latent"
)

// factor is L, for a precision L·Lᵀ of a map's z. Fields meet only through the fixed effects, so each
// has a block of its own. Modes that the data hardly touch are taken as independent, which saves most of the work.
type factor struct {
	// order has the entry of z in each row of L: each field's strong modes and then its weak ones, and last the fixed effects.
	order  []int
	blocks []fieldBlock
	fixed  matrix
}

type fieldBlock struct {
	// strong is triangular, coupling has a row for each strong mode, and weak is a diagonal.
	strong, coupling matrix
	weak             []float64
}

// split is a field's modes, parted into the strong and the weak.
type split struct {
	strong latent.Loadings
	// order lists the strong modes, and then the weak.
	order []int
	// diagonal returns that of the Gram matrix of all the modes. It is nil if all are strong.
	diagonal func(weights []float64) []float64
}

// newFactor returns nil if the precision is not finite.
func newFactor(l layers, modes split, weights, fixedSD []float64) *factor {
	f := &factor{fixed: linalg.Gram(l.fixed, weights)}
	for field := range l.fields {
		pooled := l.pooled(field, weights)
		b := fieldBlock{strong: modes.strong.Gram(pooled), coupling: linalg.Transpose(l.coupling(modes.strong, field, weights))}
		for i := range b.strong.Rows {
			b.strong.Data[i*b.strong.Stride+i]++
		}
		if !linalg.Cholesky(b.strong) {
			return nil
		}
		linalg.SolveColumns(false, b.strong, b.coupling)
		simd.Gemm(true, false, -1, b.coupling, b.coupling, 1, f.fixed)
		if modes.diagonal != nil {
			diagonal := modes.diagonal(pooled)
			for _, mode := range modes.order[b.strong.Rows:] {
				b.weak = append(b.weak, math.Sqrt(1+diagonal[mode]))
			}
		}
		for _, mode := range modes.order {
			f.order = append(f.order, field*l.modes+mode)
		}
		f.blocks = append(f.blocks, b)
	}
	for j, sd := range fixedSD {
		f.fixed.Data[j*f.fixed.Stride+j] += 1 / (sd * sd)
		f.order = append(f.order, len(f.order))
	}
	if !linalg.Cholesky(f.fixed) {
		return nil
	}
	return f
}

func (f *factor) logDeterminant() (total float64) {
	addDiagonal := func(m matrix) {
		for i := range m.Rows {
			total += math.Log(m.Data[i*m.Stride+i])
		}
	}
	addDiagonal(f.fixed)
	for _, b := range f.blocks {
		addDiagonal(b.strong)
		for _, root := range b.weak {
			total += math.Log(root)
		}
	}
	return total
}

// eachBlock divides a batch's weak rows by their diagonal, and visits each field's strong ones.
func (f *factor) eachBlock(batch matrix, visit func(b fieldBlock, strong matrix)) {
	first := 0
	for _, b := range f.blocks {
		visit(b, rowsOf(batch, first, b.strong.Rows))
		first += b.strong.Rows
		for _, root := range b.weak {
			floats.Scale(1/root, linalg.Row(batch, first))
			first++
		}
	}
}

func (f *factor) fixedRows(batch matrix) matrix {
	return rowsOf(batch, batch.Rows-f.fixed.Rows, f.fixed.Rows)
}

// whiten sets dst to L⁻¹·slope.
func (f *factor) whiten(dst, slope matrix) {
	for i, entry := range f.order {
		copy(linalg.Row(dst, i), linalg.Row(slope, entry))
	}
	f.eachBlock(dst, func(b fieldBlock, strong matrix) {
		linalg.SolveColumns(false, b.strong, strong)
		simd.Gemm(true, false, -1, b.coupling, strong, 1, f.fixedRows(dst))
	})
	linalg.SolveColumns(false, f.fixed, f.fixedRows(dst))
}

// colour sets z to L⁻ᵀ·ε, and overwrites ε.
func (f *factor) colour(z, epsilon matrix) {
	linalg.SolveColumns(true, f.fixed, f.fixedRows(epsilon))
	f.eachBlock(epsilon, func(b fieldBlock, strong matrix) {
		simd.Gemm(false, false, -1, b.coupling, f.fixedRows(epsilon), 1, strong)
		linalg.SolveColumns(true, b.strong, strong)
	})
	for i, entry := range f.order {
		copy(linalg.Row(z, entry), linalg.Row(epsilon, i))
	}
}

// solve returns the precision's inverse times v.
func (f *factor) solve(v []float64) []float64 {
	whitened, solved := linalg.New(len(v), 1), linalg.New(len(v), 1)
	f.whiten(whitened, latent.AsColumn(v))
	f.colour(solved, whitened)
	return solved.Data
}
