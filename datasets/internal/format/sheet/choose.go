package sheet

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/split"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
)

// choose takes the sheet that the user asked for, or else the likeliest.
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
	return likeliest(file, book), nil
}

const sheetsTried, rowsTried, rowsOfATable = 20, 60, 5

// likeliest takes the first visible sheet that holds a table, rather than a cover page or a codebook.
func likeliest(file *format.File, book Workbook) int {
	sheets := book.Sheets()
	best, bestScore := 0, 0
	var inWords *preview
	for i, sheet := range sheets[:min(len(sheets), sheetsTried)] {
		if sheet.Hidden || len(sheets) == 1 {
			continue
		}
		p := newPreview(file, book, i)
		if p.withNumbers >= rowsOfATable || 2*len(p.rows) > rowsTried {
			if inWords == nil || inWords.describes(sheet.Name, p.rows[0]) {
				return i
			}
			table.Revised(file.Table, table.SheetOfWords)
			return inWords.index
		}
		if inWords == nil && p.hasCategory() {
			inWords = p
		}
		if score := len(p.rows) + 3*p.withNumbers + min(p.size, 1); score > bestScore {
			best, bestScore = i, score
		}
	}
	return best
}

// preview holds those of a sheet's first rows that have several values.
type preview struct {
	rows                     [][]string
	index, withNumbers, size int
}

func newPreview(file *format.File, book Workbook, index int) *preview {
	cells := &Cells{limit: rowsTried, reserve: file.Reserve}
	_ = book.Read(index, cells) // A sheet that cannot be read says why if it is chosen.
	p := &preview{index: index, size: cells.text.Len()}
	for scanner := split.NewScanner(cells.text.String(), split.Dialect{Separator: '\t'}); scanner.Next(); {
		if split.CountFilled(scanner.Fields) > 1 {
			if p.rows = append(p.rows, slices.Clone(scanner.Fields)); slices.ContainsFunc(scanner.Fields, cell.IsNumber) {
				p.withNumbers++
			}
		}
	}
	return p
}

// hasCategory reports whether some column is full, and repeats a few words, as no cover page's does.
func (p *preview) hasCategory() bool {
	if len(p.rows) <= rowsOfATable {
		return false
	}
	for j := range p.rows[0] {
		levels := map[string]bool{}
		for _, row := range p.rows[1:] {
			if j < len(row) {
				levels[row[j]] = true
			} else {
				levels[""] = true
			}
		}
		if !levels[""] && len(levels) > 1 && 2*len(levels) < len(p.rows) {
			return true
		}
	}
	return false
}

// describes reports whether the rows name another sheet, or more than one of its columns.
func (p *preview) describes(sheet string, header []string) bool {
	texts := map[string]bool{}
	for _, text := range slices.Concat(p.rows[1:]...) {
		texts[cell.Fold(cell.Clean(text))] = !split.IsEmpty(text)
	}
	named := slices.DeleteFunc(slices.Clone(header), func(name string) bool { return !texts[cell.Fold(cell.Clean(name))] })
	return texts[cell.Fold(sheet)] || len(named) > 1
}
