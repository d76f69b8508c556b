// Package column turns rows of text into typed columns.
package column

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
)

// Build fills the table from a source.
func Build(file *format.File, found format.Source) error {
	if err := table.CheckSize(0, len(found.Columns)); err != nil {
		return err
	}
	collectors, err := collect(file, found)
	if err != nil {
		return err
	}
	notes, doubts := len(file.Notes), len(file.Doubts)
	if err := convert(file, found, collectors); err != nil {
		return err
	}
	omitted := findOmitted(file, found)
	if len(omitted.rows) > 0 {
		// Those rows had a say in the columns' kinds and levels, so the columns are made again.
		table.Clear(file.Table)
		file.Notes, file.Doubts = file.Notes[:notes], file.Doubts[:doubts]
		found.Scan = omitted.skipIn(found.Scan)
		if collectors, err = collect(file, found); err != nil {
			return err
		}
		if err := convert(file, found, collectors); err != nil {
			return err
		}
	}
	omitted.report(file)
	return nil
}

// convert makes the collected columns the table's.
func convert(file *format.File, found format.Source, collectors []*collector) error {
	if err := nameColumns(file, found, collectors); err != nil {
		return err
	}
	forced, err := forcedKinds(file)
	if err != nil {
		return err
	}
	named := slices.DeleteFunc(slices.Clone(collectors), func(g *collector) bool { return g.column == nil })
	for _, g := range named {
		if g.kind = forced[g.column]; g.kind == "" {
			g.kind, g.exact = g.declared.Kind, g.declared.Kind != ""
		}
		if g.index == nil && g.kind != "" && g.kind != table.Number {
			g.spellFrom(file.Rows)
		}
	}
	if err := respell(found, collectors); err != nil {
		return err
	}
	converter, err := newConverter(file, found.Native, named)
	if err != nil {
		return err
	}
	for _, g := range named {
		if !converter.finish(g) && forced[g.column] == table.Number {
			return fault.Setting("numbers", "Column %s holds no numbers.", note.Quoted(g.column.Name))
		}
		converter.applyLabels(g, g.declared)
	}
	converter.report()
	converter.noteLabels()
	return nil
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
		if wanted == cell.QuotedNA {
			wanted = "NA"
		}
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
