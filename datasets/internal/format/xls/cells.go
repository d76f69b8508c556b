package xls

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"sandwich/datasets/internal/format/sheet"
)

// errorText stands for each of Excel's errors, which all mean missing.
const errorText = "#N/A"

type cell struct {
	row, column uint16
	text        string
}

// sheetReader gathers a whole sheet, because cells need not come in order.
type sheetReader struct {
	*records
	into  *sheet.Cells
	cells []cell
	// awaiting is the formula, counted from 1 in cells, whose text is in a record still to come.
	awaiting int
}

func (b *workbook) Read(index int, into *sheet.Cells) error {
	r := sheetReader{records: b.recordsAt(b.starts[index]), into: into}
	if r.next() != beginRecord {
		return damaged(cmp.Or(r.Err, errors.New("a sheet is not where it should be")))
	}
	// A chart inside the sheet has a beginning, an end and cells of its own.
	for depth := 1; depth > 0 && r.Err == nil; {
		switch kind := r.next(); {
		case kind == beginRecord:
			depth++
		case kind == endRecord:
			depth--
		case depth == 1:
			r.read(kind)
		}
	}
	if r.Err != nil {
		return damaged(r.Err)
	}
	byRow := func(a, b cell) int { return cmp.Compare(a.row, b.row) }
	if !slices.IsSortedFunc(r.cells, byRow) {
		slices.SortStableFunc(r.cells, byRow)
	}
	var texts []string
	for i, c := range r.cells {
		for len(texts) <= int(c.column) {
			texts = append(texts, "")
		}
		if texts[c.column] = c.text; i+1 == len(r.cells) || r.cells[i+1].row != c.row {
			if !into.Add(int(c.row), texts) {
				break
			}
			texts = texts[:0]
		}
	}
	return nil
}

func (r *sheetReader) read(kind int) {
	switch kind {
	case rowRecord:
		const hidden = 0x20
		row := r.Uint(2)
		if r.Take(10); r.Uint(1)&hidden != 0 {
			r.into.Hide(row)
		}
	case mergedRecord:
		for left := r.Uint(2); left > 0 && r.Holds(1, 8); left-- {
			top, bottom, first, last := r.Uint(2), r.Uint(2), r.Uint(2), r.Uint(2)
			r.into.Merge(top, first, bottom, last)
		}
	case packedCells:
		// The last two bytes repeat the last column.
		for row, column := r.Uint(2), r.Uint(2); len(r.Rest) > 2; column++ {
			r.add(row, column, r.number(r.Uint(2), unpack(r.Int(4))))
		}
	case resultRecord:
		if r.awaiting > 0 {
			r.cells[r.awaiting-1].text, r.awaiting = r.text(2), 0
		}
	case numberCell, packedCell, sharedCell, textCell, richTextCell, truthCell, formulaCell:
		r.add(r.Uint(2), r.Uint(2), r.value(kind, r.Uint(2)))
	}
}

func (r *sheetReader) add(row, column int, text string) {
	r.cells = append(r.cells, cell{uint16(row), uint16(column), text})
}

func (r *sheetReader) value(kind, style int) string {
	switch kind {
	case numberCell:
		return r.number(style, r.Float())
	case packedCell:
		return r.number(style, unpack(r.Int(4)))
	case sharedCell:
		if i := r.Uint(4); i < len(r.book.shared) {
			return r.book.shared[i]
		}
		r.Fail("a cell's text is absent")
		return ""
	case truthCell:
		if value, isError := r.Uint(1), r.Uint(1) != 0; !isError {
			return truth(value != 0)
		}
		return errorText
	case formulaCell:
		return r.result(style, r.Bits(8))
	}
	return r.text(2)
}

// result reads what a formula last gave: a number, or else a NaN whose first byte says what.
func (r *sheetReader) result(style int, bits uint64) string {
	const isText, isTruth, isError = 0, 1, 2
	if bits>>48 != 0xffff {
		return r.number(style, math.Float64frombits(bits))
	}
	switch byte(bits) {
	case isText:
		r.awaiting = len(r.cells) + 1
	case isTruth:
		return truth(byte(bits>>16) != 0)
	case isError:
		return errorText
	}
	return ""
}

func truth(value bool) string {
	if value {
		return "TRUE"
	}
	return "FALSE"
}

func (r *sheetReader) number(index int, value float64) string {
	style := sheet.Plain
	if index < len(r.book.styles) {
		style = r.book.styles[index]
	}
	return r.into.Number(value, style, r.book.from1904)
}

// unpack reads an RK number: 30 bits of an integer or of a float, perhaps in hundredths.
func unpack(packed int) float64 {
	const hundredths, integer = 1, 2
	value := math.Float64frombits(uint64(packed&^3) << 32)
	if packed&integer != 0 {
		value = float64(packed >> 2)
	}
	if packed&hundredths != 0 {
		value /= 100
	}
	return value
}
