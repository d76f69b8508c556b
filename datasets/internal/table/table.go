// Package table holds what the reader makes, and the limits on it. Package
// datasets exports its types, so their exported fields and methods are public.
package table

import (
	"fmt"
	"math"

	"sandwich/datasets/internal/cell"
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
	// Order holds the same levels in the order that the file gives them, such as
	// that of their codes. It is nil if the file gives none.
	Order []string
	// Label is the file's own description of the variable, or "".
	Label string
	// LeftOut says why the column is not a default predictor, such as
	// "it is an ID". It is empty for a usable column.
	LeftOut string
	// Role is what [Read] took the column for in the design, or "".
	Role Role
	// Unnamed reports that the file gave no name, so that Name is made up.
	Unnamed bool
}

// Text returns a cell as it is shown and matched, or "" if it is missing.
func (c *Column) Text(row int) string {
	value := c.Values[row]
	switch {
	case math.IsNaN(value):
		return ""
	case c.Kind == Number:
		return cell.Format(value)
	default:
		return c.Levels[int(value)]
	}
}

// Table is a file as it was understood.
type Table struct {
	Columns []*Column
	Rows    int
	// Label is the response that the format itself marks (ARFF, LIBSVM), or "".
	Label string
	// Notes are sentences about whatever was skipped, merged or guessed.
	Notes []string
	// Doubts are those of the notes that could change an answer, with their remedies.
	Doubts  []Doubt
	Reading Reading

	lines     []int32
	revisions []Revision
}

// Line returns the line of the file (or row of the sheet) on which a row
// starts. For a table that was not read from a file it is row + 1.
func (t *Table) Line(row int) int {
	if row < 0 || row >= len(t.lines) {
		return row + 1
	}
	return int(t.lines[row])
}

// AddRow counts a row that starts on a line of the file.
func AddRow(t *Table, line int) { t.Rows, t.lines = t.Rows+1, append(t.lines, int32(line)) }

// Clear takes away a table's rows and columns, so that it can be filled again.
func Clear(t *Table) { t.Rows, t.lines, t.Columns = 0, nil, nil }

// maxNotes keeps a file with a flaw in every column from burying the page.
const maxNotes = 40

// Note adds a sentence to a table's notes.
func Note(t *Table, format string, args ...any) {
	switch {
	case len(t.Notes) < maxNotes:
		t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
	case len(t.Notes) == maxNotes:
		t.Notes = append(t.Notes, "There is more to note than can be listed. Check each column in the preview.")
	}
}

// KindOfCell returns Number, Date, Text for a word, or "" for no value.
func KindOfCell(text string) Kind {
	switch {
	case cell.MissingNumber(text):
		return ""
	case cell.IsNumber(text):
		return Number
	case cell.IsDate(text):
		return Date
	default:
		return Text
	}
}
