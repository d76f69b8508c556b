package models

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"sandwich/datasets"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// NoPredictors is the entry of Spec.Predictors that asks for the intercept alone.
const NoPredictors = "none"

// choosePredictors resolves Spec.Predictors, given the columns that have another role.
func (d *Data) choosePredictors(taken []*datasets.Column) error {
	var err error
	switch given := strings.TrimSpace(strings.Join(d.Spec.Predictors, ",")); {
	case given == "":
		d.predictors = d.defaultPredictors(taken)
	case given != NoPredictors:
		if d.predictors, err = d.table.FindAll(d.Spec.Predictors...); err != nil {
			return blame("predictors", err)
		}
	}
	d.Spec.Predictors = nil
	for _, column := range d.predictors {
		if column == taken[0] {
			return fault.Setting("predictors", "%s is the response, so it cannot be a predictor too.", words.Quoted(column.Name))
		}
		d.Spec.Predictors = append(d.Spec.Predictors, column.Name)
	}
	if len(d.predictors) == 0 {
		d.Spec.Predictors = []string{NoPredictors}
	}
	return nil
}

func (d *Data) defaultPredictors(taken []*datasets.Column) []*datasets.Column {
	var usable []*datasets.Column
	var reasons []string
	leftOut := map[string][]string{}
	for _, column := range d.table.Columns {
		switch {
		case slices.Contains(taken, column):
		case column.LeftOut == "":
			usable = append(usable, column)
		default:
			if leftOut[column.LeftOut] == nil {
				reasons = append(reasons, column.LeftOut)
			}
			leftOut[column.LeftOut] = append(leftOut[column.LeftOut], column.Name)
		}
	}
	for _, reason := range reasons {
		if names := leftOut[reason]; len(names) == 1 {
			d.note("%s is left out of the predictors: %s.", words.Quoted(names[0]), reason)
		} else {
			d.note("%s are left out of the predictors, each because %s.", words.QuotedList(names), reason)
		}
	}
	return usable
}

// warnOfGiveaways names the predictors that alone give the response away.
func (d *Data) warnOfGiveaways() {
	var names []string
	for _, column := range d.predictors {
		if d.givesAway(column) {
			names = append(names, column.Name)
		}
	}
	if len(names) == 0 {
		return
	}
	subject := words.QuotedList(names) + " alone predicts"
	if len(names) > 1 {
		subject = "Each of " + subject
	}
	d.warn("%s %s perfectly: it repeats or separates the response. It stays in, so the evidence depends heavily on the prior. If it is the response under another name, leave it out.", subject, words.Quoted(d.Spec.Response))
}

func (d *Data) givesAway(column *datasets.Column) bool {
	switch {
	case column.Kind != datasets.Number:
		return d.levelsFixResponse(column)
	case d.Info.Outcome != Binary:
		return len(d.Rows) > 2 && math.Abs(stat.Correlation(subset.Pick(column.Values, d.Rows), d.Y, nil)) > 1-1e-9
	}
	low, high := [2]float64{math.Inf(1), math.Inf(1)}, [2]float64{math.Inf(-1), math.Inf(-1)}
	for i, row := range d.Rows {
		class, value := int(d.Y[i]), column.Values[row]
		low[class], high[class] = min(low[class], value), max(high[class], value)
		if high[0] >= low[1] && high[1] >= low[0] {
			return false
		}
	}
	return true
}

func (d *Data) levelsFixResponse(column *datasets.Column) bool {
	response := filled(len(column.Levels), math.NaN())
	for i, row := range d.Rows {
		level := int(column.Values[row])
		if !math.IsNaN(response[level]) && response[level] != d.Y[i] {
			return false
		}
		response[level] = d.Y[i]
	}
	return true
}
