// Package doubt judges what a table's columns mean, and what looks wrong in them.
package doubt

import (
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
	"sandwich/internal/numeric/parallel"
)

// Examine marks the columns' roles and those that are no default predictors,
// and raises the doubts that their values give cause for.
func Examine(t *table.Table) {
	summaries := make([]table.Summary, len(t.Columns))
	parallel.For(len(summaries), func(i int) { summaries[i] = table.Summarize(t.Columns[i]) })
	markLeftOut(t, summaries)
	markRoles(t, summaries)
	doubtMissingCodes(t)
	doubtTotalLevels(t)
	if n := len(t.Columns); n > 1 && t.Reading.Separator == "comma" && t.Columns[n-1].Kind == table.Number && areDecimalsOf(t.Columns[n-1], t.Columns[n-2]) {
		table.Raise(t, t.Columns[n-1].Name, nil, "Column %s holds only the digits 1 to 9 and blanks. If they are the decimals of %s, split off by a decimal comma, join the two columns before you use either.", note.Quoted(t.Columns[n-1].Name), note.Quoted(t.Columns[n-2].Name))
	}
	if x, y := Coordinates(t); x != nil && !longitudeWords.InName(x.Name) {
		if lon, lat, ok := Geographic(x, y); ok {
			table.Note(t, "Judging by their values, %s is the longitude and %s the latitude. If that is wrong, rename them.", note.Quoted(lon.Name), note.Quoted(lat.Name))
		}
	}
}

// areDecimalsOf recognises what 4,1 and 12 become when the comma splits them:
// whole numbers, and beside them every digit but 0, which is a blank.
func areDecimalsOf(digits, whole *table.Column) bool {
	s, w := table.Summarize(digits), table.Summarize(whole)
	return whole.Kind == table.Number && w.Whole && w.Distinct > 2 && w.Present == len(whole.Values) &&
		s.Whole && s.Min == 1 && s.Max == 9 && s.Present < w.Present && 4*s.Present > 3*w.Present && table.CountDistinct(digits) == 9
}

// UnusedOptions points out the options that mean nothing to a file's format.
func UnusedOptions(t *table.Table, options table.Options) {
	r := t.Reading
	for _, option := range []struct {
		name   string
		unused bool
	}{
		{"sheet", options.Sheet != "" && r.Sheet == ""},
		{"separator", options.Separator != "" && r.Separator == ""},
		{"encoding", options.Encoding != "" && r.Encoding == ""},
		{"header line", options.HeaderLine != 0 && options.HeaderLine != r.HeaderLine},
	} {
		if option.unused {
			table.Raise(t, "", nil, "The %s was set, but has no effect on a file in the format %s.", option.name, r.Format)
		}
	}
}
