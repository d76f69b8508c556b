// Package sheet finds the table in a workbook, whatever the workbook's format.
package sheet

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"sandwich/datasets/internal/cell"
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

// choose takes the first visible sheet that holds a table rather than a cover page.
func choose(file *format.File, book Workbook) (int, error) {
	sheets, wanted := book.Sheets(), file.Options.Sheet
	if len(sheets) == 0 {
		return 0, Damaged(errors.New("it has no sheets"))
	}
	for _, sheet := range sheets {
		file.Reading.Sheets = append(file.Reading.Sheets, sheet.Name)
	}
	if wanted != "" {
		if i := slices.IndexFunc(sheets, func(sheet Info) bool { return strings.EqualFold(sheet.Name, wanted) }); i >= 0 {
			return i, nil
		}
		if n, err := strconv.Atoi(wanted); err == nil && n >= 1 && n <= len(sheets) {
			return n - 1, nil
		}
		return 0, fault.Setting("sheet", "There is no sheet %s. The workbook has %s.", note.Quoted(wanted), note.Names(file.Reading.Sheets))
	}
	const sheetsTried, rowsTried, rowsOfATable = 20, 60, 5
	best, bestScore := 0, 0
	for i, sheet := range sheets[:min(len(sheets), sheetsTried)] {
		if sheet.Hidden || len(sheets) == 1 {
			continue
		}
		cells := &Cells{limit: rowsTried, reserve: file.Reserve}
		_ = book.Read(i, cells) // A sheet that cannot be read says why if it is chosen.
		rows, rowsWithNumbers := 0, 0
		for scanner := split.NewScanner(cells.text.String(), split.Dialect{Separator: '\t'}); scanner.Next(); {
			if split.CountFilled(scanner.Fields) > 1 {
				if rows++; slices.ContainsFunc(scanner.Fields, cell.IsNumber) {
					rowsWithNumbers++
				}
			}
		}
		if rowsWithNumbers >= rowsOfATable || 2*rows > rowsTried {
			return i, nil
		}
		if score := rows + 3*rowsWithNumbers + min(cells.text.Len(), 1); score > bestScore {
			best, bestScore = i, score
		}
	}
	return best, nil
}
