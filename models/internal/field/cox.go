package field

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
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
	// Terms is nil without a formula. The mean is then fixed.
	Terms *Terms

	modes modeCache
}

// Terms are what a formula adds to a map: an intercept for each level, and covariates.
type Terms struct {
	// Covariates has a row for each cell, x fastest, and so has Offset unless it is nil.
	Covariates matrix
	Offset     []float64
	PriorSD    float64
	// Separate gives each level a field of its own.
	Separate bool
}

// interceptSD is that of the effects prior.
const interceptSD = 2.5

func (d *Cox) fields() int {
	if d.Terms != nil && d.Terms.Separate {
		return d.Pattern.layers()
	}
	return 1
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

// coxJoint is a log-Gaussian Cox process on a grid: log intensity = shift + A·z in each cell, of one level after another.
type coxJoint struct {
	latent.Sites
	shift []float64
	// order lists the cell of each of a level's rows of A.
	order []int
}

// usesKronecker holds for a signal sd of 0 too, since then the kernel makes no difference.
func (d *Cox) usesKronecker(values KernelValues) bool {
	return d.Kernel == squaredExponential || values.SignalSD == 0
}

// basis returns the loadings of one field, their number of modes, and the cell of each row.
func (d *Cox) basis(values KernelValues, known *modeCache) (a latent.Loadings, modes int, order []int) {
	if d.usesKronecker(values) {
		k := newKronecker(d.Pattern, known, values)
		return k, k.dim(), k.order()
	}
	factor, order := factorKernel(d.Kernel, values, d.Pattern.Cells(), d.Pattern.cellDistance)
	return latent.Dense{A: factor, Lower: true}, factor.Cols, order
}

// Joint implements Process.
func (d *Cox) Joint(values KernelValues) latent.Joint {
	if d.Terms != nil {
		return d.withTerms(values, &d.modes)
	}
	p := d.Pattern
	mean := math.Log(float64(len(p.X)) / p.Area())
	if d.Mean != nil {
		mean = *d.Mean
	}
	a, modes, order := d.basis(values, &d.modes)
	c := coxJoint{shift: slices.Repeat([]float64{mean}, p.Cells()), order: order}
	c.observe(p, a, make([]float64, modes), slices.Repeat([]float64{1}, modes))
	return c
}

func (c *coxJoint) observe(p *Pattern, a latent.Loadings, priorMean, priorSD []float64) {
	counts, logAreas := c.arrange(p.Counts()), c.arrange(slices.Repeat(p.LogAreas(), p.layers()))
	observed := family.Observations{Y: counts, Offset: floats.AddTo(make([]float64, len(counts)), c.shift, logAreas)}
	c.Sites = latent.Sites{Density: latent.New(a, family.Poisson.Bind(observed), priorMean, priorSD)}
	// The density of the points themselves, unlike the probability of the cells' counts, compares across grids.
	c.Constant = -floats.Dot(counts, logAreas)
}

// arrange puts each level's cells in the order of A's rows, and restore undoes that.
func (c coxJoint) arrange(values []float64) (arranged []float64) {
	for level := range slices.Chunk(values, len(c.order)) {
		arranged = append(arranged, subset.Pick(level, c.order)...)
	}
	return arranged
}

func (c coxJoint) restore(values []float64) (restored []float64) {
	for level := range slices.Chunk(values, len(c.order)) {
		restored = append(restored, unpermute(level, c.order)...)
	}
	return restored
}

func (c coxJoint) logIntensity(eta []float64) []float64 {
	return c.restore(floats.AddTo(eta, eta, c.shift))
}

func (c coxJoint) Summary(q *inference.Gaussian) (mean, sd []float64) {
	mean, variance := c.Marginals(q)
	return c.logIntensity(mean), c.restore(latent.SquareRoots(variance))
}

// termsJoint is a map with a formula, at a given kernel.
type termsJoint struct {
	coxJoint
	layers layers
	values KernelValues
}

func (d *Cox) withTerms(values KernelValues, known *modeCache) termsJoint {
	p, terms := d.Pattern, d.Terms
	l := layers{cells: p.Cells(), levels: p.layers(), fields: d.fields()}
	t := termsJoint{values: values}
	l.basis, l.modes, t.order = d.basis(values, known)
	l.fixed = linalg.New(l.rows(), l.levels+terms.Covariates.Cols)
	for i := range l.rows() {
		row := linalg.Row(l.fixed, i)
		if row[i/l.cells] = 1; terms.Covariates.Cols > 0 {
			copy(row[l.levels:], linalg.Row(terms.Covariates, t.order[i%l.cells]))
		}
	}
	exposure := p.LogAreas()
	if t.layers, t.shift = l, make([]float64, l.rows()); terms.Offset != nil {
		t.shift = t.arrange(slices.Repeat(terms.Offset, l.levels))
		floats.Add(exposure, terms.Offset)
	}
	mean, sd := make([]float64, l.dim()), slices.Repeat([]float64{1}, l.dim())
	first := l.fields * l.modes
	for level, count := range p.Totals() {
		if mean[first+level], sd[first+level] = math.Log(float64(count))-floats.LogSumExp(exposure), interceptSD; d.Mean != nil {
			mean[first+level] = *d.Mean
		}
	}
	floats.Scale(terms.PriorSD, sd[first+l.levels:])
	t.observe(p, l, mean, sd)
	return t
}

// Unexplained describes f alone: the log intensity, less what the intercept and the covariates give.
func (t termsJoint) Unexplained(q *inference.Gaussian) (mean, sd []float64) {
	fields := t.layers.fieldsAlone()
	return t.restore(fields.Times(q.Mean())), t.restore(latent.SquareRoots(fields.Variances(q.Root())))
}

// LaplaceEvidence is far quicker than a search for the mode that does not know the structure.
func (t termsJoint) LaplaceEvidence() float64 {
	if c := t.laplace(nil); c != nil {
		return c.logMarginal
	}
	return math.NaN()
}

// Integrated implements Process.
func (d *Cox) Integrated(length, signalSD *float64) latent.Joint {
	typical := KernelValues{Length: math.Sqrt(d.Pattern.Area()) / 10, SignalSD: 1}
	return integratedCox{integrate(d, typical, length, signalSD, d.Pattern.layers()+d.Terms.Covariates.Cols)}
}

type integratedCox struct{ *Integrated }

// Unexplained is that of termsJoint, over the kernels.
func (m integratedCox) Unexplained(q *inference.Gaussian) (mean, sd []float64) {
	mean, variance := m.average(q, func(c inference.Conditional) (_, _ []float64) { return c.(*coxLaplace).unexplained() })
	return mean, latent.SquareRoots(variance)
}

// Size implements Process.
func (d *Cox) Size(values KernelValues) (latent.Size, error) {
	p := d.Pattern
	cells, fields, effects := p.Cells(), d.fields(), 0
	if d.Terms != nil {
		effects = p.layers() + d.Terms.Covariates.Cols
	}
	sites, most := cells*p.layers(), maxCoxDims/fields
	if !d.usesKronecker(values) {
		if cells > most {
			return latent.Size{}, fault.Setting("grid", "With the %s kernel each cell is a dimension, and %s is past the limit of %s. Use a grid of %s, or the se kernel.", d.Kernel, words.Grouped(fields*cells), words.Grouped(maxCoxDims), shrunkGrid(p.Grid, most))
		}
		return latent.SizeOf(sites, fields*cells+effects, 3*cells*cells+sites*effects, float64(fields*cells*cells+sites*effects)), nil
	}
	k := newKronecker(p, &d.modes, values)
	if k.dim() <= most {
		return latent.SizeOf(sites, fields*k.dim()+effects, sites*(64+effects), float64(fields)*k.work()+float64(sites*effects)), nil
	}
	longer := values
	for newKronecker(p, &d.modes, longer).dim() > most {
		longer.Length *= 1.2
	}
	// The length is printed to three digits, so it is raised a little to stay on the right side.
	return latent.Size{}, fault.Setting("length_scale", "A length of %s on this grid keeps %s dimensions, past the limit of %s. Use a length of %s or more, or a grid of %s.", words.Short(values.Length), words.Grouped(fields*k.dim()), words.Grouped(maxCoxDims), words.Short(1.01*longer.Length), shrunkGrid(p.Grid, most))
}

// shrunkGrid names a grid of the same proportions with at most this many cells.
func shrunkGrid(grid [2]int, cells int) string {
	across, up := float64(grid[0]), float64(grid[1])
	factor := min(math.Sqrt(float64(cells)/across/up), maxGridSide/max(across, up))
	return fmt.Sprintf("%dx%d", max(1, int(across*factor)), max(1, int(up*factor)))
}
