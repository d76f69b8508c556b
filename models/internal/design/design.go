// Package design codes a model's terms as columns of numbers. It remembers the coding,
// so that it can be applied to other rows, and undone to state effects in the file's units.
package design

import (
	"slices"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/frame"
)

// maxCells bounds rows × columns, at 8 bytes each.
const maxCells = 250_000_000

// Design is the coded terms, without the intercept.
type Design struct {
	Variables []*Variable
	Terms     []Term
	Width     int
}

// Term is a variable's columns, or every product of the columns of several. The first variable's change fastest.
type Term struct {
	Variables []*Variable
	// First is its first column in the design.
	First, Width int
}

// Request is the terms to code, each as its variables' values.
type Request struct {
	Terms  [][]*datasets.Column
	Coding Coding
	// Weights are the rows' frequencies, or nil.
	Weights []float64
}

// New takes the levels and scales from a frame's rows. A term with a constant variable is dropped.
func New(f *frame.Frame, request Request) (*Design, error) {
	d := &Design{}
	known := map[*datasets.Column]*Variable{}
	var constant []string
	var widest Term
	for _, columns := range request.Terms {
		term := Term{First: d.Width, Width: 1}
		for _, column := range columns {
			if known[column] == nil {
				if known[column] = newVariable(column, f.Rows); known[column].Width > 0 {
					d.Variables = append(d.Variables, known[column])
				} else {
					constant = append(constant, column.Name)
				}
			}
			term.Variables = append(term.Variables, known[column])
			term.Width = min(term.Width*known[column].Width, datasets.MaxColumns+1)
		}
		if term.Width > 0 {
			d.Terms, d.Width = append(d.Terms, term), d.Width+term.Width
		}
		if term.Width > widest.Width {
			widest = term
		}
	}
	if len(constant) > 0 {
		f.Note("Dropped from the predictors for being constant in the rows used: %s.", words.QuotedList(constant))
	}
	switch {
	case d.Width > datasets.MaxColumns:
		return nil, fault.Setting("predictors", "The predictors expand to more than the limit of %s columns, and %s makes the most of them. Leave some out.", words.Grouped(datasets.MaxColumns), words.Quoted(widest.Label()))
	case d.Width*len(f.Rows) > maxCells:
		return nil, fault.Setting("predictors", "%s by %s, after categories expand, is past the limit of %s numbers. Leave out some predictors, such as %s.", words.Count(len(f.Rows), "row"), words.Count(d.Width, "column"), words.Grouped(maxCells), words.Quoted(widest.Label()))
	}
	usable := make([]bool, len(d.Variables))
	parallel.For(len(usable), func(k int) { usable[k] = d.Variables[k].measure(f.Rows, request.Weights, request.Coding) })
	if k := slices.Index(usable, false); k >= 0 {
		return nil, fault.Setting("predictors", "The values of %s are too extreme in size to compute with. Change their unit.", words.Quoted(d.Variables[k].Column.Name))
	}
	return d, nil
}

// Label joins the names of the term's variables.
func (t Term) Label() string {
	return t.products(func(v *Variable) []string { return []string{v.Column.Name} })[0]
}

// products joins a name of each variable in every way, in the order of the term's columns.
func (t Term) products(names func(*Variable) []string) []string {
	joined := []string{""}
	for _, v := range t.Variables {
		var longer []string
		for _, name := range names(v) {
			for _, start := range joined {
				longer = append(longer, start+":"+name)
			}
		}
		joined = longer
	}
	for j, name := range joined {
		joined[j] = strings.TrimPrefix(name, ":")
	}
	return joined
}

// Names labels the coded columns.
func (d *Design) Names() (names []string) {
	for _, term := range d.Terms {
		names = append(names, term.products(func(v *Variable) []string { return v.names })...)
	}
	return names
}

// TermOf returns the term that column j belongs to.
func (d *Design) TermOf(j int) Term {
	k, _ := slices.BinarySearchFunc(d.Terms, j+1, func(t Term, after int) int { return t.First - after })
	return d.Terms[k-1]
}

// Matrix codes rows of the table, after a column of ones if asked.
func (d *Design) Matrix(rows []int, intercept bool) linalg.Matrix {
	// A block's part of every column fits in the processor's cache.
	const block = 256
	skip := 0
	if intercept {
		skip = 1
	}
	x := linalg.New(len(rows), skip+d.Width)
	parallel.For((len(rows)+block-1)/block, func(b int) {
		first, last := b*block, min(len(rows), (b+1)*block)
		for i := first; intercept && i < last; i++ {
			x.Data[i*x.Stride] = 1
		}
		for _, term := range d.Terms {
			if v := term.Variables[0]; len(term.Variables) == 1 && v.Levels == nil {
				for i := first; i < last; i++ {
					x.Data[i*x.Stride+skip+term.First] = v.scaled(v.Column.Values[rows[i]])
				}
				continue
			}
			for i := first; i < last; i++ {
				term.Code(linalg.Row(x, i)[skip+term.First:], func(v *Variable) float64 { return v.Column.Values[rows[i]] })
			}
		}
	})
	return x
}

// Code writes the term's columns where each variable has the value given.
func (t Term) Code(dst []float64, value func(*Variable) float64) {
	dst[0] = 1
	filled := 1
	for _, v := range t.Variables {
		var coded []float64
		if v.Levels == nil {
			coded = []float64{v.scaled(value(v))}
		} else {
			coded = v.contrast(value(v))
		}
		for k, factor := range slices.Backward(coded) {
			for j, product := range dst[:filled] {
				dst[k*filled+j] = product * factor
			}
		}
		filled *= len(coded)
	}
}
