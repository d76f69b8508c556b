package advice

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// fileCheck holds a model up against what the reader doubted in its file.
type fileCheck struct {
	kind  settings.Kind
	table *datasets.Table
	// s is resolved.
	s    settings.Settings
	data *models.Data
}

// onFile warns of the doubts about a file that bear on a model of it.
func onFile(kind settings.Kind, table *datasets.Table, s settings.Settings, data *models.Data) (warnings []Warning) {
	f := fileCheck{kind, table, s, data}
	for _, doubt := range table.Doubts {
		if f.bearsOnModel(doubt) {
			warnings = append(warnings, OnDoubt(kind, s, doubt))
		}
	}
	if data.Pattern == nil {
		warnings = append(warnings, f.onDesign()...)
	}
	return warnings
}

// fileWarning ends a warning with its remedy's flags, for those who have no button.
func fileWarning(remedy *Remedy, format string, args ...any) Warning {
	text := fmt.Sprintf(format, args...)
	if remedy != nil {
		text += fmt.Sprintf(" %s (%s).", remedy.Label, remedy.Flags)
	}
	return Warning{Text: text, Topic: File, Remedy: remedy}
}

func (f fileCheck) bearsOnModel(doubt datasets.Doubt) bool {
	filters := slices.ContainsFunc(f.s.Where, func(condition string) bool { return strings.HasPrefix(condition, doubt.Column) })
	if doubt.Column != "" && !filters && !f.uses(doubt.Column) {
		return false
	}
	// A filter may have left out all of the rows in doubt.
	switch remedy := doubt.Remedy; {
	case remedy == nil:
	case remedy.Setting == "where":
		kept, _ := f.table.Where(remedy.Value)
		return slices.ContainsFunc(f.data.Rows, func(row int) bool {
			_, isKept := slices.BinarySearch(kept, row)
			return !isKept
		})
	case remedy.Setting == "missing":
		c, _ := f.table.Find(doubt.Column)
		codes := strings.Split(strings.TrimPrefix(remedy.Value, c.Name+"="), ",")
		return slices.ContainsFunc(codes, func(code string) bool {
			value, _ := c.Value(code)
			return slices.ContainsFunc(f.data.Rows, func(row int) bool { return c.Values[row] == value })
		})
	}
	return true
}

func (f fileCheck) uses(column string) bool {
	return column == f.data.Spec.X || column == f.data.Spec.Y || column == f.data.Spec.By || f.data.Formula != nil && slices.Contains(f.data.Formula.Columns, column)
}

// OnDoubt makes a warning of a doubt. Its remedy is the run with the setting that the reader offers.
func OnDoubt(kind settings.Kind, s settings.Settings, doubt datasets.Doubt) Warning {
	offer := doubt.Remedy
	if offer == nil {
		return fileWarning(nil, "%s", doubt.Text)
	}
	remedy := NewRemedy(offer.Label, kind, s, func(s *settings.Settings) {
		switch offer.Setting {
		case "missing":
			s.Missing = append(slices.Clip(s.Missing), offer.Value)
		case "interpret":
			s.Interpret = append(slices.Clip(s.Interpret), offer.Value)
		case "where":
			s.Where = append(slices.Clip(s.Where), offer.Value)
		case "skip_hidden":
			s.SkipHidden = true
		}
	})
	return fileWarning(remedy, "%s", doubt.Text)
}

// onDesign warns of the columns whose part in the study the model mistakes or ignores.
func (f fileCheck) onDesign() (warnings []Warning) {
	formula := f.data.Formula
	response, err := f.table.Find(formula.Response.Column)
	if err != nil {
		return nil
	}
	var frequency, total, failures, ending *datasets.Column
	if formula.Weights == nil && formula.Trials == nil && formula.Failures == nil && f.data.Offset == nil {
		frequency, total = datasets.Weights(f.table, response), datasets.Trials(f.table, response)
		if total == nil && f.data.Info.Outcome == models.Count {
			total = findColumn(f.table, func(c *datasets.Column) bool { return caps(c, response, f.data.Rows) })
		}
		failures = failuresOf(f.table, response)
	}
	if formula.Status == nil {
		ending = endingOf(f.table, response)
	}
	var groupings []*datasets.Column
	for _, c := range f.table.Columns {
		name := words.Quoted(c.Name)
		switch {
		case c == response:
		case !f.uses(c.Name) && slices.Contains(f.data.Spec.Complete, c.Name):
			// Another candidate of the comparison uses it, and is warned if it does so wrongly.
		case c == total && formula.Response.Function == "":
			warnings = append(warnings, fileWarning(f.rewrite("Model successes out of "+c.Name, "", c, "trials"),
				"%s never passes %s, so it looks like successes out of that total. The model does not take it so, and a row with more trials looks like one with a larger effect.", words.Quoted(response.Name), name))
		case c == failures && total == nil && formula.Response.Function == "":
			warnings = append(warnings, fileWarning(f.rewrite("Model successes beside "+c.Name, "", c, "cbind"),
				"%s and %s look like successes and failures. The model does not take them so, and a row with more trials looks like one with a larger effect.", words.Quoted(response.Name), name))
		case c == ending:
			warnings = append(warnings, f.onCensoring(response, c)...)
		case c == frequency && total == nil:
			warnings = append(warnings, fileWarning(f.rewrite("Weight the rows by "+c.Name, f.s.Model, c, "weights"),
				"%s looks like the number of cases that each row stands for, but the model counts each row once.", name))
		case c.Role == datasets.Grouping && (!f.uses(c.Name) || f.isSlope(c)):
			groupings = append(groupings, c)
		case !f.isSlope(c):
		case c.Role == datasets.Sequence:
			warnings = append(warnings, fileWarning(leaveOut(f.kind, f.s, formula, c.Name),
				"%s runs 1, 2, 3 down the rows, and is used as a predictor. That suits a time, but not a row number.", name))
		case c.Role == datasets.Codes || f.zigzags(c):
			warnings = append(warnings, fileWarning(NewRemedy("Treat "+c.Name+" as a category", f.kind, f.s, func(s *settings.Settings) { s.Categories = append(slices.Clip(s.Categories), c.Name) }),
				"The numbers in %s look like codes for groups, but the model fits one straight line through them.", name))
		}
	}
	return append(warnings, f.onGroupings(groupings)...)
}

// onCensoring warns of times that are taken as exact, though a column says that they ended in different ways.
func (f fileCheck) onCensoring(times, ending *datasets.Column) []Warning {
	if !slices.ContainsFunc(f.data.Rows, func(row int) bool { return ending.Values[row] != ending.Values[f.data.Rows[0]] }) {
		return nil
	}
	const doubt = "%s seems to say how each %s ended, but the model takes them all as events. If some were cut short, it makes the times too short."
	if statusOf(f.table, times) == nil {
		return []Warning{fileWarning(nil, doubt+" A column with 1 for an event and 0 for the rest can go in the formula: Surv(%s, event).", words.Quoted(ending.Name), words.Quoted(times.Name), models.QuoteName(times.Name))}
	}
	return []Warning{fileWarning(f.rewrite("Censor the times by "+ending.Name, "", ending, "Surv"), doubt, words.Quoted(ending.Name), words.Quoted(times.Name))}
}

// onGroupings warns of the one grouping that the model most needs. The others are often nested in it.
func (f fileCheck) onGroupings(groupings []*datasets.Column) []Warning {
	// The column's name and shape already suggest repeated measures, so a slight likeness is enough.
	const slight = 0.2
	var neediest *datasets.Column
	least := slight
	for _, c := range groupings {
		chance := 0.0
		if !f.isSlope(c) {
			chance = f.groupMeans(c).chanceOfSpread()
		}
		if chance < least && !f.isCovered(c) {
			neediest, least = c, chance
		}
	}
	if neediest == nil {
		return nil
	}
	mistake := "takes them as independent, so its intervals and Bayes factors can be far off"
	if f.isSlope(neediest) {
		mistake = "fits a straight line through its numbers"
	}
	warning := fileWarning(f.rewrite("Give each "+neediest.Name+" its own intercept", f.s.Model, neediest, ""),
		"Several rows share each value of %s, as repeated measures of one subject or cluster do, but the model %s.", words.Quoted(neediest.Name), mistake)
	if !f.isSlope(neediest) {
		warning.lacks = "(1 | " + models.QuoteName(neediest.Name) + ")"
	}
	return []Warning{warning}
}

// isSlope reports whether a column enters the model as a plain number.
func (f fileCheck) isSlope(c *datasets.Column) bool {
	return c.Kind == datasets.Number && slices.ContainsFunc(f.data.Formula.Terms, func(term models.Term) bool {
		return term.Kind == models.EffectTerm && len(term.Variables) == 1 && term.Variables[0].Column == c.Name && term.Variables[0].Function == ""
	})
}

// isCovered reports whether a category or group term of the model already tells a grouping's groups apart.
func (f fileCheck) isCovered(grouping *datasets.Column) bool {
	return slices.ContainsFunc(f.data.Formula.Terms, func(term models.Term) bool {
		c, err := f.table.Find(term.Variables[0].Column)
		return err == nil && c != grouping && !f.isSlope(c) && term.Kind != models.SmoothTerm && fixes(c, grouping, f.data.Rows)
	})
}

// rewrite is the run in which a column is the response's trials, weights, failures or status or, with no function, a group term.
// It is nil if that model cannot be fitted.
func (f fileCheck) rewrite(label, model string, c *datasets.Column, function string) *Remedy {
	formula := *f.data.Formula
	terms := slices.DeleteFunc(slices.Clone(formula.Terms), func(term models.Term) bool {
		return slices.ContainsFunc(term.Variables, func(v models.Variable) bool { return v.Column == c.Name })
	})
	switch name := models.QuoteName(c.Name); {
	case function == "":
		terms = append(terms, models.Term{Text: "(1 | " + name + ")", Kind: models.GroupTerm})
	case function == "cbind" || function == "Surv":
		formula.Left = function + "(" + models.QuoteName(formula.Response.Column) + ", " + name + ")" + strings.TrimPrefix(formula.Left, formula.Response.Text)
	case strings.Contains(formula.Left, " | "):
		formula.Left += " + " + function + "(" + name + ")"
	default:
		formula.Left += " | " + function + "(" + name + ")"
	}
	remedy := NewRemedy(label, f.kind, f.s, func(s *settings.Settings) {
		*s = s.WithFormula(formula.With(terms))
		// These belong to a model without a formula.
		s.Model, s.PriorMean, s.NoStandardize = model, nil, false
		if s.Prior == settings.Indicators || model != f.s.Model {
			s.Prior = ""
		}
	})
	if _, err := prepare(f.table, remedy.Settings); err != nil {
		return nil
	}
	return remedy
}

// zigzags reports whether the response plainly rises and falls across a few
// whole numbers, as it does across codes, whatever they are called.
func (f fileCheck) zigzags(c *datasets.Column) bool {
	const mostCodes, plainly = 8, 4.0
	if !isPositive(c) {
		return false
	}
	if levels := levelsOf(c); levels < 3 || levels > mostCodes {
		return false
	}
	g := f.groupMeans(c)
	n := len(g.groups)
	if n < 3 || g.groups[0].value != 1 || g.groups[n-1].value != float64(n) || f.data.Offset != nil || f.data.Formula.Trials != nil {
		return false
	}
	var rises, falls bool
	for i, group := range g.groups[1:] {
		before := g.groups[i]
		z := (group.mean - before.mean) / math.Sqrt(g.within*(1/group.rows+1/before.rows))
		rises, falls = rises || z > plainly, falls || z < -plainly
	}
	return rises && falls
}
