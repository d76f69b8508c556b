package field

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/family"
	"sandwich/models/internal/latent"
)

// Cox is a log-Gaussian Cox process.
type Cox struct {
	Pattern *Pattern
	Kernel  string
	// Mean is that of the log intensity. Nil means log(points / area).
	Mean *float64

	modes modeCache
}

// Spans implements Process.
func (d *Cox) Spans() (length, signalSD Span) {
	width, height := d.Pattern.sides()
	cell := max(width/float64(d.Pattern.Grid[0]), height/float64(d.Pattern.Grid[1]))
	centre := max(math.Sqrt(width*height)/10, 2*cell)
	return Span{centre, math.Sqrt2, cell / 2, 4 * max(width, height)}, Span{1, math.Sqrt2, 1.0 / 16, 16}
}

// maxCoxDims bounds the dimensions kept, whose cube sets the cost of the start.
const maxCoxDims = 3000

// coxJoint is a log-Gaussian Cox process on a grid: log intensity = mean + A·z in each cell.
type coxJoint struct {
	latent.Sites
	mean float64
	// order lists the cell of each row of A.
	order []int
}

// usesKronecker holds for a signal sd of 0 too, since then the kernel makes no difference.
func (d *Cox) usesKronecker(values KernelValues) bool {
	return d.Kernel == squaredExponential || values.SignalSD == 0
}

// Joint implements Process.
func (d *Cox) Joint(values KernelValues) latent.Joint {
	p := d.Pattern
	width, height := p.sides()
	cells := p.Grid[0] * p.Grid[1]
	c := coxJoint{mean: math.Log(float64(len(p.X)) / width / height)}
	if d.Mean != nil {
		c.mean = *d.Mean
	}
	var a latent.Loadings
	var dims int
	if d.usesKronecker(values) {
		k := newKronecker(p, &d.modes, values)
		a, dims, c.order = k, k.dim(), k.order()
	} else {
		factor, order := factorKernel(d.Kernel, values, cells, p.cellDistance)
		a, dims, c.order = latent.Dense{A: factor, Lower: true}, factor.Cols, order
	}
	logCellArea := math.Log(width * height / float64(cells))
	observed := family.Observations{Y: subset.Pick(p.counts(), c.order), Offset: slices.Repeat([]float64{c.mean + logCellArea}, cells)}
	c.Sites = standardSites(a, family.Poisson.Bind(observed), dims)
	// The density of the points themselves, unlike the probability of the cells' counts, compares across grids.
	c.Constant = -float64(len(p.X)) * logCellArea
	return c
}

func (c coxJoint) Summary(q *inference.Gaussian) (mean, sd []float64) {
	mean, variance := c.Marginals(q)
	floats.AddConst(c.mean, mean)
	return unpermute(mean, c.order), unpermute(latent.SquareRoots(variance), c.order)
}

// Size implements Process.
func (d *Cox) Size(values KernelValues) (latent.Size, error) {
	p := d.Pattern
	cells := p.Grid[0] * p.Grid[1]
	if !d.usesKronecker(values) {
		if cells > maxCoxDims {
			return latent.Size{}, fault.Setting("grid", "With the %s kernel each cell is a dimension, and %s is past the limit of %s. Use a grid of %s, or the se kernel.", d.Kernel, words.Grouped(cells), words.Grouped(maxCoxDims), shrunkGrid(p.Grid, maxCoxDims))
		}
		return latent.SizeOf(cells, cells, 3*cells*cells, float64(cells*cells)), nil
	}
	k := newKronecker(p, &d.modes, values)
	if k.dim() <= maxCoxDims {
		return latent.SizeOf(cells, k.dim(), 64*cells, k.work()), nil
	}
	longer := values
	for newKronecker(p, &d.modes, longer).dim() > maxCoxDims {
		longer.Length *= 1.2
	}
	// The length is printed to three digits, so it is raised a little to stay on the right side.
	return latent.Size{}, fault.Setting("length_scale", "A length of %s on this grid keeps %s dimensions, past the limit of %s. Use a length of %s or more, or a grid of %s.", words.Short(values.Length), words.Grouped(k.dim()), words.Grouped(maxCoxDims), words.Short(1.01*longer.Length), shrunkGrid(p.Grid, maxCoxDims))
}

// shrunkGrid names a grid of the same proportions with at most this many cells.
func shrunkGrid(grid [2]int, cells int) string {
	across, up := float64(grid[0]), float64(grid[1])
	factor := min(math.Sqrt(float64(cells)/across/up), maxGridSide/max(across, up))
	return fmt.Sprintf("%dx%d", max(1, int(across*factor)), max(1, int(up*factor)))
}
