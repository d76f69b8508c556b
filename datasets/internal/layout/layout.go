// Package layout finds the table among the titles, notes and totals of a grid:
// delimited text, or a sheet.
package layout

import (
	"slices"
	"strconv"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/split"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
)

// The first records of a grid, up to these limits, decide its layout.
const (
	sampleRecords = 500
	sampleCells   = 50_000
	sampleAtLeast = 40
	spareColumns  = 8 // See widthFor.
)

// record is one line of a grid: delimited text, or a sheet.
type record struct {
	line       int
	fields     []string
	afterBlank bool
}

// Layout says where the table lies in a grid, and what its rows look like.
type Layout struct {
	text    string
	dialect split.Dialect
	sample  []record
	// fields, reach and filled describe the usual row: how many fields it has,
	// how many up to its last value, and how many values.
	fields, reach, filled int
	// kinds holds Number or Date for a column of those, and otherwise "".
	kinds []table.Kind
	// seen counts the different sampled rows that have each value in each column, but for the numbers and dates that fill it.
	seen []map[string]int
	// doubleSpaced reports that empty lines are too common to mean anything.
	doubleSpaced bool

	header     record
	names      []string
	firstLine  int
	above      []record
	subheaders []record
	rowNames   bool
	// numericHeader reports a header that could be taken for data.
	numericHeader bool
	// titleLike reports a header that is a comment, or has an empty line below it.
	titleLike bool
}

// Find finds the header, unless headerLine gives it, and the first row of data.
func Find(text string, dialect split.Dialect, headerLine int) (*Layout, error) {
	l := &Layout{text: text, dialect: dialect}
	l.takeSample(text, headerLine)
	if headerLine > 0 && (len(l.sample) == 0 || l.sample[0].line != headerLine) {
		return nil, fault.Setting("header_line", "Line %d cannot be the header: it is empty, or past the end of the file.", headerLine)
	}
	if len(l.sample) == 0 {
		return nil, fault.New(fault.Invalid, "The file is empty: it has separators but no values.")
	}
	l.measureRows()
	if err := table.CheckSize(0, l.reach); err != nil {
		return nil, err
	}
	l.findKinds()
	header := -1
	if headerLine > 0 {
		header = 0
	} else if headerLine == 0 {
		header = l.findHeader()
	}
	if header >= 0 {
		l.useHeader(header)
		return l, table.CheckSize(0, len(l.names))
	}
	return l, l.useNoHeader(headerLine == 0)
}

func (l *Layout) takeSample(text string, fromLine int) {
	cells, previous, gaps := 0, 0, 0
	scanner := split.NewScanner(text, l.dialect)
	for len(l.sample) < sampleRecords && (cells < sampleCells || len(l.sample) < sampleAtLeast) && scanner.Next() {
		if scanner.Line < fromLine || split.IsBlank(scanner.Fields) {
			if split.CountFilled(scanner.Fields) > 0 && previous == scanner.Line-1 {
				previous++ // A rule is no gap.
			}
			continue
		}
		afterBlank := previous > 0 && scanner.Line > previous+1
		l.sample = append(l.sample, record{scanner.Line, slices.Clone(scanner.Fields), afterBlank})
		if previous = scanner.LastLine(); afterBlank {
			gaps++
		}
		if !split.IsComment(scanner.Fields[0]) {
			cells += len(scanner.Fields)
		}
	}
	l.doubleSpaced = gaps > 3 && 2*gaps > len(l.sample)
}

func (l *Layout) measureRows() {
	rows := slices.DeleteFunc(slices.Clone(l.sample), func(r record) bool { return split.IsComment(r.fields[0]) })
	if len(rows) < 2 {
		rows = l.sample
	}
	var widths, reaches, fills []int
	for _, r := range rows {
		// Titles and notes may outnumber the rows of a short table.
		if len(r.fields) > 1 {
			widths = append(widths, len(r.fields))
		}
	}
	l.fields = max(split.UsualWidth(widths), 1)
	for _, r := range rows {
		if len(r.fields) == l.fields {
			reaches, fills = append(reaches, split.Reach(r.fields)), append(fills, split.CountFilled(r.fields))
		}
	}
	l.reach, l.filled = upperQuartile(reaches), upperQuartile(fills)
}

func upperQuartile(values []int) int {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[3*(len(values)-1)/4]
}

// findKinds marks the columns that hold mostly numbers or dates below their first one.
func (l *Layout) findKinds() {
	width := min(l.fields, table.MaxColumns)
	l.kinds, l.seen = make([]table.Kind, width), make([]map[string]int, width)
	var rows []record
	met := map[string]bool{}
	for _, r := range l.sample {
		if key := strings.Join(r.fields, "\x00"); len(r.fields) >= l.reach && (len(r.fields) == l.fields || !split.IsComment(key)) && !met[key] {
			met[key], rows = true, append(rows, r)
		}
	}
	cells := make([]table.Kind, len(rows))
	for j := range width {
		var numbers, dates, wordsAbove, wordsBelow int
		for i, r := range rows {
			if j >= len(r.fields) {
				continue
			}
			cells[i] = table.KindOfCell(r.fields[j])
			switch kind := cells[i]; {
			case kind == table.Number:
				numbers++
			case kind == table.Date:
				dates++
			case kind == table.Text && numbers+dates == 0:
				wordsAbove++
			case kind == table.Text:
				wordsBelow++
			}
		}
		if values := numbers + dates; values > wordsBelow && values+1 >= wordsAbove {
			if l.kinds[j] = table.Number; dates > numbers {
				l.kinds[j] = table.Date
			}
		}
		l.seen[j] = map[string]int{}
		for i, r := range rows {
			if j < len(r.fields) && (l.kinds[j] == "" || cells[i] != l.kinds[j]) {
				l.seen[j][r.fields[j]]++
			}
		}
	}
}

// profile compares a record with the columns.
type profile struct {
	// values and misfits count the cells of number and date columns that are
	// of that kind, and that are words found nowhere else in the column.
	values, misfits int
	// filled counts all cells that are not empty, and fresh the different ones
	// that are not values and occur nowhere else in their column.
	filled, fresh int
}

func (l *Layout) profile(fields []string) profile {
	p := profile{filled: split.CountFilled(fields)}
	fresh := map[string]bool{}
	for j, field := range fields[:min(len(fields), len(l.kinds))] {
		kind := table.KindOfCell(field)
		switch {
		case kind == "":
			continue
		case kind == l.kinds[j]:
			p.values++
			continue
		case l.seen[j][field] >= 2:
			continue
		case l.kinds[j] != "":
			p.misfits++
		}
		fresh[field] = true
	}
	p.fresh = len(fresh)
	return p
}

// HasValueColumns reports whether any column holds numbers or dates.
func (l *Layout) HasValueColumns() bool {
	return slices.ContainsFunc(l.kinds, func(kind table.Kind) bool { return kind != "" })
}

// widthFor leaves room for a few unnamed columns whose values start below the
// sample, but not for the thousands of empty ones that a spreadsheet can save.
func (l *Layout) widthFor(fields, named int) int {
	for _, r := range l.sample {
		named = max(named, split.Reach(r.fields))
	}
	return min(fields, max(named, min(named+spareColumns, table.MaxColumns)))
}

func (l *Layout) useNoHeader(detected bool) error {
	first := max(0, slices.IndexFunc(l.sample, func(r record) bool {
		p := l.profile(r.fields)
		if r.line == l.sample[0].line && l.standsApart(0) && (p.misfits > 0 || p.values == 0 && p.fresh == p.filled) {
			return false
		}
		if len(r.fields) != l.fields {
			return p.values > 0 && p.misfits == 0 && !split.IsComment(r.fields[0])
		}
		return p.values > 0 || 2*p.filled > l.filled && !split.IsComment(r.fields[0]) || p.fresh == 0 && p.misfits == 0
	}))
	l.names, l.firstLine, l.above = make([]string, l.widthFor(l.fields, 0)), l.sample[first].line, l.sample[:first]
	if first == 0 || !detected || l.dialect.Separator == ' ' || l.sample[first].afterBlank {
		return nil
	}
	if r := l.sample[first-1]; len(r.fields) > 1 && split.CountFilled(r.fields) == len(r.fields) && !split.IsComment(r.fields[0]) {
		return fault.New(fault.Invalid, "Line %d looks like a header of %d names, but line %d has %d fields. %s If line %[1]d is only a title, set the header line to none (-1).",
			r.line, len(r.fields), l.firstLine, l.fields, l.extraFieldAdvice())
	}
	return nil
}

func (l *Layout) extraFieldAdvice() string {
	if l.dialect.Separator == ',' {
		return "A value with a comma in it, such as a decimal comma, must be in quotes."
	}
	return "A value with the separator in it must be in quotes."
}

// columnName names a column for a message.
func (l *Layout) columnName(j int) string {
	if j < len(l.names) && l.names[j] != "" {
		return cell.Clean(l.names[j])
	}
	return "V" + strconv.Itoa(j+1)
}

func countWords(fields []string) (words int) {
	for _, field := range fields {
		if table.KindOfCell(field) == table.Text {
			words++
		}
	}
	return words
}
