package compare

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// ownSettings are those in which candidates may differ, beside their predictors.
func ownSettings() []*settings.Setting {
	return slices.DeleteFunc(slices.Clone(settings.All()), func(d *settings.Setting) bool { return !d.Own })
}

// parseCandidate lays a candidate such as "a,b; model=logit; prior-sd=5" over the shared settings.
func parseCandidate(table *datasets.Table, shared settings.Settings, text string) (settings.Settings, error) {
	s := shared
	var predictors []string
	for _, piece := range splitCandidate(text) {
		key, value, assigns := strings.Cut(piece, "=")
		key = strings.ToLower(strings.TrimSpace(key))
		d := settings.Named(key)
		_, notColumns := table.FindAll(piece)
		switch {
		case notColumns == nil:
		case d != nil && d.Shared != "" && assigns:
			return s, fmt.Errorf("Evidences of %s cannot be compared. Set %s once, for all the candidates.", d.Shared, key)
		case d != nil && d.Own && (assigns || d.Value == ""):
			if !assigns {
				value = "true"
			}
			s = s.Without(func(other *settings.Setting) bool { return other == d })
			if err := s.Set(d, strings.TrimSpace(value)); err != nil {
				return s, fmt.Errorf("%s cannot be %s: %w.", key, words.Quoted(value), err)
			}
			continue
		case strings.Contains(piece, "~"):
			s.Formula = strings.TrimSpace(piece)
			continue
		}
		if strings.TrimSpace(piece) != "" {
			// A column's name may itself hold a semicolon.
			predictors = append(predictors, piece)
		}
	}
	var err error
	switch list := strings.TrimSpace(strings.Join(predictors, ";")); {
	case strings.Trim(text, "; ") == "":
		return s, fmt.Errorf("It is empty. For the intercept alone, write %s.", models.NoPredictors)
	case list != "" && s.Formula != shared.Formula:
		return s, fmt.Errorf("It has a formula, so %s can be neither its predictors nor a setting. %s", words.Quoted(list), listOwnSettings())
	case list != "" && s.Formula != "" && !isOneSided(s.Formula):
		s.Formula, err = replacePredictors(table, s, list)
	case list == models.NoPredictors && s.Covariates != nil:
		s.Formula = "~ 1"
	case list != "" && s.Covariates != nil:
		s.Formula = "~ " + strings.ReplaceAll(list, ",", " + ")
	case list != "":
		s.Predictors = settings.List{list}
	}
	return s, cmp.Or(err, checkCandidate(table, s))
}

// splitCandidate cuts at the semicolons, but not at those in a formula's quoted names.
func splitCandidate(text string) []string {
	quoted := false
	return strings.FieldsFunc(text, func(r rune) bool {
		quoted = quoted != (r == '`' && strings.Contains(text, "~"))
		return r == ';' && !quoted
	})
}

func isOneSided(formula string) bool { return strings.HasPrefix(strings.TrimSpace(formula), "~") }

// replacePredictors writes a list of columns, or terms, in place of a shared formula's own. Its group terms and offsets stay.
func replacePredictors(table *datasets.Table, s settings.Settings, list string) (string, error) {
	formula, err := models.ReadFormula(table, models.Spec{Formula: s.Formula})
	if err != nil {
		return "", err
	}
	var terms []models.Term
	columns, notColumns := table.FindAll(list)
	for _, column := range columns {
		terms = append(terms, models.Term{Text: models.QuoteName(column.Name)})
	}
	if list == models.NoPredictors {
		terms = nil
	} else if notColumns != nil {
		terms = []models.Term{{Text: strings.ReplaceAll(list, ",", " + ")}}
	}
	return formula.With(append(terms, slices.DeleteFunc(formula.Terms, advice.IsPredictor)...)), nil
}

func listOwnSettings() string {
	var own []string
	for _, d := range ownSettings() {
		own = append(own, d.Flag())
	}
	return fmt.Sprintf("After its predictors and a semicolon, a candidate can set %s.", strings.Join(own, ", "))
}

// checkCandidate finds slips of typing, which refuse a comparison. Whatever else is wrong fails one candidate only.
func checkCandidate(table *datasets.Table, s settings.Settings) error {
	if s.Formula != "" && !isOneSided(s.Formula) {
		if _, err := models.ReadFormula(table, models.Spec{Formula: s.Formula}); err != nil {
			return err
		}
	} else if _, err := table.FindAll(s.Predictors...); err != nil && !interceptOnly(s) {
		if strings.Contains(strings.Join(s.Predictors, ""), "=") {
			return fmt.Errorf("%w %s", err, listOwnSettings())
		}
		return err
	}
	if _, known := modelInfo(s.Model); !known && s.Model != "" {
		return fmt.Errorf("There is no model %s. The models are %s.", words.Quoted(s.Model), strings.Join(settings.Named("model").Values(), ", "))
	}
	_, err := s.Spec()
	return err
}

// candidateText writes the settings that are a model's own, as parseCandidate reads them.
func candidateText(s settings.Settings) string {
	var pieces []string
	if len(s.Predictors) > 0 {
		pieces = append(pieces, strings.Join(s.Predictors, ","))
	}
	for _, d := range ownSettings() {
		for _, text := range s.Texts(d) {
			pieces = append(pieces, d.Flag()+"="+text)
		}
	}
	return strings.Join(pieces, "; ")
}

func candidateFault(text string, err error) error {
	return fault.Setting("candidate", "Candidate %s: %v", words.Quoted(text), err)
}
