package design

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/datasets"
	"sandwich/internal/numeric/linalg"
	"sandwich/models/internal/formula"
	"sandwich/models/internal/frame"
)

// Coding is a way of turning a variable into columns.
type Coding int

// The codings.
const (
	// Raw leaves a number as it is, and gives each level but the first an indicator.
	Raw Coding = iota
	// Standardised centres those columns, and divides them by their sample sd.
	Standardised
	// Orthonormal standardises a number, and gives a category √2 times orthonormal contrasts,
	// which treat all levels alike. A number with two values becomes ±1, as a category does.
	Orthonormal
	// Centred has the same contrasts, but standardises every number, whatever its count of values.
	Centred
)

// Variable is a number or a category, with its coding.
type Variable struct {
	Expr   *formula.Expr
	Column *datasets.Column
	// Levels are a category's entries of Column.Values that occur in the rows, in order. A number has none.
	Levels     []float64
	LevelNames []string
	// Width is the number of coded columns: none for a constant.
	Width int

	names []string
	// Column j is its raw value, less centre[j], over scale[j].
	centre, scale []float64
	// contrasts has the columns' values at each level, and in a last row at any other.
	contrasts linalg.Matrix
}

func newVariable(e *formula.Expr, column *datasets.Column, rows []int) *Variable {
	v := &Variable{Expr: e, Column: column}
	if function, _ := e.Function(); column.Kind == datasets.Number && function != "factor" {
		v.Width = len(frame.Distinct(column, rows, 2)) - 1
		return v
	}
	for _, row := range frame.Distinct(column, rows, datasets.MaxColumns+2) {
		v.Levels, v.LevelNames = append(v.Levels, column.Values[row]), append(v.LevelNames, column.Text(row))
	}
	v.Width = len(v.Levels) - 1
	return v
}

func (v *Variable) scaled(value float64) float64 { return (value - v.centre[0]) / v.scale[0] }

// Unscale returns the raw value behind a coded one in column j.
func (v *Variable) Unscale(j int, coded float64) float64 { return coded*v.scale[j] + v.centre[j] }

// Level returns the position of a value among the levels, or their count if it is not one of them.
func (v *Variable) Level(value float64) int {
	if level, known := slices.BinarySearch(v.Levels, value); known {
		return level
	}
	return len(v.Levels)
}

// code returns the columns at a value. The caller must not change them.
func (v *Variable) code(value float64) []float64 {
	if v.Levels == nil {
		return []float64{v.scaled(value)}
	}
	return linalg.Row(v.contrasts, v.Level(value))
}

// measure fixes the coding, and reports whether the values' spread is a usable number.
func (v *Variable) measure(rows []int, weights []float64, coding Coding) bool {
	v.centre, v.scale = make([]float64, v.Width), slices.Repeat([]float64{1}, v.Width)
	if v.Levels != nil {
		v.contrasts = linalg.New(len(v.Levels)+1, v.Width)
		if coding == Orthonormal || coding == Centred {
			v.codeContrasts()
		} else {
			v.codeIndicators(rows, weights, coding)
		}
		return true
	}
	mean, sd := moments(v.Column.Values, rows, weights)
	if coding == Orthonormal {
		if ends := frame.Distinct(v.Column, rows, 3); len(ends) == 2 {
			low, high := v.Column.Values[ends[0]], v.Column.Values[ends[1]]
			mean, sd = (low+high)/2, (high-low)/2
		}
	}
	if v.names = []string{v.Column.Name}; coding != Raw {
		v.centre[0], v.scale[0] = mean, sd
	}
	return sd > 1e-140 && sd < 1e140
}

func (v *Variable) codeContrasts() {
	contrasts := linalg.Helmert(len(v.Levels))
	floats.ScaleTo(v.contrasts.Data[:len(contrasts.Data)], math.Sqrt2, contrasts.Data)
	for _, contrast := range ContrastNames(v.LevelNames) {
		v.names = append(v.names, v.Column.Name+contrast)
	}
	if v.Width == 1 {
		v.centre[0], v.scale[0] = 0.5, 0.5
	}
}

// ContrastNames says what each of Helmert's contrasts of some levels sets against what.
func ContrastNames(levels []string) []string {
	names := []string{"[" + levels[1] + " vs " + levels[0] + "]"}
	for _, level := range levels[2:] {
		names = append(names, "["+level+" vs earlier]")
	}
	return names
}

func (v *Variable) codeIndicators(rows []int, weights []float64, coding Coding) {
	counts := make([]float64, len(v.Levels))
	for i, row := range rows {
		counts[v.Level(v.Column.Values[row])] += weightAt(weights, i)
	}
	total := floats.Sum(counts)
	for j := range v.Width {
		v.names = append(v.names, v.Column.Name+"="+v.LevelNames[j+1])
		if share := counts[j+1] / total; coding == Standardised {
			v.centre[j], v.scale[j] = share, math.Sqrt(share*(1-share)*total/(total-1))
		}
		linalg.Row(v.contrasts, j+1)[j] = 1
	}
	for level := range v.contrasts.Rows {
		floats.Sub(linalg.Row(v.contrasts, level), v.centre)
		floats.Div(linalg.Row(v.contrasts, level), v.scale)
	}
}

// moments returns the mean and the sample sd of a column's rows.
func moments(values []float64, rows []int, weights []float64) (mean, sd float64) {
	// Measuring from one of the values keeps the digits of a column far from zero.
	first, count, sum, squares := values[rows[0]], 0.0, 0.0, 0.0
	for i, row := range rows {
		count, sum = count+weightAt(weights, i), sum+weightAt(weights, i)*(values[row]-first)
	}
	mean = first + sum/count
	for i, row := range rows {
		squares += weightAt(weights, i) * (values[row] - mean) * (values[row] - mean)
	}
	return mean, math.Sqrt(squares / (count - 1))
}

func weightAt(weights []float64, i int) float64 {
	if weights == nil {
		return 1
	}
	return weights[i]
}
