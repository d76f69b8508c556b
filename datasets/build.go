package datasets

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/internal/text/fault"
)

// gatherer collects one column. It stores numbers until a cell is not a plain
// number. From that row on it stores indexes into the distinct spellings, so
// that a text is held, and later interpreted, only once.
type gatherer struct {
	values []float64
	// spelledFrom is the first row that is stored as an index.
	spelledFrom int
	spellings   []string
	index       map[string]int32

	// column is nil for a column with no name and no value.
	column *Column
	// kind is what the user or the format says that the column is, or "".
	kind Kind
	// exact reports that the format lists the levels, so that none may be merged.
	exact bool
}

func (g *gatherer) add(text string, mark cell.Mark) {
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

func (g *gatherer) spellFrom(row int) { g.spelledFrom, g.index = row, map[string]int32{} }

func (g *gatherer) spelling(text string) float64 {
	i, ok := g.index[text]
	if !ok {
		i = int32(len(g.spellings))
		g.index[text], g.spellings = i, append(g.spellings, text)
	}
	return float64(i)
}

// build fills the table from a source.
func (r *reader) build(found source) error {
	if err := checkSize(0, len(found.names)); err != nil {
		return err
	}
	gatherers, err := r.gather(found)
	if err != nil {
		return err
	}
	if err := r.nameColumns(found, gatherers); err != nil {
		return err
	}
	forced, err := r.forcedKinds()
	if err != nil {
		return err
	}
	for j, g := range gatherers {
		if g.column == nil {
			continue
		}
		if g.kind = forced[g.column]; g.kind == "" && found.declared != nil {
			g.kind, g.exact = found.declared[j], found.declared[j] != ""
		}
		if g.index == nil && g.kind != "" && g.kind != Number {
			g.spellFrom(r.Rows)
		}
	}
	if err := respell(found, gatherers); err != nil {
		return err
	}
	typist := newTypist(r, found.native)
	for _, g := range gatherers {
		if g.column == nil {
			continue
		}
		if !typist.finish(g) && forced[g.column] == Number {
			return fault.Setting("numbers", "Column %s holds no numbers.", quoted(g.column.Name))
		}
	}
	typist.report()
	return nil
}

func (r *reader) gather(found source) ([]*gatherer, error) {
	mark, width := r.mark, len(found.names)
	gatherers := make([]*gatherer, width)
	for j := range gatherers {
		gatherers[j] = &gatherer{}
	}
	var tooLarge error
	err := found.scan(func(line int, cells []string) bool {
		if tooLarge = checkSize(r.Rows+1, width); tooLarge != nil {
			return false
		}
		// The lines may be mostly empty, so room for all of them is made only once rows keep coming.
		if r.Rows == sampleRecords {
			for _, g := range gatherers {
				g.values = slices.Grow(g.values, max(0, min(found.rowsAtMost, MaxRows, MaxCells/max(width, 1))-r.Rows))
			}
		}
		r.Rows, r.lines = r.Rows+1, append(r.lines, int32(line))
		for j, g := range gatherers {
			g.add(cells[j], mark)
		}
		return true
	})
	switch {
	case tooLarge != nil:
		return nil, tooLarge
	case err == nil && r.Rows == 0:
		return nil, fault.New(fault.Invalid, "The file has a header but no rows of data.")
	}
	return gatherers, err
}

// respell reads again the rows that a column stored as numbers before it met a
// word, because as categories 01, 1 and 1.0 are not the same.
func respell(found source, gatherers []*gatherer) error {
	rows := 0
	for _, g := range gatherers {
		rows = max(rows, g.spelledFrom)
	}
	if rows == 0 {
		return nil
	}
	row := 0
	return found.scan(func(_ int, cells []string) bool {
		for j, g := range gatherers {
			if row < g.spelledFrom {
				g.values[row] = g.spelling(cells[j])
			}
		}
		row++
		return row < rows
	})
}

// nameColumns makes a column, with a name of its own, for each gatherer that has a name or a value.
func (r *reader) nameColumns(found source, gatherers []*gatherer) error {
	taken, given := map[string]bool{}, map[string]bool{}
	for _, name := range found.names {
		given[cell.Clean(name)] = true
	}
	var renamed []string
	copies := map[string]int{}
	for j, g := range gatherers {
		wanted := strings.Clone(cell.Clean(found.names[j]))
		unnamed := wanted == ""
		if unnamed {
			if g.isEmpty() {
				continue
			}
			wanted = "V" + strconv.Itoa(len(r.Columns)+1)
		}
		name := wanted
		for taken[name] || given[name] && (unnamed || name != wanted) {
			copies[wanted]++
			name = fmt.Sprintf("%s_%d", wanted, copies[wanted]+1)
		}
		if taken[name] = true; name != wanted && !unnamed {
			renamed = append(renamed, name)
		}
		g.column = &Column{Name: name, Values: g.values, unnamed: unnamed}
		r.Columns = append(r.Columns, g.column)
		if r.Label != "" && found.names[j] == r.Label {
			r.Label = name
		}
	}
	if len(renamed) > 0 {
		r.note("Repeated column names were numbered: %s.", listedNames(renamed))
	}
	if len(r.Columns) == 0 {
		return fault.New(fault.Invalid, "The file has no values.")
	}
	return nil
}

func (g *gatherer) isEmpty() bool {
	return !slices.ContainsFunc(g.values[:g.numericRows()], func(value float64) bool { return !math.IsNaN(value) }) &&
		!slices.ContainsFunc(g.spellings, func(text string) bool { return !isEmpty(text) })
}

func (g *gatherer) numericRows() int {
	if g.index == nil {
		return len(g.values)
	}
	return g.spelledFrom
}

func (r *reader) forcedKinds() (map[*Column]Kind, error) {
	forced := map[*Column]Kind{}
	for _, option := range []struct {
		field string
		refs  []string
		kind  Kind
	}{{"categories", r.options.Categories, Category}, {"numbers", r.options.Numbers, Number}} {
		columns, err := r.FindAll(option.refs...)
		if err != nil {
			return nil, fault.Setting(option.field, "%v", err)
		}
		for _, column := range columns {
			if forced[column] != "" {
				return nil, fault.Setting(option.field, "Column %s cannot be both a category and a number.", quoted(column.Name))
			}
			forced[column] = option.kind
		}
	}
	return forced, nil
}
