package datasets

import (
	"cmp"
	"math"
	"slices"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/column"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
)

const (
	previewRows   = 10
	previewLength = 80
	histogramBins = 20
	mostCommon    = 8
)

// Description says how a file was read. It is the JSON of `sandwich inspect`,
// and its size does not grow with the number of rows.
type Description struct {
	Rows    int                 `json:"rows"`
	Columns []ColumnDescription `json:"columns"`
	Notes   []string            `json:"notes"`
	// Doubts are those of the notes that could change an answer, with their remedies.
	Doubts  []Doubt `json:"doubts,omitempty"`
	Label   string  `json:"label,omitempty"`
	Reading Reading `json:"reading"`
	// Preview holds the first rows as text, with "" for a missing value.
	Preview    [][]string `json:"preview"`
	Suggestion Suggestion `json:"suggestion"`
}

// ColumnDescription summarises one column.
type ColumnDescription struct {
	Name    string `json:"name"`
	Kind    Kind   `json:"kind"`
	Missing int    `json:"missing"`
	// Label is the file's own description of the variable.
	Label string `json:"label,omitempty"`
	// Mean, Min and Max are set for a number column that has a value.
	Mean *float64 `json:"mean,omitempty"`
	Min  *float64 `json:"min,omitempty"`
	Max  *float64 `json:"max,omitempty"`
	// Whole reports that a number column holds only whole numbers.
	Whole bool `json:"whole,omitempty"`
	// Histogram counts a number column's values in equal bins from Min to Max.
	Histogram []int `json:"histogram,omitempty"`
	// Distinct is the number of levels, for every kind but Number.
	Distinct int `json:"distinct,omitempty"`
	// Levels lists the values of a category (up to 1,000 of them), or of a
	// number column that has just two. Counts says how often each occurs.
	Levels []string `json:"levels,omitempty"`
	Counts []int    `json:"counts,omitempty"`
	// Order holds a category's Levels in the file's own order, if it gives one.
	Order []string `json:"order,omitempty"`
	// Common holds the most frequent values of any other column of words or dates.
	Common  []LevelCount `json:"common,omitempty"`
	LeftOut string       `json:"left_out,omitempty"`
	Role    Role         `json:"role,omitempty"`
}

// LevelCount is a value and how often it occurs.
type LevelCount struct {
	Level string `json:"level"`
	Count int    `json:"count"`
}

// Describe summarises a table for a preview.
func Describe(t *Table) Description {
	d := Description{
		Rows: t.Rows, Notes: append([]string{}, t.Notes...), Doubts: t.Doubts, Label: t.Label, Reading: t.Reading,
		Preview: make([][]string, min(t.Rows, previewRows)), Suggestion: Suggest(t),
	}
	for _, c := range t.Columns {
		d.Columns = append(d.Columns, describeColumn(c))
		for row := range d.Preview {
			d.Preview[row] = append(d.Preview[row], note.Shortened(c.Text(row), previewLength))
		}
	}
	return d
}

func describeColumn(c *Column) ColumnDescription {
	s := table.Summarize(c)
	d := ColumnDescription{Name: c.Name, Label: c.Label, Kind: c.Kind, Missing: len(c.Values) - s.Present, LeftOut: c.LeftOut, Role: c.Role, Distinct: len(c.Levels)}
	switch {
	case s.Present == 0:
	case c.Kind == Number:
		d.Mean, d.Min, d.Max, d.Whole = &s.Mean, &s.Min, &s.Max, s.Whole
		d.Histogram = histogram(c.Values, s)
		if s.Distinct == 2 {
			d.Levels = []string{cell.Format(s.Min), cell.Format(s.Max)}
			d.Counts = []int{d.Histogram[0], s.Present - d.Histogram[0]}
		}
	case c.Kind == Category && len(c.Levels) <= column.MaxLevels:
		d.Levels, d.Order, d.Counts = c.Levels, c.Order, levelCounts(c)
	default:
		d.Common = commonLevels(c)
	}
	return d
}

func histogram(values []float64, s table.Summary) []int {
	bins := histogramBins
	switch {
	case s.Distinct <= 2:
		bins = s.Distinct
	case s.Whole && s.Max-s.Min < histogramBins:
		bins = int(s.Max-s.Min) + 1
	}
	counts := make([]int, bins)
	// Halves keep the span finite for values near the largest float.
	span := max(s.Max/2-s.Min/2, math.SmallestNonzeroFloat64)
	for _, value := range values {
		if !math.IsNaN(value) {
			counts[min(int((value/2-s.Min/2)/span*float64(bins)), bins-1)]++
		}
	}
	return counts
}

func levelCounts(c *Column) []int {
	counts := make([]int, len(c.Levels))
	for _, value := range c.Values {
		if !math.IsNaN(value) {
			counts[int(value)]++
		}
	}
	return counts
}

func commonLevels(c *Column) []LevelCount {
	var common []LevelCount
	for level, count := range levelCounts(c) {
		if len(common) == mostCommon && count <= common[mostCommon-1].Count {
			continue
		}
		common = append(common, LevelCount{note.Shortened(c.Levels[level], previewLength), count})
		slices.SortStableFunc(common, func(a, b LevelCount) int { return cmp.Compare(b.Count, a.Count) })
		common = common[:min(len(common), mostCommon)]
	}
	return common
}
