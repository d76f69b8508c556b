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

// WarnOfLeaks names the predictors that alone give the response away.
func (s *Source) WarnOfLeaks(f *frame.Frame, of *family.Family, o family.Observations, predictors []*datasets.Column) {
	var names []string
	for _, column := range predictors {
		if leaks(column, f.Rows, o.Y, of.Outcome) {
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
	f.Warn("%s %s perfectly: it repeats or separates the response. It stays in, so the evidence depends heavily on the prior. If it is the response under another name, leave it out.", subject, words.Quoted(s.Values.Name))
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
