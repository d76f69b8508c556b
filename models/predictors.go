package models

import (
	"slices"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/frame"
)

// choosePredictors resolves Spec.Predictors, given the columns that have another role.
func (d *Data) choosePredictors(f *frame.Frame, taken []*datasets.Column) (predictors []*datasets.Column, err error) {
	switch given := strings.TrimSpace(strings.Join(d.Spec.Predictors, ",")); {
	case given == "":
		predictors = defaultPredictors(f, taken)
	case given != NoPredictors:
		if predictors, err = d.table.FindAll(d.Spec.Predictors...); err != nil {
			return nil, frame.Blame("predictors", err)
		}
	}
	d.Spec.Predictors = nil
	for _, column := range predictors {
		if column == taken[0] {
			return nil, fault.Setting("predictors", "%s is the response, so it cannot be a predictor too.", words.Quoted(column.Name))
		}
		d.Spec.Predictors = append(d.Spec.Predictors, column.Name)
	}
	if len(predictors) == 0 {
		d.Spec.Predictors = []string{NoPredictors}
	}
	return predictors, nil
}

func defaultPredictors(f *frame.Frame, taken []*datasets.Column) []*datasets.Column {
	var usable []*datasets.Column
	var reasons []string
	leftOut := map[string][]string{}
	for _, column := range f.Table.Columns {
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
			f.Note("%s is left out of the predictors: %s.", words.Quoted(names[0]), reason)
		} else {
			f.Note("%s are left out of the predictors, each because %s.", words.QuotedList(names), reason)
		}
	}
	return usable
}
