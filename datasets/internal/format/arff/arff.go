// Package arff reads Weka's attribute-relation files, dense or sparse.
package arff

import (
	"strconv"
	"strings"

	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/split"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// Format reads ARFF.
var Format = format.Format{Text: true, Matches: matches, Open: open}

func matches(file *format.File) (is bool) {
	// A few stray lines above the declarations should get ARFF's message, not another format's.
	tried := 0
	split.ContentLines(file.Text(), "%", func(_ int, line string) bool {
		keyword, _ := cutKeyword(line)
		is = keyword == "@relation" || keyword == "@attribute"
		tried++
		return !is && tried < 10
	})
	return is
}

func cutKeyword(line string) (keyword, rest string) {
	end := strings.IndexAny(line, " \t%")
	if end < 0 {
		end = len(line)
	}
	return strings.ToLower(line[:min(end, 20)]), line[end:]
}

// declaration is one declared column.
type declaration struct {
	name string
	kind table.Kind
	// omitted is what a sparse row means by leaving the attribute out.
	omitted string
	levels  map[string]bool
}

type header struct {
	attributes []declaration
	dataLine   int
	weighted   note.Lines
	undeclared note.Lines
}

func open(file *format.File) (format.Source, error) {
	file.Reading.Format = "arff"
	text := file.Text()
	h, err := parseHeader(text)
	if err != nil {
		return format.Source{}, err
	}
	found := format.Source{Native: true, RowsAtMost: split.CountLines(text)}
	// Weka's convention is that the class comes last, unless it is named.
	file.Label = h.attributes[len(h.attributes)-1].name
	for _, attribute := range h.attributes {
		found.Columns = append(found.Columns, format.Column{Name: attribute.name, Kind: attribute.kind})
		if strings.EqualFold(attribute.name, "class") {
			file.Label = attribute.name
		}
	}
	cells, reported := make([]string, len(found.Columns)), false
	found.Scan = func(visit format.Visitor) (err error) {
		split.ContentLines(text, "%", func(number int, line string) bool {
			if number <= h.dataLine {
				return true
			}
			err = h.parseRow(number, line, cells)
			return err == nil && visit(number, cells)
		})
		if !reported && h.weighted.Count > 0 {
			file.Note("The row weights on %s were ignored: every row counts once.", h.weighted)
		}
		if !reported && h.undeclared.Count > 0 {
			file.Note("Values that their @attribute line does not list, on %s, were kept as levels of their own.", h.undeclared)
		}
		reported = true
		return err
	}
	return found, nil
}

func parseHeader(text string) (*header, error) {
	h := &header{}
	var err error
	split.ContentLines(text, "%", func(number int, line string) bool {
		switch keyword, rest := cutKeyword(line); keyword {
		case "@data":
			h.dataLine = number
		case "@attribute":
			var attribute declaration
			if attribute, err = parseAttribute(number, rest); err == nil {
				h.attributes = append(h.attributes, attribute)
				err = table.CheckSize(0, len(h.attributes))
			}
		case "@relation", "@inputs", "@input", "@outputs", "@output":
		default:
			err = fault.New(fault.Invalid, "Line %d has %s where ARFF needs @attribute or @data.", number, note.Quoted(line))
		}
		return err == nil && h.dataLine == 0
	})
	if err == nil && (h.dataLine == 0 || len(h.attributes) == 0) {
		err = fault.New(fault.Invalid, "The ARFF file needs @attribute lines and then a @data line.")
	}
	return h, err
}

func parseAttribute(number int, text string) (declaration, error) {
	name, rest, ok := cutValue(text, " \t{")
	if rest = strings.TrimSpace(rest); !ok || name == "" {
		return declaration{}, fault.New(fault.Invalid, "Line %d has an @attribute with no name, or with a quote that is never closed.", number)
	}
	attribute := declaration{name: name}
	switch kind := strings.ToLower(rest); {
	case strings.HasPrefix(kind, "{"):
		attribute.kind, attribute.levels = table.Category, map[string]bool{}
		for more := true; more && len(attribute.levels) < table.MaxRows; more = strings.HasPrefix(rest, ",") {
			var level string
			if level, rest, ok = cutValue(rest[1:], ",}"); !ok || rest == "" {
				return attribute, fault.New(fault.Invalid, "Line %d: the values of %s lack a closing quote or brace.", number, note.Quoted(name))
			}
			if attribute.levels[level] = true; len(attribute.levels) == 1 {
				attribute.omitted = level
			}
		}
	case strings.HasPrefix(kind, "numeric"), strings.HasPrefix(kind, "real"), strings.HasPrefix(kind, "integer"):
		attribute.kind, attribute.omitted = table.Number, "0"
	case strings.HasPrefix(kind, "date"):
		attribute.kind = table.Date
	case !strings.HasPrefix(kind, "string"):
		return attribute, fault.New(fault.Invalid, "Line %d: column %s has the type %s. Sandwich reads numeric, nominal, string and date attributes.", number, note.Quoted(name), note.Quoted(rest))
	}
	return attribute, nil
}

// cutValue reads one value, quoted or up to one of the stops. A bare ? gives "".
func cutValue(text, stops string) (value, rest string, ok bool) {
	text = strings.TrimLeft(text, " \t")
	if text == "" || text[0] != '\'' && text[0] != '"' {
		end := strings.IndexAny(text, stops)
		if end < 0 {
			end = len(text)
		}
		if value = strings.TrimSpace(text[:end]); value == "?" {
			value = ""
		}
		return value, text[end:], true
	}
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case text[0]:
			if value = text[1:i]; strings.Contains(value, `\`) {
				value = escapes.Replace(value)
			}
			return value, strings.TrimLeft(text[i+1:], " \t"), true
		}
	}
	return "", "", false
}

var escapes = strings.NewReplacer(`\\`, `\`, `\'`, `'`, `\"`, `"`, `\%`, `%`, `\n`, " ", `\r`, " ", `\t`, " ")

func (h *header) parseRow(number int, line string, cells []string) error {
	parse := h.parseDense
	if line[0] == '{' {
		parse = h.parseSparse
	}
	rest, err := parse(number, line, cells)
	if err != nil {
		return err
	}
	switch rest = strings.TrimLeft(rest, ", \t"); {
	case strings.HasPrefix(rest, "{"):
		h.weighted.Add(number)
	case rest != "" && rest[0] != '%':
		return fault.New(fault.Invalid, "Line %d has %s after the last column, %s.", number, note.Quoted(rest), note.Quoted(h.attributes[len(cells)-1].name))
	}
	for j, attribute := range h.attributes {
		if attribute.levels != nil && cells[j] != attribute.omitted && cells[j] != "" && !attribute.levels[cells[j]] {
			h.undeclared.Add(number)
			break
		}
	}
	return nil
}

func (h *header) parseDense(number int, rest string, cells []string) (string, error) {
	stops := ",\t%"
	if len(cells) > 1 && !strings.ContainsAny(rest, ",\t") {
		stops = " %"
	}
	for j := range cells {
		if rest == "" || rest[0] == '%' {
			return "", fault.New(fault.Invalid, "Line %d has %s instead of %d: it ends before column %s.", number, words.Count(j, "value"), len(cells), note.Quoted(h.attributes[j].name))
		}
		if j > 0 {
			rest = strings.TrimPrefix(strings.TrimLeft(rest, " \t"), ",")
		}
		var ok bool
		if cells[j], rest, ok = cutValue(rest, stops); !ok {
			return "", errQuote(number, h.attributes[j])
		}
	}
	return rest, nil
}

func (h *header) parseSparse(number int, rest string, cells []string) (string, error) {
	for j, attribute := range h.attributes {
		cells[j] = attribute.omitted
	}
	for rest = rest[1:]; ; {
		if rest = strings.TrimLeft(rest, ", \t"); strings.HasPrefix(rest, "}") {
			return rest[1:], nil
		}
		if rest == "" {
			return "", fault.New(fault.Invalid, "Line %d lacks the } that ends a sparse row.", number)
		}
		index, after, _ := cutValue(rest, " \t,}")
		j, err := strconv.Atoi(index)
		if err != nil || j < 0 || j >= len(cells) {
			return "", fault.New(fault.Invalid, "Line %d has %s where a sparse row needs a column's index, from 0 to %d.", number, note.Quoted(index), len(cells)-1)
		}
		var ok bool
		if cells[j], rest, ok = cutValue(after, ",}"); !ok {
			return "", errQuote(number, h.attributes[j])
		}
	}
}

func errQuote(number int, attribute declaration) error {
	return fault.New(fault.Invalid, "Line %d, column %s: a quote is never closed.", number, note.Quoted(attribute.name))
}
