// Package xlsx reads Excel workbooks.
package xlsx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/xuri/excelize/v2"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/format/sheet"
	"sandwich/datasets/internal/table"
)

// Format reads xlsx.
var Format = format.Format{Matches: matches, Open: open}

func matches(file *format.File) bool {
	return file.Zip != nil && slices.ContainsFunc(file.Zip.File, func(part *zip.File) bool { return format.PartName(part) == "xl/workbook.xml" })
}

func open(file *format.File) (found format.Source, err error) {
	// The library indexes by what the file says, and a damaged file can make it panic.
	defer func() {
		if cause := recover(); cause != nil {
			err = sheet.Damaged(errors.New("its parts do not fit together"))
		}
	}()
	file.Reading.Format = "xlsx"
	if err := checkWorkbookParts(file.Zip); err != nil {
		return found, err
	}
	// With equal limits nothing is unpacked to disk.
	book, err := excelize.OpenReader(bytes.NewReader(file.Bytes), excelize.Options{UnzipSizeLimit: table.MaxBytes, UnzipXMLSizeLimit: table.MaxBytes})
	if err != nil {
		return found, sheet.Damaged(err)
	}
	defer book.Close()
	return sheet.Open(file, workbook{book})
}

type workbook struct{ *excelize.File }

func (w workbook) Sheets() (sheets []sheet.Info) {
	for _, name := range w.GetSheetList() {
		visible, _ := w.GetSheetVisible(name)
		sheets = append(sheets, sheet.Info{Name: name, Hidden: !visible})
	}
	return sheets
}

func (w workbook) Read(index int, into *sheet.Cells) error {
	formats, err := w.findFormats(index)
	return cmp.Or(err, w.eachRow(index, true, func(row int, cells []string) bool {
		for j, value := range cells {
			cells[j] = formats.apply(row, j, value)
		}
		return into.Add(row, cells)
	}))
}

func (w workbook) eachRow(index int, raw bool, visit func(row int, cells []string) bool) error {
	rows, err := w.Rows(w.GetSheetName(index))
	if err != nil {
		return sheet.Damaged(err)
	}
	defer rows.Close()
	for row := 0; rows.Next(); row++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: raw})
		if err != nil || !visit(row, cells) {
			return sheet.Damaged(err)
		}
	}
	return sheet.Damaged(rows.Error())
}

// formattedRows is how many rows are also read as Excel shows them, which is
// slow but the only sign that a number is a date or a truth value.
const formattedRows = 200

// cellFormat is what a stored number stands for.
type cellFormat byte

const (
	plainCell cellFormat = iota
	dateCell
	truthCell
)

// sheetFormats holds the format of each cell in the first rows. Below them a
// column keeps the format of its last number.
type sheetFormats struct {
	rows     [][]cellFormat
	columns  [table.MaxColumns + 1]cellFormat
	from1904 bool
}

func (w workbook) findFormats(index int) (*sheetFormats, error) {
	f := &sheetFormats{}
	if properties, err := w.GetWorkbookProps(); err == nil && properties.Date1904 != nil {
		f.from1904 = *properties.Date1904
	}
	return f, w.eachRow(index, false, func(_ int, cells []string) bool {
		formats := make([]cellFormat, min(len(cells), len(f.columns)))
		for j := range formats {
			if shown := cells[j]; shown == "TRUE" || shown == "FALSE" {
				formats[j] = truthCell
			} else if cell.IsDate(shown) {
				formats[j] = dateCell
			}
			if formats[j] != plainCell || cell.IsNumber(cells[j]) {
				f.columns[j] = formats[j]
			}
		}
		f.rows = append(f.rows, formats)
		return len(f.rows) < formattedRows
	})
}

func (f *sheetFormats) apply(row, column int, raw string) string {
	kind := f.columns[min(column, table.MaxColumns)]
	if row < len(f.rows) && column < len(f.rows[row]) {
		kind = f.rows[row][column]
	}
	switch {
	case kind == truthCell && raw == "0":
		return "FALSE"
	case kind == truthCell && raw == "1":
		return "TRUE"
	case kind != dateCell:
		return raw
	}
	days, ok := cell.Plain(raw, cell.Point)
	moment, err := excelize.ExcelDateToTime(days, f.from1904)
	switch {
	case !ok || err != nil:
		return raw
	case days < 1:
		return moment.Format(time.TimeOnly)
	case days == math.Trunc(days):
		return moment.Format(time.DateOnly)
	default:
		return moment.Format(time.DateTime)
	}
}
