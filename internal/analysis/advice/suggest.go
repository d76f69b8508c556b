package advice

import (
	"fmt"
	"slices"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// Suggestion is where an analysis of a table might start.
type Suggestion struct {
	Settings settings.Settings
	// Notes say why a column is left out, or has the part that it has.
	Notes    []string
	response string
}

const (
	// mostMissing is the share of the rows that a suggested predictor may cost.
	mostMissing = 0.3
	// mostGroupings keeps a first fit quick.
	mostGroupings = 3
	// Among more columns than mostCompared, comparing each pair would keep the form waiting.
	mostCompared = 50
)

// Suggest fills in what settings leave open: a map, or else a formula and its family under the effects prior.
func Suggest(table *datasets.Table, s settings.Settings) Suggestion {
	suggestion := Suggestion{Settings: s}
	if mapped, ok := suggestMap(table, s); ok {
		return Suggestion{Settings: mapped}
	}
	if s.Formula != "" {
		suggestion.complete(table, s)
		return suggestion
	}
	rows, err := table.Where(s.Where...)
	predictors, _ := table.FindAll(s.Predictors...)
	response := chooseResponse(table, predictors)
	if s.Response != "" {
		response, _ = table.Find(string(s.Response))
	}
	if err != nil || response == nil {
		return suggestion
	}
	suggestion.response = response.Name
	d := &draft{table: table, rows: rows, response: response, taken: []*datasets.Column{response}}
	left, offset := d.leftSide(s)
	groups := d.groupTerms()
	effects := d.effects(predictors, len(s.Predictors) > 0)
	if suggestion.Notes = d.notes; len(effects) == 0 {
		effects = []string{"1"}
	}
	// Not every family takes group terms, or all that the left side brings.
	for _, formula := range []string{
		left + " ~ " + strings.Join(slices.Concat(effects, groups, offset), " + "),
		left + " ~ " + strings.Join(slices.Concat(effects, offset), " + "),
		models.QuoteName(response.Name) + " ~ " + strings.Join(effects, " + "),
	} {
		if suggestion.complete(table, s.WithFormula(formula)) {
			break
		}
	}
	return suggestion
}

// complete adds the family and its prior to settings that have a formula, and reports whether they can be fitted.
func (g *Suggestion) complete(table *datasets.Table, s settings.Settings) bool {
	data, err := prepare(table, s)
	if g.Settings = s; err == nil {
		g.Settings = Resolved(s, data)
		g.Settings.Formula, g.Settings.Grid = s.Formula, s.Grid
	}
	return err == nil
}

// draft is a formula as it is put together.
type draft struct {
	table    *datasets.Table
	rows     []int
	response *datasets.Column
	// taken are the columns that have a part already, and groupings those whose part is a group term.
	taken, groupings []*datasets.Column
	notes            []string
}

func (d *draft) note(column *datasets.Column, format string, args ...any) {
	d.notes = append(d.notes, words.Quoted(column.Name)+" "+fmt.Sprintf(format, args...)+".")
}

// take gives a column a part, and returns its name for the formula.
func (d *draft) take(column *datasets.Column) string {
	d.taken = append(d.taken, column)
	return models.QuoteName(column.Name)
}

// leftSide writes the response with its trials, censoring or weights, and any offset that its exposure makes.
func (d *draft) leftSide(s settings.Settings) (left string, offset []string) {
	left = models.QuoteName(d.response.Name)
	var extras []string
	exposure, _ := d.table.Find(string(s.Exposure))
	if s.Exposure == "" {
		exposure = exposureOf(d.table, d.response)
	}
	if total := datasets.Trials(d.table, d.response); total != nil && total != exposure {
		extras = append(extras, "trials("+d.take(total)+")")
		d.note(total, "is taken for the number of trials")
	} else if failures := failuresOf(d.table, d.response); failures != nil && exposure == nil {
		left = "cbind(" + left + ", " + d.take(failures) + ")"
		d.note(failures, "is taken for the number of failures")
	} else if status := statusOf(d.table, d.response); status != nil {
		left = "Surv(" + left + ", " + d.take(status) + ")"
		d.note(status, "is taken to say which times ended in the event: its larger value")
	} else if exposure != nil {
		offset = []string{"offset(log(" + d.take(exposure) + "))"}
	}
	if frequency := datasets.Weights(d.table, d.response); frequency != nil && !slices.Contains(d.taken, frequency) {
		extras = append(extras, "weights("+d.take(frequency)+")")
		d.note(frequency, "is taken for the number of cases in each row")
	}
	if len(extras) > 0 {
		left += " | " + strings.Join(extras, " + ")
	}
	return left, offset
}

func (d *draft) groupTerms() (terms []string) {
	for _, column := range d.table.Columns {
		// With one value of the response in each group, nothing is left to vary within it.
		if slices.Contains(d.taken, column) || len(terms) == mostGroupings || (column.Role != datasets.Grouping && !d.nests(column)) || d.whyLeftOut(column) != "" {
			continue
		}
		terms = append(terms, "(1 | "+d.take(column)+")")
		d.groupings = append(d.groupings, column)
		d.note(column, "groups the rows, so each of its values gets an intercept of its own")
	}
	return terms
}

// nests reports whether a column labels many batches of rows, each of which has one value of a coarser category.
func (d *draft) nests(column *datasets.Column) bool {
	const fewestBatches = 8
	return column.LeftOut == "" && levelsOf(column) >= fewestBatches && isLabel(column) && !calledStep(column) &&
		slices.ContainsFunc(d.table.Columns[:min(len(d.table.Columns), mostCompared)], func(other *datasets.Column) bool {
			return other.Kind != datasets.Number && other != d.response && other.Role != datasets.Grouping && levelsOf(other) < fewestBatches && fixes(column, other, d.rows)
		})
}

// effects writes the predictors that were named, or else those that are worth having.
func (d *draft) effects(predictors []*datasets.Column, named bool) (terms []string) {
	if !named {
		predictors = d.table.Columns
	}
	for _, column := range predictors {
		if slices.Contains(d.taken, column) || (!named && (column.LeftOut != "" || column.Role == datasets.ID || column.Role == datasets.Grouping)) {
			continue
		}
		if why := d.whyLeftOut(column); why != "" && !named {
			d.note(column, "is left out: %s", why)
		} else if column.Role == datasets.Codes {
			terms = append(terms, "factor("+d.take(column)+")")
		} else {
			terms = append(terms, d.take(column))
		}
	}
	return terms
}

func (d *draft) whyLeftOut(column *datasets.Column) string {
	if missing := countMissing(column, d.rows); float64(missing) > mostMissing*float64(len(d.rows)) {
		return fmt.Sprintf("it is missing in %s of %s", words.Grouped(missing), words.Count(len(d.rows), "row"))
	}
	if repeats(column, d.response, d.rows) {
		return "it repeats the response"
	}
	others := slices.Clone(d.taken[1:min(len(d.taken), mostCompared)])
	// Numbers that stand for words give way to the words, wherever those come.
	for _, other := range d.table.Columns[:min(len(d.table.Columns), mostCompared)] {
		if column.Kind == datasets.Number && column.Role != datasets.Grouping && other.Kind == datasets.Category && other.LeftOut == "" && other != d.response {
			others = append(others, other)
		}
	}
	for _, other := range others {
		// A number may well explain how groups differ.
		ofGroups := other.Role == datasets.Grouping && column.Kind == datasets.Number && column.Role != datasets.Grouping
		if !ofGroups && sameGroups(column, other, d.rows) {
			return "it says the same as " + words.Quoted(other.Name)
		}
	}
	return d.whyEntangled(column, d.taken[1:min(len(d.taken), mostCompared)])
}

// whyEntangled looks for a category in the model that a column is coarser or finer than. With both, neither's effects could be told.
func (d *draft) whyEntangled(column *datasets.Column, others []*datasets.Column) string {
	for _, other := range others {
		switch {
		case column.Role == datasets.Grouping || slices.Contains(d.groupings, other) || (other.Kind == datasets.Number && other.Role != datasets.Codes):
		case fixes(other, column, d.rows):
			return "it follows from " + words.Quoted(other.Name)
		case isLabel(column) && fixes(column, other, d.rows):
			return "it only divides " + words.Quoted(other.Name) + " further"
		}
	}
	return ""
}
