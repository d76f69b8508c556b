package export

import (
	"io"
	"math"
	"slices"
	"strings"

	"sandwich/internal/text/words"
	"sandwich/models"
)

// findings are a regression's, in the file's own units. Other fits, and those of the first release, have empty ones.
type findings struct{ models.Findings }

func (f findings) tables() []table {
	effects := newTable("effects", "Effects", "name against mean sd lower upper scale ratio ratio_lower ratio_upper ratio_name")
	for _, e := range f.Effects {
		ratio := []any{math.NaN(), math.NaN(), math.NaN(), ""}
		if r := e.Ratio; r != nil {
			ratio = []any{r.Estimate, r.Lower, r.Upper, f.RatioName}
		}
		effects.add(append([]any{e.Name, e.Against, e.Mean, e.SD, e.Lower, e.Upper, f.EffectScale}, ratio...)...)
	}
	spreads := newTable("spreads", "Spreads", "name mean sd lower upper about")
	for _, s := range f.Spreads {
		spreads.add(s.Name, s.Mean, s.SD, s.Lower, s.Upper, s.About)
	}
	checks := newTable("checks", "Checks of the fit", "check passed finding")
	for _, c := range f.Checks {
		checks.add(c.Name, c.Passed, c.Sentence)
	}
	return []table{effects, spreads, checks, plotTable(slices.Concat(f.Plots, f.checkPlots())), f.drawTable()}
}

// drawTable is laid out as R's posterior package reads a data frame, as one chain.
func (f findings) drawTable() table {
	t := newTable("draws", "Posterior draws", ".chain .iteration .draw")
	for _, effect := range f.Effects {
		t.columns = append(t.columns, effect.Name)
	}
	for _, spread := range f.Spreads {
		t.columns = append(t.columns, spread.Name)
	}
	for i, draw := range f.Draws {
		row := []any{1, i + 1, i + 1}
		for _, value := range draw {
			row = append(row, value)
		}
		t.add(row...)
	}
	return t
}

// WriteDraws writes a regression's posterior draws as CSV.
func WriteDraws(w io.Writer, found models.Findings) error {
	return findings{found}.drawTable().writeCSV(w)
}

func (f findings) checkPlots() (plots []models.Plot) {
	if f.Replicates != nil {
		plots = append(plots, *f.Replicates)
	}
	for _, check := range f.Checks {
		if check.Plot != nil {
			plots = append(plots, *check.Plot)
		}
	}
	return plots
}

func (f findings) effects() section {
	s := section{
		Title: "How much each matters",
		About: "The change in " + f.EffectScale + " for one unit of a number, or for a level against its baseline.",
		Head:  []string{"Term", "Effect", "95% interval"},
	}
	ratios := slices.ContainsFunc(f.Effects, func(e models.Effect) bool { return e.Ratio != nil })
	if ratios {
		s.Head = append(s.Head, capitalised(f.RatioName), "95% interval")
	}
	for _, e := range f.Effects[:min(len(f.Effects), mostRows)] {
		name := e.Name
		if e.Against != "" {
			name += ", against " + e.Against
		}
		cells := append([]string{name}, estimateCells(e.Mean, e.Lower, e.Upper)...)
		if r := e.Ratio; r != nil {
			cells = append(cells, estimateCells(r.Estimate, r.Lower, r.Upper)...)
		} else if ratios {
			cells = append(cells, "–", "–")
		}
		s.addRow(nil, cells...)
	}
	s.noteCut(len(f.Effects))
	return s
}

func (f findings) spreads() section {
	s := section{Title: "Spreads", Head: []string{"Spread", "Estimate", "95% interval"}}
	for _, spread := range f.Spreads {
		s.addRow(nil, append([]string{spread.Name}, estimateCells(spread.Mean, spread.Lower, spread.Upper)...)...)
		s.Points = append(s.Points, spread.Name+": "+spread.About)
	}
	return s
}

// estimateCells writes an estimate and its interval, to the digits that the interval's width warrants.
func estimateCells(estimate, lower, upper float64) []string {
	text := words.Short
	// Fixed decimals would round the low end of a lopsided interval to zero, or run to a row of zeros.
	if decimals := max(0, 1-math.Floor(math.Log10(upper-lower))); decimals <= 6 && upper < 1e12 && (lower <= 0 || lower >= 3*math.Pow(10, -decimals)) {
		text = func(value float64) string { return words.Fixed(value, int(decimals)) }
	}
	return []string{text(estimate), text(lower) + " to " + text(upper)}
}

func (f findings) effectPlots() section {
	return section{Title: "What was found", Points: f.Sentences, Plots: drawAll(f.Plots)}
}

func (f findings) fitChecks() section {
	s := section{
		Title: "Does the model fit?", Plots: drawAll(f.checkPlots()),
		About: "The status says how well the evidence was measured, not whether the model is any good. For that, data simulated from the fitted model are set against the real data.",
	}
	for _, check := range f.Checks {
		s.Points = append(s.Points, check.Title+" ("+strings.ToLower(outcomeOf(check.Passed))+"). "+check.Sentence)
	}
	return s
}

func outcomeOf(passed bool) string {
	if passed {
		return "Passes"
	}
	return "Fails"
}

// plotTable has a row for each point of each plot.
func plotTable(plots []models.Plot) table {
	t := newTable("plots", "Plots", "plot x_name y_name series name role kind x level y lower upper")
	for _, p := range plots {
		for number, s := range p.Series {
			for i, x := range s.X {
				level, lower, upper := "", math.NaN(), math.NaN()
				if p.X.Levels != nil {
					level = p.X.Levels[int(x)]
				}
				if s.Lower != nil {
					lower, upper = s.Lower[i], s.Upper[i]
				}
				t.add(p.Title, p.X.Label, p.Y.Label, number+1, s.Name, s.Role, s.Kind, x, level, s.Y[i], lower, upper)
			}
		}
	}
	return t
}
