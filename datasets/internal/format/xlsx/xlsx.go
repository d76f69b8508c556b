// Package xlsx reads Excel workbooks (ECMA-376).
//
// It reads the XML itself, because excelize's row stream hides a cell's number
// format, and ends in silence at an error in the sheet.
package xlsx

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"path"
	"strconv"
	"strings"

	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/format/sheet"
	"sandwich/datasets/internal/note"
	"sandwich/internal/text/fault"
)

// Format reads xlsx and xlsm.
var Format = format.Format{Matches: func(file *format.File) bool { return mainPart(file) != "" }, Open: open}

func mainPart(file *format.File) string {
	if file.Zip == nil {
		return ""
	}
	for _, part := range file.Zip.File {
		if name := format.PartName(part); strings.HasPrefix(name, "xl/workbook") && path.Ext(name) == ".xml" {
			return name
		}
	}
	return ""
}

// The limits on what a workbook lists, which keep a small zip from taking much memory.
const (
	mostSharedTexts = 10_000_000
	mostEntries     = 1_000_000
)

type workbook struct {
	parts  map[string]*zip.File
	sheets []sheet.Info
	// paths has each sheet's part.
	paths    []string
	shared   []string
	styles   []sheet.Style
	from1904 bool
}

func open(file *format.File) (format.Source, error) {
	file.Reading.Format = "xlsx"
	w := &workbook{parts: map[string]*zip.File{}}
	for _, part := range file.Zip.File {
		w.parts[format.PartName(part)] = part
	}
	// links has the parts that the workbook names, by their id and by their kind.
	main, links := mainPart(file), map[string]string{"sharedStrings": "xl/sharedstrings.xml", "styles": "xl/styles.xml"}
	err := w.eachTag("xl/_rels/"+path.Base(main)+".rels", func(tag xml.StartElement) {
		target := strings.ToLower(strings.ReplaceAll(sheet.Attribute(tag, "Target"), `\`, "/"))
		if !path.IsAbs(target) {
			target = path.Join("/xl", target)
		}
		links[sheet.Attribute(tag, "Id")], links[path.Base(sheet.Attribute(tag, "Type"))] = target[1:], target[1:]
	})
	err = cmp.Or(err, w.eachTag(main, func(tag xml.StartElement) {
		switch state := sheet.Attribute(tag, "state"); tag.Name.Local {
		case "workbookPr":
			w.from1904 = w.from1904 || isTrue(sheet.Attribute(tag, "date1904"))
		case "sheet":
			w.sheets = append(w.sheets, sheet.Info{Name: sheet.Attribute(tag, "name"), Hidden: state != "" && state != "visible"})
			w.paths = append(w.paths, links[sheet.Attribute(tag, "id")])
		}
	}))
	if err = cmp.Or(err, w.readStyles(links["styles"]), w.readShared(file, links["sharedStrings"])); err != nil {
		return format.Source{}, err
	}
	return sheet.Open(file, w)
}

func isTrue(attribute string) bool { return attribute == "1" || attribute == "true" }

func errTooMany(part string) error {
	return fault.New(fault.TooLarge, "The workbook has too many cells, texts or styles in %s. Save the sheet that you need as CSV.", note.Quoted(part))
}

// eachTag visits the opening tags of a part, which need not exist.
func (w *workbook) eachTag(name string, visit func(xml.StartElement)) error {
	if w.parts[name] == nil {
		return nil
	}
	tags := 0
	err := sheet.XML(w.parts[name], func(token xml.Token) bool {
		if tag, ok := token.(xml.StartElement); ok {
			visit(tag)
			tags++
		}
		return tags <= mostEntries
	})
	if tags > mostEntries {
		return errTooMany(name)
	}
	return err
}

func (w *workbook) readStyles(name string) error {
	custom, ofCells := map[int]sheet.Style{}, false
	return w.eachTag(name, func(tag xml.StartElement) {
		switch id, _ := strconv.Atoi(sheet.Attribute(tag, "numFmtId")); tag.Name.Local {
		case "numFmt":
			custom[id] = sheet.StyleOf(id, sheet.Attribute(tag, "formatCode"))
		case "cellXfs", "cellStyleXfs":
			ofCells = tag.Name.Local == "cellXfs"
		case "xf":
			style, known := custom[id]
			if !known {
				style = sheet.StyleOf(id, "")
			}
			if ofCells {
				w.styles = append(w.styles, style)
			}
		}
	})
}

func (w *workbook) readShared(file *format.File, name string) error {
	part := w.parts[name]
	if part == nil {
		return nil
	}
	// A text's header takes about what its tags did.
	if err := file.Reserve(2 * int(part.UncompressedSize64)); err != nil {
		return err
	}
	var text cellText
	err := sheet.XML(part, func(token xml.Token) bool {
		if end, ok := token.(xml.EndElement); ok && end.Name.Local == "si" {
			w.shared = append(w.shared, text.take())
		}
		text.feed(token)
		return len(w.shared) <= mostSharedTexts
	})
	if len(w.shared) > mostSharedTexts {
		return errTooMany(name)
	}
	return err
}

func (w *workbook) Sheets() []sheet.Info { return w.sheets }
