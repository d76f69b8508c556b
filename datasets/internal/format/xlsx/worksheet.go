package xlsx

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/format/sheet"
	"sandwich/datasets/internal/note"
)

// mostColumns is the width of a sheet.
const mostColumns = 1 << 14

// cellText gathers a value: a plain one, or the runs of a rich text without their phonetic guides.
type cellText struct {
	text               []byte
	inside, isPhonetic bool
}

func (c *cellText) feed(token xml.Token) {
	switch token := token.(type) {
	case xml.StartElement:
		c.inside = token.Name.Local == "t" || token.Name.Local == "v"
		c.isPhonetic = c.isPhonetic || token.Name.Local == "rPh"
	case xml.EndElement:
		c.inside, c.isPhonetic = false, c.isPhonetic && token.Name.Local != "rPh"
	case xml.CharData:
		if c.inside && !c.isPhonetic {
			c.text = append(c.text, token...)
		}
	}
}

// escaped is how a character that XML lacks is written, as in _x000D_.
var escaped = regexp.MustCompile(`_x[[:xdigit:]]{4}_`)

func (c *cellText) take() string {
	text := string(c.text)
	if c.text = c.text[:0]; !strings.Contains(text, "_x") {
		return text
	}
	return escaped.ReplaceAllStringFunc(text, func(code string) string {
		r, _ := strconv.ParseUint(code[2:6], 16, 16)
		return string(rune(r))
	})
}

// worksheet follows the tokens of one sheet.
type worksheet struct {
	*workbook
	into        *sheet.Cells
	row, column int
	cells       []string
	// These describe the cell that is open.
	tag                  xml.StartElement
	text                 cellText
	hasFormula, hasValue bool
	err                  error
}

func (w *workbook) Read(index int, into *sheet.Cells) error {
	part := w.parts[w.paths[index]]
	if part == nil {
		return sheet.Damaged(fmt.Errorf("it lacks the sheet %s", note.Quoted(w.sheets[index].Name)))
	}
	s := &worksheet{workbook: w, into: into, row: -1}
	err := sheet.XML(part, func(token xml.Token) bool {
		switch s.text.feed(token); token := token.(type) {
		case xml.StartElement:
			s.start(token)
		case xml.EndElement:
			if token.Name.Local == "row" {
				return into.Add(s.row, s.cells)
			}
			if token.Name.Local == "c" {
				s.endCell()
			}
		}
		return s.err == nil
	})
	return cmp.Or(s.err, err)
}

func (s *worksheet) start(tag xml.StartElement) {
	switch tag.Name.Local {
	case "row":
		s.row, s.column, s.cells = s.row+1, -1, s.cells[:0]
		if number, err := strconv.Atoi(sheet.Attribute(tag, "r")); err == nil {
			s.row = max(s.row, number-1)
		}
		if isTrue(sheet.Attribute(tag, "hidden")) {
			s.into.Hide(s.row)
		}
	case "c":
		s.tag, s.column, s.hasFormula, s.hasValue = tag, s.column+1, false, false
		if _, column := position(sheet.Attribute(tag, "r")); column >= 0 {
			s.column = column
		}
		if s.text.take(); s.column >= mostColumns {
			s.err = errTooMany("a row")
		}
	case "f":
		s.hasFormula = true
	case "v":
		s.hasValue = true
	case "mergeCell":
		first, last, _ := strings.Cut(sheet.Attribute(tag, "ref"), ":")
		top, left := position(first)
		bottom, right := position(last)
		s.into.Merge(top, left, bottom, right)
	}
}

// position turns B3 into row 2 and column 1. What is lacking is negative.
func position(reference string) (row, column int) {
	digits := strings.TrimLeft(reference, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	for _, letter := range reference[:len(reference)-len(digits)] {
		column = min(26*column+int(letter-'A')+1, mostColumns+1)
	}
	row, _ = strconv.Atoi(digits)
	return row - 1, column - 1
}

func (s *worksheet) endCell() {
	text, kind := s.text.take(), sheet.Attribute(s.tag, "t")
	if text == "" || s.column < 0 {
		// A formula may give an empty text, and then says so.
		if s.hasFormula && (kind != "str" || !s.hasValue) {
			s.into.Unsaved(s.row)
		}
		return
	}
	switch kind {
	case "s":
		i, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil || i < 0 || i >= len(s.shared) {
			s.err = sheet.Damaged(fmt.Errorf("row %d names a text that the workbook lacks", s.row+1))
			return
		}
		text = s.shared[i]
	case "b":
		text = strings.ToUpper(strconv.FormatBool(isTrue(text)))
	case "e":
		text = "#N/A"
	case "", "n":
		if i, _ := strconv.Atoi(sheet.Attribute(s.tag, "s")); i >= 0 && i < len(s.styles) && s.styles[i] != sheet.Plain {
			if value, ok := cell.Plain(text, cell.Point); ok {
				text = s.into.Number(value, s.styles[i], s.from1904)
			}
		}
	}
	for len(s.cells) <= s.column {
		s.cells = append(s.cells, "")
	}
	s.cells[s.column] = text
}
