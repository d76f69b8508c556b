package datasets

import (
	"fmt"
	"slices"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/split"
	"sandwich/internal/text/words"
)

// mostHeld is how many odd records wait to show whether they are notes below the table.
const mostHeld = 100

var (
	totalWords = newWordSet("total totals grandtotal sum average mean gesamt summe")
	// statisticWords label a summary only straight after a total, for SD is also a state.
	statisticWords = newWordSet("sd std stdev stddev se sem median min max minimum maximum n count")
)

// openGrid yields the rows of delimited text or of a sheet.
func (r *reader) openGrid(text string, shape *layout) source {
	r.noteLayout(shape)
	reported := false
	return source{names: shape.names, rowsAtMost: countLines(text), scan: func(visit rowVisitor) error {
		walk := newGridWalk(shape, visit)
		walk.run(split.NewScanner(text, shape.dialect))
		if reported {
			return nil
		}
		reported = true
		return r.report(walk)
	}}
}

// gridWalk passes on the rows of a grid, and sets aside what is not a row.
type gridWalk struct {
	*layout
	visit rowVisitor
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

func newGridWalk(shape *layout, visit rowVisitor) *gridWalk {
	w := &gridWalk{layout: shape, visit: visit, hasValues: shape.hasValueColumns(), cells: make([]string, len(shape.names))}
	if w.needed = reach(shape.names); shape.header.line == 0 {
		w.needed = min(shape.reach, len(shape.names))
	}
	short := 0
	for _, r := range shape.sample {
		if r.line >= shape.firstLine && len(r.fields) < w.needed && len(r.fields) > 1 && !r.afterBlank {
			short++
		}
	}
	w.padShort = shape.dialect.Separator != ' ' && short >= 3 && 20*short >= len(shape.sample)
	return w
}

func (w *gridWalk) run(scanner *split.Scanner) {
	previous := 0
	for !w.stopped && w.setAside() <= MaxRows && scanner.Next() {
		if isBlank(scanner.Fields) {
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
func (w *gridWalk) checkQuotedLines(r record) {
	for _, field := range r.fields {
		lines, separators := strings.Count(field, "\n"), strings.Count(field, string(w.dialect.Separator))
		if lines > 0 && (w.fields > 2 || w.dialect.Separator == '\t') && separators == lines*(w.fields-1) && w.dialect.Separator != ' ' {
			w.enclosing.add(r.line)
		}
	}
}

// isRegular is the quick test that nearly every row passes.
func (w *gridWalk) isRegular(r record) bool {
	if w.damage(r) != "" || w.isTotal(r) || w.repeatsHeader(r) {
		return false
	}
	if len(w.held) > 0 && w.isTotal(w.held[0]) && statisticWords.isName(r.fields[0]) {
		return false
	}
	if (r.afterBlank || len(w.held) > 0 && w.held[0].afterBlank) && 2*countFilled(r.fields) <= w.filled {
		return false
	}
	if !w.hasValues {
		return w.filled == 1 || countFilled(r.fields) > 1
	}
	for j, field := range r.fields[:min(len(r.fields), len(w.kinds))] {
		if w.kinds[j] != "" && kindOfCell(field) == w.kinds[j] {
			return true
		}
	}
	return false
}

// damage says why a record's values cannot be matched to the columns, or returns "".
func (w *gridWalk) damage(r record) string {
	if n := reach(r.fields); n > len(w.names) {
		return fmt.Sprintf("has %d fields instead of %d: %s comes after the last column, %s. %s",
			n, len(w.names), quoted(r.fields[n-1]), quoted(w.columnName(len(w.names)-1)), w.extraFieldAdvice())
	} else if n >= w.needed {
		return ""
	}
	for j, field := range r.fields[:min(len(r.fields), len(w.kinds))] {
		if left, right, ok := strings.Cut(field, " "); ok && w.kinds[j] == Number && cell.IsNumber(left) && cell.IsNumber(strings.TrimSpace(right)) && !cell.IsNumber(field) {
			return fmt.Sprintf("has two numbers, %s, in column %s and none in the last column: a separator is missing, so the values after it are shifted.", quoted(field), quoted(w.columnName(j)))
		}
	}
	if len(r.fields) < w.needed && (!w.padShort || len(r.fields) == 1) {
		return fmt.Sprintf("has %s instead of %d: it ends before column %s, and which value is missing cannot be told.",
			words.Count(len(r.fields), "field"), w.needed, quoted(w.columnName(len(r.fields))))
	}
	return ""
}

func (w *gridWalk) isTotal(r record) bool {
	first := r.fields[0]
	if len(first) < len("sum") || len(first) > len("Grand Total:") || !strings.ContainsRune("tgsam", rune(first[0]|0x20)) {
		return false
	}
	return w.hasValues && w.seen[0][first] < 2 && totalWords[strings.ToLower(strings.TrimSuffix(strings.Replace(first, " ", "", 1), ":"))]
}

func (w *gridWalk) repeatsHeader(r record) bool {
	header := w.header.fields
	if len(header) < 2 || len(r.fields) < 2 || w.numericHeader || !strings.EqualFold(r.fields[1], header[1]) {
		return false
	}
	return slices.EqualFunc(r.fields[:reach(r.fields)], header[:reach(header)], func(a, b string) bool {
		return strings.EqualFold(cell.Clean(a), cell.Clean(b))
	})
}

// release deals with held records that turned out to have rows below them.
func (w *gridWalk) release() {
	if len(w.held) == 0 {
		return
	}
	held := w.held
	w.held = nil
	if at := slices.IndexFunc(held, w.repeatsHeader); at >= 0 {
		title := at
		for title > 0 && countFilled(held[title-1].fields) == 1 && !held[title].afterBlank {
			title--
		}
		w.joined.add(held[title].line)
		w.repeated.add(held[at].line)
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
func (w *gridWalk) otherTable(held []record) int {
	start := slices.IndexFunc(held, func(r record) bool { return r.afterBlank })
	if start < 0 {
		return -1
	}
	for _, r := range held[start:] {
		p := w.profile(r.fields)
		if countWords(r.fields) > 1 && p.misfits > 0 && p.values == 0 && p.fresh >= min(p.filled, len(w.kinds)) && !hasCommentMark(r.fields[0]) {
			return start
		}
	}
	return -1
}

// settle treats each record as a comment, a damaged row, or a row with few values.
func (w *gridWalk) settle(held []record) {
	for _, r := range held {
		cause := w.damage(r)
		switch {
		case w.stopped:
		case w.repeatsHeader(r):
			w.repeated.add(r.line)
		case hasCommentMark(r.fields[0]) && (cause != "" || w.hasValues && w.profile(r.fields).values == 0):
			w.comments.add(r.line)
		case cause != "":
			if w.damaged.add(r.line); w.damaged.count <= mostListed {
				w.causes = append(w.causes, fmt.Sprintf("Line %d %s", r.line, cause))
			}
		default:
			if w.isTotal(r) {
				w.totals.add(r.line)
			}
			w.emit(r)
		}
	}
}

// finish deals with the records held at the end, where notes usually stand.
func (w *gridWalk) finish() {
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

func (w *gridWalk) startsNotes(r record) bool {
	p := w.profile(r.fields)
	switch {
	case w.isTotal(r), hasCommentMark(r.fields[0]):
		return true
	case r.afterBlank:
		return p.fresh > 0 || w.damage(r) != ""
	case p.values > 0 || p.fresh == 0 || w.filled == 1:
		return false
	default:
		return w.damage(r) != "" || 2*p.filled <= w.filled && (p.misfits > 0 || w.filled > 3 || strings.ContainsAny(r.fields[0], " :"))
	}
}

func (w *gridWalk) emit(r record) {
	cells := r.fields
	if len(cells) < len(w.cells) {
		if len(cells) < w.needed {
			w.padded.add(r.line)
		}
		clear(w.cells[copy(w.cells, cells):])
		cells = w.cells
	}
	w.rows++
	w.stopped = !w.visit(r.line, cells[:len(w.cells)])
}
