// Package truth works out log evidences by means that share nothing with the
// engine: quadrature and closed forms. Tests and studies hold the engine to them.
package truth

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
)

// Integral is the logarithm of an integral, with the moments of its integrand.
type Integral struct {
	Log float64
	// Error is how far Log moved in the last refinement.
	Error    float64
	Mean, SD []float64
}

// Integrate integrates exp(logf), which must have one mode, in up to three dimensions. It uses
// the trapezoid rule on a grid that is fitted to the integrand and stretched towards its tails.
func Integrate(dim int, logf func(z []float64) float64) Integral {
	return integrate(dim, []int{0, 1 << 16, 1600, 125}[dim], logf)
}

// integrate refines its grid up to so many nodes along each axis.
func integrate(dim, mostNodes int, logf func(z []float64) float64) Integral {
	g := grid{logf: logf, centre: findMode(dim, logf)}
	g.axes = axisWidths(logf, g.centre)
	for range 6 {
		g.recentre(g.sum(25))
	}
	previous := g.sum(25)
	for nodes := 37; ; nodes = nodes * 3 / 2 {
		sums := g.sum(nodes)
		if change := math.Abs(sums.log - previous.log); change < 2e-5 || nodes*3/2 > mostNodes {
			sd := make([]float64, dim)
			for i := range sd {
				sd[i] = math.Sqrt(sums.covariance.At(i, i))
			}
			return Integral{Log: sums.log, Error: change, Mean: sums.mean, SD: sd}
		}
		previous = sums
	}
}

func findMode(dim int, logf func([]float64) float64) []float64 {
	mode := make([]float64, dim)
	problem := optimize.Problem{Func: func(z []float64) float64 { return min(-logf(z), 1e300) }}
	for range 2 {
		if result, err := optimize.Minimize(problem, mode, nil, &optimize.NelderMead{}); err == nil {
			mode = result.X
		}
	}
	return mode
}

// axisWidths finds, along each axis, the step over which the integrand falls by about a nat.
func axisWidths(logf func([]float64) float64, mode []float64) *mat.TriDense {
	axes, peak := mat.NewTriDense(len(mode), mat.Lower, nil), logf(mode)
	for i := range mode {
		fallen := func(step float64) bool {
			point := append([]float64{}, mode...)
			point[i] += step
			return !(logf(point) > peak-1)
		}
		width := 1e-9
		for !fallen(width) || !fallen(-width) {
			width *= 2
		}
		axes.SetTri(i, i, width)
	}
	return axes
}

// grid places its nodes at centre + axes·sinh(t), for t evenly spaced.
type grid struct {
	logf   func([]float64) float64
	centre []float64
	axes   *mat.TriDense
}

type sums struct {
	log        float64
	mean       []float64
	covariance *mat.SymDense
}

func (g *grid) recentre(s sums) {
	// Part of the old spread stays, so that a grid too coarse to see the width cannot collapse.
	var old mat.SymDense
	old.SymOuterK(0.01, g.axes)
	s.covariance.AddSym(s.covariance, &old)
	var factor mat.Cholesky
	if factor.Factorize(s.covariance) {
		g.centre = s.mean
		factor.LTo(g.axes)
	}
}

func (g *grid) sum(nodes int) sums {
	const reach = 4.0 // sinh(4) is 27 standard deviations.
	dim, spacing := len(g.centre), 2*reach/float64(nodes-1)
	places, widths := make([]float64, nodes), make([]float64, nodes)
	for k := range nodes {
		t := -reach + float64(k)*spacing
		places[k], widths[k] = math.Sinh(t), math.Cosh(t)*spacing
	}
	peak, mass := g.logf(g.centre), 0.0
	first, second := make([]float64, dim), make([]float64, dim*dim)
	offset, z := make([]float64, dim), make([]float64, dim)
	for index := range int(math.Pow(float64(nodes), float64(dim)) + 0.5) {
		weight := 1.0
		clear(offset)
		for j, rest := 0, index; j < dim; j, rest = j+1, rest/nodes {
			weight *= widths[rest%nodes] * g.axes.At(j, j)
			for i := j; i < dim; i++ {
				offset[i] += g.axes.At(i, j) * places[rest%nodes]
			}
		}
		if weight *= math.Exp(g.logf(floats.AddTo(z, g.centre, offset)) - peak); !(weight > 0) {
			continue
		}
		mass += weight
		for i := range dim {
			first[i] += weight * offset[i]
			floats.AddScaled(second[i*dim:(i+1)*dim], weight*offset[i], offset)
		}
	}
	floats.Scale(1/mass, first)
	floats.Scale(1/mass, second)
	covariance := mat.NewSymDense(dim, second)
	covariance.SymRankOne(covariance, -1, mat.NewVecDense(dim, first))
	floats.Add(first, g.centre)
	return sums{log: peak + math.Log(mass), mean: first, covariance: covariance}
}
