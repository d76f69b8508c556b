package compare

import (
	"fmt"
	"slices"
	"strings"

	"sandwich/datasets"
	"sandwich/inference"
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
	for piece := range strings.SplitSeq(text, ";") {
		key, value, assigns := strings.Cut(piece, "=")
		key = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(key)), "_", "-")
		d := settings.Named(key)
		_, notColumns := table.FindAll(piece)
		switch {
		case notColumns == nil, d == nil:
		case d.Shared != "" && assigns:
			return s, fmt.Errorf("Evidences of %s cannot be compared. Set %s once, for all the candidates.", d.Shared, key)
		case d.Own && (assigns || d.Value == ""):
			if !assigns {
				value = "true"
			}
			if err := s.Set(d, strings.TrimSpace(value)); err != nil {
				return s, fmt.Errorf("%s cannot be %s: %w.", key, words.Quoted(value), err)
			}
			continue
		}
		if strings.TrimSpace(piece) != "" {
			// A column's name may itself hold a semicolon.
			predictors = append(predictors, piece)
		}
	}
	if list := strings.TrimSpace(strings.Join(predictors, ";")); list != "" {
		s.Predictors = settings.List{list}
	} else if strings.Trim(text, "; ") == "" {
		return s, fmt.Errorf("It is empty. For the intercept alone, write %s.", models.NoPredictors)
	}
	return s, checkCandidate(table, s)
}

// checkCandidate finds slips of typing, which refuse a comparison. Whatever else is wrong fails one candidate only.
func checkCandidate(table *datasets.Table, s settings.Settings) error {
	if _, err := table.FindAll(s.Predictors...); err != nil && !interceptOnly(s) {
		if strings.Contains(strings.Join(s.Predictors, ""), "=") {
			var own []string
			for _, d := range ownSettings() {
				own = append(own, d.Flag())
			}
			return fmt.Errorf("%w After its predictors and a semicolon, a candidate can set %s.", err, strings.Join(own, ", "))
		}
		return err
	}
	if _, known := modelInfo(s.Model); !known && s.Model != "" {
		return fmt.Errorf("There is no model %s. The models are %s.", words.Quoted(s.Model), strings.Join(settings.Named("model").Values(), ", "))
	}
	_, err := s.Spec()
	return err
}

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
	s.Model = model.Name
	if model.Outcome == models.Points && interceptOnly(s) {
		s.SignalSD, s.LengthScale, s.Kernel = new(0.0), nil, ""
	}
	return s.Without(func(d *settings.Setting) bool { return !d.AppliesTo(model) })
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

// checkNameable refuses a predictor whose name would be read as the intercept-only model.
func checkNameable(predictors []string) error {
	if slices.Contains(predictors, models.NoPredictors) {
		return fault.Setting("predictors", "A column is named %s, which in a comparison means no predictors. Rename it in the file, or leave it out.", words.Quoted(models.NoPredictors))
	}
	return nil
}

// candidate is one model of a comparison, and what is known of its evidence.
type candidate struct {
	info models.Info
	// settings list the predictors in the table's order, and predictors as the user did.
	settings   settings.Settings
	predictors []string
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

func newCandidate(table *datasets.Table, info models.Info, s settings.Settings, predictors []string) *candidate {
	c := &candidate{info: info, settings: s, predictors: []string{}}
	if info.Outcome != models.Points {
		c.settings.Predictors = nil
		if !slices.Equal(predictors, []string{models.NoPredictors}) {
			c.predictors = append(c.predictors, predictors...)
		}
		for _, column := range table.Columns {
			if slices.Contains(c.predictors, column.Name) {
				c.settings.Predictors = append(c.settings.Predictors, column.Name)
			}
		}
		if len(c.predictors) == 0 {
			c.settings.Predictors = settings.List{models.NoPredictors}
		}
	}
	c.key = candidateText(withoutDefaults(info, c.settings))
	return c
}

func withoutDefaults(model models.Info, s settings.Settings) settings.Settings {
	if settings.Or(s.PriorMean, 0) == 0 {
		s.PriorMean = nil
	}
	// A count's default prior is wider on the intercept, so there an sd of 1 is not the default.
	if settings.Or(s.PriorSD, 1) == 1 && model.Outcome != models.Count {
		s.PriorSD = nil
	}
	if s.Kernel == defaultKernel {
		s.Kernel = ""
	}
	return s
}

var defaultKernel = models.Kernels()[0]

func (c *candidate) constantIntensity() bool {
	return c.info.Outcome == models.Points && settings.Or(c.settings.SignalSD, 1) == 0
}

// appendNew appends the items that the list does not have yet.
func appendNew(list []string, items ...string) []string {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

func candidateFault(text string, err error) error {
	return fault.Setting("candidate", "Candidate %s: %v", words.Quoted(text), err)
}
