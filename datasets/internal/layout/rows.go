package layout

import (
	"fmt"
	"slices"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/split"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/words"
)

// mostHeld is how many odd records wait to show whether they are notes below the table.
const mostHeld = 100

var (
	totalWords = cell.NewVocabulary("total totals grandtotal sum average mean gesamt summe")
	// statisticWords label a summary only straight after a total, for SD is also a state.
	statisticWords = cell.NewVocabulary("sd std stdev stddev se sem median min max minimum maximum n count")
)

// Source yields the rows of delimited text or of a sheet.
func (l *Layout) Source(file *format.File) format.Source {
	noteLayout(file, l)
	reported := false
	return format.Source{Columns: l.columns(), RowsAtMost: split.CountLines(l.text), Scan: func(visit format.Visitor) error {
		walk := newRowFilter(l, visit)
		walk.run(split.NewScanner(l.text, l.dialect))
		if reported {
			return nil
		}
		reported = true
		return report(file, walk)
	}}
}

// columns names the columns, and judges by the sampled rows which of them are quoted.
func (l *Layout) columns() []format.Column {
	columns, bare, hasBareNumbers := format.Named(l.names), make([]bool, len(l.names)), false
	for scanner := split.NewScanner(l.text, l.dialect); scanner.Next() && scanner.Line <= l.sample[len(l.sample)-1].line; {
		for j, quoted := range scanner.Quoted[:min(len(scanner.Quoted), len(bare))] {
			if field := scanner.Fields[j]; scanner.Line >= l.firstLine && !quoted && field != "" && field != "NA" {
				bare[j], hasBareNumbers = true, hasBareNumbers || cell.IsNumber(field)
			}
		}
	}
	for j := range columns {
		columns[j].Quoted = hasBareNumbers && !bare[j]
	}
	return columns
}

// rowFilter passes on the rows of a grid, and sets aside what is not a row.
type rowFilter struct {
	*Layout
	visit format.Visitor
	// needed is the number of fields in a complete row.
	needed int
	// padShort reports that this file leaves off empty fields at the ends of rows.
	padShort  bool
	hasValues bool
	cells     []string
	held      []record
	stopped   bool
	findings
}

func newRowFilter(shape *Layout, visit format.Visitor) *rowFilter {
	w := &rowFilter{Layout: shape, visit: visit, hasValues: shape.HasValueColumns(), cells: make([]string, len(shape.names))}
	if w.needed = split.Reach(shape.names); shape.header.line == 0 {
		w.needed = min(shape.reach, len(shape.names))
	}
	short := 0
	for _, r := range shape.sample {
		if r.line >= shape.firstLine && len(r.fields) < w.needed && len(r.fields) > 1 && !r.afterBlank {
			short++
		}
	}
	w.padShort = shape.dialect.Separator != ' ' && short >= fewDamaged && float64(short) >= habitShare*float64(len(shape.sample))
	return w
}

func (w *rowFilter) run(scanner *split.Scanner) {
	previous := 0
	for !w.stopped && w.setAside() <= table.MaxRows && scanner.Next() {
		if split.IsBlank(scanner.Fields) {
			continue
		}
		r := record{scanner.Line, scanner.Fields, scanner.Line > previous+1 && !w.doubleSpaced && w.rows > 0}
		if previous = scanner.LastLine(); r.line < w.firstLine {
			scanner.Unclosed = 0
			continue
		}
		if previous > r.line {
			w.checkQuotedLines(r)
		}
		switch {
		case w.isRegular(r):
			if w.release(); !w.stopped {
				w.emit(r)
			}
		case len(w.held) == mostHeld:
			w.release()
			fallthrough
		default:
			r.fields = slices.Clone(r.fields)
			w.held = append(w.held, r)
		}
	}
	if w.unclosed == 0 {
		w.unclosed = scanner.Unclosed
	}
	if !w.stopped {
		w.finish()
	}
}

// checkQuotedLines catches two stray quotes that enclose whole rows between them.
func (w *rowFilter) checkQuotedLines(r record) {
	for _, field := range r.fields {
		lines, separators := strings.Count(field, "\n"), strings.Count(field, string(w.dialect.Separator))
		if lines > 0 && (w.fields > 2 || w.dialect.Separator == '\t') && separators == lines*(w.fields-1) && w.dialect.Separator != ' ' {
			w.enclosing.Add(r.line)
		}
	}
}

// isRegular is the quick test that nearly every row passes.
func (w *rowFilter) isRegular(r record) bool {
	if w.damage(r) != "" || w.isTotal(r) || w.repeatsHeader(r) {
		return false
	}
	if len(w.held) > 0 && w.isTotal(w.held[0]) && statisticWords.IsName(r.fields[0]) {
		return false
	}
	if (r.afterBlank || len(w.held) > 0 && w.held[0].afterBlank) && 2*split.CountFilled(r.fields) <= w.filled {
		return false
	}
	if !w.hasValues {
		return w.filled == 1 || split.CountFilled(r.fields) > 1
	}
	for j, field := range r.fields[:min(len(r.fields), len(w.kinds))] {
		if w.kinds[j] != "" && table.KindOfCell(field) == w.kinds[j] {
			return true
		}
	}
	return false
}

// damage says why a record's values cannot be matched to the columns, or returns "".
func (w *rowFilter) damage(r record) string {
	if n := split.Reach(r.fields); n > len(w.names) {
		return fmt.Sprintf("has %d fields instead of %d: %s comes after the last column, %s. %s",
			n, len(w.names), note.Quoted(r.fields[n-1]), note.Quoted(w.columnName(len(w.names)-1)), w.extraFieldAdvice())
	} else if n >= w.needed {
		return ""
	}
	for j, field := range r.fields[:min(len(r.fields), len(w.kinds))] {
		if left, right, ok := strings.Cut(field, " "); ok && w.kinds[j] == table.Number && cell.IsNumber(left) && cell.IsNumber(strings.TrimSpace(right)) && !cell.IsNumber(field) {
			return fmt.Sprintf("has two numbers, %s, in column %s and none in the last column: a separator is missing, so the values after it are shifted.", note.Quoted(field), note.Quoted(w.columnName(j)))
		}
	}
	if len(r.fields) < w.needed && (!w.padShort || len(r.fields) == 1) {
		return fmt.Sprintf("has %s instead of %d: it ends before column %s, and which value is missing cannot be told.",
			words.Count(len(r.fields), "field"), w.needed, note.Quoted(w.columnName(len(r.fields))))
	}
	return ""
}

func (w *rowFilter) isTotal(r record) bool {
	first := r.fields[0]
	if len(first) < len("sum") || len(first) > len("Grand Total:") || !strings.ContainsRune("tgsam", rune(first[0]|0x20)) {
		return false
	}
	return w.hasValues && w.seen[0][first] < 2 && totalWords[strings.ToLower(strings.TrimSuffix(strings.Replace(first, " ", "", 1), ":"))]
}

func (w *rowFilter) repeatsHeader(r record) bool {
	header := w.header.fields
	if len(header) < 2 || len(r.fields) < 2 || w.numericHeader || !strings.EqualFold(r.fields[1], header[1]) {
		return false
	}
	return slices.EqualFunc(r.fields[:split.Reach(r.fields)], header[:split.Reach(header)], func(a, b string) bool {
		return strings.EqualFold(cell.Clean(a), cell.Clean(b))
	})
}

// release deals with held records that turned out to have rows below them.
func (w *rowFilter) release() {
	if len(w.held) == 0 {
		return
	}
	held := w.held
	w.held = nil
	if at := slices.IndexFunc(held, w.repeatsHeader); at >= 0 {
		title := at
		for title > 0 && split.CountFilled(held[title-1].fields) == 1 && !held[title].afterBlank {
			title--
		}
		w.joined.Add(held[title].line)
		w.repeated.Add(held[at].line)
		held = slices.Delete(held, title, at+1)
	}
	if at := w.otherTable(held); at >= 0 {
		w.settle(held[:at])
		w.nextTable, w.stopped = held[at].line, true
		return
	}
	w.settle(held)
}

// otherTable finds the start of a table with other columns: an empty line, and then new names.
func (w *rowFilter) otherTable(held []record) int {
	start := slices.IndexFunc(held, func(r record) bool { return r.afterBlank })
	if start < 0 {
		return -1
	}
	for _, r := range held[start:] {
		p := w.profile(r.fields)
		if countWords(r.fields) > 1 && p.misfits > 0 && p.values == 0 && p.fresh >= min(p.filled, len(w.kinds)) && !split.IsComment(r.fields[0]) {
			return start
		}
	}
	return -1
}

// settle treats each record as a comment, a damaged row, or a row with few values.
func (w *rowFilter) settle(held []record) {
	for _, r := range held {
		cause := w.damage(r)
		switch {
		case w.stopped:
		case w.repeatsHeader(r):
			w.repeated.Add(r.line)
		case split.IsComment(r.fields[0]) && (cause != "" || w.hasValues && w.profile(r.fields).values == 0):
			w.comments.Add(r.line)
		case cause != "":
			if w.damaged.Add(r.line); w.damaged.Count <= note.MostListed {
				w.causes = append(w.causes, fmt.Sprintf("Line %d %s", r.line, cause))
			}
		default:
			w.emit(r)
		}
	}
}

// finish deals with the records held at the end, where notes usually stand.
func (w *rowFilter) finish() {
	at := slices.IndexFunc(w.held, w.startsNotes)
	if other := w.otherTable(w.held); other >= 0 && other <= at && len(w.held)-other > 1 {
		w.nextTable, at = w.held[other].line, other
	} else if at >= 0 {
		w.below = w.held[at:]
	} else {
		at = len(w.held)
	}
	w.settle(w.held[:at])
}

func (w *rowFilter) startsNotes(r record) bool {
	p := w.profile(r.fields)
	switch {
	case w.isTotal(r), split.IsComment(r.fields[0]):
		return true
	case r.afterBlank:
		return p.fresh > 0 || w.damage(r) != ""
	case p.values > 0 || p.fresh == 0 || w.filled == 1:
		return false
	default:
		return w.damage(r) != "" || 2*p.filled <= w.filled && (p.misfits > 0 || w.filled > 3 || strings.ContainsAny(r.fields[0], " :"))
	}
}

func (w *rowFilter) emit(r record) {
	cells := r.fields
	if len(cells) < len(w.cells) {
		if len(cells) < w.needed {
			w.padded.Add(r.line)
		}
		clear(w.cells[copy(w.cells, cells):])
		cells = w.cells
	}
	w.rows++
	w.stopped = !w.visit(r.line, cells[:len(w.cells)])
}
