package compare

import (
	"fmt"
	"math"

	"sandwich/internal/analysis/compare/ranking"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/text/words"
)

const noFigure = "–"

// decimals is how many every interval is shown with: two, or three when the lead is slim.
func (c *Result) decimals() int {
	if len(c.Models) > 1 && math.Abs(float64(c.Models[1].LogBayesFactor.Upper)) < 0.1 {
		return 3
	}
	return 2
}

// text writes the range rounded outwards, and says so when an end is open.
func (r Range) text(decimals int) string {
	unit := math.Pow10(decimals)
	from, to := words.Fixed(math.Floor(float64(r.Lower)*unit)/unit, decimals), words.Fixed(math.Ceil(float64(r.Upper)*unit)/unit, decimals)
	switch {
	case r.Lower.Finite() && r.Upper.Finite():
		return from + " to " + to
	case r.Lower.Finite():
		return "at least " + from
	case r.Upper.Finite():
		return "at most " + to
	}
	return noFigure
}

// Percent writes a range of probability.
func (r Range) Percent() string {
	if !r.Lower.Finite() {
		return noFigure
	}
	return ranking.Percent(ranking.Interval{Lower: float64(r.Lower), Upper: float64(r.Upper)})
}

// Bounds is the model's interval for its log evidence.
func (m RankedModel) Bounds() Range { return Range{m.Evidence.Lower, m.Evidence.Upper} }

// State is the evidence's status, or else why there is none.
func (m RankedModel) State() string {
	switch {
	case m.Error != "":
		return "failed"
	case !m.Evidence.Lower.Finite():
		return "not fitted"
	}
	return m.Evidence.Status
}

// Table writes the first few models as text, after a row of headings.
func (c *Result) Table(most int) [][]string {
	rows := [][]string{{"Model", "Log evidence", "Status", "Log Bayes factor", "Probability", "Max. entropy"}}
	for i, m := range c.Models[:min(len(c.Models), most)] {
		factor := m.LogBayesFactor.text(c.decimals())
		if i == 0 {
			factor = "0"
		}
		rows = append(rows, []string{m.Label, m.Bounds().text(c.decimals()), m.State(), factor, m.Probability.Percent(), Percent(m.MaxEntropy)})
	}
	return rows
}

// Percent writes a probability.
func Percent(p fit.Number) string {
	if p >= 0.001 && p <= 0.999 {
		return fmt.Sprintf("%.1f%%", 100*p)
	}
	return Range{p, p}.Percent()
}
