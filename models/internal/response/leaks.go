package response

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"sandwich/datasets"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/words"
	"sandwich/models/internal/family"
	"sandwich/models/internal/frame"
)

// WarnOfLeaks names, and returns, the predictors that alone give the response away.
func (r *Response) WarnOfLeaks(f *frame.Frame, of *family.Family, predictors []*datasets.Column) (names []string) {
	if r.Trials != nil || r.Weights != nil {
		return nil // A row is then a cell of a table, which its labels do single out.
	}
	for _, column := range predictors {
		if leaks(column, f.Rows, r.Y, of.Outcome) {
			names = append(names, column.Name)
		}
	}
	if len(names) == 0 {
		return nil
	}
	subject := words.QuotedList(names) + " alone predicts"
	if len(names) > 1 {
		subject = "Each of " + subject
	}
	f.Warn("%s %s perfectly: it repeats or separates the response. It stays in, so the evidence depends heavily on the prior. If it is the response under another name, leave it out.", subject, words.Quoted(r.Values.Name))
	return names
}

func leaks(column *datasets.Column, rows []int, y []float64, outcome family.Outcome) bool {
	switch {
	case column.Kind != datasets.Number:
		return levelsFixResponse(column, rows, y)
	case outcome != family.Binary:
		return len(rows) > 2 && math.Abs(stat.Correlation(subset.Pick(column.Values, rows), y, nil)) > 1-1e-9
	}
	low, high := [2]float64{math.Inf(1), math.Inf(1)}, [2]float64{math.Inf(-1), math.Inf(-1)}
	for i, row := range rows {
		class, value := int(y[i]), column.Values[row]
		low[class], high[class] = min(low[class], value), max(high[class], value)
		if high[0] >= low[1] && high[1] >= low[0] {
			return false
		}
	}
	return true
}

func levelsFixResponse(column *datasets.Column, rows []int, y []float64) bool {
	if len(frame.Distinct(column, rows, 2)) < 2 || slices.Min(y) == slices.Max(y) {
		return false
	}
	response := slices.Repeat([]float64{math.NaN()}, len(column.Levels))
	for i, row := range rows {
		level := int(column.Values[row])
		if !math.IsNaN(response[level]) && response[level] != y[i] {
			return false
		}
		response[level] = y[i]
	}
	return true
}
