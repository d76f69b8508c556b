package analysis

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// ownSettings are those in which candidates may differ, beside their predictors.
var ownSettings = []string{"model", "prior-sd", "prior-mean", "no-standardize", "exposure", "positive", "kernel", "length-scale", "signal-sd", "grid", "mean"}

// sharedSettings choose the data, and say why a candidate cannot have its own.
var sharedSettings = map[string]string{
	"response": "different responses", "where": "different rows",
	"window": "different windows", "x": "different coordinates", "y": "different coordinates",
}

func flagNamed(name string) Flag {
	return AnalysisFlags[slices.IndexFunc(AnalysisFlags, func(f Flag) bool { return f.Name == name })]
}

// parseCandidate lays a candidate such as "a,b; model=logit; prior-sd=5" over the shared settings.
func parseCandidate(table *datasets.Table, shared Settings, text string) (Settings, error) {
	s := shared
	var predictors []string
	for piece := range strings.SplitSeq(text, ";") {
		key, value, assigns := strings.Cut(piece, "=")
		key = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(key)), "_", "-")
		_, notColumns := table.FindAll(piece)
		switch {
		case notColumns == nil:
		case sharedSettings[key] != "" && assigns:
			return s, fmt.Errorf("Evidences of %s cannot be compared. Set %s once, for all the candidates.", sharedSettings[key], key)
		case slices.Contains(ownSettings, key) && (assigns || flagNamed(key).Value == ""):
			if !assigns {
				value = "true"
			}
			// Set would write through a pointer that the shared settings hold too.
			s.field(flagNamed(key)).SetZero()
			if err := s.Set(flagNamed(key), strings.TrimSpace(value)); err != nil {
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
		s.Predictors = List{list}
	} else if strings.Trim(text, "; ") == "" {
		return s, fmt.Errorf("It is empty. For the intercept alone, write %s.", models.NoPredictors)
	}
	return s, s.checkCandidate(table)
}

// checkCandidate finds slips of typing, which refuse a comparison. Whatever else is wrong fails one candidate only.
func (s Settings) checkCandidate(table *datasets.Table) error {
	if _, err := table.FindAll(s.Predictors...); err != nil && !s.interceptOnly() {
		if strings.Contains(strings.Join(s.Predictors, ""), "=") {
			return fmt.Errorf("%w After its predictors and a semicolon, a candidate can set %s.", err, strings.Join(ownSettings, ", "))
		}
		return err
	}
	if _, known := modelInfo(s.Model); !known && s.Model != "" {
		return fmt.Errorf("There is no model %s. The models are %s.", words.Quoted(s.Model), modelNames())
	}
	_, err := s.modelSpec()
	return err
}

func (s Settings) interceptOnly() bool {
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
func (s Settings) trimmedFor(model models.Info) Settings {
	s.Model = model.Name
	if model.Outcome == models.Points && s.interceptOnly() {
		s.SignalSD, s.LengthScale, s.Kernel = new(0.0), nil, ""
	}
	for _, name := range s.unused(model) {
		s.field(flagNamed(strings.ReplaceAll(name, " ", "-"))).SetZero()
	}
	return s
}

// candidateText writes the settings that are a model's own, as parseCandidate reads them.
func (s Settings) candidateText() string {
	var pieces []string
	if len(s.Predictors) > 0 {
		pieces = append(pieces, strings.Join(s.Predictors, ","))
	}
	for _, name := range ownSettings {
		for _, text := range flagTexts(flagNamed(name), s.field(flagNamed(name))) {
			pieces = append(pieces, name+"="+text)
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

// candidate is one model of a comparison.
type candidate struct {
	info models.Info
	// settings list the predictors in the table's order, and predictors as the user did.
	settings   Settings
	predictors []string
	// key is the same for two spellings of one model. It seeds the fit, so that the order of candidates changes nothing.
	key   string
	label string
	// failure is why the model cannot be fitted.
	failure error
}

func newCandidate(table *datasets.Table, info models.Info, s Settings, predictors []string) *candidate {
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
			c.settings.Predictors = List{models.NoPredictors}
		}
	}
	c.key = c.settings.withoutDefaults(info).candidateText()
	return c
}

func (s Settings) withoutDefaults(model models.Info) Settings {
	if valueOr(s.PriorMean, 0) == 0 {
		s.PriorMean = nil
	}
	// A count's default prior is wider on the intercept, so there an sd of 1 is not the default.
	if valueOr(s.PriorSD, 1) == 1 && model.Outcome != models.Count {
		s.PriorSD = nil
	}
	if s.Kernel == defaultKernel {
		s.Kernel = ""
	}
	return s
}

var defaultKernel = models.Kernels()[0]

func (c *candidate) constantIntensity() bool {
	return c.info.Outcome == models.Points && valueOr(c.settings.SignalSD, 1) == 0
}

// traits describe a candidate's settings in words. One that does not apply is empty.
func (c *candidate) traits() []string {
	s, kernel := c.settings, c.info.Kernel && !c.constantIntensity()
	when := func(applies bool, text string) string {
		if applies {
			return text
		}
		return ""
	}
	number := func(name string, value *float64, otherwise string) string {
		if value == nil {
			return otherwise
		}
		return fmt.Sprintf("%s %.6g", name, *value)
	}
	priorSD := cmp.Or(when(c.info.Outcome == models.Count, "default prior"), "prior sd 1")
	return []string{
		c.info.Name,
		when(!c.info.Kernel, number("prior sd", s.PriorSD, priorSD)),
		when(!c.info.Kernel, number("prior mean", s.PriorMean, "prior mean 0")),
		when(c.info.Outcome != models.Points, cmp.Or(when(s.NoStandardize, "not standardised"), "standardised")),
		when(c.info.Outcome == models.Count, cmp.Or(when(s.Exposure != "", "per "+string(s.Exposure)), "no exposure")),
		when(s.Positive != "", "predicts "+string(s.Positive)),
		when(kernel, cmp.Or(s.Kernel, defaultKernel)+" kernel"),
		when(kernel, number("length", s.LengthScale, "best length")),
		when(kernel, number("signal sd", s.SignalSD, "best signal sd")),
		when(kernel && len(s.Grid) > 0, "grid "+strings.Join(flagTexts(flagNamed("grid"), s.field(flagNamed("grid"))), "")),
		when(c.info.Outcome == models.Points, number("mean", s.Mean, "default mean")),
	}
}

// labelCandidates names each by what sets it apart from the others.
func labelCandidates(candidates []*candidate) {
	traits := make([][]string, len(candidates))
	example, varies := map[int]string{}, map[int]bool{}
	var union []string
	for i, c := range candidates {
		traits[i] = c.traits()
		for j, trait := range traits[i] {
			example[j] = cmp.Or(example[j], trait)
			varies[j] = varies[j] || (trait != "" && trait != example[j])
		}
		if c.failure == nil {
			union = appendNew(union, c.predictors...)
		}
	}
	// A baseline beside them does not make the others' predictors worth listing.
	predictorsVary := slices.ContainsFunc(candidates, func(c *candidate) bool {
		return len(c.predictors) > 0 && !slices.Equal(slices.Sorted(slices.Values(c.predictors)), slices.Sorted(slices.Values(union)))
	})
	used := map[string]int{}
	for i, c := range candidates {
		var own []string
		for j, trait := range traits[i] {
			if varies[j] && trait != "" {
				own = append(own, trait)
			}
		}
		details := strings.Join(own, ", ")
		switch {
		case details == "":
			c.label = c.subject(union)
		case predictorsVary || c.constantIntensity() || len(c.predictors) < len(union):
			c.label = c.subject(union) + " (" + details + ")"
		case details == c.info.Name:
			c.label = c.info.Title
		default:
			c.label = details
		}
		if used[c.label]++; used[c.label] > 1 {
			c.label += fmt.Sprintf(" #%d", used[c.label])
		}
	}
}

// subject names a candidate by its predictors. A long list is told by what it lacks of them all.
func (c *candidate) subject(all []string) string {
	const mostLacking, longest = 4, 64
	listed := strings.Join(c.predictors, " + ")
	lacking := slices.DeleteFunc(slices.Clone(all), func(name string) bool { return slices.Contains(c.predictors, name) })
	switch count := len(c.predictors); {
	case c.constantIntensity():
		return "constant intensity"
	case c.info.Outcome == models.Points:
		return "varying intensity"
	case count == 0:
		return "intercept only"
	case count <= mostLacking || (count <= MaxSubsetPredictors && len(listed) <= longest):
		return listed
	case len(lacking) == 0:
		return fmt.Sprintf("all %s predictors", words.Grouped(count))
	case len(lacking) <= mostLacking:
		return "all but " + words.List(lacking)
	case count <= MaxSubsetPredictors:
		return listed
	default:
		return fmt.Sprintf("%s + %s more", strings.Join(c.predictors[:mostLacking], " + "), words.Grouped(count-mostLacking))
	}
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
