// Package sheet finds the table in a workbook, whatever the workbook's format.
package sheet

import (
	"cmp"
	"math"

	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/layout"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/split"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
)

// Workbook is an open spreadsheet file.
type Workbook interface {
	Sheets() []Info
	// Read gives a sheet's rows to into, until into wants no more.
	Read(index int, into *Cells) error
}

// Info is what a workbook says of a sheet.
type Info struct {
	Name   string
	Hidden bool
}

// Open reads the sheet that the user asked for, or else the likeliest one.
func Open(file *format.File, book Workbook) (format.Source, error) {
	index, err := choose(file, book)
	if err != nil {
		return format.Source{}, err
	}
	if file.Reading.Sheet = file.Reading.Sheets[index]; len(file.Reading.Sheets) > 1 && file.Options.Sheet == "" {
		file.Note("Read the sheet %s. The workbook has %s.", note.Quoted(file.Reading.Sheet), note.Names(file.Reading.Sheets))
	}
	cells := &Cells{limit: math.MaxInt, reserve: file.Reserve}
	if err := book.Read(index, cells); err != nil || cells.err != nil {
		return format.Source{}, cmp.Or(cells.err, err)
	}
	if cells.unsaved.Count > 0 {
		table.Raise(file.Table, "", nil, "Formulas on %s have no saved result, so their cells count as missing. Open the file in a spreadsheet and save it again.", cells.unsaved)
	}
	if cells.hasDurations {
		table.Revised(file.Table, table.Durations)
		file.Note("Cells formatted as durations were read as numbers of seconds.")
	}
	if cells.width == 0 {
		return format.Source{}, fault.Setting("sheet", "The sheet %s is empty.", note.Quoted(file.Reading.Sheet))
	}
	text, err := fillMerged(file, cells)
	if err != nil {
		return format.Source{}, err
	}
	shape, err := layout.Find(text, split.Dialect{Separator: '\t', Width: cells.width}, file.Options.HeaderLine)
	if err != nil {
		return format.Source{}, err
	}
	found := shape.Source(file)
	shape.NoteTypedThousands(file)
	found.Native, found.Hidden, file.Reading.Decimal = true, cells.hidden, file.Mark.String()
	return found, nil
}

// Damaged refuses a workbook for a cause. It returns nil for nil.
func Damaged(cause error) error {
	if cause == nil {
		return nil
	}
	return fault.New(fault.Invalid, "The workbook is damaged (%s). Open it in a spreadsheet and save it again, or save it as CSV.", note.Shortened(cause.Error(), 100))
}
