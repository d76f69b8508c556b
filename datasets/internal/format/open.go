package format

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"sandwich/datasets/internal/charset"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
)

var markupStart = regexp.MustCompile(`(?i)^\s*<(?:!doctype|\?xml|!--|(?:html|head|meta|table)[ >])`)

// Open reads a file, and opens it in the first of the formats that matches.
// The last one is delimited text, which matches anything.
func Open(file *File, r io.Reader, formats []Format) (Source, error) {
	file.budget, _ = r.(memoryBudget)
	binary, err := unpack(file, r, formats)
	if err != nil {
		return Source{}, cmp.Or(file.refusal, err)
	}
	if binary != nil {
		return binary.Open(file)
	}
	if err := decode(file); err != nil {
		return Source{}, err
	}
	if file.Options.Separator != "" {
		return formats[len(formats)-1].Open(file)
	}
	return match(file, formats, true).Open(file)
}

func match(file *File, formats []Format, text bool) *Format {
	for _, format := range formats {
		if format.Text == text && format.Matches(file) {
			return &format
		}
	}
	return nil
}

// decode leaves a file's bytes as UTF-8, or says why they are no table in text.
func decode(file *File) error {
	if err := refuseForeign(file.Bytes, file.Name); err != nil {
		return err
	}
	decoded, err := charset.Decode(file.Bytes, file.Options.Encoding)
	if err != nil {
		return err
	}
	if err := file.Reserve(copiesOfBytes * max(0, len(decoded.Bytes)-len(file.Bytes))); err != nil {
		return err
	}
	switch file.Bytes = blankCodeFence(decoded.Bytes); {
	case len(bytes.TrimSpace(file.Bytes)) == 0:
		return fault.New(fault.Invalid, "The file is empty.")
	case charset.IsBinary(file.Bytes) && file.Options.Encoding != "":
		return fault.Setting("encoding", "The file is not text in the encoding %s.", note.Quoted(file.Options.Encoding))
	case charset.IsBinary(file.Bytes):
		return fault.New(fault.Invalid, "The file is not text, nor in a format that Sandwich reads. Export the table as CSV or xlsx.")
	case file.Options.Separator == "" && markupStart.Match(file.Bytes[:min(len(file.Bytes), headBytes)]):
		return fault.New(fault.Invalid, "The file is a web page or XML, not a table. If it was downloaded, fetch the raw file instead. Otherwise open it in a spreadsheet and save it as CSV or xlsx.")
	}
	file.NoteEncoding(decoded)
	return nil
}

// NoteEncoding records a file's encoding, and tells the user if it is a guess.
func (f *File) NoteEncoding(text charset.Text) {
	f.Reading.Encoding, f.Reading.EncodingGuessed, f.Reading.EncodingCandidates = text.Encoding, text.Guessed, text.Candidates
	if text.Guessed && text.Encoding != "windows-1252" && !strings.HasPrefix(text.Encoding, "utf") {
		table.Revised(f.Table, table.CodePages)
	}
	first := ""
	if f.Reading.Format == "" {
		first = fmt.Sprintf(", first on line %d", text.DoubtfulLine)
	}
	switch {
	case !text.Guessed:
	case text.Encoding == "utf-8":
		f.Note("The file is UTF-8 apart from some bytes%s. Their encoding is a guess: Windows-1252.", first)
	case strings.HasPrefix(text.Encoding, "utf"):
		f.Note("The encoding is a guess: the file has no byte-order mark, and was read as %s.", strings.ToUpper(text.Encoding))
	case text.Candidates != nil:
		var readings []string
		for _, c := range text.Candidates {
			readings = append(readings, c.Encoding+" gives "+note.Quoted(c.Preview))
		}
		f.Note("The encoding is a close guess: %s. The first was taken. If another is right, set the encoding.", note.Clauses(readings))
	default:
		f.Note("The encoding is a guess: some text is not UTF-8%s, so the file was read as %s. If letters look wrong, set the encoding.", first, text.Encoding)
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
