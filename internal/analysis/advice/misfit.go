package advice

import (
	"fmt"
	"math"
	"slices"

	"sandwich/datasets"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// OnMisfit turns each failed check into a warning, whose remedy compares the model with those that would mend it.
func OnMisfit(table *datasets.Table, s settings.Settings, data *models.Data, checks []models.Check) (warnings []Warning) {
	for _, check := range checks {
		if check.Passed {
			continue
		}
		warning := Warning{Topic: Fit, Text: check.Sentence + " The evidence is right for this model, but the model fits badly."}
		if rival, candidates := rivals(table, data, check); len(candidates) > 0 {
			label := "Compare with other kinds of model"
			if check.Term != nil {
				label, warning.lacks = "Compare with "+check.Term.Words, check.Term.Text
			}
			warning.Text += fmt.Sprintf(" Compare it with %s.", rival)
			warning.Remedy = NewRemedy(label, settings.Compare, s, func(s *settings.Settings) {
				*s = s.WithFormula(data.Formula.Text).ByBestMethod()
				s.Baselines, s.Map, s.NullModel = nil, nil, nil
				s.Candidates = append([]string{"formula=" + data.Formula.Text}, candidates...)
				if s.Prior != settings.JZS || check.Name != "grouping" {
					*s = s.UnderEffects()
				}
			})
		}
		warnings = append(warnings, warning)
	}
	return warnings
}

// rivals describes the term or the suitable families that a check proposes, and writes each as a candidate.
func rivals(table *datasets.Table, data *models.Data, check models.Check) (description string, candidates []string) {
	if term := check.Term; term != nil {
		rest := slices.DeleteFunc(slices.Clone(data.Formula.Terms), func(other models.Term) bool { return other.Text == term.Replaces })
		return "one that has " + term.Words + ", written " + term.Text, []string{"formula=" + data.Formula.With(append(rest, models.Term{Text: term.Text}))}
	}
	var names []string
	suitable, _ := models.Suitable(table, data.Spec) // A Spec that was prepared is sound.
	for _, name := range check.Models {
		if slices.ContainsFunc(suitable, func(m models.Suitability) bool { return m.Name == name && m.Why == "" }) {
			names, candidates = append(names, name), append(candidates, "model="+name)
		}
	}
	return words.List(names), candidates
}

// onSwamping warns when the prior, and not the data, sets a linear model's noise.
func onSwamping(kind settings.Kind, s settings.Settings, data *models.Data) []Warning {
	// At twice the variance, a predictor loses about half of the evidence that it has earned.
	const notable = 2
	ratio := data.Swamping()
	if !(ratio > notable) || len(data.Leaks) > 0 {
		return nil
	}
	size := "far"
	if ratio < 1e6 {
		size = words.Short(math.Sqrt(ratio)) + " times"
	}
	return []Warning{{
		Topic:  Model,
		lacks:  settings.Effects,
		Text:   fmt.Sprintf("The predictors leave so little unexplained that the indicators prior swamps it: it makes the noise %s larger than the residuals are. Predictors that matter can then lose a comparison. The effects prior has no such fault (--prior effects).", size),
		Remedy: NewRemedy("Use the effects prior", kind, s, func(s *settings.Settings) { *s = s.UnderEffects() }),
	}}
}
