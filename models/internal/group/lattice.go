package group

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/models/internal/family"
)

// rule is a lattice of nodes in the unit cube: node m is m·generator/nodes, shifted. A logistic map of this
// reach spreads them over a level's whitened effects, so that the integrand fades smoothly at the cube's faces.
type rule struct {
	nodes     int
	generator []int
	reach     float64
}

// rules are for one, two and three effects a level. With effects whose sd is 3, the coarse one adds about 10⁻⁵ a level
// to a log weight's variance, and the close one 10⁻⁶ or less. minLevels is where they start to cost less than joint draws.
var rules = []struct {
	coarse, close rule
	minLevels     int
}{
	{rule{8, []int{1}, 1.8}, rule{12, []int{1}, 2}, 0},
	{rule{34, []int{1, 21}, 1.2}, rule{89, []int{1, 55}, 1.4}, 40},
	{rule{135, []int{1, 29, 42}, 1.1}, rule{597, []int{1, 63, 169}, 1.2}, 150},
}

// twoModeRule reaches a level's second mode, which it can have without log-concavity.
var twoModeRule = rule{24, []int{1}, 2.2}

const (
	maxCoarseLevels  = 1000
	maxCentringSteps = 20
)

// lattice integrates the effects of the first factor level by level, which are independent once the rest of z
// is known. The error of a joint draw grows with the number of levels, and this one's barely does.
// A lattice that is shifted at random has the integral as its mean, so the weights stay unbiased.
type lattice struct {
	*Model
	rule
	// size is the number of effects that a level has.
	size int
	// firstRow has each level's, and then the number of rows.
	firstRow []int
	// roots has the places in a precision of each level's lower triangle.
	roots []int32
	// fixedNodes and fixedStretch are what unitNodes gives for a lattice that is not shifted at random.
	fixedNodes, fixedStretch []float64
}

// chooseLattice returns nil if the model is not of that kind, or is too small to need it.
func (m *Model) chooseLattice() *lattice {
	if len(m.factors) == 0 || m.factors[0].size > len(rules) {
		return nil
	}
	// Without log-concavity one level can have two modes, of which a Gaussian sees one.
	if f := m.factors[0]; f.levels < rules[f.size-1].minLevels && (m.likelihood.LogConcave || f.size > 2) {
		return nil
	}
	return m.newLattice()
}

func (m *Model) newLattice() *lattice {
	size := m.factors[0].size
	l := &lattice{Model: m, rule: rules[size-1].close, size: size}
	switch concave := m.likelihood.LogConcave; {
	case concave && m.factors[0].levels <= maxCoarseLevels:
		l.rule = rules[size-1].coarse
	case !concave && size == 1:
		l.rule = twoModeRule
	}
	for i := range m.x.Rows {
		first := m.index[i*m.width]
		if i == 0 || first != m.index[(i-1)*m.width] {
			l.firstRow = append(l.firstRow, i)
			l.roots = append(l.roots, m.slots[i*m.width*(m.width+1)/2:][:size*(size+1)/2]...)
		}
	}
	l.firstRow = append(l.firstRow, m.x.Rows)
	l.fixedNodes, l.fixedStretch = make([]float64, size*l.nodes), make([]float64, l.nodes)
	l.unitNodes(l.fixedNodes, l.fixedStretch, func() float64 { return 0.5 / float64(l.nodes) })
	return l
}

func (l *lattice) levels() int { return len(l.firstRow) - 1 }

// effectsIn returns the first factor's part of z.
func (l *lattice) effectsIn(z []float64) []float64 { return z[l.x.Cols:][:l.levels()*l.size] }

// integrated is a Laplace approximation in which the rest of z has moved to the mode of its own marginal.
// With many small groups that lies several sds from the joint mode, and Laplace's value is as far off for θ.
type integrated struct {
	*laplace
	lattice *lattice
	// offset is the move, in whitened space. It is 0 for the first factor.
	offset []float64
	// skew is what skewForce finds, once it is asked for.
	skew func() []float64
	// precision is the prior's for one level.
	precision matrix
	atNodes   family.Evaluator
}

func (l *lattice) centre(found *laplace, near inference.Conditional, effort effort) *integrated {
	c := &integrated{laplace: found, lattice: l, offset: make([]float64, l.Inner), precision: l.levelPrecision(found.prior), atNodes: found.likelihood(l.nodes)}
	c.skew = sync.OnceValue(c.skewForce)
	earlier, _ := near.(*integrated)
	if earlier != nil {
		copy(c.offset, earlier.offset)
	}
	memory := scratch.Borrow(3 * l.Inner)
	defer memory.Return()
	step, next, z := memory.Matrix(l.Inner, 1).Data, memory.Matrix(l.Inner, 1).Data, memory.Matrix(l.Inner, 1).Data
	// In whitened space the curvature is near the identity, so the gradient is nearly Newton's step.
	height := c.integrate(c.unwhiten(append(z[:0], c.offset...)), step, nil)
	c.factor.Forward(column(step))
	for steps := 0; floats.Dot(step, step)/2 > effort.centring && steps < maxCentringSteps; steps++ {
		if there := c.integrate(c.unwhiten(floats.AddTo(z, c.offset, step)), next, nil); there > height {
			c.factor.Forward(column(next))
			floats.Add(c.offset, step)
			height, step, next = there, next, step
		} else {
			floats.Scale(0.5, step)
		}
	}
	if gain := floats.Dot(step, step) / 2; gain <= effort.centring {
		floats.Add(c.offset, step)
		height += gain
	}
	if effort.toMean && earlier != nil {
		copy(step, earlier.skew())
		floats.AddScaled(c.offset, c.whitenWithin(step, maxSkewMove), step)
	}
	// Far out in θ the nodes may all miss. Laplace's value then stands.
	if !math.IsNaN(height) && !math.IsInf(height, 0) {
		c.mean, c.logMarginal = c.unwhiten(slices.Clone(c.offset)), height
	}
	return c
}

// levelPrecision gathers the terms' precisions for one level of the first factor.
func (l *lattice) levelPrecision(p priorAt) matrix {
	whole := linalg.New(l.size, l.size)
	for k, b := range p.blocks {
		first := b.first - l.x.Cols
		for i := 0; first >= 0 && first < l.size && i < b.Size; i++ {
			row := linalg.Row(whole, first+i)[first:]
			if b.diagonal() {
				row[i] = p.precisions[k].Data[0]
			} else {
				copy(row, linalg.Row(p.precisions[k], i))
			}
		}
	}
	return whole
}

// unwhiten overwrites an offset from the mode with its z, where the first factor is at its mean given the rest.
func (c *integrated) unwhiten(offset []float64) []float64 {
	c.factor.Backward(column(offset))
	floats.Add(offset, c.mode)
	return offset
}

// Estimate draws the rest of z, and integrates the first factor on lattices shifted at random.
func (c *integrated) Estimate(z []float64, random *rand.Rand) float64 {
	c.lattice.drawRest(z, random)
	square := floats.Dot(z, z)
	floats.Add(z, c.offset)
	return c.integrate(c.unwhiten(z), nil, random) + square/2
}

// drawRest fills epsilon with standard normals, but for zeros in the first factor's part.
func (l *lattice) drawRest(epsilon []float64, random *rand.Rand) {
	first := l.effectsIn(epsilon)
	clear(first)
	for _, rest := range [2][]float64{epsilon[:l.x.Cols], epsilon[l.x.Cols+len(first):]} {
		for j := range rest {
			rest[j] = random.NormFloat64()
		}
	}
}

// integrate returns the log density of the rest of z with the first factor integrated out, times the volume of
// its Gaussian. With a source of random numbers it replaces that factor's effects by a draw. Without, the
// lattices are fixed, and it writes the gradient.
func (c *integrated) integrate(z, grad []float64, random *rand.Rand) float64 {
	l := c.lattice
	memory := scratch.Borrow(2*len(z) + 2*l.x.Rows + 1)
	defer memory.Return()
	rest, pull, total := memory.Matrix(len(z), 1), memory.Matrix(len(z), 1), memory.Matrix(1, 1).Data
	copy(rest.Data, z)
	clear(l.effectsIn(rest.Data))
	c.prior.evaluate(total, pull, rest)

	s := sweep{integrated: c, effects: l.effectsIn(z), random: random, base: memory.Matrix(l.x.Rows, 1).Data}
	l.times(column(s.base), 0, rest)
	if grad != nil {
		s.slopes = memory.Matrix(l.x.Rows, 1).Data
	}
	levels := l.levels()
	for first, last := 0, 0; first < levels; first = last {
		for last < levels && (l.firstRow[last]-l.firstRow[first]+last-first)*l.nodes < blockNumbers {
			last++
		}
		total[0] += s.levels(first, last)
	}
	if grad != nil {
		copy(grad, pull.Data)
		l.addTransposed(column(grad), 0, column(s.slopes))
		clear(l.effectsIn(grad))
	}
	nodeVolume := float64(l.size)*math.Log(l.reach) - math.Log(float64(l.nodes))
	return total[0] + float64(levels)*nodeVolume + float64(len(z)-len(s.effects))*logTwoPi/2 - c.factor.LogDeterminant()
}
