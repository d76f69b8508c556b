package models

import (
	"sandwich/inference"
	"sandwich/models/internal/design"
)

// Design codes predictors as numbers, with the levels and scales of the rows that it was made from.
type Design struct{ coded *design.Design }

// Width is the number of columns, without an intercept.
func (d *Design) Width() int { return d.coded.Width }

// Names labels the columns. An indicator is named COLUMN=LEVEL.
func (d *Design) Names() []string { return d.coded.WithoutIntercept().Names() }

// Unscale returns column j's value in the table's own units: for an indicator, 0 or 1. An interaction's has none, and stays as it is.
func (d *Design) Unscale(j int, coded float64) float64 {
	term := d.coded.TermOf(j)
	if len(term.Variables) > 1 {
		return coded
	}
	return term.Variables[0].Unscale(j-term.First, coded)
}

// Source names the table's column, or the term, that column j comes from.
func (d *Design) Source(j int) string { return d.coded.TermOf(j).Label() }

// Matrix codes rows of the table. A level that the design has not seen counts as the baseline, or under the effects prior as the average.
func (d *Design) Matrix(rows []int) inference.Matrix { return d.coded.WithoutIntercept().Matrix(rows) }
