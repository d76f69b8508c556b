package models

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

var cox = definition{
	Info: Info{
		Name: "cox", Title: "Cox process", Outcome: Points, Kernel: true,
		About: "Where points fall, such as trees or shots, with an intensity that varies smoothly over a map.",
	},
	build: newCox,
	size:  sizeCox,
}

// maxCoxDims bounds the dimensions kept, whose cube sets the cost of the start.
const maxCoxDims = 3000

// coxJoint is a log-Gaussian Cox process on a grid: log intensity = mean + A·z in each cell.
type coxJoint struct {
	*latent
	mean float64
	// order lists the cell of each row of A.
	order []int
}

// usesKronecker holds for a signal sd of 0 too, since then the kernel makes no difference.
func usesKronecker(d *Data, values KernelValues) bool {
	return d.Spec.Kernel == squaredExponential || values.SignalSD == 0
}

func newCox(d *Data, values KernelValues) (Joint, error) {
	p := d.Pattern
	width, height := p.sides()
	cells := p.Grid[0] * p.Grid[1]
	c := coxJoint{mean: math.Log(float64(len(p.X)) / width / height)}
	if d.Spec.Mean != nil {
		c.mean = *d.Spec.Mean
	}
	var a loadings
	var dims int
	if usesKronecker(d, values) {
		k := newKronecker(p, &d.modes, values)
		a, dims, c.order = k, k.dim(), k.order()
	} else {
		factor, order := factorKernel(d.Spec.Kernel, values, cells, p.cellDistance)
		a, dims, c.order = dense{a: factor, lower: true}, factor.Cols, order
	}
	logCellArea := math.Log(width * height / float64(cells))
	observed := observations{family: counts{}, y: subset.Pick(p.counts(), c.order), offset: filled(cells, c.mean+logCellArea)}
	c.latent = newLatent(a, observed, make([]float64, dims), filled(dims, 1))
	// The density of the points themselves, unlike the probability of the cells' counts, compares across grids.
	c.constant = -float64(len(p.X)) * logCellArea
	return c, nil
}

func (c coxJoint) Summary(q *inference.Gaussian) (mean, sd []float64) {
	mean, variance := c.Marginals(q)
	floats.AddConst(c.mean, mean)
	return unpermute(mean, c.order), unpermute(squareRoots(variance), c.order)
}

func sizeCox(d *Data, values KernelValues) (Size, error) {
	p := d.Pattern
	cells := p.Grid[0] * p.Grid[1]
	if !usesKronecker(d, values) {
		if cells > maxCoxDims {
			return Size{}, fault.Setting("grid", "With the %s kernel each cell is a dimension, and %s is past the limit of %s. Use a grid of %s, or the se kernel.", d.Spec.Kernel, words.Grouped(cells), words.Grouped(maxCoxDims), shrunkGrid(p.Grid, maxCoxDims))
		}
		return sizeOf(cells, cells, 3*cells*cells, float64(cells*cells)), nil
	}
	k := newKronecker(p, &d.modes, values)
	if k.dim() <= maxCoxDims {
		return sizeOf(cells, k.dim(), 64*cells, k.work()), nil
	}
	longer := values
	for newKronecker(p, &d.modes, longer).dim() > maxCoxDims {
		longer.Length *= 1.2
	}
	// The length is printed to three digits, so it is raised a little to stay on the right side.
	return Size{}, fault.Setting("length_scale", "A length of %s on this grid keeps %s dimensions, past the limit of %s. Use a length of %s or more, or a grid of %s.", words.Short(values.Length), words.Grouped(k.dim()), words.Grouped(maxCoxDims), words.Short(1.01*longer.Length), shrunkGrid(p.Grid, maxCoxDims))
}

// shrunkGrid names a grid of the same proportions with at most this many cells.
func shrunkGrid(grid [2]int, cells int) string {
	across, up := float64(grid[0]), float64(grid[1])
	factor := min(math.Sqrt(float64(cells)/across/up), maxGridSide/max(across, up))
	return fmt.Sprintf("%dx%d", max(1, int(across*factor)), max(1, int(up*factor)))
}
