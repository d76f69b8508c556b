package datasets

import (
	"slices"
	"strconv"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/split"
	"sandwich/internal/text/fault"
)

// The first records of a grid, up to these limits, decide its layout.
const (
	sampleRecords = 500
	sampleCells   = 50_000
	sampleAtLeast = 40
)

// record is one line of a grid: delimited text, or a sheet.
type record struct {
	line       int
	fields     []string
	afterBlank bool
}

// layout says where the table lies in a grid, and what its rows look like.
type layout struct {
	dialect split.Dialect
	sample  []record
	// fields, reach and filled describe the usual row: how many fields it has,
	// how many up to its last value, and how many values.
	fields, reach, filled int
	// kinds holds Number or Date for a column of those, and otherwise "".
	kinds []Kind
	// seen counts the different sampled rows that have each value in each column.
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

// findLayout finds the header, unless headerLine gives it, and the first row of data.
func findLayout(text string, dialect split.Dialect, headerLine int) (*layout, error) {
	l := &layout{dialect: dialect}
	l.takeSample(text, headerLine)
	if headerLine > 0 && (len(l.sample) == 0 || l.sample[0].line != headerLine) {
		return nil, fault.Setting("header_line", "Line %d cannot be the header: it is empty, or past the end of the file.", headerLine)
	}
	if len(l.sample) == 0 {
		return nil, fault.New(fault.Invalid, "The file is empty: it has separators but no values.")
	}
	l.measureRows()
	if err := checkSize(0, l.reach); err != nil {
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
		return l, checkSize(0, len(l.names))
	}
	return l, l.useNoHeader(headerLine == 0)
}

func (l *layout) takeSample(text string, fromLine int) {
	cells, previous, gaps := 0, 0, 0
	scanner := split.NewScanner(text, l.dialect)
	for len(l.sample) < sampleRecords && (cells < sampleCells || len(l.sample) < sampleAtLeast) && scanner.Next() {
		if scanner.Line < fromLine || isBlank(scanner.Fields) {
			if countFilled(scanner.Fields) > 0 && previous == scanner.Line-1 {
				previous++ // A rule is no gap.
			}
			continue
		}
		afterBlank := previous > 0 && scanner.Line > previous+1
		l.sample = append(l.sample, record{scanner.Line, slices.Clone(scanner.Fields), afterBlank})
		if previous = scanner.LastLine(); afterBlank {
			gaps++
		}
		if !hasCommentMark(scanner.Fields[0]) {
			cells += len(scanner.Fields)
		}
	}
	l.doubleSpaced = gaps > 3 && 2*gaps > len(l.sample)
}

func (l *layout) measureRows() {
	rows := slices.DeleteFunc(slices.Clone(l.sample), func(r record) bool { return hasCommentMark(r.fields[0]) })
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
	l.fields = max(commonest(widths), 1)
	for _, r := range rows {
		if len(r.fields) == l.fields {
			reaches, fills = append(reaches, reach(r.fields)), append(fills, countFilled(r.fields))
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
func (l *layout) findKinds() {
	width := min(l.fields, MaxColumns)
	l.kinds, l.seen = make([]Kind, width), make([]map[string]int, width)
	var rows []record
	met := map[string]bool{}
	for _, r := range l.sample {
		if key := strings.Join(r.fields, "\x00"); len(r.fields) >= l.reach && (len(r.fields) == l.fields || !hasCommentMark(key)) && !met[key] {
			met[key], rows = true, append(rows, r)
		}
	}
	for j := range width {
		l.seen[j] = map[string]int{}
		var numbers, dates, wordsAbove, wordsBelow int
		for _, r := range rows {
			if j >= len(r.fields) {
				continue
			}
			l.seen[j][r.fields[j]]++
			switch kind := kindOfCell(r.fields[j]); {
			case kind == Number:
				numbers++
			case kind == Date:
				dates++
			case kind == Text && numbers+dates == 0:
				wordsAbove++
			case kind == Text:
				wordsBelow++
			}
		}
		if values := numbers + dates; values > wordsBelow && values+1 >= wordsAbove {
			if l.kinds[j] = Number; dates > numbers {
				l.kinds[j] = Date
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

func (l *layout) profile(fields []string) profile {
	p := profile{filled: countFilled(fields)}
	fresh := map[string]bool{}
	for j, field := range fields[:min(len(fields), len(l.kinds))] {
		kind := kindOfCell(field)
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

func (l *layout) hasValueColumns() bool {
	return slices.ContainsFunc(l.kinds, func(kind Kind) bool { return kind != "" })
}

// widthFor leaves room for a few unnamed columns whose values start below the
// sample, but not for the thousands of empty ones that a spreadsheet can save.
func (l *layout) widthFor(fields, named int) int {
	for _, r := range l.sample {
		named = max(named, reach(r.fields))
	}
	return min(fields, max(named, min(named+8, MaxColumns)))
}

func (l *layout) useNoHeader(detected bool) error {
	first := max(0, slices.IndexFunc(l.sample, func(r record) bool {
		p := l.profile(r.fields)
		if r.line == l.sample[0].line && l.standsApart(0) && (p.misfits > 0 || p.values == 0 && p.fresh == p.filled) {
			return false
		}
		if len(r.fields) != l.fields {
			return p.values > 0 && p.misfits == 0 && !hasCommentMark(r.fields[0])
		}
		return p.values > 0 || 2*p.filled > l.filled && !hasCommentMark(r.fields[0]) || p.fresh == 0 && p.misfits == 0
	}))
	l.names, l.firstLine, l.above = make([]string, l.widthFor(l.fields, 0)), l.sample[first].line, l.sample[:first]
	if first == 0 || !detected || l.dialect.Separator == ' ' || l.sample[first].afterBlank {
		return nil
	}
	if r := l.sample[first-1]; len(r.fields) > 1 && countFilled(r.fields) == len(r.fields) && !hasCommentMark(r.fields[0]) {
		return fault.New(fault.Invalid, "Line %d looks like a header of %d names, but line %d has %d fields. %s If line %[1]d is only a title, set the header line to none (-1).",
			r.line, len(r.fields), l.firstLine, l.fields, l.extraFieldAdvice())
	}
	return nil
}

func (l *layout) extraFieldAdvice() string {
	if l.dialect.Separator == ',' {
		return "A value with a comma in it, such as a decimal comma, must be in quotes."
	}
	return "A value with the separator in it must be in quotes."
}

// columnName names a column for a message.
func (l *layout) columnName(j int) string {
	if j < len(l.names) && l.names[j] != "" {
		return cell.Clean(l.names[j])
	}
	return "V" + strconv.Itoa(j+1)
}

// isEmpty also holds for the separators that a second export left behind.
func isEmpty(field string) bool {
	return field == "" || (field[0] == ',' || field[0] == ';') && strings.Trim(field, ",;") == ""
}

// isBlank reports whether a record is empty, or a rule drawn across the table.
func isBlank(fields []string) bool {
	for _, field := range fields {
		if !isEmpty(field) && (len(field) < 3 || field[1] != '-' && field[1] != '=' || strings.Trim(field, "-=:+ ") != "") {
			return false
		}
	}
	return true
}

func countFilled(fields []string) (filled int) {
	for _, field := range fields {
		if !isEmpty(field) {
			filled++
		}
	}
	return filled
}

func countWords(fields []string) (words int) {
	for _, field := range fields {
		if kindOfCell(field) == Text {
			words++
		}
	}
	return words
}

// reach counts the fields up to the last that is not empty.
func reach(fields []string) int {
	n := len(fields)
	for n > 0 && isEmpty(fields[n-1]) {
		n--
	}
	return n
}

func hasCommentMark(field string) bool {
	return strings.HasPrefix(field, "#") && !cell.Missing(field) || strings.HasPrefix(field, "%") || strings.HasPrefix(field, "//")
}
