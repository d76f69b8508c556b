package design

import (
	"strings"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/formula"
)

// Group is a block of columns whose coefficients differ from one level of a grouping to the next.
type Group struct {
	Block
	// Name is the grouping's, such as "batch:cask".
	Name string
	// Independent says that the columns' effects are not correlated.
	Independent bool
	// Levels are named in the order that the rows bring them.
	Levels []string
	// By are the columns whose values, together, make a level.
	By []*datasets.Column

	// within[k] numbers the combinations of the first k + 1 columns.
	within []map[nested]int
}

type nested struct {
	outer int
	value float64
}

func (b *builder) addGroup(term formula.Group) (err error) {
	g := &Group{Independent: term.Independent}
	var names []string
	for _, e := range term.By {
		column, err := b.Evaluate(e)
		if err != nil {
			return err
		}
		g.By, g.within, names = append(g.By, column), append(g.within, map[nested]int{}), append(names, column.Name)
	}
	g.Name = strings.Join(names, ":")
	for _, row := range b.Rows {
		if g.level(row, true) == len(g.Levels) {
			for k, column := range g.By {
				names[k] = column.Text(row)
			}
			g.Levels = append(g.Levels, strings.Join(names, ":"))
		}
	}
	if len(g.Levels) < 2 {
		return fault.Setting("formula", "%s is %s in every row used, and one group says nothing of how groups differ. Leave out %s.", words.Quoted(g.Name), words.Quoted(g.Levels[0]), term)
	}
	if g.Block, err = b.block(term.Slopes, term.Intercept); err == nil && g.Columns() > 0 {
		b.design.Groups = append(b.design.Groups, g)
	}
	return err
}

// level returns −1 for a combination that is new, unless it is to be added.
func (g *Group) level(row int, add bool) int {
	level := 0
	for k, column := range g.By {
		key := nested{level, column.Values[row]}
		var known bool
		if level, known = g.within[k][key]; !known && !add {
			return -1
		} else if !known {
			level = len(g.within[k])
			g.within[k][key] = level
		}
	}
	return level
}

// Index returns the level of each of the table's rows, or −1 for one that the design has not seen.
func (g *Group) Index(rows []int) []int {
	index := make([]int, len(rows))
	for i, row := range rows {
		index[i] = g.level(row, false)
	}
	return index
}
