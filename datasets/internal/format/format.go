// Package format is what a file format implements, each in a package below
// this one: it turns a file's bytes into rows of text.
package format

import (
	"archive/zip"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
)

// Format recognises and opens one kind of file.
type Format struct {
	// Text formats are tried after the others, on bytes decoded to UTF-8.
	Text    bool
	Matches func(*File) bool
	Open    func(*File) (Source, error)
}

// File is a file being read, with the table made of it so far.
type File struct {
	*table.Table
	Name    string
	Options table.Options
	// Bytes is the content without its compression, and Zip its archive if it is one.
	Bytes []byte
	Zip   *zip.Reader
	Mark  cell.Mark
	// MarkSettled reports that the mark needs no further note: the user gave
	// it, the file proves it, or the guess has been noted.
	MarkSettled bool

	text   string
	budget memoryBudget
	// refusal is the budget's error, which is passed on unchanged.
	refusal error
}

// Text returns Bytes as a string, and lets go of them.
func (f *File) Text() string {
	if f.Bytes != nil {
		f.text, f.Bytes = string(f.Bytes), nil
	}
	return f.text
}

// Note tells the user of something skipped, merged or guessed.
func (f *File) Note(format string, args ...any) { table.Note(f.Table, format, args...) }

// Source is what a format yields: columns, and rows of text.
type Source struct {
	Columns []Column
	// Native reports that the format itself writes numbers, with a point.
	Native bool
	// RowsAtMost sizes the columns.
	RowsAtMost int
	// Scan calls visit on each row, with one cell a column, until visit returns
	// false. It may run more than once, and may reuse cells between calls.
	Scan func(visit Visitor) error
	// Hidden holds the lines that a spreadsheet does not show.
	Hidden map[int]bool
}

// Column is what a file declares of a column. An empty Kind means detect.
type Column struct {
	Name string
	Kind table.Kind
	// Label describes the column, and ValueLabels the codes in it, by their text as cells.
	Label       string
	ValueLabels map[string]string
	// Order lists a category's levels from lowest to highest, if they have an order.
	Order []string
	// Quoted reports that the file has this column in quotes but its numbers bare, as R writes a factor.
	Quoted bool
}

// Visitor takes a row and the line on which it starts.
type Visitor = func(line int, cells []string) bool

// Named returns columns of which only the names are known.
func Named(names []string) []Column {
	columns := make([]Column, len(names))
	for j, name := range names {
		columns[j].Name = name
	}
	return columns
}

// NoteAmbiguous tells how a number was read that either decimal mark can read.
func (f *File) NoteAmbiguous(text string, line int, column string, mark cell.Mark) {
	chosen, _, _ := cell.Number(text, mark)
	other, _, _ := cell.Number(text, mark.Other())
	f.Note("Line %d, column %s: %s is ambiguous. It and its like were read as %s. If it means %s, set the decimal mark to %s.",
		line, note.Quoted(column), note.Quoted(text), cell.Format(chosen), cell.Format(other), mark.Other())
}
