package compare

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/combin"

	"sandwich/datasets"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/ranking"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models"
)

func subsetsSetting(s settings.Settings) string {
	if s.AllSubsets {
		return "all_subsets"
	}
	return "all_terms"
}

func (set *candidateSet) enterSubsets() error {
	if err := set.planWhole(set.asked); err != nil {
		return err
	}
	whole := set.whole.Data.Formula
	if whole == nil {
		return fault.Setting(subsetsSetting(set.asked), "Without covariates (--covariates) a point pattern has no predictors to take subsets of. Compare kernels instead, such as --candidate kernel=se --candidate kernel=matern32 --candidate none.")
	}
	kept, err := keptTerms(whole, set.asked.Keep)
	if err = cmp.Or(err, checkNameable(set.whole)); err != nil {
		return err
	}
	set.optional = optionalTerms(set.table, set.whole.Data, kept)
	field, subsets := "predictors", advice.Subsets(set.optional)
	if set.asked.Formula != "" {
		field = "formula"
	}
	switch {
	case len(set.optional) == 0:
		return fault.Setting(field, "There are no predictors to take subsets of.")
	case subsets == nil:
		return fault.Setting(field, "The subsets of %s are past the limit of %s models, which 12 predictors reach. Choose at most 12 (--%s), keep some in every model (--keep), or name the sets to compare (--candidate).",
			words.Count(len(set.optional), "term"), words.Grouped(advice.MaxCandidates), field)
	}
	s := modelSettings(set.whole)
	for _, subset := range subsets {
		formula := *whole
		formula.Terms = slices.DeleteFunc(slices.Clone(whole.Terms), func(term models.Term) bool {
			return advice.IsPredictor(term) && !kept[term.Text] && !advice.HasTerm(subset, term.Text)
		})
		formula.Text = whole.With(formula.Terms)
		c := newCandidate(set.table, set.whole.Data.Info, s.WithTerms(whole, formula.Terms), &formula)
		if set.asked.ModelPrior == settings.BetaBinomial {
			// With a uniform chance for a term to be in, every size is as likely as another (Scott and Berger, 2010).
			c.logPrior = -combin.LogGeneralizedBinomial(float64(len(set.optional)), float64(len(subset)))
		}
		set.candidates = append(set.candidates, c)
	}
	return nil
}

func optionalTerms(table *datasets.Table, data *models.Data, kept map[string]bool) []models.Term {
	return slices.DeleteFunc(advice.VaryingTerms(table, data), func(term models.Term) bool { return kept[term.Text] })
}

// CountSubsets is how many models a comparison of a regression's terms would have, or 0 if that is too many.
func CountSubsets(table *datasets.Table, p *fit.Plan) int {
	kept, _ := keptTerms(p.Data.Formula, p.Settings.Keep)
	return len(advice.Subsets(optionalTerms(table, p.Data, kept)))
}

// keptTerms finds the terms that --keep names, and the lower terms that those need.
func keptTerms(whole *models.Formula, keep []string) (map[string]bool, error) {
	kept := map[string]bool{}
	find := func(text string) int {
		return slices.IndexFunc(whole.Terms, func(term models.Term) bool { return isCalled(term, text) })
	}
	for _, entry := range keep {
		// A column's name may itself hold a comma.
		texts := []string{entry}
		if find(entry) < 0 {
			texts = strings.Split(entry, ",")
		}
		for _, text := range texts {
			if i := find(text); i >= 0 {
				kept[whole.Terms[i].Text] = true
			} else if strings.TrimSpace(text) != "" {
				return nil, fault.Setting("keep", "There is no term %s to keep in %s.", words.Quoted(strings.TrimSpace(text)), whole.Text)
			}
		}
	}
	for _, term := range slices.Backward(whole.Terms) {
		for _, lower := range term.Lower {
			kept[lower] = kept[lower] || kept[term.Text]
		}
	}
	return kept, nil
}

// isCalled matches a term however it is spaced or ordered. A category may go by its column's name.
func isCalled(term models.Term, text string) bool {
	tidy := strings.NewReplacer(" ", "", "`", "").Replace
	same := func(a, b string) bool { return strings.EqualFold(tidy(a), tidy(b)) }
	parts := strings.Split(text, ":")
	return same(term.Text, text) || term.Kind == models.EffectTerm && len(parts) == len(term.Variables) && !slices.ContainsFunc(term.Variables, func(v models.Variable) bool {
		return !slices.ContainsFunc(parts, func(part string) bool { return same(v.Text, part) || (v.Function == "factor" && same(v.Column, part)) })
	})
}

// inclusionOf weighs the models that have a term against those that lack it. even is their maximum-entropy probabilities.
//
// The Bayes factor is across matched models: it leaves out those that have an interaction
// of the term, and those that lack a term that it needs, so that it tests the term alone.
func (set *candidateSet) inclusionOf(term models.Term, running []*candidate, even []float64) Inclusion {
	inclusion := Inclusion{Predictor: nameOf(term)}
	var with, without, withPrior, withoutPrior []ranking.Interval
	has := make([]bool, len(running))
	for i, c := range running {
		prior := ranking.Interval{}.Shift(c.logPrior)
		if has[i] = advice.HasTerm(c.terms(), term.Text); has[i] {
			inclusion.MaxEntropy = min(inclusion.MaxEntropy+fit.Number(even[i]), 1)
		}
		switch {
		case has[i] && !slices.ContainsFunc(c.terms(), func(higher models.Term) bool { return slices.Contains(higher.Lower, term.Text) }):
			with, withPrior = append(with, c.weight()), append(withPrior, prior)
		case !has[i] && advice.Admits(set.optional, c.terms(), term):
			without, withoutPrior = append(without, c.weight()), append(withoutPrior, prior)
		}
	}
	factor := ranking.Unknown()
	if len(with) > 0 && len(without) > 0 {
		factor = ranking.Total(with).Minus(ranking.Total(without)).Minus(ranking.Total(withPrior).Minus(ranking.Total(withoutPrior)))
	}
	inclusion.Probability = fit.RangeOf(ranking.GroupProbability(weightsOf(running), func(i int) bool { return has[i] }))
	inclusion.LogBayesFactor, inclusion.Factor, inclusion.Grade = fit.RangeOf(factor), factor.FactorText(), factor.Grade()
	return inclusion
}
