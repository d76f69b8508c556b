package compare

import (
	"cmp"
	"slices"
	"strings"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models"
)

func interceptOnly(s settings.Settings) bool {
	return strings.TrimSpace(strings.Join(s.Predictors, ",")) == models.NoPredictors
}

func modelInfo(name string) (models.Info, bool) {
	for _, info := range models.List() {
		if strings.EqualFold(info.Name, name) {
			return info, true
		}
	}
	return models.Info{}, false
}

// trimmedFor drops the settings that a model does not use, which it inherited for the sake of other candidates.
func trimmedFor(model models.Info, s settings.Settings) settings.Settings {
	if model.Outcome == models.Points && interceptOnly(s) {
		s.SignalSD, s.LengthScale, s.Kernel = new(0.0), nil, ""
		if s.Formula != "" {
			s.Formula = "~ 1"
		}
	}
	return s.For(model)
}

// checkNameable refuses a predictor whose name would be read as the intercept-only model.
func checkNameable(p *fit.Plan) error {
	if p.Settings.Formula == "" && slices.ContainsFunc(p.Data.Formula.Terms, func(term models.Term) bool { return term.Text == models.NoPredictors }) {
		return fault.Setting("predictors", "A column is named %s, which in a comparison means no predictors. Rename it in the file, or leave it out.", words.Quoted(models.NoPredictors))
	}
	return nil
}

// candidate is one model of a comparison, and what is known of its evidence.
type candidate struct {
	info     models.Info
	settings settings.Settings
	// formula is nil for points without one, and for a candidate that has no sound one. Its terms are in the user's order.
	formula *models.Formula
	// logPrior is its weight among the subsets.
	logPrior float64
	// key is the same for two spellings of one model. It seeds the fit, so that the order of candidates changes nothing.
	key   string
	label string
	// failure is why the model cannot be fitted.
	failure error

	measurement
	// duplicateOf is an earlier candidate with the same model, whose measurements this one shares.
	duplicateOf *candidate
	// effort is the last that was spent, even if an earlier measurement was kept.
	effort effort
	// live is the sandwich of a first fit while it runs.
	live *inference.Update
}

func newCandidate(table *datasets.Table, info models.Info, s settings.Settings, formula *models.Formula) *candidate {
	c := &candidate{info: info, settings: s, formula: formula}
	canonical := s
	switch terms := slices.Clone(c.terms()); {
	case formula == nil:
	case s.Formula != "":
		slices.SortFunc(terms, func(a, b models.Term) int { return strings.Compare(a.Text, b.Text) })
		canonical = s.WithTerms(formula, terms)
	default:
		place := func(term models.Term) int {
			return slices.IndexFunc(table.Columns, func(column *datasets.Column) bool { return column.Name == term.Variables[0].Column })
		}
		slices.SortFunc(terms, func(a, b models.Term) int { return place(a) - place(b) })
		c.settings = s.WithTerms(formula, terms)
		canonical = c.settings
	}
	c.key = candidateText(withoutDefaults(info, canonical))
	return c
}

func (c *candidate) terms() []models.Term {
	if c.formula == nil {
		return nil
	}
	return c.formula.Terms
}

// predictors are the columns behind its effects and smooths.
func (c *candidate) predictors() []string {
	columns := []string{}
	for _, term := range c.terms() {
		for _, variable := range term.Variables {
			if advice.IsPredictor(term) && variable.Column != "" {
				columns = appendNew(columns, variable.Column)
			}
		}
	}
	return columns
}

// countPredictors counts its effects and smooths.
func (c *candidate) countPredictors() (count int) {
	for _, term := range c.terms() {
		if advice.IsPredictor(term) {
			count++
		}
	}
	return count
}

// nameOf is a term as a label shows it: a column goes by its own name, with no quoting.
func nameOf(term models.Term) string {
	if v := term.Variables[0]; term.Text == models.QuoteName(v.Column) {
		return v.Column
	}
	return term.Text
}

// wideIntercept says that the model has a default prior which no single sd reproduces.
func wideIntercept(model models.Info, s settings.Settings) bool {
	return model.Outcome == models.Count && model.Indicators && s.Formula == "" && cmp.Or(s.Prior, settings.Indicators) == settings.Indicators
}

func withoutDefaults(model models.Info, s settings.Settings) settings.Settings {
	if settings.Or(s.PriorMean, 0) == 0 {
		s.PriorMean = nil
	}
	if s.Prior == settings.Indicators {
		s.Prior = ""
	}
	if settings.Or(s.PriorSD, 1) == 1 && !wideIntercept(model, s) {
		s.PriorSD = nil
	}
	if s.Kernel == defaultKernel {
		s.Kernel = ""
	}
	return s
}

var defaultKernel = models.Kernels()[0]

// lacksField says that a map has no Gaussian process.
func (c *candidate) lacksField() bool {
	return c.info.Outcome == models.Points && settings.Or(c.settings.SignalSD, 1) == 0
}

func (c *candidate) constantIntensity() bool { return c.lacksField() && len(c.terms()) == 0 }

// appendNew appends the items that the list does not have yet.
func appendNew(list []string, items ...string) []string {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}
