// Package libsvm reads lines of a label and then index:value pairs.
package libsvm

import (
	"errors"
	"strconv"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/split"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// Format reads LIBSVM.
var Format = format.Format{Text: true, Matches: matches, Open: open}

// linesTried is how many lines may all look like a number and a time of day before they are taken for that.
const linesTried = 200

// matches looks for a label and then index:value pairs.
func matches(file *format.File) (is bool) {
	clocks, labels := 0, map[string]bool{}
	split.ContentLines(file.Text(), "#", func(_ int, line string) bool {
		line, _, _ = strings.Cut(line[:min(len(line), 200)], "#")
		fields := strings.Fields(line)
		if is = false; strings.Trim(fields[0], "+-.,eE0123456789") != "" {
			return false
		}
		if len(fields) > 1 {
			index, value, _ := strings.Cut(fields[1], ":")
			_, numeric := cell.Plain(value, cell.Point)
			is = numeric && index != "" && (index == "qid" || strings.Trim(index, "0123456789") == "")
			if !is || len(fields) > 2 && strings.Contains(fields[2], ":") || !cell.IsDate(fields[1]) {
				return false
			}
			// 3:12 may be a time of day, and 03:12 or 3:05 is one.
			if is = len(fields) == 2 && (index[0] != '0' || index == "0") && value[0] != '0'; !is {
				return false
			}
			clocks, labels[fields[0]] = clocks+1, true
		}
		// Labels are a few classes, where the numbers beside times seldom repeat.
		is = clocks > 0 && len(labels) <= max(2, clocks/4)
		return clocks < linesTried
	})
	if is && clocks > 0 {
		table.Revised(file.Table, table.ClockLikePairs)
	}
	return is
}

// open puts the label last, so that feature k is also column k.
func open(file *format.File) (format.Source, error) {
	file.Reading.Format, file.Label = "libsvm", "label"
	first, last, rows, labelKind := 1, 0, 0, table.Kind("")
	var err error
	split.ContentLines(file.Text(), "#", func(number int, line string) bool {
		var label string
		label, err = parseLine(number, line, func(index int, _ string) { first, last = min(first, index), max(last, index) })
		if strings.Contains(label, ",") {
			labelKind = table.Category
		}
		if rows++; err == nil {
			err = table.CheckSize(rows, last-first+2)
		}
		return err == nil
	})
	if err != nil {
		return format.Source{}, err
	}
	found := format.Source{Native: true, RowsAtMost: rows}
	for index := first; index <= last; index++ {
		found.Columns = append(found.Columns, format.Column{Name: "V" + strconv.Itoa(index), Kind: table.Number})
	}
	found.Columns = append(found.Columns, format.Column{Name: file.Label, Kind: labelKind})
	cells := make([]string, len(found.Columns))
	found.Scan = func(visit format.Visitor) (err error) {
		split.ContentLines(file.Text(), "#", func(number int, line string) bool {
			for j := range cells {
				cells[j] = "0"
			}
			cells[len(cells)-1], err = parseLine(number, line, func(index int, value string) { cells[index-first] = value })
			return err == nil && visit(number, cells)
		})
		return err
	}
	return found, nil
}

func parseLine(number int, line string, feature func(index int, value string)) (label string, err error) {
	line, _, _ = strings.Cut(line, "#")
	var seen [table.MaxColumns]bool
	for field := range strings.FieldsSeq(line) {
		name, value, isPair := strings.Cut(field, ":")
		if label == "" && !isPair {
			label = field
			continue
		}
		index, err := strconv.Atoi(name)
		switch {
		case label == "":
			return "", fault.New(fault.Invalid, "Line %d starts with %s, but a LIBSVM line starts with its label.", number, note.Quoted(field))
		case name == "qid":
		case value == "" || index < 0 || errors.Is(err, strconv.ErrSyntax):
			return "", fault.New(fault.Invalid, "Line %d has %s where LIBSVM needs index:value.", number, note.Quoted(field))
		case index >= table.MaxColumns:
			return "", fault.New(fault.TooLarge, "Line %d has feature %s, which is past the limit of %s columns.", number, note.Shortened(name, 30), words.Grouped(table.MaxColumns))
		case seen[index]:
			return "", fault.New(fault.Invalid, "Line %d gives feature %d twice.", number, index)
		default:
			seen[index] = true
			feature(index, value)
		}
	}
	return label, nil
}
