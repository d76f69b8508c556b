package datasets

import (
	"errors"
	"strconv"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// isLIBSVM looks for a label and then index:value pairs on the first line that has features.
func isLIBSVM(text string) (is bool) {
	contentLines(text[:min(len(text), sniffBytes)], "#", func(_ int, line string) bool {
		fields := strings.Fields(line[:min(len(line), 200)])
		if strings.Trim(fields[0], "+-.,eE0123456789") != "" {
			return false
		}
		if len(fields) == 1 {
			return true
		}
		index, value, _ := strings.Cut(fields[1], ":")
		_, numeric := cell.Plain(value, cell.Point)
		// A second pair, or no look of a clock, tells 1:25 from a time of day.
		pairs := len(fields) > 2 && strings.Contains(fields[2], ":") || !cell.IsDate(fields[1])
		is = numeric && pairs && index != "" && (index == "qid" || strings.Trim(index, "0123456789") == "")
		return false
	})
	return is
}

// openLIBSVM puts the label last, so that feature k is also column k.
func (r *reader) openLIBSVM(text string) (source, error) {
	r.Reading.Format, r.Label = "libsvm", "label"
	first, last, rows, labelKind := 1, 0, 0, Kind("")
	var err error
	contentLines(text, "#", func(number int, line string) bool {
		var label string
		label, err = parseLIBSVMLine(number, line, func(index int, _ string) { first, last = min(first, index), max(last, index) })
		if strings.Contains(label, ",") {
			labelKind = Category
		}
		if rows++; err == nil {
			err = checkSize(rows, last-first+2)
		}
		return err == nil
	})
	if err != nil {
		return source{}, err
	}
	found := source{native: true, rowsAtMost: rows}
	for index := first; index <= last; index++ {
		found.names, found.declared = append(found.names, "V"+strconv.Itoa(index)), append(found.declared, Number)
	}
	found.names, found.declared = append(found.names, r.Label), append(found.declared, labelKind)
	cells := make([]string, len(found.names))
	found.scan = func(visit rowVisitor) (err error) {
		contentLines(text, "#", func(number int, line string) bool {
			for j := range cells {
				cells[j] = "0"
			}
			cells[len(cells)-1], err = parseLIBSVMLine(number, line, func(index int, value string) { cells[index-first] = value })
			return err == nil && visit(number, cells)
		})
		return err
	}
	return found, nil
}

func parseLIBSVMLine(number int, line string, feature func(index int, value string)) (label string, err error) {
	line, _, _ = strings.Cut(line, "#")
	var seen [MaxColumns]bool
	for field := range strings.FieldsSeq(line) {
		name, value, isPair := strings.Cut(field, ":")
		if label == "" && !isPair {
			label = field
			continue
		}
		index, err := strconv.Atoi(name)
		switch {
		case label == "":
			return "", fault.New(fault.Invalid, "Line %d starts with %s, but a LIBSVM line starts with its label.", number, quoted(field))
		case name == "qid":
		case value == "" || index < 0 || errors.Is(err, strconv.ErrSyntax):
			return "", fault.New(fault.Invalid, "Line %d has %s where LIBSVM needs index:value.", number, quoted(field))
		case index >= MaxColumns:
			return "", fault.New(fault.TooLarge, "Line %d has feature %s, which is past the limit of %s columns.", number, shortened(name, 30), words.Grouped(MaxColumns))
		case seen[index]:
			return "", fault.New(fault.Invalid, "Line %d gives feature %d twice.", number, index)
		default:
			seen[index] = true
			feature(index, value)
		}
	}
	return label, nil
}
