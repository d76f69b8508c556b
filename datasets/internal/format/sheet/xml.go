package sheet

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"sandwich/datasets/internal/note"
	"sandwich/internal/text/fault"
)

// The decoder holds a whole tag, and every tag that is open, in far more memory than they took bytes.
const (
	longestToken = 4 << 20
	deepestTag   = 100
)

// XML gives each token of a workbook's part to visit, until visit returns
// false. A part that is not well-formed to its end is an error.
func XML(part *zip.File, visit func(xml.Token) bool) error {
	content, err := part.Open()
	if err != nil {
		return Damaged(err)
	}
	defer content.Close()
	// A byte-order mark decides the encoding, whatever the declaration says.
	limited := &io.LimitedReader{R: transform.NewReader(content, unicode.BOMOverride(transform.Nop))}
	decoder := xml.NewDecoder(limited)
	decoder.CharsetReader = func(name string, input io.Reader) (io.Reader, error) {
		encoding, err := htmlindex.Get(name)
		if err != nil || strings.HasPrefix(strings.ToLower(name), "utf") {
			return input, err
		}
		return encoding.NewDecoder().Reader(input), nil
	}
	for depth := 0; ; {
		limited.N = longestToken
		token, err := decoder.Token()
		switch token.(type) {
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
		}
		switch {
		case limited.N == 0 || depth > deepestTag:
			return fault.New(fault.TooLarge, "The workbook has too many tags, or too long a text, in one place of %s. Save the sheet that you need as CSV.", note.Quoted(part.Name))
		case errors.Is(err, io.EOF):
			return nil
		case err != nil && strings.Contains(err.Error(), "unexpected EOF"):
			return Damaged(fmt.Errorf("%s is cut short", part.Name))
		case err != nil:
			return Damaged(fmt.Errorf("%s: %w", path.Base(part.Name), err))
		case !visit(token):
			return nil
		}
	}
}

// Attribute returns the value of a tag's attribute, in any namespace, or "".
func Attribute(tag xml.StartElement, name string) string {
	for _, attribute := range tag.Attr {
		if attribute.Name.Local == name {
			return attribute.Value
		}
	}
	return ""
}
