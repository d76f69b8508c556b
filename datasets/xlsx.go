package datasets

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/split"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// formattedRows is how many rows are also read as Excel shows them, which is
// slow but the only sign that a number is a date or a truth value.
const formattedRows = 200

func (r *reader) openWorkbook(data []byte) (found source, err error) {
	// The library indexes by what the file says, and a damaged file can make it panic.
	defer func() {
		if cause := recover(); cause != nil {
			err = errWorkbook(errors.New("its parts do not fit together"))
		}
	}()
	// With equal limits nothing is unpacked to disk.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxBytes, UnzipXMLSizeLimit: MaxBytes})
	if err != nil {
		return source{}, errWorkbook(err)
	}
	defer book.Close()
	r.Reading.Sheets = book.GetSheetList()
	if r.Reading.Sheet, err = chooseSheet(book, r.options.Sheet); err != nil {
		return source{}, err
	}
	if sheets := r.Reading.Sheets; len(sheets) > 1 && r.options.Sheet == "" {
		r.note("Read the sheet %s. The workbook has %s.", quoted(r.Reading.Sheet), listedNames(sheets))
	}
	text, width, err := sheetText(book, r.Reading.Sheet, math.MaxInt)
	if err != nil {
		return source{}, err
	}
	if width == 0 {
		return source{}, fault.Setting("sheet", "The sheet %s is empty.", quoted(r.Reading.Sheet))
	}
	shape, err := findLayout(text, split.Dialect{Separator: '\t', Width: width}, r.options.HeaderLine)
	if err != nil {
		return source{}, err
	}
	found = r.openGrid(text, shape)
	r.noteTypedThousands(shape)
	found.native, r.Reading.Decimal = true, r.mark.String()
	return found, nil
}

func errWorkbook(cause error) error {
	return fault.New(fault.Invalid, "The workbook is damaged (%s). Open it in a spreadsheet and save it again, or save it as CSV.", shortened(cause.Error(), 100))
}

// chooseSheet returns the sheet asked for, or else the first visible one that
// holds a table rather than a cover page.
func chooseSheet(book *excelize.File, wanted string) (string, error) {
	sheets := book.GetSheetList()
	if len(sheets) == 0 {
		return "", errWorkbook(errors.New("it has no sheets"))
	}
	if wanted != "" {
		if i := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(name, wanted) }); i >= 0 {
			return sheets[i], nil
		}
		if n, err := strconv.Atoi(wanted); err == nil && n >= 1 && n <= len(sheets) {
			return sheets[n-1], nil
		}
		return "", fault.Setting("sheet", "There is no sheet %s. The workbook has %s.", quoted(wanted), listedNames(sheets))
	}
	const sheetsTried, rowsTried, rowsOfATable = 20, 60, 5
	best, bestScore := sheets[0], 0
	for _, sheet := range sheets[:min(len(sheets), sheetsTried)] {
		if visible, _ := book.GetSheetVisible(sheet); !visible || len(sheets) == 1 {
			continue
		}
		// A sheet that cannot be read scores nothing here, and says why if it is chosen.
		text, _, _ := sheetText(book, sheet, rowsTried)
		rows, rowsWithNumbers := 0, 0
		for scanner := split.NewScanner(text, split.Dialect{Separator: '\t'}); scanner.Next(); {
			if countFilled(scanner.Fields) > 1 {
				if rows++; slices.ContainsFunc(scanner.Fields, cell.IsNumber) {
					rowsWithNumbers++
				}
			}
		}
		if rowsWithNumbers >= rowsOfATable || 2*rows > rowsTried {
			return sheet, nil
		}
		if score := rows + 3*rowsWithNumbers + min(len(text), 1); score > bestScore {
			best, bestScore = sheet, score
		}
	}
	return best, nil
}

var cellBreaks = strings.NewReplacer("\t", " ", "\n", " ", "\r", " ")

// sheetText writes a sheet's first rows as tab-separated lines, one a row, and
// returns the width of the widest.
func sheetText(book *excelize.File, sheet string, limit int) (string, int, error) {
	formats, err := findFormats(book, sheet)
	if err != nil {
		return "", 0, err
	}
	var text strings.Builder
	width := 0
	err = eachSheetRow(book, sheet, limit, true, func(row int, cells []string) error {
		width = max(width, len(cells))
		for j, value := range cells {
			if j > 0 {
				text.WriteByte('\t')
			}
			// One long shared string can stand in every cell.
			if text.WriteString(cellBreaks.Replace(formats.apply(row, j, value))); text.Len() > MaxBytes {
				return errTooManyBytes()
			}
		}
		text.WriteByte('\n')
		return nil
	})
	return text.String(), width, err
}

func eachSheetRow(book *excelize.File, sheet string, limit int, raw bool, visit func(row int, cells []string) error) error {
	rows, err := book.Rows(sheet)
	if err != nil {
		return errWorkbook(err)
	}
	defer rows.Close()
	// A formula that gives nothing, far to the right, costs a whole row of empty cells.
	for row, seen := 0, 0; row < limit && rows.Next(); row++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: raw})
		if err != nil {
			return errWorkbook(err)
		}
		if seen += len(cells); row >= excelize.TotalRows || seen > MaxCells {
			return fault.New(fault.TooLarge, "The sheet has more than the limit of %s rows or %s cells. Keep fewer rows or columns.", words.Grouped(MaxRows), words.Grouped(MaxCells))
		}
		cells = cells[:reach(cells)]
		if err := errors.Join(checkSize(0, len(cells)), visit(row, cells)); err != nil {
			return fault.From(err)
		}
	}
	if err := rows.Error(); err != nil {
		return errWorkbook(err)
	}
	return nil
}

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
	columns  [MaxColumns + 1]cellFormat
	from1904 bool
}

func findFormats(book *excelize.File, sheet string) (*sheetFormats, error) {
	f := &sheetFormats{}
	if properties, err := book.GetWorkbookProps(); err == nil && properties.Date1904 != nil {
		f.from1904 = *properties.Date1904
	}
	return f, eachSheetRow(book, sheet, formattedRows, false, func(_ int, cells []string) error {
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
		return nil
	})
}

func (f *sheetFormats) apply(row, column int, raw string) string {
	format := f.columns[min(column, MaxColumns)]
	if row < len(f.rows) && column < len(f.rows[row]) {
		format = f.rows[row][column]
	}
	switch {
	case format == truthCell && raw == "0":
		return "FALSE"
	case format == truthCell && raw == "1":
		return "TRUE"
	case format != dateCell:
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
