package field

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
	"sandwich/models/internal/latent"
)

// droppedEigenvalue is the share of the largest eigenvalue under which a mode is left out.
const droppedEigenvalue = 1e-8

// kronecker is the loadings of the se kernel on a grid. That kernel is a product of
// one along x and one along y, so each mode is an x mode times a y mode, and A is never formed.
type kronecker struct {
	// across and up hold the modes of x and y as columns, largest first, scaled by their standard deviations.
	across, up matrix
	// The x modes kept with y mode b are z[first[b]:first[b+1]].
	first []int
	// acrossValues and upValues are the modes' variances at a signal sd of 1.
	acrossValues, upValues []float64
}

func newKronecker(p *Pattern, known *modeCache, values KernelValues) kronecker {
	width, height := p.sides()
	across, acrossValues := known.get(p.Grid[0], width/float64(p.Grid[0])/values.Length)
	up, upValues := known.get(p.Grid[1], height/float64(p.Grid[1])/values.Length)
	least := droppedEigenvalue * acrossValues[0] * upValues[0]
	if values.SignalSD == 0 {
		least = acrossValues[0] * upValues[0]
	}
	k := kronecker{acrossValues: acrossValues, upValues: upValues}
	k.first = k.above(least)
	k.across = linalg.Clone(linalg.View(across, 0, 0, across.Rows, k.first[1]))
	floats.Scale(values.SignalSD, k.across.Data)
	k.up = linalg.Clone(linalg.View(up, 0, 0, up.Rows, len(k.first)-1))
	return k
}

// above returns first for the modes of at least some variance, or else for the largest alone.
func (k kronecker) above(least float64) []int {
	first := []int{0}
	for _, upValue := range k.upValues {
		kept := floats.Count(func(value float64) bool { return value*upValue >= least }, k.acrossValues)
		if kept == 0 {
			break
		}
		first = append(first, first[len(first)-1]+kept)
	}
	if len(first) == 1 {
		return []int{0, 1}
	}
	return first
}

// split takes as strong those of its modes that a first lists.
func (k kronecker) split(first []int) split {
	strong, squared := k, k
	strong.first = []int{0}
	var order, weak []int
	for b := range k.up.Cols {
		for mode := k.first[b]; mode < k.first[b+1]; mode++ {
			if b+1 < len(first) && mode-k.first[b] < first[b+1]-first[b] {
				order = append(order, mode)
			} else {
				weak = append(weak, mode)
			}
		}
		if b+1 < len(first) {
			strong.first = append(strong.first, len(order))
		}
	}
	strong.up = linalg.View(k.up, 0, 0, k.up.Rows, len(strong.first)-1)
	squared.across, squared.up = linalg.Clone(k.across), linalg.Clone(k.up)
	floats.Mul(squared.across.Data, k.across.Data)
	floats.Mul(squared.up.Data, k.up.Data)
	return split{strong, append(order, weak...), squared.TransposeTimes}
}

// modeCache keeps each axis's decomposition, which a kernel search asks for again and again.
type modeCache struct{ known sync.Map }

func (c *modeCache) get(cells int, spacing float64) (modes matrix, eigenvalues []float64) {
	decompose := sync.OnceValues(func() (matrix, []float64) { return axisModes(cells, spacing) })
	stored, _ := c.known.LoadOrStore([2]float64{float64(cells), spacing}, decompose)
	return stored.(func() (matrix, []float64))()
}

// axisModes decomposes the kernel of cells in a line, spaced this many lengths apart.
func axisModes(cells int, spacing float64) (modes matrix, eigenvalues []float64) {
	kernel := mat.NewSymDense(cells, nil)
	for i := range cells {
		for j := i; j < cells; j++ {
			kernel.SetSym(i, j, correlations[squaredExponential](float64(j-i)*spacing))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(kernel, true) {
		panic("field: the eigenvalues of a kernel did not converge")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	modes, eigenvalues = linalg.New(cells, cells), make([]float64, cells)
	for j, value := range eigen.Values(nil) {
		rank := cells - 1 - j
		eigenvalues[rank] = max(value, 0)
		for i := range cells {
			modes.Data[i*cells+rank] = vectors.At(i, j) * math.Sqrt(eigenvalues[rank])
		}
	}
	return modes, eigenvalues
}

func (k kronecker) dim() int   { return k.first[len(k.first)-1] }
func (k kronecker) cells() int { return k.across.Rows * k.up.Rows }

// work counts the operations in one product with A.
func (k kronecker) work() float64 { return 2 * float64(k.dim()*k.across.Rows+k.cells()*k.up.Cols) }

// part returns y mode b's x modes, and its rows of a batch.
func (k kronecker) part(b int, z matrix) (modes, rows matrix) {
	kept := k.first[b+1] - k.first[b]
	return linalg.View(k.across, 0, 0, k.across.Rows, kept), linalg.View(z, k.first[b], 0, kept, z.Cols)
}

// spread applies the x modes. Row b of lines then holds, for each x and draw, the weight of y mode b.
func (k kronecker) spread(lines, z matrix) {
	for b := range k.up.Cols {
		modes, rows := k.part(b, z)
		simd.Gemm(false, false, 1, modes, rows, 0, latent.Reshaped(linalg.Row(lines, b), z.Cols))
	}
}

// collect is the transpose of spread, added to z.
func (k kronecker) collect(z, lines matrix) {
	for b := range k.up.Cols {
		modes, rows := k.part(b, z)
		simd.Gemm(true, false, 1, modes, latent.Reshaped(linalg.Row(lines, b), z.Cols), 1, rows)
	}
}

func (k kronecker) Sweep(grad *matrix, z matrix, score func(first int, eta matrix)) {
	// Each column of cells is finished before the next, so η stays in the nearest cache.
	modes, height := k.up.Cols, k.up.Rows
	memory := scratch.Borrow((modes*k.across.Rows + height) * z.Cols)
	defer memory.Return()
	lines, eta := memory.Matrix(modes, k.across.Rows*z.Cols), memory.Matrix(height, z.Cols)
	k.spread(lines, z)
	for x := range k.across.Rows {
		weights := linalg.View(lines, 0, x*z.Cols, modes, z.Cols)
		simd.Gemm(false, false, 1, k.up, weights, 0, eta)
		score(x*height, eta)
		if grad != nil {
			simd.Gemm(true, false, 1, k.up, eta, 0, weights)
		}
	}
	if grad != nil {
		k.collect(*grad, lines)
	}
}

// order lists the grid's cells as the rows of A take them: y fastest.
func (k kronecker) order() []int {
	order := make([]int, k.cells())
	for i := range order {
		order[i] = i%k.up.Rows*k.across.Rows + i/k.up.Rows
	}
	return order
}

func (k kronecker) Times(z []float64) []float64 {
	lines, eta := linalg.New(k.up.Cols, k.across.Rows), linalg.New(k.across.Rows, k.up.Rows)
	k.spread(lines, latent.AsColumn(z))
	simd.Gemm(true, true, 1, lines, k.up, 0, eta)
	return eta.Data
}

func (k kronecker) TransposeTimes(v []float64) []float64 {
	lines, z := linalg.New(k.up.Cols, k.across.Rows), linalg.New(k.dim(), 1)
	simd.Gemm(true, true, 1, k.up, latent.Reshaped(v, k.up.Rows), 0, lines)
	k.collect(z, lines)
	return z.Data
}

// gram sums over y first, which leaves a weighted product of x modes for each pair of y modes.
func (k kronecker) Gram(weights []float64) matrix {
	gram, width := linalg.New(k.dim(), k.dim()), k.across.Rows
	parallel.For(k.up.Cols, func(b int) {
		pairs, sums := linalg.New(k.up.Rows, b+1), linalg.New(width, b+1)
		for y := range k.up.Rows {
			floats.ScaleTo(linalg.Row(pairs, y), linalg.Row(k.up, y)[b], linalg.Row(k.up, y)[:b+1])
		}
		simd.Gemm(false, false, 1, latent.Reshaped(weights, k.up.Rows), pairs, 0, sums)
		weighted := linalg.New(width, k.first[b+1])
		for x := range width {
			for other, sum := range linalg.Row(sums, x) {
				part := linalg.Row(weighted, x)[k.first[other]:k.first[other+1]]
				floats.ScaleTo(part, sum, linalg.Row(k.across, x)[:len(part)])
			}
		}
		modes, rows := k.part(b, gram)
		simd.Gemm(true, false, 1, modes, weighted, 0, linalg.View(rows, 0, 0, rows.Rows, weighted.Cols))
	})
	for i := range gram.Rows {
		for j, value := range linalg.Row(gram, i)[:i] {
			gram.Data[j*gram.Stride+i] = value
		}
	}
	return gram
}

// variances applies A to the rows of the root, a batch at a time, and sums the squares.
func (k kronecker) Variances(root matrix) []float64 {
	const batch, groups = 32, 8
	sums := linalg.New(groups, k.cells())
	parallel.For(groups, func(group int) {
		z, lines := linalg.New(k.dim(), batch), linalg.New(k.up.Cols, k.across.Rows*batch)
		eta := linalg.New(k.up.Rows, batch)
		for first := group * batch; first < root.Rows; first += groups * batch {
			count := min(batch, root.Rows-first)
			clear(z.Data)
			simd.Transpose(linalg.View(z, 0, 0, z.Rows, count), linalg.View(root, first, 0, count, root.Cols))
			k.spread(lines, z)
			for x := range k.across.Rows {
				simd.Gemm(false, false, 1, k.up, linalg.View(lines, 0, x*batch, lines.Rows, batch), 0, eta)
				for y := range eta.Rows {
					linalg.Row(sums, group)[x*eta.Rows+y] += floats.Dot(linalg.Row(eta, y), linalg.Row(eta, y))
				}
			}
		}
	})
	variances := make([]float64, k.cells())
	simd.AddRows(variances, sums)
	return variances
}

func (k kronecker) Row(dst []float64, i int) {
	across, up := linalg.Row(k.across, i/k.up.Rows), linalg.Row(k.up, i%k.up.Rows)
	for b, weight := range up {
		part := dst[k.first[b]:k.first[b+1]]
		floats.ScaleTo(part, weight, across[:len(part)])
	}
}
