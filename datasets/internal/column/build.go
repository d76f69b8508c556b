// Package column turns rows of text into typed columns.
package column

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/split"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
)

// rowsBeforeGrowing is how many rows show that a file's lines are not mostly empty.
const rowsBeforeGrowing = 500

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
	exact bool
}

func (g *collector) add(text string, mark cell.Mark) {
	if g.index == nil {
		if value, ok := cell.Plain(text, mark); ok {
			g.values = append(g.values, value)
			return
		}
		if cell.Missing(text) {
			g.values = append(g.values, math.NaN())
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
		i = int32(len(g.spellings))
		g.index[text], g.spellings = i, append(g.spellings, text)
	}
	return float64(i)
}

// Build fills the table from a source.
func Build(file *format.File, found format.Source) error {
	if err := table.CheckSize(0, len(found.Columns)); err != nil {
		return err
	}
	collectors, err := collect(file, found)
	if err != nil {
		return err
	}
	if err := nameColumns(file, found, collectors); err != nil {
		return err
	}
	forced, err := forcedKinds(file)
	if err != nil {
		return err
	}
	for j, g := range collectors {
		if g.column == nil {
			continue
		}
		if g.kind = forced[g.column]; g.kind == "" {
			g.kind, g.exact = found.Columns[j].Kind, found.Columns[j].Kind != ""
		}
		if g.index == nil && g.kind != "" && g.kind != table.Number {
			g.spellFrom(file.Rows)
		}
	}
	if err := respell(found, collectors); err != nil {
		return err
	}
	converter := newConverter(file, found.Native)
	for j, g := range collectors {
		if g.column == nil {
			continue
		}
		if !converter.finish(g) && forced[g.column] == table.Number {
			return fault.Setting("numbers", "Column %s holds no numbers.", note.Quoted(g.column.Name))
		}
		converter.applyLabels(g, found.Columns[j])
	}
	converter.report()
	converter.noteLabels()
	return nil
}

func collect(file *format.File, found format.Source) ([]*collector, error) {
	mark, width := file.Mark, len(found.Columns)
	collectors := make([]*collector, width)
	for j := range collectors {
		collectors[j] = &collector{}
	}
	var tooLarge error
	err := found.Scan(func(line int, cells []string) bool {
		if tooLarge = table.CheckSize(file.Rows+1, width); tooLarge != nil {
			return false
		}
		if file.Rows == rowsBeforeGrowing {
			for _, g := range collectors {
				g.values = slices.Grow(g.values, max(0, min(found.RowsAtMost, table.MaxRows, table.MaxCells/max(width, 1))-file.Rows))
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

// nameColumns makes a column, with a name of its own, for each collector that has a name or a value.
func nameColumns(file *format.File, found format.Source, collectors []*collector) error {
	taken, given := map[string]bool{}, map[string]bool{}
	for _, declared := range found.Columns {
		given[cell.Clean(declared.Name)] = true
	}
	var renamed []string
	copies := map[string]int{}
	for j, g := range collectors {
		wanted := strings.Clone(cell.Clean(found.Columns[j].Name))
		unnamed := wanted == ""
		if unnamed {
			if g.isEmpty() {
				continue
			}
			wanted = "V" + strconv.Itoa(len(file.Columns)+1)
		}
		name := wanted
		for taken[name] || given[name] && (unnamed || name != wanted) {
			copies[wanted]++
			name = fmt.Sprintf("%s_%d", wanted, copies[wanted]+1)
		}
		if taken[name] = true; name != wanted && !unnamed {
			renamed = append(renamed, name)
		}
		g.column = &table.Column{Name: name, Values: g.values, Unnamed: unnamed}
		file.Columns = append(file.Columns, g.column)
		if file.Label != "" && found.Columns[j].Name == file.Label {
			file.Label = name
		}
	}
	if len(renamed) > 0 {
		file.Note("Repeated column names were numbered: %s.", note.Names(renamed))
	}
	if len(file.Columns) == 0 {
		return fault.New(fault.Invalid, "The file has no values.")
	}
	return nil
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

func forcedKinds(file *format.File) (map[*table.Column]table.Kind, error) {
	forced := map[*table.Column]table.Kind{}
	for _, option := range []struct {
		field string
		refs  []string
		kind  table.Kind
	}{{"categories", file.Options.Categories, table.Category}, {"numbers", file.Options.Numbers, table.Number}} {
		columns, err := file.FindAll(option.refs...)
		if err != nil {
			return nil, fault.Setting(option.field, "%v", err)
		}
		for _, column := range columns {
			if forced[column] != "" {
				return nil, fault.Setting(option.field, "Column %s cannot be both a category and a number.", note.Quoted(column.Name))
			}
			forced[column] = option.kind
		}
	}
	return forced, nil
}
