package datasets

import (
	"strings"

	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// A file is refused when its damaged rows are more than a few and more than this share.
const (
	fewDamaged       = 3
	mostDamagedShare = 0.02
)

// findings are what a walk through a grid met besides rows.
type findings struct {
	rows int
	// causes explains the first few damaged lines.
	causes []string
	// joined holds the starts of further tables with the same header, and repeated those headers.
	damaged, padded, comments, totals, enclosing, joined, repeated lineList
	below                                                          []record
	// nextTable is the line on which a table with other columns starts, or 0.
	nextTable int
	unclosed  int
}

// setAside counts the lines that were not rows. They are held to the limit on rows too.
func (f *findings) setAside() int { return f.damaged.count + f.comments.count + f.repeated.count }

func (r *reader) noteLayout(l *layout) {
	if len(l.above) > 0 {
		r.note("Skipped the text above the table, on %s.", describeRecords(l.above))
	}
	if r.Reading.HeaderLine = l.header.line; l.header.line == 0 {
		r.Reading.HeaderLine = -1
		if r.options.HeaderLine == 0 {
			r.note("No header was found, so the columns are named V1, V2 and so on. If line %d holds their names, set it as the header line.", l.firstLine)
		}
	}
	if l.numericHeader && r.options.HeaderLine == 0 {
		r.note("The numbers on line %d were taken for column names. If they are data, set the header line to none (-1).", l.header.line)
	}
	if l.titleLike && r.options.HeaderLine == 0 {
		r.note("Line %d was taken for the header. If it is only a title or comment, set the header line to none (-1).", l.header.line)
	}
	if l.rowNames {
		r.note("The header on line %d is one field short, so the first column was taken for row names. If that line is only a title, set the header line to none (-1).", l.header.line)
	}
	if len(l.subheaders) > 0 {
		r.note("Skipped the units or second header on %s.", describeRecords(l.subheaders))
	}
}

func describeRecords(records []record) string {
	first := records[0]
	text := strings.TrimSpace(strings.Join(first.fields[:min(len(first.fields), 30)], " "))
	return lineSpan(first.line, records[len(records)-1].line) + ": " + quoted(text)
}

// report turns a walk's findings into notes, or into an error if too much is wrong.
func (r *reader) report(w *gridWalk) error {
	if err := checkSize(w.setAside(), 1); err != nil {
		return err
	}
	if w.unclosed > 0 {
		r.note("Line %d opens a quote that is never closed. It was kept as part of the value.", w.unclosed)
	}
	if n := w.damaged.count; n > 0 && (n >= w.rows || n > fewDamaged && float64(n) > mostDamagedShare*float64(w.rows)) {
		return errDamaged(w)
	}
	for _, cause := range w.causes {
		r.note("%s That row was left out.", cause)
	}
	if w.damaged.count > len(w.causes) {
		r.note("In all, %s were left out as damaged.", words.Count(w.damaged.count, "row"))
	}
	if w.damaged.count > 1 && w.damaged.count*10 > w.rows && r.Reading.Separator != "" && r.options.Separator == "" {
		r.note("Many rows do not fit. If the columns look wrong, set the separator.")
	}
	if w.joined.count > 0 {
		r.note("A second table starts at %s, with the same header (%s). Its rows were joined to the first table's.", w.joined, w.repeated)
	}
	for _, finding := range []struct {
		lines  lineList
		format string
	}{
		{w.padded, "Some rows stop before the last column (%s). The cells that they lack count as missing."},
		{w.comments, "Skipped the comments on %s."},
		{w.totals, "What looks like a total on %s was kept as a row, because more rows follow. Remove it if it is not data."},
		{w.enclosing, "A quoted value that starts on %s seems to enclose whole rows. Check for a stray quote."},
	} {
		if finding.lines.count > 0 {
			r.note(finding.format, finding.lines)
		}
	}
	if w.nextTable > 0 {
		r.note("A second table, or other text, starts at line %d. It was not read. To read it instead, set the header line to its header.", w.nextTable)
	}
	if len(w.below) > 0 {
		r.note("Skipped the notes or totals below the table, on %s.", describeRecords(w.below))
	}
	return nil
}

func errDamaged(w *gridWalk) error {
	return fault.New(fault.Invalid, "%s %s of the %s do not fit the columns (%s). Mend them, or check the separator and the header line.",
		w.causes[0], words.Grouped(w.damaged.count), words.Count(w.rows+w.damaged.count, "row"), w.damaged)
}
