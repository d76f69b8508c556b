package advice

import (
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sandwich/datasets"
	"sandwich/internal/analysis/settings"
)

// This file reads a table's columns for the parts that they play in a study.

// named returns a test of whether a column has one of some names, whatever its case, punctuation and digits.
func named(names string) func(*datasets.Column) bool {
	list := strings.Fields(names)
	return func(c *datasets.Column) bool {
		return slices.Contains(list, strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) {
				return unicode.ToLower(r)
			}
			return -1
		}, c.Name))
	}
}

var (
	// calledResponse is in order of how surely a name marks the response.
	calledResponse = []func(*datasets.Column) bool{
		named("y target response outcome label"),
		named("survived survival died churn churned attrition diagnosis case admit admitted success default fraud spam"),
		named("yield rate score rating quality reaction rt price sales count counts claims cases incidents deaths visits"),
	}
	calledClass  = named("class classes species type")
	calledDesign = named("treatment treat trt group grp condition cond arm dose sex gender block rep replicate age site")
	calledStep   = named("period session trial week month year day")
	calledSteps  = named("weeks days")
	calledHeight = named("z value")
)

// chooseResponse picks the column that a table most likely is about. It is nil if there are none to pick from.
func chooseResponse(table *datasets.Table, predictors []*datasets.Column) *datasets.Column {
	if label, err := table.Find(table.Label); table.Label != "" && err == nil {
		return label
	}
	usable := slices.DeleteFunc(slices.Clone(table.Columns), func(c *datasets.Column) bool { return c.LeftOut != "" || slices.Contains(predictors, c) })
	measured := slices.DeleteFunc(slices.Clone(usable), func(c *datasets.Column) bool { return whyNotResponse(table, c) != "" })
	if len(measured) == 0 {
		measured = slices.DeleteFunc(usable, func(c *datasets.Column) bool { return c.Role == datasets.ID || c.Role == datasets.Grouping })
	}
	if len(measured) == 0 {
		return nil
	}
	first, last := measured[0], measured[len(measured)-1]
	// Where the design comes last, the table is laid out response first. So it is where a fine measurement leads and a coarse one ends.
	if (len(usable) > 0 && last != usable[len(usable)-1] && first == usable[0]) || (last.Kind == datasets.Number && levelsOf(last) > 2 && 2*levelsOf(last) < levelsOf(first)) {
		slices.Reverse(measured)
	}
	signs := slices.Concat([]func(*datasets.Column) bool{
		func(c *datasets.Column) bool { return statusOf(table, c) != nil },
		func(c *datasets.Column) bool { return datasets.Trials(table, c) != nil || failuresOf(table, c) != nil },
		func(c *datasets.Column) bool { return calledHeight(c) && datasets.Suggest(table).X != "" },
	}, calledResponse, []func(*datasets.Column) bool{
		func(c *datasets.Column) bool {
			return c == first && c.Kind != datasets.Number && withRole(table, datasets.Frequency) != nil
		},
		isClassLabel(table),
		func(c *datasets.Column) bool { return c == usable[len(usable)-1] && levelsOf(c) == 2 },
		func(c *datasets.Column) bool { return c == usable[0] && c.Kind == datasets.Number && levelsOf(c) == 2 },
		func(c *datasets.Column) bool { return c.Kind == datasets.Number && levelsOf(c) > 2 },
	})
	for _, sign := range signs {
		for _, column := range slices.Backward(measured) {
			if sign(column) {
				return column
			}
		}
	}
	return last
}

// whyNotResponse says, as a clause, what part a column plays that a response would not. It is empty if none.
func whyNotResponse(table *datasets.Table, c *datasets.Column) string {
	switch {
	case calledResponse[0](c) || calledResponse[1](c) || isClassLabel(table)(c):
		return ""
	case c.Role == datasets.ID || c.Role == datasets.Sequence:
		return "it looks like an ID or a row number"
	case c.Role == datasets.Grouping || c.Role == datasets.Codes:
		return "it looks like a grouping of the rows"
	case c.Role == datasets.Total || calledExposure(c):
		return "it looks like the size of what was counted"
	case calledDesign(c) || calledStep(c) || (calledSteps(c) && levelsOf(c) <= manyLevels) || hasControl(c) || (withRole(table, datasets.Frequency) == nil && isBalanced(c)):
		return "it looks like a factor that the study's design set"
	case describesGroups(table, c):
		return "it describes groups of rows, and does not vary within them"
	}
	return ""
}

// isClassLabel tests for the few classes that end a table of measurements, or that lead one.
func isClassLabel(table *datasets.Table) func(*datasets.Column) bool {
	const fewestColumns = 4
	return func(c *datasets.Column) bool {
		last := len(table.Columns) - 1
		atAnEnd := c == table.Columns[last] || (c == table.Columns[0] && named("class")(c))
		return atAnEnd && calledClass(c) && levelsOf(c) <= manyLevels && (last+1 >= fewestColumns || named("class")(c))
	}
}

// hasControl recognises a treatment by the name of its control.
func hasControl(c *datasets.Column) bool {
	return hasLevel(c, "control", "ctrl", "placebo", "untreated")
}

func hasLevel(c *datasets.Column, names ...string) bool {
	return c.Kind == datasets.Category && slices.ContainsFunc(c.Levels, func(level string) bool { return slices.Contains(names, strings.ToLower(level)) })
}

func describesGroups(table *datasets.Table, c *datasets.Column) bool {
	return findColumn(table, func(group *datasets.Column) bool {
		if group.Role != datasets.Grouping {
			return false
		}
		rows, _ := table.Where()
		return fixes(group, c, rows)
	}) != nil
}

// manyLevels is as far as a column's different values are counted.
const manyLevels = 30

// tally counts the rows of each value. It stops past manyLevels.
func tally(c *datasets.Column) map[float64]int {
	counts := map[float64]int{}
	for _, value := range c.Values {
		if math.IsNaN(value) {
			continue
		}
		if counts[value]++; len(counts) > manyLevels {
			break
		}
	}
	return counts
}

func levelsOf(c *datasets.Column) int { return len(tally(c)) }

// isBalanced reports whether each of a few values fills equally many rows, as only a design arranges.
func isBalanced(c *datasets.Column) bool {
	counts := slices.Collect(maps.Values(tally(c)))
	return len(counts) > 1 && len(counts) <= manyLevels && slices.Min(counts) > 1 && slices.Min(counts) == slices.Max(counts)
}

func withRole(table *datasets.Table, role datasets.Role) *datasets.Column {
	return findColumn(table, func(c *datasets.Column) bool { return c.Role == role })
}

func findColumn(table *datasets.Table, matches func(*datasets.Column) bool) *datasets.Column {
	if i := slices.IndexFunc(table.Columns, matches); i >= 0 {
		return table.Columns[i]
	}
	return nil
}

func isPositive(c *datasets.Column) bool {
	return c.Kind == datasets.Number && !slices.ContainsFunc(c.Values, func(value float64) bool { return value <= 0 })
}

func countMissing(c *datasets.Column, rows []int) (missing int) {
	for _, row := range rows {
		if math.IsNaN(c.Values[row]) {
			missing++
		}
	}
	return missing
}

// fewestRepeats is how many rows a value must have, on average, before agreement within it is more than chance.
const fewestRepeats = 3

// fixes reports whether each value of one column always comes with the same value of another.
func fixes(a, b *datasets.Column, rows []int) bool {
	with, fewest := map[float64]float64{}, fewestRepeats
	if a.Role == datasets.Grouping {
		fewest = 2 // Pairs are enough, where the column is known to make them.
	}
	for _, row := range rows {
		x, y := a.Values[row], b.Values[row]
		if known, seen := with[x]; math.IsNaN(x) || math.IsNaN(y) {
			continue
		} else if (seen && known != y) || fewest*len(with) > len(rows) {
			return false
		}
		with[x] = y
	}
	return len(with) > 1
}

// isLabel reports whether a column's values name kinds: words, or numbers that just count them off from 1.
func isLabel(c *datasets.Column) bool {
	values := slices.Collect(maps.Keys(tally(c)))
	return c.Kind != datasets.Number || c.Role == datasets.Codes || (len(values) > 0 && slices.Min(values) == 1 && slices.Max(values) == float64(len(values)))
}

func sameGroups(a, b *datasets.Column, rows []int) bool {
	return fixes(a, b, rows) && fixes(b, a, rows)
}

// repeats reports whether a column is the response under another name: recoded, cut at thresholds, or in other units.
func repeats(c, response *datasets.Column, rows []int) bool {
	if fixes(c, response, rows) && (c.Kind != datasets.Number || c.Role == datasets.Grouping) || fixes(response, c, rows) {
		return true
	}
	x, y := pairs(c, response, rows)
	// Rounding keeps a converted measurement from correlating exactly. No two measurements agree as well.
	const converted = 1 - 1e-6
	return (c.Kind == datasets.Number && levelsOf(response) <= mostCuts && isCutOf(y, x)) || (response.Kind == datasets.Number && levelsOf(c) <= mostCuts && isCutOf(x, y)) ||
		(c.Kind == datasets.Number && response.Kind == datasets.Number && len(x) > fewestRepeats && math.Abs(stat.Correlation(x, y, nil)) > converted)
}

// mostCuts is the most classes that a measurement is taken to have been cut into.
const mostCuts = 12

// isCutOf reports whether some classes are the stretches between thresholds on some numbers.
// A strong effect may part the classes too, but it leaves gaps between them, or an overlap.
func isCutOf(classes, numbers []float64) bool {
	const fewestEach, widestGap = 10, 0.1
	sorted, order := slices.Clone(numbers), make([]int, len(numbers))
	floats.Argsort(sorted, order)
	var passed, gaps []float64
	nearestMiddle := 0
	for k := 1; k < len(order); k++ {
		if before, class := classes[order[k-1]], classes[order[k]]; class != before {
			if sorted[k] == sorted[k-1] || slices.Contains(passed, class) {
				return false
			}
			passed, gaps, nearestMiddle = append(passed, before), append(gaps, sorted[k]-sorted[k-1]), max(nearestMiddle, min(k, len(order)-k))
		}
	}
	if nearestMiddle < fewestEach || len(order) < fewestEach*(len(gaps)+1) {
		return false
	}
	// Several gaps in a row that are like those within the classes are no chance either.
	gap, span := stat.Mean(gaps, nil), sorted[len(sorted)-1]-sorted[0]
	spacing := span / float64(len(slices.Compact(sorted))-1)
	return gap < widestGap*stat.StdDev(numbers, nil) || (len(gaps) > 1 && gap < 2*spacing)
}

// pairs returns two columns' values in the rows that have both.
func pairs(a, b *datasets.Column, rows []int) (x, y []float64) {
	for _, row := range rows {
		if !math.IsNaN(a.Values[row]) && !math.IsNaN(b.Values[row]) {
			x, y = append(x, a.Values[row]), append(y, b.Values[row])
		}
	}
	return x, y
}

func asksForMap(s settings.Settings) bool {
	return s.X != "" || s.Window != nil || s.Grid != nil || s.Region != nil || s.Covariates != nil || s.By != "" || (s.Model != "" && !slices.Contains(settings.Named("response").Models, strings.ToLower(s.Model)))
}

// looksLikeMap reports whether a table's rows are points. Columns called x and y are
// that only if they scatter: if neither is set by a design, and y does not follow x.
func looksLikeMap(table *datasets.Table) bool {
	const bins, mostExplained = 5, 0.3
	read := datasets.Suggest(table)
	if read.X == "" || slices.Contains(settings.Named("response").Models, read.Model) {
		return false
	}
	across, _ := table.Find(read.X)
	up, _ := table.Find(read.Y)
	if read.LonLat || read.ShotChart || !named("y")(up) {
		return true
	}
	rows, _ := table.Where()
	x, y := pairs(across, up, rows)
	if len(x) < 4*bins || across.Role == datasets.Sequence || min(levelsOf(across), levelsOf(up)) < 2*bins || findColumn(table, calledHeight) != nil {
		return false
	}
	// The share of y's variance that lies between the fifths of x.
	stat.SortWeighted(x, y)
	mean, variance := stat.PopMeanVariance(y, nil)
	between := 0.0
	for bin := range bins {
		between += math.Pow(stat.Mean(y[bin*len(y)/bins:(bin+1)*len(y)/bins], nil)-mean, 2) / bins
	}
	return between < mostExplained*variance
}
