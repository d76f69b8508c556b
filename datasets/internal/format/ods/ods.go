// Package ods reads OpenDocument spreadsheets.
package ods

import (
	"archive/zip"
	"errors"
	"io"
	"slices"
	"strings"

	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/format/sheet"
	"sandwich/internal/text/fault"
)

// Format is a zip that states the media type of a spreadsheet.
var Format = format.Format{Matches: matches, Open: open}

func matches(f *format.File) bool {
	return f.Zip != nil && strings.Contains(startOf(f, "mimetype")+startOf(f, manifest), "application/vnd.oasis.opendocument.spreadsheet")
}

const manifest = "meta-inf/manifest.xml"

// findPart returns nil if there is no such part.
func findPart(f *format.File, name string) *zip.File {
	if i := slices.IndexFunc(f.Zip.File, func(part *zip.File) bool { return format.PartName(part) == name }); i >= 0 {
		return f.Zip.File[i]
	}
	return nil
}

// startOf returns enough of a part to see what it declares, or "".
func startOf(f *format.File, name string) string {
	part := findPart(f, name)
	if part == nil {
		return ""
	}
	content, err := part.Open()
	if err != nil {
		return ""
	}
	defer content.Close()
	start, _ := io.ReadAll(io.LimitReader(content, 64<<10))
	return string(start)
}

// workbook holds every sheet, since they all lie in one stream of XML. What the
// file repeats is held once.
type workbook struct {
	sheets []sheet.Info
	rows   [][]rowRun
}

// rowRun is count equal rows that are not empty.
type rowRun struct {
	first, count    int
	hidden, unsaved bool
	cells           []cellRun
}

// cellRun is count equal cells that are not empty. Each covers height rows and width columns.
type cellRun struct {
	value
	first, count, height, width int32
}

// value is a cell's text or, unless its style is plain, a time in days.
type value struct {
	text  string
	days  float64
	style sheet.Style
}

func open(f *format.File) (format.Source, error) {
	f.Reading.Format = "ods"
	if strings.Contains(startOf(f, manifest), "encryption-data") {
		return format.Source{}, fault.New(fault.Invalid, "The workbook is protected with a password. Open it in LibreOffice, and save it with none.")
	}
	if findPart(f, "content.xml") == nil {
		return format.Source{}, sheet.Damaged(errors.New("it has no content"))
	}
	p := newParser()
	for _, part := range []*zip.File{findPart(f, "styles.xml"), findPart(f, "content.xml")} {
		if part == nil {
			continue
		}
		// A cell takes no more memory than its XML took bytes.
		if err := f.Reserve(int(part.UncompressedSize64)); err != nil {
			return format.Source{}, err
		}
		if err := p.parse(part); err != nil {
			return format.Source{}, err
		}
	}
	return sheet.Open(f, &p.workbook)
}

func (b *workbook) Sheets() []sheet.Info { return b.sheets }

func (b *workbook) Read(index int, into *sheet.Cells) error {
	var texts []string
	for _, run := range b.rows[index] {
		texts = texts[:0]
		for _, c := range run.cells {
			if c.style != sheet.Plain {
				c.text = into.Number(c.days, c.style, false)
			}
			texts = append(texts, make([]string, int(c.first)-len(texts))...)
			for range c.count {
				texts = append(texts, c.text)
			}
		}
		for row := run.first; row < run.first+run.count; row++ {
			if !into.Add(row, texts) {
				return nil
			}
			if run.hidden {
				into.Hide(row)
			}
			if run.unsaved {
				into.Unsaved(row)
			}
			// A merged cell is followed by those that it covers, so it is never repeated along a row.
			for _, c := range run.cells {
				if c.height > 1 || c.width > 1 {
					into.Merge(row, int(c.first), row+int(c.height)-1, int(c.first+c.width)-1)
				}
			}
		}
	}
	return nil
}
