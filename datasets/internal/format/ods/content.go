package ods

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"iter"
	"slices"
	"strconv"

	"sandwich/datasets/internal/format/sheet"
	"sandwich/datasets/internal/table"
)

// Repeats are counted only to just past the limits, where a cell with a value refuses the sheet.
const rowsCounted, columnsCounted = 1<<20 + 1, table.MaxColumns + 1

// mostSheets is the most that LibreOffice makes.
const mostSheets = 10_000

// parser descends through the XML of a workbook's styles and content.
type parser struct {
	workbook
	next  func() (xml.Token, bool)
	depth int
	// styles holds those of sheets, cells and times, by name.
	styles map[string]style
	// row is the next row of the current sheet, and columnStyles has the style of each column's cells.
	row          int
	columnStyles []string
	cells        []cellRun
	text         []byte
}

// style is the little of a style that bears on values.
type style struct {
	// inherits names the style of its numbers, or else its parent.
	inherits           string
	hidden, isDuration bool
}

func newParser() *parser { return &parser{styles: map[string]style{}} }

func (p *parser) parse(part *zip.File) (err error) {
	next, stop := iter.Pull(func(yield func(xml.Token) bool) { err = sheet.XML(part, yield) })
	defer stop()
	p.next, p.depth = next, 0
	p.children(p.document)
	return err
}

// content calls visit on each child and each text of the current element, up
// to its end. It passes over whatever visit leaves of a child.
func (p *parser) content(visit func(xml.StartElement), text func(xml.CharData)) {
	for depth := p.depth; p.depth >= depth; {
		token, more := p.next()
		if !more {
			return
		}
		switch token := token.(type) {
		case xml.StartElement:
			if p.depth++; p.depth == depth+1 {
				visit(token)
			}
		case xml.EndElement:
			p.depth--
		case xml.CharData:
			if p.depth == depth {
				text(token)
			}
		}
	}
}

func (p *parser) children(visit func(xml.StartElement)) { p.content(visit, func(xml.CharData) {}) }

// count reads an attribute that is 1 unless given.
func count(e xml.StartElement, name string, most int) int {
	n, _ := strconv.Atoi(cmp.Or(sheet.Attribute(e, name), "1"))
	return min(max(n, 1), most)
}

func (p *parser) document(e xml.StartElement) {
	switch e.Name.Local {
	case "document-styles", "document-content", "styles", "automatic-styles", "body", "spreadsheet":
		p.children(p.document)
	case "style", "time-style":
		p.readStyle(e)
	case "table":
		if len(p.sheets) == mostSheets {
			return
		}
		p.sheets = append(p.sheets, sheet.Info{Name: sheet.Attribute(e, "name"), Hidden: p.styles[sheet.Attribute(e, "style-name")].hidden})
		p.rows, p.row, p.columnStyles = append(p.rows, nil), 0, p.columnStyles[:0]
		p.children(p.sheetPart)
	}
}

func (p *parser) readStyle(e xml.StartElement) {
	s, hasHours := style{inherits: cmp.Or(sheet.Attribute(e, "data-style-name"), sheet.Attribute(e, "parent-style-name"))}, false
	p.children(func(part xml.StartElement) {
		hasHours = hasHours || part.Name.Local == "hours"
		s.hidden = s.hidden || part.Name.Local == "table-properties" && sheet.Attribute(part, "display") == "false"
	})
	s.isDuration = e.Name.Local == "time-style" && (!hasHours || sheet.Attribute(e, "truncate-on-overflow") == "false")
	p.styles[sheet.Attribute(e, "name")] = s
}

func (p *parser) isDuration(styleName string) bool {
	const mostAncestors = 10
	s := p.styles[styleName]
	for i := 0; i < mostAncestors && s.inherits != ""; i++ {
		s = p.styles[s.inherits]
	}
	return s.isDuration
}

func (p *parser) sheetPart(e xml.StartElement) {
	switch e.Name.Local {
	case "table-row-group", "table-header-rows", "table-rows", "table-column-group", "table-header-columns", "table-columns":
		p.children(p.sheetPart)
	case "table-column":
		repeats := count(e, "number-columns-repeated", columnsCounted+1-len(p.columnStyles))
		p.columnStyles = append(p.columnStyles, slices.Repeat([]string{sheet.Attribute(e, "default-cell-style-name")}, repeats)...)
	case "table-row":
		run := p.readRow(e)
		if last := len(p.rows) - 1; len(run.cells) > 0 || run.unsaved {
			p.rows[last] = append(p.rows[last], run)
		}
		p.row = min(p.row+run.count, rowsCounted)
	}
}

func (p *parser) readRow(e xml.StartElement) rowRun {
	visibility := sheet.Attribute(e, "visibility")
	run := rowRun{first: p.row, count: count(e, "number-rows-repeated", rowsCounted), hidden: visibility == "collapse" || visibility == "filter"}
	column, rowStyle := 0, sheet.Attribute(e, "default-cell-style-name")
	p.cells = p.cells[:0]
	p.children(func(e xml.StartElement) {
		// A covered cell may keep a value, but the merged cell over it is what shows.
		if e.Name.Local != "table-cell" && e.Name.Local != "covered-table-cell" {
			return
		}
		repeats := count(e, "number-columns-repeated", columnsCounted)
		if e.Name.Local == "table-cell" {
			styleName := cmp.Or(sheet.Attribute(e, "style-name"), rowStyle)
			if styleName == "" && column < len(p.columnStyles) {
				styleName = p.columnStyles[column]
			}
			v, saved := p.readCell(e, styleName)
			run.unsaved = run.unsaved || !saved
			if last := len(p.cells) - 1; v != (value{}) && (last < 0 || p.cells[last].first+p.cells[last].count < columnsCounted) {
				height, width := count(e, "number-rows-spanned", rowsCounted), count(e, "number-columns-spanned", columnsCounted)
				p.cells = append(p.cells, cellRun{v, int32(column), int32(repeats), int32(height), int32(width)})
			}
		}
		column = min(column+repeats, columnsCounted)
	})
	run.cells = slices.Clone(p.cells)
	return run
}
