package sheet

import (
	"cmp"
	"strings"

	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/split"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// mostRows is the height of a sheet in Excel and LibreOffice.
const mostRows = 1 << 20

var cellBreaks = strings.NewReplacer("\t", " ", "\n", " ", "\r", " ")

// Cells collects a sheet as tab-separated lines, one a row.
type Cells struct {
	text                     strings.Builder
	limit, rows, width, seen int
	err                      error
	reserve                  func(bytes int) error
	reserved                 int

	merged       []span
	hidden       map[int]bool
	unsaved      note.Lines
	lastUnsaved  int
	hasDurations bool
}

// Add takes a row below those so far, counted from 0, and reports whether more are wanted.
func (c *Cells) Add(row int, cells []string) bool {
	// A formula that gives nothing, far to the right, costs a whole row of empty cells.
	if c.seen += len(cells); row >= mostRows || c.seen > table.MaxCells {
		c.err = fault.New(fault.TooLarge, "The sheet has more than the limit of %s rows or %s cells. Keep fewer rows or columns.", words.Grouped(table.MaxRows), words.Grouped(table.MaxCells))
	}
	cells = cells[:split.Reach(cells)]
	if c.err = cmp.Or(c.err, table.CheckSize(0, len(cells))); c.err != nil || row >= c.limit {
		return false
	}
	c.text.WriteString(strings.Repeat("\n", max(row-c.rows, 0)))
	c.rows, c.width = max(row, c.rows)+1, max(c.width, len(cells))
	for j, value := range cells {
		if j > 0 {
			c.text.WriteByte('\t')
		}
		// One long shared string can stand in every cell.
		if c.text.WriteString(cellBreaks.Replace(value)); c.text.Len() > table.MaxBytes {
			c.err = table.ErrTooManyBytes()
			return false
		}
	}
	c.text.WriteByte('\n')
	if room := c.text.Cap(); room > c.reserved {
		// The text is held twice while it grows, and while merged cells are filled.
		c.err, c.reserved = c.reserve(2*(room-c.reserved)), room
	}
	return c.err == nil
}

// Merge records a range of merged cells, counted from 0 and with its last row and column.
func (c *Cells) Merge(top, left, bottom, right int) {
	if top >= 0 && left >= 0 && bottom >= top && right >= left && len(c.merged) < table.MaxRows {
		c.merged = append(c.merged, span{top, left, bottom, right})
	}
}

// Hide records that a row is hidden, by hand or by a filter.
func (c *Cells) Hide(row int) {
	if c.hidden == nil {
		c.hidden = map[int]bool{}
	}
	if row < mostRows {
		c.hidden[row+1] = true
	}
}

// Unsaved records that a row has a formula whose result is not in the file.
func (c *Cells) Unsaved(row int) {
	if row+1 != c.lastUnsaved {
		c.lastUnsaved = row + 1
		c.unsaved.Add(row + 1)
	}
}
