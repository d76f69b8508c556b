package export

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"sandwich/internal/analysis/compare"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/ranking"
	"sandwich/internal/text/words"
)

// seriesColours are for things that are not methods.
var seriesColours = []string{"#4b3fa8", "#1d8577", "#b3344f", "#8a7a12", "#3d8fc4", "#6b6b6b"}

type comparison struct{ compare.Result }

func (c *comparison) tables() []table {
	results := newTable("results", "Results", `rank label model predictors rows lower upper estimate status
		log_bayes_factor_lower log_bayes_factor_upper probability_lower probability_upper max_entropy ruled_out error formula`)
	for i, m := range c.Models {
		results.add(i+1, m.Label, m.Model, strings.Join(m.Predictors, ","), c.Rows, m.Evidence.Lower, m.Evidence.Upper, m.Evidence.Estimate, m.State(),
			m.LogBayesFactor.Lower, m.LogBayesFactor.Upper, m.Probability.Lower, m.Probability.Upper, m.MaxEntropy, m.RuledOut, m.Error, m.Formula)
	}
	inclusion := newTable("inclusion", "Inclusion", "predictor probability_lower probability_upper max_entropy log_bayes_factor_lower log_bayes_factor_upper grade")
	for _, one := range c.Inclusion {
		factor := one.LogBayesFactor
		if one.Grade == "" {
			// The first release had no inclusion Bayes factors.
			factor = fit.Range{Lower: orNaN(nil), Upper: orNaN(nil)}
		}
		inclusion.add(one.Predictor, one.Probability.Lower, one.Probability.Upper, one.MaxEntropy, factor.Lower, factor.Upper, one.Grade)
	}
	var curves table
	if s := c.Sensitivity; s != nil {
		curves = newTable("sensitivity", "Prior sensitivity", "label against "+strings.ReplaceAll(s.Axis, " ", "_")+" log_bayes_factor_lower log_bayes_factor_upper")
		for _, band := range s.Bands {
			for j, factor := range band.LogBayesFactor {
				curves.add(band.Label, c.Models[0].Label, fit.Number(s.Values[j]), factor.Lower, factor.Upper)
			}
		}
	}
	return []table{results, inclusion, curves}
}

func (c *comparison) describe(r *report) {
	r.Answer, r.Status, r.Reason = cmp.Or(c.Headline, c.Sentence), cmp.Or(c.Grade, c.Verdict), c.Reason
	if c.Grade != "" && c.Grade != ranking.Inconclusive && c.Grade != ranking.Open {
		r.Status += " evidence"
	}
	r.Facts = append(r.Facts, words.Count(len(c.Models), "model")+" of "+c.Outcome.Response, observations(c.Rows, c.Outcome))
	r.Paragraph = c.Paragraph
	r.remark(c.Remarks)
	r.add(c.ranking(), c.inclusion(), c.sensitivity())
}

func (c *comparison) ranking() section {
	const mostModels = 20
	table := c.Table(mostModels)
	s := section{
		Title: "The ranking",
		About: "Each bar is the interval for a model’s log evidence; further right is better. A log Bayes factor is the model minus the best. The last column is the most even choice that the intervals allow.",
		Head:  table[0],
	}
	for i, cells := range table[1:] {
		s.addRow(new(c.Models[i].Bounds()), cells...)
	}
	s.placeBars()
	s.noteCut(len(c.Models))
	return s
}

func (c *comparison) inclusion() section {
	table := c.InclusionTable()
	s := section{
		Title: "Which terms matter?", Head: table[0],
		About: "A Bayes factor sets the models that have a term against the same models without it. The bar is the total probability of those that have it.",
	}
	for i, cells := range table[1:] {
		s.addRow(&c.Inclusion[i].Probability, cells...)
	}
	s.placeBars(0, 1)
	return s
}

func (c *comparison) sensitivity() section {
	s := c.Sensitivity
	if s == nil {
		return section{}
	}
	var across, tops []float64
	for j, value := range s.Values {
		across = append(across, math.Log10(value))
		top := slices.MaxFunc(s.Bands, func(a, b compare.Band) int { return cmp.Compare(a.LogBayesFactor[j].Lower, b.LogBayesFactor[j].Lower) })
		tops = append(tops, float64(top.LogBayesFactor[j].Lower), float64(top.LogBayesFactor[j].Upper))
	}
	x := scale{span: extent(across)}
	for j, value := range s.Values {
		x.ticks = append(x.ticks, tick{across[j], words.Short(value)})
	}
	// The view holds the nearest rival everywhere, and the grades of evidence below the best.
	p := newPlot(wide, capitalised(s.Axis), "Log Bayes factor against the best", x, linear(extent(append(tops, 0, -6)), 0.1))
	p.line(shape{Label: c.Models[0].Label, Colour: inkColour, Dashed: true}, across, make([]float64, len(across)))
	for i, band := range s.Bands {
		var lower, upper []float64
		for _, factor := range band.LogBayesFactor {
			lower, upper = append(lower, float64(factor.Lower)), append(upper, float64(factor.Upper))
		}
		colour := seriesColours[i%len(seriesColours)]
		p.band(shape{Colour: colour}, across, lower, upper)
		p.line(shape{Label: band.Label, Colour: colour}, across, lower)
		p.line(shape{Colour: colour}, across, upper)
	}
	return section{Title: "Does the prior matter?", About: s.Sentence + " Above 0, a rival is ahead.", Plots: []*plot{p}}
}
