package posterior

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/words"
	"sandwich/models/internal/design"
	"sandwich/models/internal/formula"
	"sandwich/models/internal/frame"
)

const (
	// falseAlarms is the chance that one check of the residuals fails a right model, over all the columns that it tries.
	falseAlarms = 0.01
	// notableShare is the least part of the residuals' variance that a pattern must explain.
	notableShare = 0.015
	// leastCurveValues is the fewest values of a number at which a smooth can be offered.
	leastCurveValues = 4
	// mostCurves are tried: with more, each would need to be stark to count.
	mostCurves = 60
)

// trend tests whether residuals follow a shape that averages 0. It returns the chance of so strong a trend, and
// the share of their variance that it explains. The residuals give their own variances, which may differ by row.
func trend(shape, residuals []float64) (chance, share float64) {
	sum, variance := floats.Dot(shape, residuals), 0.0
	for i, value := range shape {
		variance += value * value * residuals[i] * residuals[i]
	}
	if !(variance > 0) {
		return 1, 0
	}
	return math.Erfc(math.Abs(sum) / math.Sqrt(2*variance)), sum * sum / floats.Dot(shape, shape) / floats.Dot(residuals, residuals)
}

// ranks run from −1 to 1. Ties share theirs.
func ranks(values []float64) []float64 {
	sorted, order, ranked := slices.Clone(values), make([]int, len(values)), make([]float64, len(values))
	floats.Argsort(sorted, order)
	for first, last := 0, 0; first < len(sorted); first = last {
		for last++; last < len(sorted) && sorted[last] == sorted[first]; {
			last++
		}
		for _, i := range order[first:last] {
			ranked[i] = float64(first+last)/float64(len(values)) - 1
		}
	}
	return ranked
}

// bendsOf returns the square of x and the square and cube of its ranks, each less its best straight line in x.
func bendsOf(x []float64) [][]float64 {
	ranked, centred := ranks(x), slices.Clone(x)
	floats.AddConst(-stat.Mean(x, nil), centred)
	squares := floats.MulTo(make([]float64, len(x)), ranked, ranked)
	bends := [][]float64{floats.MulTo(make([]float64, len(x)), centred, centred), squares, floats.MulTo(make([]float64, len(x)), squares, ranked)}
	for _, bend := range bends {
		floats.AddConst(-stat.Mean(bend, nil), bend)
		floats.AddScaled(bend, -floats.Dot(bend, centred)/floats.Dot(centred, centred), centred)
	}
	return bends
}

func (r *replicates) checkCurvature(residuals [][]float64) []Check {
	var worst *design.Variable
	var worstResiduals []float64
	least, tests := 1.0, 0
	for _, v := range r.Design.Variables[:min(len(r.Design.Variables), mostCurves)] {
		if v.Levels != nil || len(frame.Distinct(v.Column, r.rows, 3)) < 3 || slices.ContainsFunc(r.Design.Smooths, func(s *design.Smooth) bool { return s.Variable == v }) {
			continue
		}
		for _, bend := range bendsOf(subset.Pick(v.Column.Values, r.rows)) {
			for _, set := range residuals {
				tests++
				if chance, share := trend(bend, set); chance < least && share > notableShare {
					least, worst, worstResiduals = chance, v, set
				}
			}
		}
	}
	if tests == 0 {
		return nil
	}
	c := Check{Name: "curvature", Title: "Curvature", Passed: least*float64(tests) > falseAlarms, Sentence: "The data do not bend away from the model along any number."}
	if c.Passed {
		return []Check{c}
	}
	c.Sentence = fmt.Sprintf("The data bend along %s in a way that the model does not follow.", words.Quoted(worst.Column.Name))
	c.Plot = residualPlot("Residuals along "+worst.Column.Name, worst.Column.Name, subset.Pick(worst.Column.Values, r.rows), worstResiduals)
	switch {
	case len(frame.Distinct(worst.Column, r.rows, leastCurveValues)) < leastCurveValues || r.unordered():
		c.Term = &Addition{Text: "I(" + worst.Expr.String() + "^2)", Words: "a parabola in " + worst.Column.Name}
	default:
		c.Term = &Addition{Text: formula.Call("s", worst.Expr).String(), Words: "a curve in " + worst.Column.Name}
	}
	return []Check{c}
}

// checkEvenSpread looks for residuals that fan out or narrow as the fit rises.
func (r *replicates) checkEvenSpread(residuals []float64) Check {
	var fitted, sizes []float64
	for i, residual := range residuals {
		fitted, sizes = append(fitted, floats.Sum(linalg.Row(r.eta, i))/float64(r.eta.Cols)+r.data.OffsetAt(i)), append(sizes, math.Abs(residual))
	}
	c := Check{Name: "spread", Title: "Spread", Passed: true, Sentence: "The spread about the fit does not change with the fit, beyond what the model allows."}
	floats.AddConst(-stat.Mean(sizes, nil), sizes)
	rising := ranks(fitted)
	// Uneven noise matters less than a wrong mean, so it must be plainer.
	if chance, share := trend(rising, sizes); chance < falseAlarms/2 && share > 2*notableShare {
		c.Passed, c.Models, c.Plot = false, r.Likelihood.IfMisshapen, residualPlot("Residuals along the fit", "Fitted, in "+r.effectScale(), fitted, residuals)
		c.Sentence = fmt.Sprintf("The data %s as the fit rises, more than the %s model allows, so its intervals are too narrow in places and too wide in others.", map[bool]string{true: "fan out", false: "narrow"}[floats.Dot(rising, sizes) > 0], r.Frame.Model)
	}
	return c
}

// residualPlot shows where each row falls among its replicates, and the average of that along x.
func residualPlot(title, label string, x, residuals []float64) *Plot {
	points, averages := Series{Kind: "points", Role: "data"}, Series{Name: "average", Kind: "line", Role: "model"}
	for _, i := range subset.Evenly(len(x), mostPoints) {
		points.add(x[i], 0.5+residuals[i])
	}
	sorted, order := slices.Clone(x), make([]int, len(x))
	floats.Argsort(sorted, order)
	for bin := range slices.Chunk(order, (len(x)+shareBins-1)/shareBins) {
		averages.add(stat.Mean(subset.Pick(x, bin), nil), 0.5+stat.Mean(subset.Pick(residuals, bin), nil))
	}
	return new(Plot{
		Title: title, About: "Each dot is where a row falls among simulated ones. If the model were right, the dots would spread alike everywhere, and average ½.",
		X: Axis{Label: label}, Y: Axis{Label: "Share of simulations below the row"}, Series: []Series{points, averages},
	}.tidy())
}
