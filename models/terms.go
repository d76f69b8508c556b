package models

import (
	"cmp"
	"slices"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/formula"
	"sandwich/models/internal/frame"
)

// readFormula parses Spec.Formula, or else writes the one that the response, predictors and exposure stand for.
func (d *Data) readFormula(f *frame.Frame, withExposure bool) (*formula.Formula, error) {
	if d.Spec.Formula != "" {
		return parseFormula(f, d.Spec.Formula)
	}
	response, err := findResponse(f, d.Spec)
	if err != nil {
		return nil, err
	}
	written, taken := &formula.Formula{Response: formula.Column(response.Name)}, []*datasets.Column{response}
	if withExposure && d.Spec.Exposure != "" {
		exposure, err := f.Find("exposure", d.Spec.Exposure)
		if err != nil {
			return nil, err
		}
		if exposure == response {
			return nil, fault.Setting("exposure", "%s is the response, so it cannot be the exposure too.", words.Quoted(response.Name))
		}
		d.Spec.Exposure, taken = exposure.Name, append(taken, exposure)
		written.Offsets = []*formula.Expr{formula.Call("log", formula.Column(exposure.Name))}
	}
	predictors, err := d.choosePredictors(f, taken)
	for _, column := range predictors {
		written.Terms = append(written.Terms, formula.Term{formula.Column(column.Name)})
	}
	return written, err
}

func parseFormula(f *frame.Frame, text string) (*formula.Formula, error) {
	parsed, err := formula.Parse(text, formula.Table{
		MaxTerms: datasets.MaxColumns,
		Find: func(name string) (string, error) {
			column, err := f.Table.Find(name)
			if err != nil {
				return "", err
			}
			return column.Name, nil
		},
		Usable: func(taken []string) (names []string) {
			for _, column := range defaultPredictors(f, f.Columns(taken)) {
				names = append(names, column.Name)
			}
			return names
		},
	})
	if err == nil && len(parsed.Added) > 0 {
		var added []string
		for _, term := range parsed.Added {
			added = append(added, term.String())
		}
		f.Note("An interaction needs its lower terms, so the model also has %s.", words.List(added))
	}
	return parsed, err
}

func findResponse(f *frame.Frame, spec Spec) (*datasets.Column, error) {
	if ref := cmp.Or(spec.Response, f.Table.Label); ref != "" {
		return f.Find("response", ref)
	}
	return f.Table.Columns[len(f.Table.Columns)-1], nil
}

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
	if slices.Contains(predictors, taken[0]) {
		return nil, fault.Setting("predictors", "%s is the response, so it cannot be a predictor too.", words.Quoted(taken[0].Name))
	}
	return predictors, nil
}

// defaultPredictors are the usable columns that have no other role.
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
