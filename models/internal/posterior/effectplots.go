package posterior

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sandwich/datasets"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/words"
	"sandwich/models/internal/design"
	"sandwich/models/internal/family"
	"sandwich/models/internal/frame"
	"sandwich/models/internal/latent"
)

// These are as many as a reader can take in.
const (
	mostPlots  = 8
	mostLines  = 8
	mostPanels = 4
	mostLevels = 40
	mostPoints = 500
	// curveNodes draw a link's bend, and a smooth gets three times as many.
	curveNodes = 24
	// shareBins of the rows each give one observed share.
	shareBins = 8
)

// focus is a column that a plot varies: over its levels, which have names, or over its range.
type focus struct {
	column *datasets.Column
	values []float64
	names  []string
}

// effectPlots has a plot for each set of columns that act together, those that move the prediction most first.
func (a *averager) effectPlots() []Plot {
	sets := a.columnSets()
	plots := make([][]Plot, len(sets))
	parallel.For(len(sets), func(k int) {
		if a.Response.Formula.Status != nil {
			plots[k] = []Plot{a.survivalPlot(sets[k])}
		} else {
			plots[k] = a.responsePlots(sets[k])
		}
	})
	return append([]Plot{}, slices.Concat(plots...)...)
}

func (a *averager) columnSets() [][]string {
	type weighed struct {
		columns []string
		size    float64
	}
	var sets []weighed
	skip := a.Design.Columns() - a.Design.Width
	// An interaction comes after its lower terms, so backwards each set is met before its parts.
	for _, term := range slices.Backward(a.Design.Terms) {
		columns := sourcesOf(term.Variables...)
		k := slices.IndexFunc(sets, func(set weighed) bool {
			return !slices.ContainsFunc(columns, func(name string) bool { return !slices.Contains(set.columns, name) })
		})
		if k < 0 {
			k, sets = len(sets), append(sets, weighed{columns: columns})
		}
		for j := range term.Width {
			for predictor := range slices.Chunk(linalg.Row(a.coefficients, skip+term.First+j), len(a.draws)) {
				mean, variance := stat.MeanVariance(predictor, nil)
				sets[k].size += mean * mean / variance
			}
		}
		if slices.ContainsFunc(a.Design.Smooths, func(s *design.Smooth) bool { return s.Variable == term.Variables[0] }) {
			sets[k].size = math.Inf(1)
		}
	}
	slices.SortStableFunc(sets, func(a, b weighed) int { return cmp.Compare(b.size, a.size) })
	var chosen [][]string
	for _, set := range sets[:min(len(sets), mostPlots)] {
		if len(set.columns) > 0 {
			chosen = append(chosen, set.columns)
		}
	}
	return chosen
}

// focusOn spans a column. With few, a number takes only a low, a middling and a high value, which get names.
func (a *averager) focusOn(name string, few bool) focus {
	f := focus{column: a.Frame.Column(name)}
	isFactor := slices.ContainsFunc(a.Design.Variables, func(v *design.Variable) bool { return v.Column == f.column && v.Levels != nil })
	if examples := frame.Distinct(f.column, a.rows, mostLevels); isFactor || len(examples) <= 2 || (few && len(examples) <= mostPanels) {
		slices.SortStableFunc(examples, func(i, j int) int {
			return slices.Index(f.column.Order, f.column.Text(i)) - slices.Index(f.column.Order, f.column.Text(j))
		})
		for _, row := range examples {
			f.values, f.names = append(f.values, f.column.Values[row]), append(f.names, f.column.Text(row))
		}
		return f
	}
	values := subset.Pick(f.column.Values, a.rows)
	if !few {
		nodes := curveNodes * (1 + 2*min(len(a.Design.Smooths), 1))
		f.values = floats.Span(make([]float64, nodes), floats.Min(values), floats.Max(values))
		return f
	}
	for _, sixths := range []int{1, 3, 5} {
		if value := subset.AtRank(values, len(values)*sixths/6); !slices.Contains(f.values, value) {
			f.values, f.names = append(f.values, value), append(f.names, words.Short(value))
		}
	}
	return f
}

// nearest is the position of the value that a row is drawn with, or −1 if its level is not shown.
func (f focus) nearest(row int) int {
	if f.column.Kind != datasets.Number {
		return slices.Index(f.values, f.column.Values[row])
	}
	return floats.NearestIdx(f.values, f.column.Values[row])
}

// combination is one value of each of some columns, and the observations nearest to it.
type combination struct {
	name    string
	values  []float64
	members []int
}

func (a *averager) combinations(columns []string, most int) []combination {
	all := []combination{{members: subset.Evenly(len(a.rows), len(a.rows))}}
	for _, name := range columns {
		f := a.focusOn(name, true)
		var longer []combination
		for _, c := range all {
			for k, value := range f.values {
				longer = append(longer, combination{
					name: strings.TrimPrefix(c.name+", "+name+" = "+f.names[k], ", "), values: append(slices.Clone(c.values), value),
					members: slices.DeleteFunc(slices.Clone(c.members), func(i int) bool { return f.nearest(a.rows[i]) != k }),
				})
			}
		}
		all = longer[:min(len(longer), most)]
	}
	return all
}

// responsePlots puts the column with the most values across. The others make lines, or for classes, which are the lines, plots.
func (a *averager) responsePlots(columns []string) (plots []Plot) {
	columns = slices.Clone(columns)
	slices.SortStableFunc(columns, func(x, y string) int { return len(a.focusOn(y, false).values) - len(a.focusOn(x, false).values) })
	across, classes, untransform := a.focusOn(columns[0], false), a.Likelihood.Classes, a.untransformer()
	empty := Plot{Title: a.Response.Source.Name + " by " + words.List(columns), About: a.about(), X: Axis{columns[0], across.names}, Y: Axis{Label: a.responseLabel()}}
	most := mostLines
	if classes != nil {
		most = mostPanels
	}
	for k, c := range a.combinations(columns[1:], most) {
		if k == 0 || classes != nil {
			plots = append(plots, empty)
		}
		plot, points := &plots[len(plots)-1], make([][]float64, len(across.values))
		for i, value := range across.values {
			points[i] = append([]float64{value}, c.values...)
		}
		eta, lines := a.predictors(columns, points), []string{c.name}
		if classes != nil {
			lines, plot.Title = classes, strings.TrimSuffix(a.Response.Source.Name+" by "+columns[0]+", where "+c.name, ", where ")
		}
		for class, name := range lines {
			line := Series{Name: name, Kind: "line", Role: "model"}
			for i, x := range across.values {
				if across.names != nil {
					line.Kind, x = "intervals", float64(i)
				}
				middle, lower, upper := a.typicalBand(linalg.Row(eta, i), class)
				line.addBand(x, untransform(middle), untransform(lower), untransform(upper))
			}
			plot.Series = append(plot.Series, a.dataSeries(name, across, c.members, class), line)
		}
	}
	for k := range plots {
		plots[k] = plots[k].tidy()
	}
	return plots
}

func (a *averager) showsShares() bool {
	return a.Likelihood.Outcome == family.Binary || a.Likelihood.Outcome == family.Classes
}

func (a *averager) responseLabel() string {
	switch l := a.Likelihood; {
	case l.Outcome == family.Classes:
		return "Probability of each " + a.event()
	case l.Outcome == family.Binary:
		return "Probability of " + a.event()
	case l.Outcome == family.Count && l.Offset != nil:
		return a.event() + " per unit of exposure"
	}
	return a.Response.Source.Name
}

func (a *averager) about() string {
	about := "What the model expects, with its 95% interval, when all else is average. The dots are the data."
	if a.showsShares() {
		about = "The model's probability, with its 95% interval, when all else is average. The dots are the shares observed."
	}
	if len(a.Design.Groups) > 0 {
		about += " It is for an average group."
	}
	return about
}

// dataSeries has the observations themselves or, where they are only classes, their shares in bins.
func (a *averager) dataSeries(name string, across focus, members []int, class int) Series {
	s, l := Series{Name: name, Kind: "points", Role: "data"}, a.Likelihood
	x := func(i int) float64 {
		if across.names != nil {
			return float64(across.nearest(a.rows[i]))
		}
		return across.column.Values[a.rows[i]]
	}
	members = slices.DeleteFunc(slices.Clone(members), func(i int) bool { return across.names != nil && x(i) < 0 })
	if !a.showsShares() {
		for _, i := range subset.Pick(members, subset.Evenly(len(members), mostPoints*len(members)/len(a.rows)+1)) {
			y := a.Response.Source.Values[a.rows[i]]
			if l.Outcome == family.Count {
				y /= math.Exp(l.OffsetAt(a.positions[i]))
			}
			s.add(x(i), y)
		}
		return s
	}
	slices.SortFunc(members, func(i, j int) int { return cmp.Compare(x(i), x(j)) })
	var count, sum, successes, trials float64
	for k, i := range members {
		y := l.Y[a.positions[i]]
		if l.Outcome == family.Classes {
			y = indicator(int(y) == class)
		}
		count, sum, successes, trials = count+1, sum+x(i), successes+y, trials+l.TrialsAt(a.positions[i])
		full := across.names != nil || count >= float64(len(members))/shareBins || (l.Trials != nil && len(members) <= mostLevels)
		if trials > 0 && (k == len(members)-1 || (full && x(members[k+1]) != x(i))) {
			s.add(sum/count, successes/trials)
			count, sum, successes, trials = 0, 0, 0, 0
		}
	}
	return s
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// groupPlots rank each group term's levels.
func (m *Model) groupPlots(draws []latent.Draw) (plots []Plot) {
	for k, group := range m.Design.Groups {
		contrasts, weights := m.uncodeGroup(group)
		for j, contrast := range contrasts[:min(len(contrasts), mostPanels)] {
			means, effects, weight := make([]float64, len(group.Levels)), make([]float64, len(draws)), linalg.Row(weights, j)
			for _, draw := range draws {
				linalg.Mul(false, false, 1, draw.Groups[k].Effects, latent.Reshaped(weight, 1), 1, latent.Reshaped(means, 1))
			}
			order := make([]int, len(means))
			floats.Argsort(means, order)
			plot := Plot{
				Title: "Each " + group.Name + " against the average", About: "Ranked, with 95% intervals.",
				X: Axis{Label: group.Name}, Y: Axis{Label: "Difference, in " + m.effectScale()},
			}
			if contrast.Levels != nil {
				plot.Title = "The effect of " + contrast.Name + " in each " + group.Name + ", against the average"
			}
			shown, series := min(len(order), mostLevels), Series{Kind: "intervals", Role: "model"}
			if shown < len(order) {
				plot.About += " These are " + words.Grouped(shown) + " of " + words.Grouped(len(order)) + ", evenly spaced from the lowest to the highest."
			}
			for i := range shown {
				level := order[i*(len(order)-1)/(shown-1)]
				for s, draw := range draws {
					effects[s] = floats.Dot(weight, linalg.Row(draw.Groups[k].Effects, level))
				}
				middle, lower, upper := band(effects)
				series.addBand(float64(i), middle, lower, upper)
				plot.X.Levels = append(plot.X.Levels, group.Levels[level])
			}
			plot.Series = []Series{series}
			plots = append(plots, plot.tidy())
		}
	}
	return plots
}
