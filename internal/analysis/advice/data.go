package advice

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// Prepare picks a model's data. Settings that leave the response and the model open mean what they
// always have, if that has an answer. Otherwise they get the suggestion, which is returned in their place.
func Prepare(table *datasets.Table, s settings.Settings, complete ...string) (*models.Data, settings.Settings, error) {
	data, err := prepare(table, s, complete...)
	newRequest := s.AllTerms || s.AllModels || (s.Prior != "" && s.Prior != settings.Indicators)
	if s.Response != "" || s.Formula != "" || s.Model != "" || (err == nil && data.Info.Outcome != models.Classes && !newRequest) {
		return data, s, err
	}
	suggestion := Suggest(table, s)
	suggested, failure := prepare(table, suggestion.Settings, complete...)
	if failure != nil || suggested.Pattern != nil || (err != nil && !slices.Contains(chosenByDefault, fault.From(err).Field)) {
		return data, s, err
	}
	chosen := fmt.Sprintf("No response or model was given, so this is the %s model of %s, which suits the table.", suggested.Info.Name, words.Quoted(suggested.Spec.Response))
	suggested.Notes = slices.Concat([]string{chosen}, suggestion.Notes, suggested.Notes)
	return suggested, suggestion.Settings, nil
}

// chosenByDefault are the settings on which a refusal may be the fault of a default, and not of the user.
var chosenByDefault = []string{"response", "predictors", "prior", "x", "y"}

func prepare(table *datasets.Table, s settings.Settings, complete ...string) (*models.Data, error) {
	spec, err := s.Spec()
	if err != nil {
		return nil, err
	}
	spec.Complete, spec.EveryCoefficient = complete, s.Engine().MeanField
	return models.Prepare(table, spec)
}

// Resolved returns the settings with the choices that the data made filled in.
func Resolved(s settings.Settings, data *models.Data) settings.Settings {
	spec := data.Spec
	if s.Model = spec.Model; data.Info.Kernel {
		s.Kernel = spec.Kernel
	} else if spec.Prior != settings.Indicators {
		s.Prior = spec.Prior
	}
	switch {
	case data.Pattern != nil:
		s.X, s.Y, s.Grid = settings.Text(spec.X), settings.Text(spec.Y), settings.Numbers{float64(spec.Grid[0]), float64(spec.Grid[1])}
		if s.By, s.Fields = settings.Text(spec.By), spec.Fields; data.Formula != nil {
			s.Formula = data.Formula.Text
		}
		return s
	case spec.Formula != "":
		s = s.WithFormula(data.Formula.Text)
	default:
		s.Response, s.Predictors = settings.Text(spec.Response), spec.Predictors
	}
	s.Positive = settings.Text(spec.Positive)
	return s
}

// OnData says what should be known of a model's data before it is fitted.
func OnData(kind settings.Kind, table *datasets.Table, asked settings.Settings, data *models.Data) (r Remarks) {
	r.Note(data.Notes...)
	if unused := asked.Unused(data.Info); len(unused) > 0 {
		r.Note(fmt.Sprintf("The %s model does not use these settings: %s.", data.Info.Name, words.List(unused)))
	}
	if data.Spec.Formula != "" && (asked.Response != "" || len(asked.Predictors) > 0 || asked.Exposure != "") {
		r.Note("The formula replaces the response, predictors and exposure that were given beside it.")
	}
	r.Note(onMap(asked, data)...)
	s := Resolved(asked, data)
	r.Warn(onFile(kind, table, s, data)...)
	r.Warn(onDefaults(kind, table, asked, data)...)
	for _, text := range data.Warnings {
		warning := Warning{Text: text, Topic: Model, Remedy: mendWindow(kind, asked, data, text)}
		if len(data.Leaks) > 0 && strings.Contains(text, words.QuotedList(data.Leaks)+" alone") {
			warning.Remedy = leaveOut(kind, s, data.Formula, data.Leaks...)
		}
		r.Warn(warning)
	}
	r.Warn(onSwamping(kind, s, data)...)
	r.Warn(onLostRows(kind, table, s, data)...)
	return r
}

// leaveOut is the run without the terms that use some columns.
func leaveOut(kind settings.Kind, s settings.Settings, formula *models.Formula, columns ...string) *Remedy {
	rest := slices.DeleteFunc(slices.Clone(formula.Terms), func(term models.Term) bool {
		variables := slices.Concat(term.Variables, slices.Concat(term.Slopes...))
		return term.Kind != models.OffsetTerm && slices.ContainsFunc(variables, func(v models.Variable) bool { return slices.Contains(columns, v.Column) })
	})
	if len(rest) == len(formula.Terms) {
		return nil
	}
	return NewRemedy("Leave out "+words.List(columns), kind, s, func(s *settings.Settings) { *s = s.WithTerms(formula, rest) })
}

// onLostRows speaks up when gaps in the predictors cost a real part of the data.
func onLostRows(kind settings.Kind, table *datasets.Table, s settings.Settings, data *models.Data) []Warning {
	const realPart = 0.05
	if data.Formula == nil || len(data.Rows) == table.Rows {
		return nil
	}
	rows, _ := table.Where(s.Where...) // The data have passed it.
	if response, err := table.Find(data.Spec.Response); err == nil {
		rows = slices.DeleteFunc(rows, func(row int) bool { return math.IsNaN(response.Values[row]) })
	}
	costliest, most := "", 0
	for _, column := range table.Columns {
		if !slices.Contains(data.Formula.Columns, column.Name) && !slices.Contains(data.Spec.Complete, column.Name) {
			continue
		}
		if missing := countMissing(column, rows); missing > most {
			costliest, most = column.Name, missing
		}
	}
	lost := len(rows) - len(data.Rows)
	if most == 0 || float64(lost) <= realPart*float64(len(rows)) {
		return nil
	}
	cause := "Missing values cost"
	if kind == settings.Compare {
		cause = "To compare like with like, every model lost"
	}
	return []Warning{{Topic: Model, Remedy: leaveOut(kind, s, data.Formula, costliest), Text: fmt.Sprintf("%s %s of %s. %s is missing in %s of them: without it, more rows would count.",
		cause, words.Grouped(lost), words.Count(len(rows), "row"), words.Quoted(costliest), words.Grouped(most))}}
}

// onDefaults doubts a response or a map that was not asked for, where the suggestion would differ.
func onDefaults(kind settings.Kind, table *datasets.Table, asked settings.Settings, data *models.Data) []Warning {
	var doubt string
	switch {
	case asked.Response != "" || asked.Formula != "":
	case data.Pattern != nil && asked.Model == "" && !asksForMap(asked) && !looksLikeMap(table):
		doubt = fmt.Sprintf("%s and %s were taken for the coordinates of points on a map, but the table does not look like one.", words.Quoted(data.Spec.X), words.Quoted(data.Spec.Y))
	case data.Pattern == nil && table.Label == "":
		if why := whyNotResponse(table, table.Columns[len(table.Columns)-1]); why != "" {
			doubt = fmt.Sprintf("The response is %s only because it is the last column, and %s.", words.Quoted(data.Spec.Response), why)
		}
	}
	if doubt == "" {
		return nil
	}
	open := asked
	open.Model, open.Predictors, open.Positive = "", nil, ""
	suggestion := Suggest(table, open)
	if suggestion.response == "" || suggestion.response == data.Spec.Response {
		return nil
	}
	return []Warning{{
		Topic: Model, Text: fmt.Sprintf("%s %s is a likelier response: name the one that you mean (--response or --formula).", doubt, words.Quoted(suggestion.response)),
		Remedy: NewRemedy("Explain "+suggestion.response, kind, asked, func(s *settings.Settings) { *s = suggestion.Settings }),
	}}
}
