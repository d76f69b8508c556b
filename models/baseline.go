package models

import (
	"slices"
	"strings"

	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/design"
)

// chooseBaselines defaults to the first level: in the file's own order, if it has one.
func (d *Data) chooseBaselines(coded *design.Design) error {
	type category struct {
		name   string
		levels []string
		choose func(level int)
	}
	var categories []category
	var names []string
	d.baselines = design.Baselines{}
	for _, v := range coded.Variables {
		if v.Levels == nil {
			continue
		}
		categories, names = append(categories, category{v.Column.Name, v.LevelNames, func(level int) { d.baselines[v] = level }}), append(names, v.Column.Name)
		if first := slices.IndexFunc(v.Column.Order, func(level string) bool { return slices.Contains(v.LevelNames, level) }); first >= 0 {
			d.baselines[v] = slices.Index(v.LevelNames, v.Column.Order[first])
		}
	}
	if d.Info.Outcome == Classes && !d.Info.Ordered {
		categories, names = append(categories, category{d.Spec.Response, d.likelihood.Classes, func(level int) { d.baseClass = level }}), append(names, d.Spec.Response)
	}
	for _, wanted := range d.Spec.Baseline {
		// Either side may hold an equals sign, so the text is matched whole.
		k := slices.IndexFunc(categories, func(c category) bool { return strings.HasPrefix(strings.ToLower(wanted), strings.ToLower(c.name)+"=") })
		if k < 0 {
			if name, _, _ := strings.Cut(wanted, "="); strings.TrimSpace(wanted) == "" || d.leavesOut(name) {
				continue
			}
			return fault.Setting("baseline", "A baseline is written COLUMN=LEVEL, for a category of the model, and %s is not. The categories are: %s.", words.Quoted(wanted), words.QuotedList(names))
		}
		text := string([]rune(wanted)[len([]rune(categories[k].name))+1:])
		level := slices.Index(categories[k].levels, text)
		if level < 0 {
			level = slices.IndexFunc(categories[k].levels, func(level string) bool { return strings.EqualFold(level, strings.TrimSpace(text)) })
		}
		if level < 0 {
			return fault.Setting("baseline", "%s is never %s in the rows used. Its levels are %s.", words.Quoted(categories[k].name), words.Quoted(text), words.QuotedList(categories[k].levels))
		}
		categories[k].choose(level)
	}
	return nil
}

// leavesOut lets a comparison's candidates share a baseline for a column that only some of them use.
func (d *Data) leavesOut(name string) bool {
	if d.cells != nil {
		column, err := d.cells.Frame.Table.Find(name)
		return err == nil && column.Values == nil
	}
	column, err := d.table.Find(name)
	return err == nil && !slices.Contains(d.Formula.Columns, column.Name)
}
