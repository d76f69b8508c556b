package datasets

import (
	"strconv"
	"strings"

	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

func isARFF(text string) (is bool) {
	// A few stray lines above the declarations should get ARFF's message, not another format's.
	tried := 0
	contentLines(text, "%", func(_ int, line string) bool {
		keyword, _ := arffKeyword(line)
		is = keyword == "@relation" || keyword == "@attribute"
		tried++
		return !is && tried < 10
	})
	return is
}

func arffKeyword(line string) (keyword, rest string) {
	end := strings.IndexAny(line, " \t%")
	if end < 0 {
		end = len(line)
	}
	return strings.ToLower(line[:min(end, 20)]), line[end:]
}

// arffAttribute is one declared column.
type arffAttribute struct {
	name string
	kind Kind
	// omitted is what a sparse row means by leaving the attribute out.
	omitted string
	levels  map[string]bool
}

type arffFile struct {
	attributes []arffAttribute
	dataLine   int
	weighted   lineList
	undeclared lineList
}

func (r *reader) openARFF(text string) (source, error) {
	r.Reading.Format = "arff"
	file, err := parseARFFHeader(text)
	if err != nil {
		return source{}, err
	}
	found := source{native: true, rowsAtMost: countLines(text)}
	// Weka's convention is that the class comes last, unless it is named.
	r.Label = file.attributes[len(file.attributes)-1].name
	for _, attribute := range file.attributes {
		found.names, found.declared = append(found.names, attribute.name), append(found.declared, attribute.kind)
		if strings.EqualFold(attribute.name, "class") {
			r.Label = attribute.name
		}
	}
	cells, reported := make([]string, len(found.names)), false
	found.scan = func(visit rowVisitor) (err error) {
		contentLines(text, "%", func(number int, line string) bool {
			if number <= file.dataLine {
				return true
			}
			err = file.parseRow(number, line, cells)
			return err == nil && visit(number, cells)
		})
		if !reported && file.weighted.count > 0 {
			r.note("The row weights on %s were ignored: every row counts once.", file.weighted)
		}
		if !reported && file.undeclared.count > 0 {
			r.note("Values that their @attribute line does not list, on %s, were kept as levels of their own.", file.undeclared)
		}
		reported = true
		return err
	}
	return found, nil
}

func parseARFFHeader(text string) (*arffFile, error) {
	file := &arffFile{}
	var err error
	contentLines(text, "%", func(number int, line string) bool {
		switch keyword, rest := arffKeyword(line); keyword {
		case "@data":
			file.dataLine = number
		case "@attribute":
			var attribute arffAttribute
			if attribute, err = parseARFFAttribute(number, rest); err == nil {
				file.attributes = append(file.attributes, attribute)
				err = checkSize(0, len(file.attributes))
			}
		case "@relation", "@inputs", "@input", "@outputs", "@output":
		default:
			err = fault.New(fault.Invalid, "Line %d has %s where ARFF needs @attribute or @data.", number, quoted(line))
		}
		return err == nil && file.dataLine == 0
	})
	if err == nil && (file.dataLine == 0 || len(file.attributes) == 0) {
		err = fault.New(fault.Invalid, "The ARFF file needs @attribute lines and then a @data line.")
	}
	return file, err
}

func parseARFFAttribute(number int, text string) (arffAttribute, error) {
	name, rest, ok := arffValue(text, " \t{")
	if rest = strings.TrimSpace(rest); !ok || name == "" {
		return arffAttribute{}, fault.New(fault.Invalid, "Line %d has an @attribute with no name, or with a quote that is never closed.", number)
	}
	attribute := arffAttribute{name: name}
	switch kind := strings.ToLower(rest); {
	case strings.HasPrefix(kind, "{"):
		attribute.kind, attribute.levels = Category, map[string]bool{}
		for more := true; more && len(attribute.levels) < MaxRows; more = strings.HasPrefix(rest, ",") {
			var level string
			if level, rest, ok = arffValue(rest[1:], ",}"); !ok || rest == "" {
				return attribute, fault.New(fault.Invalid, "Line %d: the values of %s lack a closing quote or brace.", number, quoted(name))
			}
			if attribute.levels[level] = true; len(attribute.levels) == 1 {
				attribute.omitted = level
			}
		}
	case strings.HasPrefix(kind, "numeric"), strings.HasPrefix(kind, "real"), strings.HasPrefix(kind, "integer"):
		attribute.kind, attribute.omitted = Number, "0"
	case strings.HasPrefix(kind, "date"):
		attribute.kind = Date
	case !strings.HasPrefix(kind, "string"):
		return attribute, fault.New(fault.Invalid, "Line %d: column %s has the type %s. Sandwich reads numeric, nominal, string and date attributes.", number, quoted(name), quoted(rest))
	}
	return attribute, nil
}

// arffValue reads one value, quoted or up to one of the stops. A bare ? gives "".
func arffValue(text, stops string) (value, rest string, ok bool) {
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
				value = arffEscapes.Replace(value)
			}
			return value, strings.TrimLeft(text[i+1:], " \t"), true
		}
	}
	return "", "", false
}

var arffEscapes = strings.NewReplacer(`\\`, `\`, `\'`, `'`, `\"`, `"`, `\%`, `%`, `\n`, " ", `\r`, " ", `\t`, " ")

func (f *arffFile) parseRow(number int, line string, cells []string) error {
	parse := f.parseDense
	if line[0] == '{' {
		parse = f.parseSparse
	}
	rest, err := parse(number, line, cells)
	if err != nil {
		return err
	}
	switch rest = strings.TrimLeft(rest, ", \t"); {
	case strings.HasPrefix(rest, "{"):
		f.weighted.add(number)
	case rest != "" && rest[0] != '%':
		return fault.New(fault.Invalid, "Line %d has %s after the last column, %s.", number, quoted(rest), quoted(f.attributes[len(cells)-1].name))
	}
	for j, attribute := range f.attributes {
		if attribute.levels != nil && cells[j] != attribute.omitted && cells[j] != "" && !attribute.levels[cells[j]] {
			f.undeclared.add(number)
			break
		}
	}
	return nil
}

func (f *arffFile) parseDense(number int, rest string, cells []string) (string, error) {
	stops := ",\t%"
	if len(cells) > 1 && !strings.ContainsAny(rest, ",\t") {
		stops = " %"
	}
	for j := range cells {
		if rest == "" || rest[0] == '%' {
			return "", fault.New(fault.Invalid, "Line %d has %s instead of %d: it ends before column %s.", number, words.Count(j, "value"), len(cells), quoted(f.attributes[j].name))
		}
		if j > 0 {
			rest = strings.TrimPrefix(strings.TrimLeft(rest, " \t"), ",")
		}
		var ok bool
		if cells[j], rest, ok = arffValue(rest, stops); !ok {
			return "", errARFFQuote(number, f.attributes[j])
		}
	}
	return rest, nil
}

func (f *arffFile) parseSparse(number int, rest string, cells []string) (string, error) {
	for j, attribute := range f.attributes {
		cells[j] = attribute.omitted
	}
	for rest = rest[1:]; ; {
		if rest = strings.TrimLeft(rest, ", \t"); strings.HasPrefix(rest, "}") {
			return rest[1:], nil
		}
		if rest == "" {
			return "", fault.New(fault.Invalid, "Line %d lacks the } that ends a sparse row.", number)
		}
		index, after, _ := arffValue(rest, " \t,}")
		j, err := strconv.Atoi(index)
		if err != nil || j < 0 || j >= len(cells) {
			return "", fault.New(fault.Invalid, "Line %d has %s where a sparse row needs a column's index, from 0 to %d.", number, quoted(index), len(cells)-1)
		}
		var ok bool
		if cells[j], rest, ok = arffValue(after, ",}"); !ok {
			return "", errARFFQuote(number, f.attributes[j])
		}
	}
}

func errARFFQuote(number int, attribute arffAttribute) error {
	return fault.New(fault.Invalid, "Line %d, column %s: a quote is never closed.", number, quoted(attribute.name))
}
