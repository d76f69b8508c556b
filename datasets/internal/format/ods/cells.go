package ods

import (
	"cmp"
	"encoding/xml"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"sandwich/datasets/internal/format/raw"
	"sandwich/datasets/internal/format/sheet"
)

// readCell prefers the stored value to the text that shows it, which is rounded
// and in the writer's language. Saved is false for a formula with no result.
func (p *parser) readCell(e xml.StartElement, styleName string) (v value, saved bool) {
	kind := sheet.Attribute(e, "value-type")
	switch {
	// LibreOffice marks an error in a second attribute of that name.
	case slices.ContainsFunc(e.Attr, func(a xml.Attr) bool { return a.Name.Local == "value-type" && a.Value == "error" }):
		v.text = "#N/A"
	case kind == "float", kind == "percentage", kind == "currency":
		v.text = sheet.Attribute(e, "value")
	case kind == "date":
		v.text = dateText(sheet.Attribute(e, "date-value"))
	case kind == "time":
		v = timeValue(sheet.Attribute(e, "time-value"), p.isDuration(styleName))
	case kind == "boolean":
		v.text = strings.ToUpper(sheet.Attribute(e, "boolean-value"))
	default:
		v.text = sheet.Attribute(e, "string-value")
	}
	if v != (value{}) {
		return v, true
	}
	p.text, saved = p.text[:0], kind == "string" || sheet.Attribute(e, "formula") == ""
	p.children(func(e xml.StartElement) {
		// The other children are comments and drawings.
		if e.Name.Local == "p" || e.Name.Local == "h" {
			p.text, saved = append(p.text, ' '), true
			p.content(p.span, p.addText)
		}
	})
	return value{text: strings.TrimSpace(string(p.text))}, saved
}

func (p *parser) addText(text xml.CharData) { p.text = append(p.text, text...) }

func (p *parser) span(e xml.StartElement) {
	switch e.Name.Local {
	case "s", "tab", "line-break":
		p.text = append(p.text, ' ')
	case "annotation", "note", "ruby-text":
	default:
		p.content(p.span, p.addText)
	}
}

// dateText writes a moment as the other workbooks' are written.
func dateText(iso string) string {
	moment, err := time.Parse("2006-01-02T15:04:05", strings.TrimSuffix(iso, "Z"))
	if err != nil {
		return iso
	}
	return strings.TrimSuffix(moment.Round(time.Second).Format(time.DateTime), " 00:00:00")
}

var isoDuration = regexp.MustCompile(`^(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?$`)

// timeValue reads a time such as PT13H05M00S. Only its style says whether it is a time of day.
func timeValue(iso string, isDuration bool) value {
	parts := isoDuration.FindStringSubmatch(iso)
	if parts == nil {
		return value{}
	}
	v := value{style: sheet.Moment}
	for i, seconds := range []float64{raw.SecondsADay, 60 * 60, 60, 1} {
		n, _ := strconv.ParseFloat(parts[1]+cmp.Or(parts[2+i], "0"), 64)
		v.days += n * seconds / raw.SecondsADay
	}
	if isDuration || v.days < 0 {
		v.style = sheet.Duration
	}
	return v
}
