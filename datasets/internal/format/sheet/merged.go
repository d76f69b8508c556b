package sheet

import (
	"cmp"
	"slices"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/split"
	"sandwich/datasets/internal/table"
)

// headingRows is how far down a sheet a header of several rows is looked for.
const headingRows = 20

// span is a range of merged cells. Only its first cell holds the value.
type span struct{ top, left, bottom, right int }

// grid is a sheet's lines, of which those that change are split into cells.
type grid struct {
	lines []string
	width int
	rows  map[int][]string
}

func (g *grid) row(i int) []string {
	if g.rows[i] == nil {
		g.rows[i] = make([]string, g.width)
		if i < len(g.lines) {
			copy(g.rows[i], strings.Split(g.lines[i], "\t"))
		}
	}
	return g.rows[i]
}

// fillMerged returns a sheet's text with each merged range's value in all of its cells.
func fillMerged(file *format.File, cells *Cells) (string, error) {
	if len(cells.merged) == 0 {
		return cells.text.String(), nil
	}
	g := &grid{strings.Split(cells.text.String(), "\n"), cells.width, map[int][]string{}}
	spans := slices.DeleteFunc(cells.merged, func(s span) bool { return s.top >= len(g.lines) || s.left >= g.width })
	slices.SortStableFunc(spans, func(a, b span) int { return a.top - b.top })
	var filled note.Lines
	size, visited := cells.text.Len(), 0
	for _, s := range spans {
		before := len(g.rows)
		value, right := g.row(s.top)[s.left], min(s.right, g.width-1)
		if split.CountFilled(g.row(s.top)) == 1 {
			right = s.left // A title or a footnote stays one cell.
		}
		sizeBefore := size
		for i := s.top; i <= min(s.bottom, len(g.lines)-1) && value != ""; i++ {
			if visited += right - s.left + 1; visited > table.MaxCells || size > table.MaxBytes {
				return "", table.ErrTooManyBytes()
			}
			// A row with no value of its own is only the lower part of a tall row.
			for j := s.left; j <= right && g.lines[i] != ""; j++ {
				if row := g.row(i); row[j] == "" {
					row[j], size = value, size+len(value)
				}
			}
		}
		if size > sizeBefore {
			filled.Add(s.top + 1)
		}
		const bytesInString = 16
		if err := cmp.Or(table.CheckSize(min(len(g.rows), table.MaxRows), g.width), file.Reserve(size-sizeBefore+bytesInString*g.width*(len(g.rows)-before))); err != nil {
			return "", err
		}
	}
	if filled.Count > 0 {
		table.Revised(file.Table, table.MergedCells)
		file.Note("Merged cells, which start on %s, give their value to every cell that they cover.", filled)
	}
	g.joinHeadings(file, spans)
	for i, row := range g.rows {
		if i < len(g.lines) {
			g.lines[i] = strings.Join(row[:split.Reach(row)], "\t")
		}
	}
	return strings.Join(g.lines, "\n"), nil
}

// joinHeadings makes one row of a header whose upper row has headings merged over the names.
func (g *grid) joinHeadings(file *format.File, spans []span) {
	hasNumbers := func(i int) bool { return slices.ContainsFunc(g.row(i), cell.IsNumber) }
	for i := 0; i < min(headingRows, len(g.lines)-2) && file.Options.HeaderLine >= 0; i++ {
		upper, lower := g.row(i), g.row(i+1)
		var headings []span
		tall := false
		for _, s := range spans {
			if s.top == i && s.bottom == i && s.right > s.left && upper[s.left] != "" && lower[s.left] != "" {
				headings = append(headings, s)
			}
			tall = tall || s.top <= i && s.bottom > i
		}
		isTitle := len(headings) == 1 && headings[0].right-headings[0].left+1 >= split.CountFilled(lower)
		if len(headings) == 0 && hasNumbers(i) && split.CountFilled(upper) > 1 && i > 0 && hasNumbers(i-1) {
			return
		}
		if len(headings) == 0 || isTitle || file.Options.HeaderLine == i+1 || hasNumbers(i+1) && !tall || hasNumbers(i) && !slices.ContainsFunc(headings, func(s span) bool { return cell.IsNumber(upper[s.left]) }) {
			continue
		}
		uses := map[string]int{}
		for _, name := range lower {
			uses[name]++
		}
		for _, s := range headings {
			names := lower[s.left:min(s.right+1, g.width)]
			if slices.ContainsFunc(names, func(name string) bool { return uses[name] > 1 || cell.IsNumber(name) }) {
				for j, name := range names {
					names[j] = strings.TrimSpace(upper[s.left] + " " + name)
				}
			}
		}
		for j := range lower {
			lower[j], upper[j] = cmp.Or(lower[j], upper[j]), ""
		}
		table.Revised(file.Table, table.MergedCells)
		file.Note("The merged headings on line %d and the names below them were joined into one header.", i+1)
	}
}
