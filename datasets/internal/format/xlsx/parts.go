package xlsx

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"io"
	"path"
	"strings"

	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/format/sheet"
	"sandwich/datasets/internal/note"
	"sandwich/internal/text/fault"
)

// The workbook library makes a struct of each XML tag in these places, which
// takes far more memory than the tag took bytes.
const (
	mostTagsInRow     = 200_000
	mostTagsInStrings = 10_000_000
	mostTagsInStyles  = 1_000_000
)

// checkWorkbookParts does what the library does not: it bounds memory, and
// notices a sheet that stops halfway.
func checkWorkbookParts(archive *zip.Reader) error {
	for _, file := range archive.File {
		name := format.PartName(file)
		limit, isSheet := mostTagsInStyles, path.Dir(name) == "xl/worksheets" && path.Ext(name) == ".xml"
		switch {
		case isSheet:
			limit = mostTagsInRow
		case name == "xl/sharedstrings.xml", name == "xl/calcchain.xml":
			limit = mostTagsInStrings
		case strings.HasPrefix(name, "xl/pivotcache/"), strings.HasPrefix(name, "xl/media/"), strings.HasPrefix(name, "xl/charts/"), strings.HasPrefix(name, "xl/externallinks/"):
			continue
		}
		if err := checkPart(file, limit, isSheet); err != nil {
			return err
		}
	}
	return nil
}

func checkPart(file *zip.File, limit int, isSheet bool) error {
	part, err := file.Open()
	if err != nil {
		return sheet.Damaged(err)
	}
	defer part.Close()
	pieces, tags, inRows := bufio.NewReader(part), 0, false
	for {
		tag, err := pieces.ReadSlice('<')
		if isSheet {
			switch name, closing := tagName(tag); string(name) {
			case "row":
				tags = 0
			case "sheetData":
				inRows = !closing && !bytes.Contains(tag, []byte("/>"))
			}
		}
		if !isSheet || inRows {
			tags++
		}
		switch {
		case tags > limit:
			return fault.New(fault.TooLarge, "The workbook has too many cells, texts or styles in %s. Save the sheet that you need as CSV.", note.Quoted(file.Name))
		case errors.Is(err, io.EOF) && inRows:
			return sheet.Damaged(errors.New("a sheet is cut short"))
		case errors.Is(err, io.EOF):
			return nil
		case err != nil && !errors.Is(err, bufio.ErrBufferFull):
			return sheet.Damaged(err)
		}
	}
}

// tagName takes what follows a <, and returns the name without its namespace.
func tagName(tag []byte) (name []byte, closing bool) {
	name, closing = bytes.CutPrefix(tag, []byte("/"))
	if end := bytes.IndexAny(name, " \t\r\n/>"); end >= 0 {
		name = name[:end]
	}
	return name[bytes.IndexByte(name, ':')+1:], closing
}
