package column

import (
	"math"
	"slices"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/split"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
)

const (
	// rowsBeforeGrowing is how many rows show that a file's lines are not mostly empty.
	rowsBeforeGrowing = 500
	// mostIndexed keeps a column's index within the processor's cache. A full
	// one is emptied, so in free text a spelling may be stored more than once.
	mostIndexed = 1 << 14
	// The memory that a cell takes, and a spelling besides its text.
	cellBytes, spellingBytes = 8, 64
	// rowBytes is for a row's line number, and for the scratch space of the one column that is being finished.
	rowBytes = 128
	// reserveStep is how much memory is asked for at a time.
	reserveStep = 1 << 20
)

// collector collects one column. It stores numbers until a cell is not a plain
// number. From that row on it stores indexes into the distinct spellings, so
// that a text is held, and later interpreted, only once.
type collector struct {
	values []float64
	// spelledFrom is the first row that is stored as an index.
	spelledFrom int
	spellings   []string
	index       map[string]int32

	// column is nil for a column with no name and no value.
	column *table.Column
	// kind is what the user or the format says that the column is, or "".
	kind table.Kind
	// exact reports that the format lists the levels, so that none may be merged.
	exact    bool
	declared format.Column
	// hasQuotedNA reports an NA in quotes among the numbers.
	hasQuotedNA bool
	// unreserved counts the memory that new spellings of all columns have taken.
	unreserved *int
}

func (g *collector) add(text string, mark cell.Mark) {
	if g.index == nil {
		if value, ok := cell.Plain(text, mark); ok {
			g.values = append(g.values, value)
			return
		}
		if cell.Missing(text) {
			g.values, g.hasQuotedNA = append(g.values, math.NaN()), g.hasQuotedNA || text == cell.QuotedNA
			return
		}
		g.spellFrom(len(g.values))
	}
	g.values = append(g.values, g.spelling(text))
}

func (g *collector) spellFrom(row int) { g.spelledFrom, g.index = row, map[string]int32{} }

func (g *collector) spelling(text string) float64 {
	i, ok := g.index[text]
	if !ok {
		if len(g.index) == mostIndexed {
			clear(g.index)
		}
		i, *g.unreserved = int32(len(g.spellings)), *g.unreserved+spellingBytes+len(text)
		g.index[text], g.spellings = i, append(g.spellings, text)
	}
	return float64(i)
}

func collect(file *format.File, found format.Source) ([]*collector, error) {
	mark, width := file.Mark, len(found.Columns)
	collectors, unreserved, reservedRows := make([]*collector, width), 0, 0
	for j := range collectors {
		collectors[j] = &collector{declared: found.Columns[j], unreserved: &unreserved}
	}
	var tooLarge error
	err := found.Scan(func(line int, cells []string) bool {
		if tooLarge = table.CheckSize(file.Rows+1, width); tooLarge != nil {
			return false
		}
		room := file.Rows + 1
		if file.Rows == rowsBeforeGrowing {
			room = max(room, min(found.RowsAtMost, table.MaxRows, table.MaxCells/max(width, 1)))
		}
		if room > reservedRows {
			unreserved, reservedRows = unreserved+(rowBytes+cellBytes*width)*(room-reservedRows), room
		}
		if unreserved >= reserveStep {
			if tooLarge, unreserved = file.Reserve(unreserved), 0; tooLarge != nil {
				return false
			}
		}
		if room > file.Rows+1 {
			for _, g := range collectors {
				g.values = slices.Grow(g.values, room-file.Rows)
			}
		}
		table.AddRow(file.Table, line)
		for j, g := range collectors {
			g.add(cells[j], mark)
		}
		return true
	})
	switch {
	case tooLarge != nil:
		return nil, tooLarge
	case err == nil && file.Rows == 0:
		return nil, fault.New(fault.Invalid, "The file has a header but no rows of data.")
	}
	return collectors, err
}

// respell reads again the rows that a column stored as numbers before it met a
// word, because as categories 01, 1 and 1.0 are not the same.
func respell(found format.Source, collectors []*collector) error {
	rows := 0
	for _, g := range collectors {
		rows = max(rows, g.spelledFrom)
	}
	if rows == 0 {
		return nil
	}
	row := 0
	return found.Scan(func(_ int, cells []string) bool {
		for j, g := range collectors {
			if row < g.spelledFrom {
				g.values[row] = g.spelling(cells[j])
			}
		}
		row++
		return row < rows
	})
}

func (g *collector) isEmpty() bool {
	return !slices.ContainsFunc(g.values[:g.numericRows()], func(value float64) bool { return !math.IsNaN(value) }) &&
		!slices.ContainsFunc(g.spellings, func(text string) bool { return !split.IsEmpty(text) })
}

func (g *collector) numericRows() int {
	if g.index == nil {
		return len(g.values)
	}
	return g.spelledFrom
}
