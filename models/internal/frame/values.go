package frame

import (
	"math"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/formula"
)

// Column returns a column whose exact name a formula holds.
func (f *Frame) Column(name string) *datasets.Column {
	column, _ := f.Table.Find(name)
	return column
}

// Columns is Column for several.
func (f *Frame) Columns(names []string) []*datasets.Column {
	columns := make([]*datasets.Column, len(names))
	for i, name := range names {
		columns[i] = f.Column(name)
	}
	return columns
}

// Evaluate works out a part of a formula in every row of the table, and refuses it unless it is a
// number in each of the frame's. It looks through factor(), which changes only how values are coded.
func (f *Frame) Evaluate(e *formula.Expr) (*datasets.Column, error) {
	if function, argument := e.Function(); function == "factor" {
		e = argument
	}
	if e.Name() != "" {
		return f.Column(e.Name()), nil
	}
	sources := f.Columns(formula.ColumnsOf(e))
	for _, source := range sources {
		if source.Kind != datasets.Number {
			return nil, fault.Setting("formula", "%s needs numbers, but %s holds values such as %s.", e.Label(), words.Quoted(source.Name), words.Quoted(source.Text(f.Rows[0])))
		}
	}
	column := &datasets.Column{Name: e.Label(), Kind: datasets.Number, Values: make([]float64, f.Table.Rows)}
	at := f.Compile(e)
	for row := range column.Values {
		column.Values[row], _ = at(row)
	}
	for _, row := range f.Rows {
		if value := column.Values[row]; math.IsNaN(value) || math.IsInf(value, 0) {
			var inputs []string
			for _, source := range sources {
				inputs = append(inputs, ", where "+words.Quoted(source.Name)+" is "+source.Text(row))
			}
			return nil, fault.Setting("formula", "%s has no finite value in %s%s. Change the formula, or leave such rows out (--where).", e.Label(), f.Place(row), words.List(inputs))
		}
	}
	return column, nil
}

// Compile returns arithmetic on the table's columns as a function of the row.
func (f *Frame) Compile(e *formula.Expr) func(row int) (value, slope float64) {
	return e.Compile(func(name string) []float64 { return f.Column(name).Values })
}
