package field

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
	"sandwich/models/internal/latent"
)

const (
	// strongPrecision is the least that the data must add to a mode's prior precision of 1 for its correlations to be kept.
	strongPrecision = 0.02
	// maxStrongModes bounds the cost of a kernel far out in the tails. The weights answer for what is left out.
	maxStrongModes = 2000
	// sameSplit is the distance in the kernel's logarithms within which the split is kept, so that differences are smooth.
	sameSplit = 0.15
	// One factor preconditions up to stepsPerFactor steps, each far cheaper than a new factor.
	stepsPerFactor, maxFactors = 20, 30
	// modeGain, in nats, leaves the log determinant right to about 10⁻⁴.
	modeGain = 1e-9
)

// coxLaplace is the Laplace approximation to a map with a formula, at one kernel.
type coxLaplace struct {
	termsJoint
	modes  split
	factor *factor
	// z is the mode, eta is A·z, and rates are the expected counts there.
	z, eta, rates []float64
	// logScale is the log determinant of the map from ε to z.
	logScale, logMarginal float64
}

// condition implements Process.
func (d *Cox) condition(values KernelValues, logPrior float64, near inference.Conditional, _ bool) conditional {
	// Each kernel is new, so its modes are not worth keeping.
	joint := d.withTerms(values, &modeCache{})
	joint.Constant += logPrior
	known, _ := near.(*coxLaplace)
	if c := joint.laplace(known); c != nil {
		return c
	}
	return nil
}

// laplace returns nil where the density is not finite. Unless near is nil, the search begins from its intensity.
func (t termsJoint) laplace(near *coxLaplace) *coxLaplace {
	c := &coxLaplace{termsJoint: t}
	c.splitModes(near)
	mean, _ := t.Prior()
	c.moveTo(mean, t.layers.Times(mean))
	if near == nil || !c.startFrom(near) {
		if !c.refactor(c.rates) {
			return nil
		}
	}
	for range maxFactors {
		settled := c.climb()
		if !c.refactor(c.rates) {
			return nil
		}
		if settled {
			break
		}
	}
	logp := make([]float64, 1)
	t.LogDensity(logp, nil, latent.AsColumn(c.z))
	c.logScale = -c.factor.logDeterminant()
	c.logMarginal = logp[0] + c.logScale + float64(len(c.z))*latent.LogTwoPi/2
	return c
}

func (c *coxLaplace) splitModes(near *coxLaplace) {
	all, ok := c.layers.basis.(kronecker)
	if !ok {
		c.modes.strong = c.layers.basis
		for mode := range c.layers.modes {
			c.modes.order = append(c.modes.order, mode)
		}
		return
	}
	apart := func(a, b float64) bool { return !(math.Abs(math.Log(a/b)) < sameSplit) }
	if near != nil && !apart(c.values.Length, near.values.Length) && !apart(c.values.SignalSD, near.values.SignalSD) {
		c.modes = all.split(near.modes.strong.(kronecker).first)
		return
	}
	// A mode adds its variance times a mean of the counts. The root mean square allows for their bunching.
	count := 0.0
	for field := range c.layers.fields {
		count = max(count, floats.Norm(c.layers.pooled(field, c.Likelihood.Y), 2)/math.Sqrt(float64(c.layers.cells)))
	}
	least := strongPrecision / count / (c.values.SignalSD * c.values.SignalSD)
	first := all.above(least)
	for ; first[len(first)-1] > maxStrongModes; least *= 1.2 {
		first = all.above(least)
	}
	c.modes = all.split(first)
}

func (c *coxLaplace) moveTo(z, eta []float64) {
	c.z, c.eta, c.rates = z, eta, floats.AddTo(make([]float64, len(eta)), eta, c.Likelihood.Offset)
	simd.Exp(c.rates, c.rates)
}

func (c *coxLaplace) refactor(weights []float64) bool {
	_, sd := c.Prior()
	c.factor = newFactor(c.layers, c.modes, weights, sd[len(sd)-c.layers.fixed.Cols:])
	return c.factor != nil
}

// height is the log density, less its constants.
func (c *coxLaplace) height() float64 {
	mean, sd := c.Prior()
	floats.Sub(mean, c.z)
	floats.Div(mean, sd)
	return floats.Dot(c.Likelihood.Y, c.eta) - floats.Sum(c.rates) - floats.Dot(mean, mean)/2
}

// startFrom takes Newton's step for the likelihood as it bends at another kernel's mode, if that beats where it stands.
func (c *coxLaplace) startFrom(near *coxLaplace) bool {
	eta, weights := c.arrange(near.restore(near.eta)), c.arrange(near.restore(near.rates))
	if !c.refactor(weights) {
		return false
	}
	for i, weight := range weights {
		eta[i] = weight*(eta[i]-c.eta[i]-1) + c.Likelihood.Y[i]
	}
	before, z := *c, c.factor.solve(c.layers.TransposeTimes(eta))
	floats.Add(z, c.z)
	if c.moveTo(z, c.layers.Times(z)); c.height() > before.height() {
		return true
	}
	*c = before
	return false
}

// climb takes conjugate gradient steps, and reports whether they reached the mode.
func (c *coxLaplace) climb() bool {
	mean, sd := c.Prior()
	var direction, lastSlope []float64
	lastGain := 0.0
	for range stepsPerFactor {
		slope := c.layers.TransposeTimes(floats.SubTo(make([]float64, len(c.rates)), c.Likelihood.Y, c.rates))
		for j := range slope {
			slope[j] -= (c.z[j] - mean[j]) / (sd[j] * sd[j])
		}
		step := c.factor.solve(slope)
		gain := floats.Dot(slope, step)
		if !(gain > modeGain) {
			return true
		}
		if direction != nil {
			floats.AddScaled(step, max((gain-floats.Dot(lastSlope, step))/lastGain, 0), direction)
		}
		direction, lastSlope, lastGain = step, slope, gain
		if !c.lineSearch(direction, floats.Dot(slope, direction), sd) {
			return true
		}
	}
	return false
}

// lineSearch takes Newton's step along a line, halved until it gains. It reports whether it could.
func (c *coxLaplace) lineSearch(direction []float64, slope float64, sd []float64) bool {
	change, scaled := c.layers.Times(direction), floats.DivTo(make([]float64, len(sd)), direction, sd)
	curvature := floats.Dot(scaled, scaled)
	for i, rate := range c.rates {
		curvature += rate * change[i] * change[i]
	}
	// Rounding in a large log density hides a gain of this share of it.
	const rounding = 1e-13
	z, eta, before := c.z, c.eta, c.height()
	for length := slope / curvature; math.Abs(length) > 1e-12; length /= 2 {
		c.moveTo(floats.AddScaledTo(make([]float64, len(z)), z, length, direction), floats.AddScaledTo(make([]float64, len(eta)), eta, length, change))
		if c.height() >= before-rounding*math.Abs(before) {
			return true
		}
	}
	c.moveTo(z, eta)
	return false
}

func (c *coxLaplace) LogMarginal() float64        { return c.logMarginal }
func (c *coxLaplace) Whitened() inference.Density { return whitenedCox{c} }

// Place writes the fixed effects alone: the fields' length changes with the kernel.
func (c *coxLaplace) Place(effects, epsilon matrix) {
	placed := linalg.Clone(c.factor.fixedRows(epsilon))
	linalg.SolveColumns(true, c.factor.fixed, placed)
	for j, mode := range c.z[len(c.z)-placed.Rows:] {
		copy(linalg.Row(effects, j), linalg.Row(placed, j))
		floats.AddConst(mode, linalg.Row(effects, j))
	}
}

type whitenedCox struct{ at *coxLaplace }

func (w whitenedCox) Dim() int { return len(w.at.z) }

func (w whitenedCox) LogDensity(logp []float64, grad *matrix, epsilon matrix) {
	memory := scratch.Borrow(2 * epsilon.Rows * epsilon.Cols)
	defer memory.Return()
	c, z, spare := w.at, memory.Matrix(epsilon.Rows, epsilon.Cols), memory.Matrix(epsilon.Rows, epsilon.Cols)
	copy(spare.Data, epsilon.Data)
	c.factor.colour(z, spare)
	for j, mode := range c.z {
		floats.AddConst(mode, linalg.Row(z, j))
	}
	if grad == nil {
		c.LogDensity(logp, nil, z)
	} else {
		c.LogDensity(logp, &spare, z)
		c.factor.whiten(*grad, spare)
	}
	floats.AddConst(c.logScale, logp)
}

func (c *coxLaplace) variances(l layers) []float64 {
	return l.sumSquares(func(z matrix, first int) {
		unit := linalg.New(z.Rows, z.Cols)
		for s := range z.Cols {
			unit.Data[(first+s)*z.Cols+s] = 1
		}
		c.factor.colour(z, unit)
	})
}

// mean corrects the mode for skewness, to first order, given η's variances.
func (c *coxLaplace) mean(variances []float64) []float64 {
	shift := c.factor.solve(c.layers.TransposeTimes(floats.MulTo(make([]float64, len(variances)), c.rates, variances)))
	return floats.AddScaledTo(make([]float64, len(shift)), c.z, -0.5, shift)
}

// centred implements conditional.
func (c *coxLaplace) centred() inference.Density {
	moved := *c
	moved.z = c.mean(c.variances(c.layers))
	return whitenedCox{&moved}
}

// marginals implements conditional.
func (c *coxLaplace) marginals() (mean, variance []float64) {
	variance = c.variances(c.layers)
	return c.logIntensity(c.layers.Times(c.mean(variance))), c.restore(variance)
}

func (c *coxLaplace) unexplained() (mean, variance []float64) {
	fields := c.layers.fieldsAlone()
	return c.restore(fields.Times(c.mean(c.variances(c.layers)))), c.restore(c.variances(fields))
}
