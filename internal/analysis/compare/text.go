package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/ranking"
)

// decimals is how many every interval is shown with: two, or three when the lead is slim.
func (c *Result) decimals() int {
	if len(c.Models) > 1 && math.Abs(float64(c.Models[1].LogBayesFactor.Upper)) < 0.1 {
		return 3
	}
	return 2
}

// Bounds is the model's interval for its log evidence.
func (m RankedModel) Bounds() fit.Range {
	return fit.Range{Lower: m.Evidence.Lower, Upper: m.Evidence.Upper}
}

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
	rows := [][]string{{"Model", "Log evidence", "Status", "The first is likelier by", "Log Bayes factor", "Probability", "Max. entropy"}}
	// Subsets are set against the smallest, as tables of Bayes factors for ANOVA are.
	subsets := slices.ContainsFunc(c.Models, func(m RankedModel) bool { return m.AgainstNull != nil })
	if subsets {
		rows[0][4] = "Bayes factor against the null"
	}
	for i, m := range c.Models[:min(len(c.Models), most)] {
		factor := m.LogBayesFactor.Text(c.decimals())
		switch {
		case m.AgainstNull != nil:
			factor = m.AgainstNull.Text
		case subsets && m.Error == "":
			factor = "1"
		case i == 0:
			factor = "0"
		}
		rows = append(rows, []string{m.Label, m.Bounds().Text(c.decimals()), m.State(), cmp.Or(m.AgainstBest, "–"), factor, m.Probability.Percent(), Percent(m.MaxEntropy)})
	}
	return rows
}

// Percent writes a probability.
func Percent(p fit.Number) string {
	if p >= 0.001 && p <= 0.999 {
		return fmt.Sprintf("%.1f%%", 100*p)
	}
	return fit.Range{Lower: p, Upper: p}.Percent()
}

// InclusionTable writes each term's evidence as text, after a row of headings.
func (c *Result) InclusionTable() [][]string {
	rows := [][]string{{"Term", "Inclusion Bayes factor", "Evidence", "Inclusion probability", "Max. entropy"}}
	for _, term := range c.Inclusion {
		evidence := term.Grade
		if least := term.LogBayesFactor.Interval().Least(); evidence != ranking.Inconclusive && evidence != ranking.Open && evidence != "" {
			evidence += map[bool]string{true: " for", false: " against"}[least > 0]
		}
		rows = append(rows, []string{term.Predictor, cmp.Or(term.Factor, "–"), cmp.Or(evidence, "–"), term.Probability.Percent(), Percent(term.MaxEntropy)})
	}
	return rows
}
