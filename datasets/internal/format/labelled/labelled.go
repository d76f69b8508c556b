// Package labelled is what the files of statistics programs share: variables
// with labels, values that are declared missing, and text in one encoding.
package labelled

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/format/raw"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
)

// File is a decoded file. All its texts are still in the file's own encoding.
type File struct {
	Variables []*Variable
	// Weight is the variable that weights the rows, if one does.
	Weight *Variable
	// Encoding is "" if the file names none.
	Encoding string
	// Rows is 0 if the file does not count them.
	Rows int
	// Scan is as in format.Source.
	Scan func(visit func([]Value) bool) error
}

// Variable describes a column. A code is a text, a tag, or a number as raw.Number writes it.
type Variable struct {
	Name, Label string
	// IsText tells which part of a Value is set, and Single that numbers have 32 bits.
	IsText, Single bool
	// Date writes a number that stands for a date or a time. It is nil for any other.
	Date   func(float64) string
	Labels *Labels
	// Missing lists codes that mean missing, and MissingRange the two ends of a range that does.
	Missing      []string
	MissingRange []float64
}

// Labels gives the label of each code that has one. Variables may share them.
type Labels map[string]string

// Value is one cell. A missing number is NaN, perhaps with a Tag such as ".a" that says why.
type Value struct {
	Number float64
	Tag    string
	Text   []byte
}

// Open makes a source of the file.
func (l File) Open(file *format.File) (format.Source, error) {
	decode, err := l.chooseEncoding(file)
	if err != nil {
		return format.Source{}, err
	}
	r := &reader{File: l, file: file, decode: decode, declared: make([][]string, len(l.Variables))}
	source := format.Source{Native: true, RowsAtMost: cmp.Or(l.Rows, len(file.Bytes)/max(len(l.Variables), 1)), Scan: r.scan}
	decoded := map[*Labels]Labels{nil: nil}
	for _, v := range l.Variables {
		if _, done := decoded[v.Labels]; !done {
			decoded[v.Labels] = r.decodeLabels(*v.Labels)
		}
		column := format.Column{Name: decode(v.Name), Label: cell.Clean(decode(v.Label)), ValueLabels: decoded[v.Labels]}
		if v.Date != nil {
			column.Kind, column.ValueLabels = table.Date, nil
		} else if v.IsText && len(column.ValueLabels) > 0 {
			column.Kind = table.Category
		}
		source.Columns = append(source.Columns, column)
	}
	if l.Weight != nil {
		file.Note("The file weights its rows by %s. Sandwich does not: each row counts once.", note.Quoted(decode(l.Weight.Name)))
	}
	return source, nil
}

// reader writes a file's values as cells.
type reader struct {
	File
	file   *format.File
	decode func(string) string
	// declared holds, for each variable, the first few missing codes that occur in it.
	declared [][]string
	noted    bool
}

func (r *reader) decodeLabels(labels Labels) Labels {
	decoded := make(Labels, len(labels))
	for code, label := range labels {
		if label = cell.Clean(r.decode(label)); label != "" {
			decoded[cell.Clean(r.decode(code))] = label
		}
	}
	return decoded
}

func (r *reader) scan(visit format.Visitor) error {
	cells, line := make([]string, len(r.Variables)), 0
	err := r.scanWithinLimit(func(values []Value) bool {
		for j := range values {
			cells[j] = r.cell(j, &values[j])
		}
		line++
		return visit(line, cells)
	})
	if !r.noted {
		r.noteDeclared()
	}
	return err
}

// scanWithinLimit counts the bytes of text, because one long string can stand in every cell.
func (l File) scanWithinLimit(visit func([]Value) bool) error {
	size := 0
	err := l.Scan(func(values []Value) bool {
		for j := range values {
			size += len(values[j].Text)
		}
		return size <= table.MaxBytes && visit(values)
	})
	if size > table.MaxBytes {
		return table.ErrTooManyBytes()
	}
	return err
}

func (r *reader) cell(j int, value *Value) string {
	v, code := r.Variables[j], value.Tag
	switch {
	case v.IsText:
		code = string(value.Text)
	case v.Single && code == "":
		code = raw.Number(value.Number, 32)
	case code == "":
		code = raw.Number(value.Number, 64)
	}
	inRange := v.MissingRange != nil && !v.IsText && v.MissingRange[0] <= value.Number && value.Number <= v.MissingRange[1]
	switch {
	case code == "":
		return ""
	case value.Tag != "" || inRange || slices.Contains(v.Missing, code):
		if len(r.declared[j]) <= mostCodes && !slices.Contains(r.declared[j], code) {
			r.declared[j] = append(r.declared[j], code)
		}
		return ""
	case v.IsText:
		return r.decode(code)
	case v.Date != nil && !math.IsInf(value.Number, 0):
		return v.Date(value.Number)
	}
	return code
}

// mostCodes is how many of a column's missing codes a note shows.
const mostCodes = 3

func (r *reader) noteDeclared() {
	var columns []string
	for j, codes := range r.declared {
		v := r.Variables[j]
		shown := make([]string, len(codes))
		for i, code := range codes {
			if shown[i] = code; v.IsText {
				shown[i] = note.Quoted(r.decode(code))
			}
			if i == mostCodes {
				shown[i] = "others"
			} else if v.Labels != nil && (*v.Labels)[code] != "" {
				shown[i] += " (" + note.Quoted(r.decode((*v.Labels)[code])) + ")"
			}
		}
		if len(codes) > 0 {
			columns = append(columns, fmt.Sprintf("%s has %s", note.Quoted(r.decode(v.Name)), note.List(shown, len(shown))))
		}
	}
	if r.noted = true; len(columns) > 0 {
		r.file.Note("The values that the file declares missing were read as missing: %s.", note.Clauses(columns))
	}
}
