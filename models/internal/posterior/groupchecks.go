package posterior

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/datasets"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/words"
	"sandwich/models/internal/design"
	"sandwich/models/internal/formula"
	"sandwich/models/internal/frame"
)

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
			if chance, share := likeness(subset.Pick(column.Values, r.rows), set, false); chance < least && share > notableShare {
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
			c.Term = &Addition{Text: "(1 | " + formula.Quote(worst.Name) + ")", Words: "an intercept for each " + worst.Name}
		}
	}
	return []Check{c}
}

// checkSlopes tries each number, and each category of two levels, within each group term that has only an intercept.
func (r *replicates) checkSlopes(residuals []float64) []Check {
	// With fewer rows in a group, its slope cannot be told from noise.
	const fewestRows = 4
	c := Check{Name: "slopes", Title: "Slopes within groups", Sentence: "No effect differs between the groups by more than chance would make it."}
	var failed Check
	least, tests := 1.0, 0
	for _, g := range r.Design.Groups {
		hasSlopes := slices.ContainsFunc(r.Design.Groups, func(other *design.Group) bool { return other.Name == g.Name && other.Width > 0 })
		if hasSlopes || len(g.By) > 1 || len(r.rows) < fewestRows*len(g.Levels) {
			continue
		}
		groups := subset.Pick(g.By[0].Values, r.rows)
		left := centredWithin(groups, residuals)
		for _, v := range r.Design.Variables[:min(len(r.Design.Variables), mostCurves)] {
			x := subset.Pick(v.Column.Values, r.rows)
			if v.Width != 1 || !slices.ContainsFunc(r.Design.Terms, func(term design.Term) bool { return slices.Contains(term.Variables, v) }) {
				continue
			}
			within := centredWithin(groups, x)
			// Less than this is rounding: the column describes whole groups.
			if stat.StdDev(within, nil) < 1e-9*stat.StdDev(x, nil) {
				continue
			}
			tests++
			floats.Mul(within, left)
			if chance, share := likeness(groups, within, true); chance < least && share > notableShare {
				by := " | " + formula.Quote(g.Name) + ")"
				least, failed = chance, c
				failed.Sentence = fmt.Sprintf("The effect of %s differs from one %s to the next, but the model gives all the same one, so its interval is too narrow and its Bayes factor too large.", words.Quoted(v.Column.Name), words.Quoted(g.Name))
				failed.Term = &Addition{Text: "(1 + " + v.Expr.String() + by, Replaces: "(1" + by, Words: "a slope of " + v.Column.Name + " for each " + g.Name}
			}
		}
	}
	if tests == 0 {
		return nil
	}
	if c.Passed = least*float64(tests) > falseAlarms; !c.Passed {
		c = failed
	}
	return []Check{c}
}

// centredWithin returns values less the mean of their group.
func centredWithin(groups, values []float64) []float64 {
	sums, counts := map[float64]float64{}, map[float64]float64{}
	for i, group := range groups {
		sums[group] += values[i]
		counts[group]++
	}
	centred := make([]float64, len(values))
	for i, group := range groups {
		centred[i] = values[i] - sums[group]/counts[group]
	}
	return centred
}

// likeness returns the chance that independent residuals would add up within groups as these do, by
// Satterthwaite's χ², and their correlation within a group. Those that were centred in their groups each lack a part of their variance.
func likeness(groups, residuals []float64, centred bool) (chance, correlation float64) {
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
		if centred && s.count > 1 {
			s.squares *= s.count / (s.count - 1)
		}
		statistic, mean, variance = statistic+s.values*s.values, mean+s.squares, variance+2*s.squares*s.squares*(1-1/s.count)
		pairs, count = pairs+s.count*(s.count-1), count+s.count
	}
	if !(variance > 0) {
		return 1, 0
	}
	return distuv.ChiSquared{K: 2 * mean * mean / variance}.Survival(statistic * 2 * mean / variance), (statistic - mean) / pairs / (mean / count)
}
