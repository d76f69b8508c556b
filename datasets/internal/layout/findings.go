package layout

import (
	"fmt"
	"slices"
	"strings"

	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// A file is refused when its damaged rows are more than a few and more than this share.
const (
	fewDamaged       = 3
	mostDamagedShare = 0.02
	habitShare       = 0.05 // Short rows that are this common are a habit of the writer, not damage.
)

// findings are what a walk through a grid met besides rows.
type findings struct {
	rows int
	// causes explains the first few damaged lines.
	causes []string
	// joined holds the starts of further tables with the same header, and repeated those headers.
	damaged, padded, comments, enclosing, joined, repeated note.Lines
	below                                                  []record
	// nextTable is the line on which a table with other columns starts, or 0.
	nextTable int
	unclosed  int
}

// setAside counts the lines that were not rows. They are held to the limit on rows too.
func (f *findings) setAside() int { return f.damaged.Count + f.comments.Count + f.repeated.Count }

func noteLayout(file *format.File, l *Layout) {
	if len(l.above) > 0 {
		file.Note("Skipped the text above the table, on %s.", describeRecords(l.above))
	}
	if file.Reading.HeaderLine = l.header.line; l.header.line == 0 {
		file.Reading.HeaderLine = -1
		if file.Options.HeaderLine == 0 {
			file.Note("No header was found, so the columns are named V1, V2 and so on. If line %d holds their names, set it as the header line.", l.firstLine)
		}
	}
	if l.numericHeader && file.Options.HeaderLine == 0 {
		if years := l.numbersIn(l.header.fields); areYears(years) && (len(years) == 1 || !slices.IsSorted(years)) {
			table.Revised(file.Table, table.YearsAsNames)
		}
		file.Note("The numbers on line %d were taken for column names. If they are data, set the header line to none (-1).", l.header.line)
	}
	if l.titleLike && file.Options.HeaderLine == 0 {
		file.Note("Line %d was taken for the header. If it is only a title or comment, set the header line to none (-1).", l.header.line)
	}
	if l.rowNames {
		file.Note("The header on line %d is one field short, so the first column was taken for row names. If that line is only a title, set the header line to none (-1).", l.header.line)
	}
	if len(l.subheaders) > 0 {
		file.Note("Skipped the units or second header on %s.", describeRecords(l.subheaders))
	}
}

func describeRecords(records []record) string {
	first := records[0]
	text := strings.TrimSpace(strings.Join(first.fields[:min(len(first.fields), 30)], " "))
	if last := records[len(records)-1]; last.line > first.line {
		return fmt.Sprintf("lines %d to %d: %s", first.line, last.line, note.Quoted(text))
	}
	return fmt.Sprintf("line %d: %s", first.line, note.Quoted(text))
}

// report turns a walk's findings into notes, or into an error if too much is wrong.
func report(file *format.File, w *rowFilter) error {
	if err := table.CheckSize(w.setAside(), 1); err != nil {
		return err
	}
	if w.unclosed > 0 {
		file.Note("Line %d opens a quote that is never closed. It was kept as part of the value.", w.unclosed)
	}
	if n := w.damaged.Count; n > 0 && (n >= w.rows || n > fewDamaged && float64(n) > mostDamagedShare*float64(w.rows)) {
		return errDamaged(w)
	}
	for _, cause := range w.causes {
		file.Note("%s That row was left out.", cause)
	}
	if w.damaged.Count > len(w.causes) {
		file.Note("In all, %s were left out as damaged.", words.Count(w.damaged.Count, "row"))
	}
	if w.damaged.Count > 1 && w.damaged.Count*10 > w.rows && file.Reading.Separator != "" && file.Options.Separator == "" {
		file.Note("Many rows do not fit. If the columns look wrong, set the separator.")
	}
	if w.joined.Count > 0 {
		file.Note("A second table starts at %s, with the same header (%s). Its rows were joined to the first table's.", w.joined, w.repeated)
	}
	for _, finding := range []struct {
		lines  note.Lines
		format string
	}{
		{w.padded, "Some rows stop before the last column (%s). The cells that they lack count as missing."},
		{w.comments, "Skipped the comments on %s."},
		{w.enclosing, "A quoted value that starts on %s seems to enclose whole rows. Check for a stray quote."},
	} {
		if finding.lines.Count > 0 {
			file.Note(finding.format, finding.lines)
		}
	}
	if w.nextTable > 0 {
		file.Note("A second table, or other text, starts at line %d. It was not read. To read it instead, set the header line to its header.", w.nextTable)
	}
	if len(w.below) > 0 {
		file.Note("Skipped the notes or totals below the table, on %s.", describeRecords(w.below))
	}
	return nil
}

func errDamaged(w *rowFilter) error {
	return fault.New(fault.Invalid, "%s %s of the %s do not fit the columns (%s). Mend them, or check the separator and the header line.",
		w.causes[0], words.Grouped(w.damaged.Count), words.Count(w.rows+w.damaged.Count, "row"), w.damaged)
}
