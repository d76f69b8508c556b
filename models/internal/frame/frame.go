// Package frame holds the rows of a table that a model uses, as R's model frame
// does, and what there is to say about how they were chosen.
package frame

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// Frame is some rows of a table.
type Frame struct {
	Table *datasets.Table
	Rows  []int
	// Model names the model, for messages.
	Model string
	// Complete names columns in which a row must have a value, though this model may not use them.
	Complete        []string
	Notes, Warnings []string
}

// Note records something dropped or assumed.
func (f *Frame) Note(format string, args ...any) {
	f.Notes = append(f.Notes, fmt.Sprintf(format, args...))
}

// Warn records something that should worry the user.
func (f *Frame) Warn(format string, args ...any) {
	f.Warnings = append(f.Warnings, fmt.Sprintf(format, args...))
}

// Place names a row of the table for a message.
func (f *Frame) Place(row int) string {
	return fmt.Sprintf("row %s (line %s of the file)", words.Grouped(row+1), words.Grouped(f.Table.Line(row)))
}

// Find looks a column up, and blames the setting that named it if it is not there.
func (f *Frame) Find(field, ref string) (*datasets.Column, error) {
	column, err := f.Table.Find(ref)
	return column, Blame(field, err)
}

// Blame puts an error beside a setting.
func Blame(field string, err error) error {
	if known, ok := errors.AsType[*fault.Error](err); ok {
		blamed := *known
		blamed.Field = field
		return &blamed
	}
	return err
}

// NeedNumbers refuses a column of another kind.
func (f *Frame) NeedNumbers(field string, column *datasets.Column) error {
	if column.Kind == datasets.Number {
		return nil
	}
	return fault.Setting(field, "The %s model needs numbers in %s, but it holds values such as %s.", f.Model, words.Quoted(column.Name), words.Quoted(column.Text(f.Rows[0])))
}

// KeepComplete drops the rows that lack a value in any of the columns, or of Complete.
func (f *Frame) KeepComplete(columns []*datasets.Column) error {
	more, err := f.Table.FindAll(f.Complete...)
	if err != nil {
		return Blame("predictors", err)
	}
	incomplete := make([]bool, f.Table.Rows)
	var causes []string
	for _, column := range f.Table.Columns {
		if !slices.Contains(columns, column) && !slices.Contains(more, column) {
			continue
		}
		missing := 0
		for _, row := range f.Rows {
			if math.IsNaN(column.Values[row]) {
				incomplete[row] = true
				missing++
			}
		}
		if missing > 0 {
			causes = append(causes, fmt.Sprintf("%s (%s)", words.Quoted(column.Name), words.Grouped(missing)))
		}
	}
	before := len(f.Rows)
	f.Rows = slices.DeleteFunc(f.Rows, func(row int) bool { return incomplete[row] })
	switch {
	case len(f.Rows) == 0:
		return fault.Setting("predictors", "Every row has a missing value, in %s. Leave the emptiest columns out.", words.List(causes))
	case len(f.Rows) < before:
		f.Note("Dropped %s of %s for a missing value in %s.", words.Grouped(before-len(f.Rows)), words.Count(before, "row"), words.List(causes))
	}
	return nil
}

// Distinct returns one row for each of a column's values among the rows, in the values' order. It stops at most.
func Distinct(column *datasets.Column, rows []int, most int) []int {
	seen := map[float64]bool{}
	var examples []int
	last := math.NaN()
	for _, row := range rows {
		value := column.Values[row]
		if value == last || math.IsNaN(value) || seen[value] {
			continue
		}
		last, seen[value] = value, true
		if examples = append(examples, row); len(examples) == most {
			break
		}
	}
	slices.SortFunc(examples, func(a, b int) int { return cmp.Compare(column.Values[a], column.Values[b]) })
	return examples
}
