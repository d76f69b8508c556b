package group

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
	"sandwich/internal/numeric/sparse"
	"sandwich/models/internal/family"
)

// rule is a lattice of nodes in the unit cube: node m is m·generator/nodes, shifted. A logistic map of this
// reach spreads them over a level's whitened effects, so that the integrand fades smoothly at the cube's faces.
type rule struct {
	nodes     int
	generator []int
	reach     float64
	// minLevels is where the rule starts to cost less than drawing all the effects together.
	minLevels int
}

// rules are for one, two and three effects a level. Each puts its central nodes about half an sd apart.
var rules = []rule{
	{24, []int{1}, 2.2, 0},
	{89, []int{1, 55}, 1.4, 100},
	{597, []int{1, 63, 169}, 1.2, 400},
}

const (
	maxCentringSteps = 20
	// centringTolerance is in nats. What is left is added as its quadratic estimate.
	centringTolerance = 1e-3
)

// lattice integrates the effects of a single factor level by level, which are independent once the dense
// coefficients are known. The error of a joint draw grows with the number of levels, and this one's barely
// does. A lattice that is shifted at random has the integral as its mean, so the weights stay unbiased.
type lattice struct {
	*Model
	rule
	// firstRow has each level's, and then the number of rows.
	firstRow []int
}

// chooseLattice returns nil if the model is not of that kind, or is too small to need it.
func (m *Model) chooseLattice() *lattice {
	if len(m.factors) != 1 || m.width > len(rules) {
		return nil
	}
	// Without log-concavity one level can have two modes, of which a Gaussian sees one.
	if m.factors[0].levels < rules[m.width-1].minLevels && (m.likelihood.LogConcave || m.width > 2) {
		return nil
	}
	return m.newLattice()
}

func (m *Model) newLattice() *lattice {
	l := &lattice{Model: m, rule: rules[m.width-1]}
	for i := range m.x.Rows {
		if i == 0 || m.index[i*m.width] != m.index[(i-1)*m.width] {
			l.firstRow = append(l.firstRow, i)
		}
	}
	l.firstRow = append(l.firstRow, m.x.Rows)
	return l
}

// integrated is a Laplace approximation whose dense coefficients have moved to the mode of their own marginal.
// With many small groups that lies several sds from the joint mode, and Laplace's value is as far off for θ.
type integrated struct {
	*laplace
	lattice *lattice
	// offset is the move, in whitened space.
	offset []float64
	// precision is the prior's for one level.
	precision matrix
}

func (l *lattice) given(theta []float64, near inference.Conditional) inference.Conditional {
	found := l.findMode(theta, near)
	if found == nil {
		return nil
	}
	c := &integrated{laplace: found, lattice: l, offset: make([]float64, l.x.Cols), precision: found.prior.levelPrecision()}
	if earlier, ok := near.(*integrated); ok {
		copy(c.offset, earlier.offset)
	}
	// In whitened space the curvature is near the identity, so the gradient is nearly Newton's step.
	step, next := make([]float64, l.x.Cols), make([]float64, l.x.Cols)
	height := c.integrate(c.at(c.offset), step, nil)
	for steps := 0; floats.Dot(step, step)/2 > centringTolerance && steps < maxCentringSteps; steps++ {
		trial := floats.AddTo(make([]float64, len(step)), c.offset, step)
		if there := c.integrate(c.at(trial), next, nil); there > height {
			c.offset, height, step, next = trial, there, next, step
		} else {
			floats.Scale(0.5, step)
		}
	}
	if gain := floats.Dot(step, step) / 2; gain <= centringTolerance {
		floats.Add(c.offset, step)
		height += gain
	}
	// Far out in θ the nodes may all miss. Laplace's value then stands.
	if !math.IsNaN(height) && !math.IsInf(height, 0) {
		c.mean, c.logMarginal = c.at(c.offset), height
	}
	return c
}

// levelPrecision gathers the terms' precisions for one level of the only factor.
func (p priorAt) levelPrecision() matrix {
	whole := linalg.New(p.width, p.width)
	for k, b := range p.blocks {
		for i := 0; b.first >= p.x.Cols && i < b.Size; i++ {
			row := linalg.Row(whole, b.first-p.x.Cols+i)[b.first-p.x.Cols:]
			if b.diagonal() {
				row[i] = p.precisions[k].Data[0]
			} else {
				copy(row, linalg.Row(p.precisions[k], i))
			}
		}
	}
	return whole
}

// at returns z with the dense coefficients at a whitened offset from the mode, and the effects at their mean given those.
func (c *integrated) at(offset []float64) []float64 {
	z := make([]float64, len(c.mode))
	copy(z, offset)
	c.factor.Backward(column(z))
	floats.Add(z, c.mode)
	return z
}

// Estimate draws the dense coefficients, and integrates the effects on lattices shifted at random.
func (c *integrated) Estimate(z []float64, random *rand.Rand) float64 {
	offset, square := slices.Clone(c.offset), 0.0
	for j := range offset {
		epsilon := random.NormFloat64()
		offset[j], square = offset[j]+epsilon, square+epsilon*epsilon
	}
	copy(z, c.at(offset))
	return c.integrate(z, nil, random) + square/2
}

// integrate returns the log density of z's dense coefficients with the effects integrated out, times the volume of
// their Gaussian. With a source of random numbers it replaces z's effects by a draw. Without, the lattices
// are fixed, and it writes the whitened gradient.
func (c *integrated) integrate(z, grad []float64, random *rand.Rand) float64 {
	l := c.lattice
	dense, levels := l.x.Cols, len(l.firstRow)-1
	memory := scratch.Borrow(2*len(z) + 2*l.x.Rows)
	defer memory.Return()
	alone, pull := memory.Matrix(len(z), 1), memory.Matrix(len(z), 1)
	clear(alone.Data[copy(alone.Data, z[:dense]):])
	total := make([]float64, 1)
	c.prior.evaluate(total, pull, alone)

	s := sweep{integrated: c, likelihood: c.likelihood(l.nodes), effects: z[dense:], random: random, base: memory.Matrix(l.x.Rows, 1).Data}
	simd.Gemm(false, false, 1, l.x, column(z[:dense]), 0, column(s.base))
	if grad != nil {
		s.slopes = memory.Matrix(l.x.Rows, 1).Data
	}
	for first, last := 0, 0; first < levels; first = last {
		for last = first + 1; last < levels && (l.firstRow[last]-l.firstRow[first])*l.nodes < blockNumbers; last++ {
		}
		total[0] += s.levels(first, last)
	}
	if grad != nil {
		copy(grad, pull.Data)
		simd.Gemm(true, false, 1, l.x, column(s.slopes), 1, column(grad))
		linalg.SolveLower(false, c.factor.Corner, grad)
	}
	nodeVolume := float64(l.width)*math.Log(l.reach) - math.Log(float64(l.nodes))
	return total[0] + float64(levels)*nodeVolume + float64(dense)*logTwoPi/2 - c.factor.LogDeterminant()
}

// sweep is one pass over the levels.
type sweep struct {
	*integrated
	likelihood family.Evaluator
	random     *rand.Rand
	// effects are the lattices' centres, base the dense part of each row's η, and slopes takes each row's mean slope.
	effects, base, slopes []float64
}

// levels returns the sum of the log integrals of the levels from first up to last.
func (s *sweep) levels(first, last int) (total float64) {
	l := s.lattice
	width, nodes, count := l.width, l.nodes, last-first
	top, rows := l.firstRow[first], l.firstRow[last]-l.firstRow[first]
	memory := scratch.Borrow((2*count*width + count + 2*rows) * nodes)
	defer memory.Return()
	effects, spare, logWeight := memory.Matrix(count*width, nodes), memory.Matrix(count*width, nodes), memory.Matrix(count, nodes)
	eta, value := memory.Matrix(rows, nodes), memory.Matrix(rows, nodes)
	s.layNodes(effects, spare, logWeight, first)
	for i := range rows {
		row, at := linalg.Row(eta, i), (top+i)*width
		for m := range row {
			row[m] = s.base[top+i]
		}
		for k := range width {
			sparse.AddScaled(row, l.value[at+k], linalg.Row(effects, int(l.index[at+k])-first*width))
		}
	}
	s.likelihood.Terms(value, top, eta, family.Wanted{Slopes: s.slopes != nil})
	for g := range count {
		row := linalg.Row(logWeight, g)
		simd.AddRows(row, rowsOf(value, l.firstRow[first+g]-top, l.firstRow[first+g+1]-l.firstRow[first+g]))
		largest := floats.Max(row)
		floats.AddConst(-largest, row)
		total += largest
	}
	simd.Exp(logWeight.Data, logWeight.Data)
	for g := range count {
		weights := linalg.Row(logWeight, g)
		sum := floats.Sum(weights)
		total += math.Log(sum)
		for i := l.firstRow[first+g]; s.slopes != nil && i < l.firstRow[first+g+1]; i++ {
			s.slopes[i] = weightedSum(weights, linalg.Row(eta, i-top)) / sum
		}
		if s.random != nil {
			node := 0
			for rest := s.random.Float64()*sum - weights[0]; rest > 0 && node < nodes-1; rest -= weights[node] {
				node++
			}
			for k := range width {
				s.effects[(first+g)*width+k] = effects.Data[(g*width+k)*nodes+node]
			}
		}
	}
	return total
}

// weightedSum leaves out the nodes of no weight, whose slopes may have overflowed.
func weightedSum(weights, values []float64) float64 {
	sum := floats.Dot(weights, values)
	if !math.IsNaN(sum) {
		return sum
	}
	sum = 0
	for m, weight := range weights {
		if weight > 0 {
			sum += weight * values[m]
		}
	}
	return sum
}

// layNodes writes the effects at each node of each level from first on, and the log of the map's slope times their prior.
func (s *sweep) layNodes(effects, spare, logWeight matrix, first int) {
	l := s.lattice
	width, spacing := l.width, 1/float64(l.nodes)
	for r := range effects.Rows {
		shift := spacing / 2
		if s.random != nil {
			shift = s.random.Float64()
		}
		below, above, stride := linalg.Row(effects, r), linalg.Row(spare, r), float64(l.generator[r%width])*spacing
		for m := range below {
			below[m], above[m] = max(shift, 1e-16), max(1-shift, 1e-16)
			if shift += stride; shift >= 1 {
				shift--
			}
		}
	}
	simd.Log(effects.Data, effects.Data)
	simd.Log(spare.Data, spare.Data)
	clear(logWeight.Data)
	for g := range logWeight.Rows {
		weights, at := linalg.Row(logWeight, g), (first+g)*width
		for k := width - 1; k >= 0; k-- {
			row, above := linalg.Row(effects, g*width+k), linalg.Row(spare, g*width+k)
			sparse.AddScaled(weights, -1, row)
			sparse.AddScaled(weights, -1, above)
			// The logit is whitened, and the level's block of the factor turns it into an effect.
			pivot := s.factor.Values[s.factor.Slot(at+k, at+k)]
			simd.Axpby(row, l.reach/pivot, row, -l.reach/pivot, above)
			for later := k + 1; later < width; later++ {
				sparse.AddScaled(row, -s.factor.Values[s.factor.Slot(at+later, at+k)]/pivot, linalg.Row(effects, g*width+later))
			}
		}
		for k := range width {
			row := linalg.Row(effects, g*width+k)
			floats.AddConst(s.effects[at+k], row)
			for j, precision := range linalg.Row(s.precision, k)[:k+1] {
				if j == k {
					precision /= 2
				}
				for m, other := range linalg.Row(effects, g*width+j) {
					weights[m] -= precision * row[m] * other
				}
			}
		}
	}
}
