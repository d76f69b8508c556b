package datasets

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/charset"
	"sandwich/internal/text/fault"
)

// Read reads a whole file in any supported format, compressed or not. The
// format is known by content: name only sharpens the advice about a file that
// cannot be read. Errors carry a message for the user, and name the option at
// fault if there is one.
func Read(r io.Reader, name string, options Options) (*Table, error) {
	in := &reader{Table: &Table{}, options: options, mark: cell.Point}
	if err := in.applyOptions(); err != nil {
		return nil, err
	}
	data, err := in.unpack(r, name)
	if err != nil {
		return nil, err
	}
	var found source
	if in.Reading.Format == "xlsx" {
		found, err = in.openWorkbook(data)
	} else {
		found, err = in.openText(data, name)
	}
	if err != nil {
		return nil, err
	}
	if err := in.build(found); err != nil {
		return nil, err
	}
	in.markLeftOut()
	in.noteSuspects()
	return in.Table, nil
}

// reader is a table in the making, with the choices that shape it.
type reader struct {
	*Table
	options Options
	mark    cell.Mark
	// markSettled reports that the mark needs no further note: the user gave
	// it, the file proves it, or the guess has been noted.
	markSettled bool
}

// source is what a format yields: names, and rows of text.
type source struct {
	// names has one entry a column, "" where the file gives none.
	names []string
	// declared holds the kinds that the format states; nil or "" means detect.
	declared []Kind
	// native reports that the format itself writes numbers, with a point.
	native bool
	// rowsAtMost sizes the columns.
	rowsAtMost int
	// scan calls visit on each row, with one cell a column, until visit returns
	// false. It may run more than once, and may reuse cells between calls.
	scan func(visit rowVisitor) error
}

type rowVisitor func(line int, cells []string) bool

func (r *reader) applyOptions() error {
	switch strings.ToLower(r.options.Decimal) {
	case "":
	case "point", "dot", ".":
		r.markSettled = true
	case "comma", ",":
		r.mark, r.markSettled = cell.Comma, true
	default:
		return fault.Setting("decimal", "The decimal mark must be point or comma, not %s.", quoted(r.options.Decimal))
	}
	if r.options.HeaderLine < -1 {
		return fault.Setting("header_line", "The header line must be a line number, or -1 for no header.")
	}
	return nil
}

func (r *reader) openText(data []byte, name string) (source, error) {
	if err := refuseForeign(data, name); err != nil {
		return source{}, err
	}
	decoded, err := charset.Decode(data, r.options.Encoding)
	if err != nil {
		return source{}, err
	}
	data = blankCodeFence(decoded.Bytes)
	switch {
	case len(bytes.TrimSpace(data)) == 0:
		return source{}, fault.New(fault.Invalid, "The file is empty.")
	case charset.IsBinary(data) && r.options.Encoding != "":
		return source{}, fault.Setting("encoding", "The file is not text in the encoding %s.", quoted(r.options.Encoding))
	case charset.IsBinary(data):
		return source{}, fault.New(fault.Invalid, "The file is not text, nor in a format that Sandwich reads. Export the table as CSV or xlsx.")
	}
	r.noteEncoding(decoded)
	if r.options.Separator != "" {
		return r.openDelimited(string(data))
	}
	if isJSON(data) {
		return r.openJSON(data)
	}
	switch text := string(data); {
	case isARFF(text):
		return r.openARFF(text)
	case isLIBSVM(text):
		return r.openLIBSVM(text)
	case isMarkup(text):
		return source{}, fault.New(fault.Invalid, "The file is a web page or XML, not a table. If it was downloaded, fetch the raw file instead. Otherwise open it in a spreadsheet and save it as CSV or xlsx.")
	default:
		return r.openDelimited(text)
	}
}

func (r *reader) noteEncoding(text charset.Text) {
	r.Reading.Encoding, r.Reading.EncodingGuessed = text.Encoding, text.Guessed
	switch {
	case !text.Guessed:
	case text.Encoding == "utf-8":
		r.note("The file is UTF-8 apart from some bytes, first on line %d. Their encoding is a guess: Windows-1252.", text.DoubtfulLine)
	case text.Encoding == "windows-1252":
		r.note("The encoding is a guess: line %d is not UTF-8, so the file was read as Windows-1252. If letters look wrong, set the encoding.", text.DoubtfulLine)
	default:
		r.note("The encoding is a guess: the file has no byte-order mark, and was read as %s.", strings.ToUpper(text.Encoding))
	}
}

// blankCodeFence removes the ``` lines around pasted text, and keeps line numbers.
func blankCodeFence(data []byte) []byte {
	fence := []byte("```")
	start := len(data) - len(bytes.TrimLeft(data, " \n"))
	if !bytes.HasPrefix(data[start:], fence) {
		return data
	}
	if length := bytes.IndexByte(data[start:], '\n'); length >= 0 {
		data = slices.Delete(data, start, start+length)
	}
	return bytes.TrimSuffix(bytes.TrimRight(data, " \n"), fence)
}

// contentLines calls visit on each trimmed line that is neither empty nor a
// comment, until visit returns false.
func contentLines(text, comment string, visit func(number int, line string) bool) {
	number := 0
	for line := range strings.Lines(text) {
		number++
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, comment) && !visit(number, line) {
			return
		}
	}
}

func countLines(text string) int { return strings.Count(text, "\n") + 1 }
