package inference

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/text/fault"
)

// TwoLevel is a model with a few outer parameters θ, such as spreads and kernel values, and
// many inner ones z that are nearly Gaussian once θ is known. One Gaussian q over both fits
// such a model badly, so Sandwich fits its q's to θ and integrates z out for each draw.
//
// A *TwoLevel, and any type that embeds one, is a Density of θ alone, and every q is over θ.
// The draws of Result.Sample hold θ and then z.
type TwoLevel struct {
	// Start is a guess at θ. Each coordinate must be unbounded, and should be within a few units of its guess.
	Start []float64
	// Inner is the length of z.
	Inner int
	// Given fixes θ. It returns nil where p(x, θ) is zero. Unless near is nil, it is an earlier
	// result at a similar θ, from which a search may begin. Given is called from several goroutines at once.
	Given func(theta []float64, near Conditional) Conditional
	// Rough, if set, stands in for Given at the values of θ that are weighed, which are most of them. Any Gaussian
	// gives unbiased weights, so its search may stop early, with a LogMarginal that is out by a good part of a nat.
	Rough func(theta []float64, near Conditional) Conditional
}

// Conditional is p(x, θ, z) at one θ, with a Gaussian approximation to z. Condition makes one of
// any Density. A model that has a closed form or a sparse precision does better with its own.
type Conditional interface {
	// LogMarginal is log p(x, θ), with θ's prior and every constant. Unless Whitened is nil it
	// may be an approximation, such as Laplace's: it guides the fit, and is never reported.
	LogMarginal() float64
	// Whitened is p(x, θ, z) as a density of the standard normal ε that Place turns into z, so
	// with that map's log determinant added. It is nil if LogMarginal and Place are exact.
	Whitened() Density
	// Place writes to each column of z the draw that a column of ε stands for.
	// That has as many rows as Whitened has dimensions, or as z if there is none.
	Place(z, epsilon Matrix)
}

// Estimator is a Conditional with a better way to integrate z out than draws from its Gaussian, such as group by group.
// Several estimates are averaged if they vary, and it is set aside if they vary too much.
type Estimator interface {
	// Estimate returns the logarithm of an unbiased estimate of p(x, θ). It writes a draw of z that, with this weight, follows the posterior.
	Estimate(z []float64, random *rand.Rand) float64
}

// twoLevel is promoted to the types that embed a *TwoLevel, which is how they are known.
func (t *TwoLevel) twoLevel() *TwoLevel { return t }

// levelsOf returns the density's two levels, or nil if it has one.
func levelsOf(density Density) *TwoLevel {
	if model, ok := density.(interface{ twoLevel() *TwoLevel }); ok {
		return model.twoLevel()
	}
	return nil
}

// Dim is the length of θ.
func (t *TwoLevel) Dim() int { return len(t.Start) }

// Prior puts a cold start one unit around Start.
func (t *TwoLevel) Prior() (mean, sd []float64) {
	return t.Start, slices.Repeat([]float64{1}, t.Dim())
}

// LogDensity is each θ's LogMarginal, with a gradient by central differences.
func (t *TwoLevel) LogDensity(logp []float64, grad *Matrix, theta Matrix) {
	marginal{TwoLevel: t, proceed: func() bool { return true }}.LogDensity(logp, grad, theta)
}

func (t *TwoLevel) roughly(theta []float64, near Conditional) Conditional {
	if t.Rough != nil {
		return t.Rough(theta, near)
	}
	return t.Given(theta, near)
}

// logMarginal is −∞ wherever the model gives no finite value.
func logMarginal(c Conditional) float64 {
	if c != nil {
		if value := c.LogMarginal(); isFinite(value) {
			return value
		}
	}
	return math.Inf(-1)
}

// differenceStep is far above the error that an inner search leaves, and below the width of θ's posterior.
const differenceStep = 1e-3

// marginal is the Density of θ, for the methods that follow a gradient. It is NaN once proceed says to stop.
type marginal struct {
	*TwoLevel
	near    Conditional
	proceed func() bool
}

func (m marginal) LogDensity(logp []float64, grad *Matrix, thetas Matrix) {
	for s := range logp {
		if !m.proceed() {
			logp[s] = math.NaN()
			continue
		}
		theta := columnOf(thetas, s)
		centre := m.Given(theta, m.near)
		logp[s] = logMarginal(centre)
		for i := 0; grad != nil && i < len(theta); i++ {
			moved := func(step float64) float64 {
				point := slices.Clone(theta)
				point[i] += step
				return logMarginal(m.Given(point, centre))
			}
			grad.Data[i*grad.Stride+s] = (moved(differenceStep) - moved(-differenceStep)) / (2 * differenceStep)
		}
	}
}

// exactDensity returns what HMC can sample: the density itself, or the marginal of θ if that is exact.
func exactDensity(ctx context.Context, density Density, q *Gaussian) (Density, error) {
	model := levelsOf(density)
	if model == nil {
		return density, nil
	}
	near := model.Given(q.Mean(), nil)
	if near == nil || near.Whitened() != nil {
		return nil, fault.New(fault.Invalid, "HMC does not apply: in a model with two levels it samples the outer one, which needs the inner one integrated exactly, as only a Gaussian likelihood allows.")
	}
	return marginal{model, near, func() bool { return ctx.Err() == nil }}, nil
}

func columnOf(a Matrix, s int) []float64 {
	values := make([]float64, a.Rows)
	for i := range values {
		values[i] = a.Data[i*a.Stride+s]
	}
	return values
}

// Cubature returns the conditionals at 2·Dim values of θ that have q's mean and covariance, with those
// values. An average over them is the expectation under q of any cubic. A θ that has none is left out.
func (t *TwoLevel) Cubature(q *Gaussian) (thetas [][]float64, conditionals []Conditional) {
	dim, near := t.Dim(), t.Given(q.mean, nil)
	all := make([]Conditional, 2*dim)
	points := make([][]float64, len(all))
	parallel.For(len(all), func(k int) {
		offset := make([]float64, dim)
		offset[k/2] = math.Sqrt(float64(dim)) * float64(1-k%2*2)
		points[k] = q.at(offset)
		all[k] = t.Given(points[k], near)
	})
	for k, c := range all {
		if isFinite(logMarginal(c)) {
			thetas, conditionals = append(thetas, points[k]), append(conditionals, c)
		}
	}
	return thetas, conditionals
}

const (
	// sampledThetas is the most values of θ in a sample from a q. Each costs far more than its draws of z.
	sampledThetas = 64
	// sampledEstimates are the most draws that an Estimator makes at each.
	sampledEstimates = 8
)

// Sample returns equally weighted columns of θ and then z, with θ from q and z near its posterior given that.
func (t *TwoLevel) Sample(q *Gaussian, count int, random *rand.Rand) Matrix {
	draws, near, seed := linalg.New(t.Dim()+t.Inner, count), t.Given(q.Mean(), nil), stream(random.Uint64())
	thetas := min(count, sampledThetas)
	parallel.For(thetas, func(k int) {
		random, first := seed.branch(k).open(), k*count/thetas
		theta := outerQ{Gaussian: q}.draw(random).theta
		c := t.roughly(theta, near)
		if !isFinite(logMarginal(c)) {
			theta, c = q.mean, near
		}
		b := innerMethod{length: t.Inner, estimates: min(count/thetas, sampledEstimates), recentre: true}.weigh(c, random, nil)
		b.place(linalg.View(draws, 0, first, draws.Rows, (k+1)*count/thetas-first), theta, random)
	})
	return draws
}

// at returns the point that one whitened draw stands for.
func (q *Gaussian) at(whitened []float64) []float64 {
	point := slices.Clone(q.mean)
	for i, epsilon := range whitened {
		if q.independent() {
			point[i] += q.scale[i] * epsilon
			continue
		}
		for j, entry := range q.root.Data[i*q.root.Stride:][:i+1] {
			point[j] += entry * epsilon
		}
	}
	return point
}

// Condition returns the Laplace approximation to p(x, θ, z), which the caller gives as a density of z.
// It is nil if that is not finite. The search begins at near's mode, if near came from here too.
func Condition(density Density, near Conditional) Conditional {
	var start []float64
	if known, ok := near.(approximated); ok && known.Dim() == density.Dim() {
		start = known.Q.Mean()
	} else {
		start = firstGuess(density)
	}
	found, err := laplace(density, start, func(func() *Gaussian) bool { return true })
	if err != nil {
		return nil
	}
	return found.Conditional(density)
}

// Conditional is like Condition, for an approximation that the caller has found, by EP perhaps.
func (a Approximation) Conditional(density Density) Conditional {
	return approximated{a, density, a.Q.logVolume() - float64(a.Q.dim())*logTwoPi/2}
}

// approximated is a Conditional with a dense Gaussian, and is its own whitened density.
type approximated struct {
	Approximation
	density        Density
	logDeterminant float64
}

func (a approximated) LogMarginal() float64    { return a.LogEvidence }
func (a approximated) Whitened() Density       { return a }
func (a approximated) Place(z, epsilon Matrix) { a.Q.place(z, epsilon) }
func (a approximated) Dim() int                { return a.Q.dim() }

func (a approximated) LogDensity(logp []float64, grad *Matrix, epsilon Matrix) {
	memory := scratch.Borrow(2 * epsilon.Rows * epsilon.Cols)
	defer memory.Return()
	z, slope := memory.Matrix(epsilon.Rows, epsilon.Cols), memory.Matrix(epsilon.Rows, epsilon.Cols)
	a.Q.place(z, epsilon)
	if grad == nil {
		a.density.LogDensity(logp, nil, z)
	} else {
		a.density.LogDensity(logp, &slope, z)
		a.Q.multiply(*grad, false, slope)
	}
	floats.AddConst(a.logDeterminant, logp)
}
