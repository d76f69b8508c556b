package column

import (
	"sandwich/datasets/internal/doubt"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/words"
)

// omitted holds the rows that are no data: totals, and hidden rows if the user says so.
type omitted struct {
	rows           map[int]bool
	totals, hidden note.Lines
}

func findOmitted(file *format.File, found format.Source) omitted {
	o := omitted{rows: map[int]bool{}}
	if !file.Options.KeepTotals {
		for _, row := range doubt.Totals(file.Table) {
			o.rows[row] = true
			o.totals.Add(file.Line(row))
		}
	}
	for row := 0; row < file.Rows && len(found.Hidden) > 0; row++ {
		if found.Hidden[file.Line(row)] && !o.rows[row] {
			if o.hidden.Add(file.Line(row)); file.Options.SkipHidden {
				o.rows[row] = true
			}
		}
	}
	return o
}

func (o omitted) skipIn(scan func(format.Visitor) error) func(format.Visitor) error {
	return func(visit format.Visitor) error {
		row := -1
		return scan(func(line int, cells []string) bool {
			row++
			return o.rows[row] || visit(line, cells)
		})
	}
}

func (o omitted) report(file *format.File) {
	if o.totals.Count > 0 {
		table.Revised(file.Table, table.TotalsSkipped)
		file.Note("Skipped the totals on %s, which add up other rows.", o.totals)
	}
	switch hidden := words.Count(o.hidden.Count, "hidden row"); {
	case o.hidden.Count == 0 && file.Options.SkipHidden:
		table.Raise(file.Table, "", nil, "Hidden rows were to be skipped, but the table has none.")
	case file.Options.SkipHidden:
		file.Note("Skipped %s, on %s.", hidden, o.hidden)
	case o.hidden.Count > 0:
		table.Raise(file.Table, "", &table.Remedy{Label: "Skip the hidden rows", Setting: "skip_hidden"},
			"The sheet has %s, on %s. Hidden rows were read like the others, but may have been filtered out on purpose.", hidden, o.hidden)
	}
}
