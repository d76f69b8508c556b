package group

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/models/internal/family"
)

// effort is how a conditional is searched for.
type effort struct {
	// newton and centring are the gains, in nats, at which those searches take a last step on trust.
	newton, centring float64
	// toMean moves a lattice's Gaussian on from the mode towards the mean, which suits draws.
	toMean bool
}

var (
	// The log determinant's error is about the square root of Newton's tolerance, and θ's curvature is taken from differences of that.
	fine = effort{newton: 1e-9, centring: 1e-3}
	// What these leave adds a few hundredths to the relative variance of a weight.
	rough = effort{newton: 0.05, centring: 0.3, toMean: true}
)

const (
	maxNewtonSteps = 100
	maxHalvings    = 30
	// sureGain is so small that a step is taken on trust, since rounding could hide what it gained.
	sureGain = 1e-6
)

// laplace is the Laplace approximation to z at one θ. It is also the whitened density.
type laplace struct {
	gaussian
	prior priorAt
	// mode is where the search ended. The mean begins there too.
	mode []float64
}

// search returns the function that gives the conditional at θ. The lattice may be nil.
func (m *Model) search(l *lattice, effort effort) func([]float64, inference.Conditional) inference.Conditional {
	return func(theta []float64, near inference.Conditional) inference.Conditional {
		found := m.findMode(theta, near, effort.newton)
		switch {
		case found == nil:
			return nil
		case l == nil:
			return found
		}
		return l.centre(found, near, effort)
	}
}

func (c *laplace) searched() *laplace { return c }

// findMode is Newton's method with a line search. It returns nil where the density is not finite.
func (m *Model) findMode(theta []float64, near inference.Conditional, tolerance float64) *laplace {
	c := &laplace{gaussian: gaussian{factor: m.pattern.New(m.x.Cols)}, prior: m.priorAt(theta)}
	if earlier, ok := near.(interface{ searched() *laplace }); ok {
		c.mode = slices.Clone(earlier.searched().mode)
	} else {
		c.mode = m.mean()
	}
	memory := scratch.Borrow(m.x.Rows + 2*m.Inner)
	defer memory.Return()
	curvature, grad, step := memory.Matrix(m.x.Rows, 1), memory.Matrix(m.Inner, 1), memory.Matrix(m.Inner, 1)
	likelihood, value := c.likelihood(1), make([]float64, 1)
	evaluate := func() float64 {
		c.prior.evaluate(value, grad, column(c.mode))
		m.addLikelihood(value, &grad, column(c.mode), likelihood, curvature)
		return value[0]
	}
	for steps, height := 0, evaluate(); ; steps++ {
		if !m.likelihood.LogConcave {
			// A row that curves the wrong way counts as flat. The precision is then positive, and changes smoothly with θ.
			for i, curve := range curvature.Data {
				curvature.Data[i] = max(curve, 0)
			}
		}
		m.gram(c.factor, curvature.Data)
		if c.prior.addPrecision(c.factor); !c.factor.Cholesky() || math.IsNaN(height) || math.IsInf(height, 0) {
			return nil
		}
		copy(step.Data, grad.Data)
		c.factor.Forward(step)
		gain := floats.Dot(step.Data, step.Data) / 2
		c.mean = c.mode
		c.logMarginal = height + c.logVolume()
		if math.IsNaN(gain) || steps == maxNewtonSteps {
			return c
		}
		c.factor.Backward(step)
		if floats.Add(c.mode, step.Data); gain <= tolerance {
			c.logMarginal += gain
			return c
		}
		next := evaluate()
		for halvings := 0; !(next > height) && !(gain < sureGain); halvings++ {
			floats.Scale(0.5, step.Data)
			if floats.Sub(c.mode, step.Data); halvings == maxHalvings {
				floats.Sub(c.mode, step.Data)
				return c
			}
			next = evaluate()
		}
		height = next
	}
}

// likelihood binds the family's parameters, the same for so many draws.
func (c *laplace) likelihood(draws int) family.Evaluator {
	params := linalg.New(len(c.prior.params), draws)
	for k, value := range c.prior.params {
		floats.AddConst(value, linalg.Row(params, k))
	}
	return c.prior.likelihood.At(params)
}

// addLikelihood adds the log likelihood of each column of z to logp, and its gradient to grad unless that is nil.
// For a single column it fills the rows' curvature, if that has rows.
func (m *Model) addLikelihood(logp []float64, grad *matrix, z matrix, likelihood family.Evaluator, curvature matrix) {
	height := min(max(blockNumbers/z.Cols, 1), m.x.Rows)
	memory := scratch.Borrow(2 * height * z.Cols)
	defer memory.Return()
	etas, values := memory.Matrix(height, z.Cols), memory.Matrix(height, z.Cols)
	for first := 0; first < m.x.Rows; first += height {
		count := min(height, m.x.Rows-first)
		eta, value, wanted := rowsOf(etas, 0, count), rowsOf(values, 0, count), family.Wanted{Slopes: grad != nil}
		if curvature.Rows > 0 {
			wanted.Curvature = rowsOf(curvature, first, count)
		}
		m.times(eta, first, z)
		if z.Cols == 1 {
			likelihood.Terms(value, first, eta, wanted)
			logp[0] += floats.Sum(value.Data)
		} else {
			likelihood.Sum(logp, first, eta, wanted)
		}
		if grad != nil {
			m.addTransposed(*grad, first, eta)
		}
	}
}

func (c *laplace) Whitened() inference.Density { return c }
func (c *laplace) Dim() int                    { return len(c.mean) }

func (c *laplace) LogDensity(logp []float64, grad *matrix, epsilon matrix) {
	memory := scratch.Borrow(2 * len(epsilon.Data))
	defer memory.Return()
	z, slope := memory.Matrix(epsilon.Rows, epsilon.Cols), memory.Matrix(epsilon.Rows, epsilon.Cols)
	if grad != nil {
		slope = *grad
	}
	c.Place(z, epsilon)
	c.prior.evaluate(logp, slope, z)
	c.prior.addLikelihood(logp, grad, z, c.likelihood(z.Cols), matrix{})
	floats.AddConst(-c.factor.LogDeterminant(), logp)
	if grad != nil {
		c.factor.Forward(*grad)
	}
}
