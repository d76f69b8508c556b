package models

import (
	"math"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// maxDesignCells bounds rows × design columns, at 8 bytes each.
const maxDesignCells = 250_000_000

// Design codes predictors as numbers, with the levels and scales of the rows that it was made from.
type Design struct {
	terms []term
}

// term is one column of the design matrix: a number, or the indicator of one level.
type term struct {
	column *datasets.Column
	// level is NaN for a number.
	level         float64
	centre, scale float64
}

func (t term) raw(value float64) float64 {
	switch {
	case math.IsNaN(t.level):
		return value
	case value == t.level:
		return 1
	}
	return 0
}

func (t term) code(value float64) float64 { return (t.raw(value) - t.centre) / t.scale }

func (d *Data) prepareDesign() error {
	d.Design = &Design{}
	var constant []string
	widest, widestCount := "", 0
	for _, column := range d.predictors {
		terms := termsOf(column, d.Rows)
		if len(terms) == 0 {
			constant = append(constant, column.Name)
		}
		if len(terms) > widestCount {
			widest, widestCount = column.Name, len(terms)
		}
		d.Design.terms = append(d.Design.terms, terms...)
	}
	if len(constant) > 0 {
		d.note("Dropped from the predictors for being constant in the rows used: %s.", words.QuotedList(constant))
	}
	switch width := d.Design.Width(); {
	case width > datasets.MaxColumns:
		return fault.Setting("predictors", "The predictors expand to more than the limit of %s columns, and %s makes the most of them. Leave some out.", words.Grouped(datasets.MaxColumns), words.Quoted(widest))
	case width*len(d.Rows) > maxDesignCells:
		return fault.Setting("predictors", "%s by %s, after categories expand, is past the limit of %s numbers. Leave out some predictors, such as %s.", words.Count(len(d.Rows), "row"), words.Count(width, "column"), words.Grouped(maxDesignCells), words.Quoted(widest))
	}
	d.geometry = newGeometry(d)
	return d.Design.measure(d.Rows, !d.Spec.NoStandardize)
}

// termsOf returns nothing for a constant, and for a category all levels but the first.
func termsOf(column *datasets.Column, rows []int) []term {
	if column.Kind == datasets.Number {
		if len(distinct(column, rows, 2)) < 2 {
			return nil
		}
		return []term{{column: column, level: math.NaN(), scale: 1}}
	}
	var terms []term
	for _, row := range distinct(column, rows, datasets.MaxColumns+2)[1:] {
		terms = append(terms, term{column: column, level: column.Values[row], scale: 1})
	}
	return terms
}

// measure checks that each term's spread is a usable number, and scales by it if asked.
func (design *Design) measure(rows []int, standardize bool) error {
	spreads := make([]float64, design.Width())
	parallel.For(design.Width(), func(j int) {
		t := &design.terms[j]
		// Measuring from one of the values keeps the digits of a column far from zero.
		origin, sum, squares := t.raw(t.column.Values[rows[0]]), 0.0, 0.0
		for _, row := range rows {
			sum += t.raw(t.column.Values[row]) - origin
		}
		mean := origin + sum/float64(len(rows))
		for _, row := range rows {
			deviation := t.raw(t.column.Values[row]) - mean
			squares += deviation * deviation
		}
		if spreads[j] = math.Sqrt(squares / float64(len(rows)-1)); standardize {
			t.centre, t.scale = mean, spreads[j]
		}
	})
	for j, spread := range spreads {
		if !(spread > 1e-140 && spread < 1e140) {
			return fault.Setting("predictors", "The values of %s are too extreme in size to compute with. Change their unit.", words.Quoted(design.terms[j].column.Name))
		}
	}
	return nil
}

// Width is the number of columns, without an intercept.
func (design *Design) Width() int { return len(design.terms) }

// Names labels the columns. An indicator is named COLUMN=LEVEL.
func (design *Design) Names() []string {
	names := make([]string, design.Width())
	for j, t := range design.terms {
		if names[j] = t.column.Name; !math.IsNaN(t.level) {
			names[j] += "=" + t.column.Levels[int(t.level)]
		}
	}
	return names
}

// Unscale returns column j's value in the table's own units: for an indicator, 0 or 1.
func (design *Design) Unscale(j int, coded float64) float64 {
	return coded*design.terms[j].scale + design.terms[j].centre
}

// Source names the table's column that column j comes from.
func (design *Design) Source(j int) string { return design.terms[j].column.Name }

// Matrix codes rows of the table. A level that the design has not seen counts as the baseline.
func (design *Design) Matrix(rows []int) inference.Matrix {
	x := linalg.New(len(rows), design.Width())
	design.fill(x, rows)
	return x
}

// withIntercept is Matrix after a first column of ones.
func (design *Design) withIntercept(rows []int) inference.Matrix {
	x := linalg.New(len(rows), design.Width()+1)
	for i := range rows {
		x.Data[i*x.Stride] = 1
	}
	design.fill(linalg.View(x, 0, 1, x.Rows, x.Cols-1), rows)
	return x
}

func (design *Design) fill(x inference.Matrix, rows []int) {
	const block = 256
	parallel.For((len(rows)+block-1)/block, func(b int) {
		for j, t := range design.terms {
			for i := b * block; i < min(len(rows), (b+1)*block); i++ {
				x.Data[i*x.Stride+j] = t.code(t.column.Values[rows[i]])
			}
		}
	})
}

// prependOnes returns x with an intercept column.
func prependOnes(x inference.Matrix) inference.Matrix {
	wider := linalg.New(x.Rows, x.Cols+1)
	for i := range x.Rows {
		row := linalg.Row(wider, i)
		row[0] = 1
		copy(row[1:], linalg.Row(x, i))
	}
	return wider
}
