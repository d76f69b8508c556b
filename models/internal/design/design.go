// Package design codes a model's terms as columns of numbers. It remembers the coding,
// so that it can be applied to other rows, and undone to state effects in the file's units.
package design

import (
	"slices"

	"sandwich/datasets"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/formula"
	"sandwich/models/internal/frame"
)

// maxCells bounds rows × columns, at 8 bytes each.
const maxCells = 250_000_000

// Design is the right side of a formula, coded.
type Design struct {
	// Block is the terms that all rows share. A smooth's straight line is one of them.
	Block
	Groups  []*Group
	Smooths []*Smooth
	// Variables are all those that vary, each once.
	Variables []*Variable
}

// Request is what to code, and how.
type Request struct {
	Formula   *formula.Formula
	Coding    Coding
	Intercept bool
	// Weights are the rows' frequencies, or nil.
	Weights []float64
}

// builder shares each variable among the terms that use it.
type builder struct {
	*frame.Frame
	design   *Design
	known    map[string]*Variable
	constant []string
}

// New takes the levels and scales from a frame's rows. A term with a constant variable is dropped.
func New(f *frame.Frame, request Request) (*Design, error) {
	d := &Design{}
	b := &builder{Frame: f, design: d, known: map[string]*Variable{}}
	terms := slices.Clone(request.Formula.Terms)
	for _, smooth := range request.Formula.Smooths {
		if !slices.ContainsFunc(terms, func(t formula.Term) bool { return t.String() == smooth.String() }) {
			terms = append(terms, formula.Term{smooth})
		}
	}
	var err error
	if d.Block, err = b.block(terms, request.Intercept); err != nil {
		return nil, err
	}
	for _, group := range request.Formula.Groups {
		if err := b.addGroup(group); err != nil {
			return nil, err
		}
	}
	if len(b.constant) > 0 {
		f.Note("Dropped from the predictors for being constant in the rows used: %s.", words.QuotedList(b.constant))
	}
	usable := make([]bool, len(d.Variables))
	parallel.For(len(usable), func(k int) { usable[k] = d.Variables[k].measure(f.Rows, request.Weights, request.Coding) })
	if k := slices.Index(usable, false); k >= 0 {
		return nil, fault.Setting("predictors", "The values of %s are too extreme in size to compute with. Change their unit.", words.Quoted(d.Variables[k].Column.Name))
	}
	for _, e := range request.Formula.Smooths {
		smooth, err := newSmooth(b.known[e.String()], f.Rows, request.Weights)
		if err != nil {
			return nil, err
		}
		d.Smooths = append(d.Smooths, smooth)
	}
	b.warnOfEmptyCells()
	return d, nil
}

func (b *builder) variable(e *formula.Expr) (*Variable, error) {
	if v := b.known[e.String()]; v != nil {
		return v, nil
	}
	column, err := b.Evaluate(e)
	if err != nil {
		return nil, err
	}
	v := newVariable(e, column, b.Rows)
	if b.known[e.String()] = v; v.Width > 0 {
		b.design.Variables = append(b.design.Variables, v)
	} else {
		b.constant = append(b.constant, column.Name)
	}
	return v, nil
}

func (b *builder) block(terms []formula.Term, intercept bool) (Block, error) {
	block := Block{Intercept: intercept}
	var widest Term
	for _, parts := range terms {
		term := Term{First: block.Width, Width: 1}
		for _, e := range parts {
			v, err := b.variable(e)
			if err != nil {
				return Block{}, err
			}
			term.Variables, term.Width = append(term.Variables, v), min(term.Width*v.Width, datasets.MaxColumns+1)
		}
		if term.Width > 0 {
			block.Terms, block.Width = append(block.Terms, term), block.Width+term.Width
		}
		if term.Width > widest.Width {
			widest = term
		}
	}
	switch {
	case block.Width > datasets.MaxColumns:
		return Block{}, fault.Setting("predictors", "The predictors expand to more than the limit of %s columns, and %s makes the most of them. Leave some out.", words.Grouped(datasets.MaxColumns), words.Quoted(widest.Label()))
	case block.Width*len(b.Rows) > maxCells:
		return Block{}, fault.Setting("predictors", "%s by %s, after categories expand, is past the limit of %s numbers. Leave out some predictors, such as %s.", words.Count(len(b.Rows), "row"), words.Count(block.Width, "column"), words.Grouped(maxCells), words.Quoted(widest.Label()))
	}
	return block, nil
}

// warnOfEmptyCells names the first interaction of categories that has a combination with no rows.
func (b *builder) warnOfEmptyCells() {
	for _, term := range b.design.Terms {
		if len(term.Variables) < 2 || slices.ContainsFunc(term.Variables, func(v *Variable) bool { return v.Levels == nil }) {
			continue
		}
		cells := term.products(func(v *Variable) []string { return v.LevelNames })
		seen := make([]bool, len(cells))
		for _, row := range b.Rows {
			cell := 0
			for _, v := range slices.Backward(term.Variables) {
				cell = cell*len(v.Levels) + v.Level(v.Column.Values[row])
			}
			seen[cell] = true
		}
		var empty []string
		for cell, name := range cells {
			if !seen[cell] {
				empty = append(empty, name)
			}
		}
		if len(empty) > 0 {
			b.Warn("No row has %s = %s. The evidence is right, but what the effects say of an empty cell comes from the prior alone.", words.Quoted(term.Label()), words.QuotedList(empty))
			return
		}
	}
}
