package design

import (
	"slices"
	"strings"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
)

// InterceptName labels the column of ones.
const InterceptName = "(intercept)"

// Block is some terms side by side, perhaps after a column of ones.
type Block struct {
	Intercept bool
	Terms     []Term
	// Width and the terms' First do not count the intercept.
	Width int
}

// Term is a variable's columns, or every product of the columns of several. The first variable's change fastest.
type Term struct {
	Variables    []*Variable
	First, Width int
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

// multiply writes every product of one entry of each variable's factors, in that same order.
func (t Term) multiply(dst []float64, factors func(*Variable) []float64) {
	dst[0] = 1
	filled := 1
	for _, v := range t.Variables {
		entries := factors(v)
		for k, factor := range slices.Backward(entries) {
			for j, product := range dst[:filled] {
				dst[k*filled+j] = product * factor
			}
		}
		filled *= len(entries)
	}
}

// Columns counts the intercept too.
func (b Block) Columns() int {
	if b.Intercept {
		return b.Width + 1
	}
	return b.Width
}

// WithoutIntercept returns the terms alone.
func (b Block) WithoutIntercept() Block { return Block{Terms: b.Terms, Width: b.Width} }

// Names labels the coded columns.
func (b Block) Names() []string {
	names := []string{InterceptName}[:b.Columns()-b.Width]
	for _, term := range b.Terms {
		names = append(names, term.products(func(v *Variable) []string { return v.names })...)
	}
	return names
}

// TermOf returns the term that column j belongs to, not counting the intercept.
func (b Block) TermOf(j int) Term {
	k, _ := slices.BinarySearchFunc(b.Terms, j+1, func(t Term, after int) int { return t.First - after })
	return b.Terms[k-1]
}

// Matrix codes rows of the table.
func (b Block) Matrix(rows []int) linalg.Matrix {
	return b.MatrixAt(len(rows), func(v *Variable) ([]float64, []int) { return v.Column.Values, rows })
}

// MatrixAt codes this many rows. In row i a variable's value is values[at[i]].
func (b Block) MatrixAt(count int, of func(*Variable) (values []float64, at []int)) linalg.Matrix {
	// So many rows of every column fit in the processor's cache.
	const stretch = 256
	x, skip := linalg.New(count, b.Columns()), b.Columns()-b.Width
	parallel.For((count+stretch-1)/stretch, func(k int) {
		first, last := k*stretch, min(count, (k+1)*stretch)
		for i := first; b.Intercept && i < last; i++ {
			x.Data[i*x.Stride] = 1
		}
		for _, term := range b.Terms {
			if v := term.Variables[0]; len(term.Variables) == 1 && v.Levels == nil {
				values, at := of(v)
				for i := first; i < last; i++ {
					x.Data[i*x.Stride+skip+term.First] = v.scaled(values[at[i]])
				}
				continue
			}
			for i := first; i < last; i++ {
				term.multiply(linalg.Row(x, i)[skip+term.First:], func(v *Variable) []float64 {
					values, at := of(v)
					return v.code(values[at[i]])
				})
			}
		}
	})
	return x
}
