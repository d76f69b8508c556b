// Package datasets turns the bytes of a data file into a typed table.
//
// [Read] works out the format, encoding, dialect and shape from the content.
// Whatever it skipped or had to guess is in the table's notes, and [Options]
// corrects it.
package datasets

import (
	"fmt"
	"math"
	"strconv"
)

// Kind says what a column holds.
type Kind string

// The kinds of column.
const (
	Number   Kind = "number"
	Category Kind = "category"
	Text     Kind = "text"
	Date     Kind = "date"
)

// Column is one variable.
type Column struct {
	Name string
	Kind Kind
	// Values has one entry a row, and NaN is missing. For every kind but
	// Number an entry is an index into Levels.
	Values []float64
	// Levels are the distinct values in byte order; nil for Number.
	Levels []string
	// LeftOut says why the column is not a default predictor, such as
	// "it is an ID". It is empty for a usable column.
	LeftOut string

	unnamed bool
}

// Text returns a cell as it is shown and matched, or "" if it is missing.
func (c *Column) Text(row int) string {
	value := c.Values[row]
	switch {
	case math.IsNaN(value):
		return ""
	case c.Kind == Number:
		return formatNumber(value)
	default:
		return c.Levels[int(value)]
	}
}

func formatNumber(value float64) string {
	switch size := math.Abs(value); {
	case size == 0:
		return "0"
	case size < 1e-6 || size >= 1e21:
		return strconv.FormatFloat(value, 'g', -1, 64)
	default:
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
}

// Table is a file as it was understood.
type Table struct {
	Columns []*Column
	Rows    int
	// Label is the response that the format itself marks (ARFF, LIBSVM), or "".
	Label string
	// Notes are sentences about whatever was skipped, merged or guessed.
	Notes   []string
	Reading Reading

	lines []int32
}

// Reading records the choices made while reading. Its values can be given
// back in [Options].
type Reading struct {
	// Format is delimited, aligned, xlsx, arff, libsvm, json, jsonl, geojson or nba.
	Format string `json:"format"`
	// Compression is gzip, zip or "".
	Compression     string `json:"compression,omitempty"`
	Encoding        string `json:"encoding,omitempty"`
	EncodingGuessed bool   `json:"encoding_guessed,omitempty"`
	// Separator is comma, semicolon, tab, bar, space, aligned, none, or the
	// character itself. It is "" for a format that has no choice of separator.
	Separator string `json:"separator,omitempty"`
	// Decimal is point or comma.
	Decimal string `json:"decimal,omitempty"`
	// HeaderLine counts from 1. It is -1 for no header, and 0 for a format
	// that has no header line to choose.
	HeaderLine int      `json:"header_line,omitempty"`
	Sheet      string   `json:"sheet,omitempty"`
	Sheets     []string `json:"sheets,omitempty"`
}

// Line returns the line of the file (or row of the sheet) on which a row
// starts. For a table that was not read from a file it is row + 1.
func (t *Table) Line(row int) int {
	if row < 0 || row >= len(t.lines) {
		return row + 1
	}
	return int(t.lines[row])
}

// maxNotes keeps a file with a flaw in every column from burying the page.
const maxNotes = 40

func (t *Table) note(format string, args ...any) {
	switch {
	case len(t.Notes) < maxNotes:
		t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
	case len(t.Notes) == maxNotes:
		t.Notes = append(t.Notes, "There is more to note than can be listed. Check each column in the preview.")
	}
}
