package advice

import (
	"math/bits"
	"slices"

	"sandwich/datasets"
	"sandwich/internal/analysis/settings"
	"sandwich/models"
)

// MaxCandidates is the most models in one comparison: every subset of 12 predictors.
const MaxCandidates = 1 << 12

// Questions are the comparisons that could follow a fit: of its terms, and of other families.
func Questions(table *datasets.Table, s settings.Settings, data *models.Data) (questions []Remedy) {
	s.Baselines, s.Map, s.NullModel = nil, nil, nil
	if data.Formula == nil {
		return []Remedy{*IntegrateKernel(settings.Fit, s)}
	}
	if len(Subsets(VaryingTerms(table, data))) > 1 {
		questions = append(questions, *NewRemedy("Which terms matter?", settings.Compare, s, func(s *settings.Settings) { s.AllTerms = true }))
	}
	if len(Families(table, data)) > 1 {
		questions = append(questions, *NewRemedy("Which kind of model fits?", settings.Compare, s, func(s *settings.Settings) { s.AllModels = true }))
	}
	return questions
}

// Families returns those that suit a regression's response, with an evidence of the same kind as its own.
func Families(table *datasets.Table, data *models.Data) (families []models.Info) {
	if data.Pattern != nil || data.Spec.Prior == settings.JZS {
		return nil
	}
	suitable, _ := models.Suitable(table, data.Spec) // A Spec that was prepared is sound.
	for _, family := range suitable {
		if family.Why == "" && family.Outcome == data.Info.Outcome {
			families = append(families, family.Info)
		}
	}
	return families
}

// IsPredictor tells effects and smooths from the group terms and offsets, which describe the study and stay in every model.
func IsPredictor(term models.Term) bool {
	return term.Kind == models.EffectTerm || term.Kind == models.SmoothTerm
}

// VaryingTerms are a regression's effects and smooths, but for those of a constant, which would give every model a duplicate.
func VaryingTerms(table *datasets.Table, data *models.Data) []models.Term {
	constant := func(v models.Variable) bool {
		column, err := table.Find(v.Column)
		return err == nil && data.Pattern == nil && !slices.ContainsFunc(data.Rows, func(row int) bool { return column.Values[row] != column.Values[data.Rows[0]] })
	}
	return slices.DeleteFunc(slices.Clone(data.Formula.Terms), func(term models.Term) bool {
		return !IsPredictor(term) || slices.ContainsFunc(term.Variables, constant)
	})
}

// Subsets returns each subset of the terms in which every interaction has those of its lower terms
// that are among them. Lower terms must come first. It returns nil if they are more than MaxCandidates.
func Subsets(terms []models.Term) [][]models.Term {
	// Each term with no lower terms doubles the count, so a wide table needs no listing.
	if free := slices.DeleteFunc(slices.Clone(terms), func(term models.Term) bool { return !Admits(terms, nil, term) }); len(free) >= bits.Len(MaxCandidates) {
		return nil
	}
	subsets := [][]models.Term{nil}
	for _, term := range terms {
		for _, subset := range subsets {
			if Admits(terms, subset, term) {
				subsets = append(subsets, append(slices.Clip(subset), term))
			}
		}
		if len(subsets) > MaxCandidates {
			return nil
		}
	}
	return subsets
}

// Admits reports whether a subset has each of a term's lower terms that is among the optional ones.
func Admits(optional, subset []models.Term, term models.Term) bool {
	return !slices.ContainsFunc(term.Lower, func(lower string) bool { return HasTerm(optional, lower) && !HasTerm(subset, lower) })
}

// HasTerm looks for a term by its text.
func HasTerm(terms []models.Term, text string) bool {
	return slices.ContainsFunc(terms, func(term models.Term) bool { return term.Text == text })
}
