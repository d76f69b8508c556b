package xls

import (
	"unicode/utf16"

	"sandwich/datasets/internal/format/raw"
)

// The records that bear on the values, with their names in the specification.
const (
	beginRecord    = 0x809 // BOF
	endRecord      = 0x00a // EOF
	continueRecord = 0x03c // Continue
	passwordRecord = 0x02f // FilePass
	codePageRecord = 0x042 // CodePage
	dateModeRecord = 0x022 // Date1904
	formatRecord   = 0x41e // Format
	styleRecord    = 0x0e0 // XF
	sheetRecord    = 0x085 // BoundSheet8
	sharedRecord   = 0x0fc // SST
	rowRecord      = 0x208 // Row
	mergedRecord   = 0x0e5 // MergeCells
	numberCell     = 0x203 // Number
	packedCell     = 0x27e // RK
	packedCells    = 0x0bd // MulRk
	sharedCell     = 0x0fd // LabelSst
	textCell       = 0x204 // Label
	richTextCell   = 0x0d6 // RString
	truthCell      = 0x205 // BoolErr
	formulaCell    = 0x006 // Formula
	resultRecord   = 0x207 // String
)

// records walks the stream. Its cursor is on the body of the current record.
type records struct {
	raw.Cursor
	book  *workbook
	ahead raw.Cursor
}

func (b *workbook) recordsAt(start int) *records {
	r := &records{book: b, ahead: raw.Cursor{Rest: b.stream}}
	r.ahead.Take(start)
	return r
}

// next moves to the next record, and returns its type.
func (r *records) next() int {
	if r.Err != nil {
		return endRecord
	}
	kind := r.ahead.Uint(2)
	r.Rest = r.ahead.Take(r.ahead.Uint(2))
	r.Err = r.ahead.Err
	return kind
}

// continued moves on if the next record holds the rest of this one.
func (r *records) continued() bool {
	peek := r.ahead
	return peek.Uint(2) == continueRecord && r.next() == continueRecord
}

// text reads a string whose length takes countSize bytes. It may go on in
// further records, and each piece says anew whether its letters take two bytes.
func (r *records) text(countSize int) string {
	const wide, phonetic, rich = 1, 4, 8
	count := r.Uint(countSize)
	if !r.book.unicode {
		return r.book.decode(string(r.Take(count)))
	}
	if count == 0 && len(r.Rest) == 0 {
		return ""
	}
	flags, extras := r.Uint(1), 0
	if flags&rich != 0 {
		extras += 4 * r.Uint(2)
	}
	if flags&phonetic != 0 {
		extras += r.Uint(4)
	}
	units := make([]uint16, 0, 64)
	for len(units) < count && r.Err == nil {
		if len(r.Rest) == 0 && r.continued() {
			flags = r.Uint(1)
			continue
		}
		units = append(units, uint16(r.Uint(1+flags&wide)))
	}
	for extras > len(r.Rest) {
		if extras -= len(r.Rest); !r.continued() {
			r.Fail("%w", raw.ErrShort)
			return ""
		}
	}
	r.Take(extras)
	return string(utf16.Decode(units))
}
