package posterior

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/datasets"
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
	c.Plot = residualPlot(worst.Column.Name, subset.Pick(worst.Column.Values, r.rows), worstResiduals)
	switch {
	case len(frame.Distinct(worst.Column, r.rows, leastCurveValues)) < leastCurveValues || r.unordered():
		c.Terms = []string{"I(" + worst.Expr.String() + "^2)"}
	default:
		c.Terms = []string{formula.Call("s", worst.Expr).String()}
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
	if r.data.Censored != nil {
		c.Sentence = "The spread cannot be followed along the fit, since some times are censored."
		return c
	}
	floats.AddConst(-stat.Mean(sizes, nil), sizes)
	rising := ranks(fitted)
	// Uneven noise matters less than a wrong mean, so it must be plainer.
	if chance, share := trend(rising, sizes); chance < falseAlarms/2 && share > 2*notableShare {
		c.Passed, c.Models, c.Plot = false, r.Likelihood.IfMisshapen, residualPlot("Fitted, in "+r.effectScale(), fitted, residuals)
		c.Sentence = fmt.Sprintf("The data %s as the fit rises, more than the %s model allows, so its intervals are too narrow in places and too wide in others.", map[bool]string{true: "fan out", false: "narrow"}[floats.Dot(rising, sizes) > 0], r.Frame.Model)
	}
	return c
}

// checkGrouping tries each column that looks like a grouping, and that the formula leaves out.
func (r *replicates) checkGrouping(residuals [][]float64) []Check {
	used := formula.ColumnsOf(slices.Concat(r.Response.Formula.Left(), r.Response.Formula.Variables())...)
	var tried []string
	var worst *datasets.Column
	least := 1.0
	for _, column := range r.Frame.Table.Columns {
		if column.Role != datasets.Grouping || slices.Contains(used, column.Name) || len(frame.Distinct(column, r.rows, 2)) < 2 {
			continue
		}
		tried = append(tried, column.Name)
		for _, set := range residuals {
			if chance, share := likeness(subset.Pick(column.Values, r.rows), set); chance < least && share > notableShare {
				least, worst = chance, column
			}
		}
	}
	if len(tried) == 0 {
		return nil
	}
	c := Check{Name: "grouping", Title: "Likeness within groups", Passed: least*float64(len(tried)*len(residuals)) > falseAlarms}
	if c.Sentence = "Rows that share a value of " + words.QuotedList(tried) + " are no more alike than others."; !c.Passed {
		c.Sentence = fmt.Sprintf("Rows with the same %s are alike, but the model takes them as independent, so its intervals and Bayes factors can be far off.", words.Quoted(worst.Name))
		if !r.unordered() {
			c.Terms = []string{"(1 | " + formula.Quote(worst.Name) + ")"}
		}
	}
	return []Check{c}
}

// likeness returns the chance that independent residuals would add up within groups as these do, by
// Satterthwaite's χ², and their correlation within a group.
func likeness(groups, residuals []float64) (chance, correlation float64) {
	type sums struct{ count, values, squares float64 }
	var all []sums
	index := map[float64]int{}
	for i, group := range groups {
		if math.IsNaN(group) {
			continue
		}
		if _, seen := index[group]; !seen {
			index[group], all = len(all), append(all, sums{})
		}
		s := &all[index[group]]
		s.count, s.values, s.squares = s.count+1, s.values+residuals[i], s.squares+residuals[i]*residuals[i]
	}
	var statistic, mean, variance, pairs, count float64
	for _, s := range all {
		statistic, mean, variance = statistic+s.values*s.values, mean+s.squares, variance+2*s.squares*s.squares*(1-1/s.count)
		pairs, count = pairs+s.count*(s.count-1), count+s.count
	}
	if !(variance > 0) {
		return 1, 0
	}
	return distuv.ChiSquared{K: 2 * mean * mean / variance}.Survival(statistic * 2 * mean / variance), (statistic - mean) / pairs / (mean / count)
}

// residualPlot shows where each row falls among its replicates, and the average of that along x.
func residualPlot(label string, x, residuals []float64) *Plot {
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
		Title: "Where each row falls among simulated ones", About: "If the model were right, the dots would spread alike everywhere, and average ½.",
		X: Axis{Label: label}, Y: Axis{Label: "Share of simulations below the row"}, Series: []Series{points, averages},
	}.tidy())
}
