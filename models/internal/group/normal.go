package group

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/sparse"
	"sandwich/internal/text/fault"
)

const (
	// roundingShare of the response's sum of squares is lost when the fitted part is taken off it.
	roundingShare = 1e-14
	// exactShare of it, or less, is left by terms that fit exactly under a prior as faint as faintPrior.
	exactShare = 1e-10
	faintPrior = 1e-12
)

// gaussian is the normal distribution of z with this mean, and the precision that factor is the Cholesky factor of.
type gaussian struct {
	mean        []float64
	factor      *sparse.Matrix
	logMarginal float64
}

func (g *gaussian) LogMarginal() float64        { return g.logMarginal }
func (g *gaussian) Whitened() inference.Density { return nil }
func (g *gaussian) moments() *gaussian          { return g }

func (g *gaussian) Place(z, epsilon matrix) {
	copy(z.Data, epsilon.Data)
	g.factor.Backward(z)
	for i, mean := range g.mean {
		floats.AddConst(mean, linalg.Row(z, i))
	}
}

// logVolume is minus the log density at the mean.
func (g *gaussian) logVolume() float64 {
	return float64(len(g.mean))*logTwoPi/2 - g.factor.LogDeterminant()
}

// normal integrates z out of a Gaussian likelihood, from sums over the rows that are taken once.
type normal struct {
	*Model
	// With r the residuals at the prior's mean and W the rows' weights, these are AᵀWA, AᵀWr, rᵀWr and ΣW.
	crossed        *sparse.Matrix
	pull           []float64
	squares, count float64
}

func newNormal(m *Model, values []float64) *normal {
	n := &normal{Model: m, crossed: m.pattern.New(m.x.Cols), pull: make([]float64, m.Inner)}
	weights, weighted := make([]float64, len(values)), make([]float64, len(values))
	m.times(column(weighted), 0, column(m.mean()))
	for i, fitted := range weighted {
		weights[i] = m.likelihood.Weight(i)
		weighted[i] = weights[i] * (values[i] - fitted)
		n.squares += weighted[i] * (values[i] - fitted)
		n.count += weights[i]
	}
	m.gram(n.crossed, weights)
	m.addTransposed(column(n.pull), 0, column(weighted))
	return n
}

func (n *normal) given(theta []float64, _ inference.Conditional) inference.Conditional {
	p := n.priorAt(theta)
	sigma := p.params[0]
	precision := 1 / (sigma * sigma)
	g := &gaussian{mean: make([]float64, n.Inner), factor: n.pattern.New(n.x.Cols)}
	floats.ScaleTo(g.factor.Data, precision, n.crossed.Data)
	if p.addPrecision(g.factor); !g.factor.Cholesky() {
		return nil
	}
	floats.ScaleTo(g.mean, precision, n.pull)
	g.factor.Forward(column(g.mean))
	misfit := max(precision*n.squares-floats.Dot(g.mean, g.mean), roundingShare*precision*n.squares)
	g.logMarginal = p.logPeak - n.count*math.Log(sigma) - misfit/2 + g.logVolume()
	g.factor.Backward(column(g.mean))
	floats.Add(g.mean[:len(n.fixed.Mean)], n.fixed.Mean)
	return g
}

// checkResidual refuses rows that outnumber the coefficients and are still fitted exactly.
// Their likelihood grows without limit as σ falls, and so does the evidence.
func (n *normal) checkResidual() error {
	if n.count <= float64(n.Inner) {
		return nil
	}
	h, fitted := n.pattern.New(n.x.Cols), slices.Clone(n.pull)
	copy(h.Data, n.crossed.Data)
	for i := range n.Inner {
		diagonal := &h.Data[n.slot(i, i)]
		*diagonal += faintPrior * max(*diagonal, 1)
	}
	if !h.Cholesky() {
		return nil
	}
	if h.Forward(column(fitted)); n.squares-floats.Dot(fitted, fitted) > exactShare*n.squares {
		return nil
	}
	return fault.Setting("formula", "The terms fit the response exactly, which leaves no noise and an infinite evidence. This happens when the response is the same throughout each group, or is computed from the predictors. Leave that term out, or keep one row for each group.")
}
