// Package group builds the two-level densities of regressions whose prior has spreads of its
// own: group terms, smooths, and the g's of the JZS prior.
//
// θ is the family's parameters and then each covariance's, all on unbounded scales. z is the
// coefficients of the dense columns, and then each factor's effects, level by level.
package group

import (
	"math"
	"slices"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/sparse"
	"sandwich/internal/text/fault"
	"sandwich/models/internal/family"
	"sandwich/models/internal/prior"
)

type matrix = inference.Matrix

const logTwoPi = 1.8378770664093454835606594728112

// Problem is a regression with spreads, before it becomes a density.
type Problem struct {
	Likelihood *family.Likelihood
	// X has the dense columns: those of Fixed, and then those of each of Blocks.
	X matrix
	// Fixed is the prior of the first columns. An infinite sd is a flat prior.
	Fixed  prior.Gaussian
	Blocks []Covariance
	Terms  []Term
	// JZS gives σ Jeffreys' prior, and makes each variance σ² times an inverse-gamma g.
	JZS bool
}

// Term gives each level of a factor its own coefficients for a few columns.
type Term struct {
	Covariance
	// Level is each row's level. Every level from 0 to Levels − 1 has a row.
	Level  []int
	Levels int
	// Columns has a row for each of the data's, and Size columns.
	Columns matrix
}

// Model is a Problem's density.
type Model struct {
	*inference.TwoLevel
	layout
	likelihood *family.Likelihood
	parameters parameters
	fixed      prior.Gaussian
	jzs        bool
	// constant is the part of the log density that neither θ nor z enters.
	constant float64
}

// parameters is the part of family.Parameters that needs no gradient.
type parameters interface {
	Names() []string
	Start() []float64
	Constrain(values, raw []float64) float64
}

// New builds the density, or says why the data leave it without an evidence.
func New(p Problem) (*Model, error) {
	m := &Model{parameters: p.Likelihood.Parameters, fixed: p.Fixed, jzs: p.JZS, constant: p.Likelihood.TotalConstant()}
	for _, sd := range p.Fixed.SD {
		if math.IsInf(sd, 1) {
			m.constant += logTwoPi / 2
		} else {
			m.constant -= math.Log(sd)
		}
	}
	if p.JZS {
		m.parameters = jeffreys{p.Likelihood.Unit}
	}
	m.layout = newLayout(p, len(m.parameters.Start()))
	for k := range p.Blocks {
		b, ok := &m.blocks[k], true
		if b.Zellner {
			b.precision, b.logRoot, ok = zellner(linalg.View(p.X, 0, b.first, p.X.Rows, b.Size), p.Likelihood.Weights)
		}
		if !ok {
			return nil, fault.Setting("formula", "The jzs prior is not defined when one number can be worked out from the others, or when there are as many of them as rows. Leave one out, or choose the effects prior.")
		}
	}
	m.likelihood = p.Likelihood.On(p.Likelihood.Pick(m.order))
	m.TwoLevel = &inference.TwoLevel{Start: append(m.parameters.Start(), make([]float64, m.spreads)...), Inner: m.x.Cols + m.effects}
	if values, ok := m.likelihood.Normal(); ok {
		exact := newNormal(m, values)
		m.Given = exact.given
		return m, exact.checkResidual()
	}
	m.likelihood = m.likelihood.Fold(m.x, matrix{Rows: m.x.Rows, Cols: m.width, Stride: m.width, Data: m.value})
	lattice := m.chooseLattice()
	m.Given, m.Rough = m.search(lattice, fine), m.search(lattice, rough)
	return m, nil
}

// factor is the terms that share one grouping of the rows.
type factor struct {
	terms []int
	level []int
	// size is the number of effects that each level has.
	levels, size int
}

// factorsOf puts the largest factor first. Its levels do not meet each other, so they are eliminated
// at little cost, and a factor that is nested in another comes before it, which fills nothing in.
func factorsOf(terms []Term) []factor {
	var factors []factor
	for t, term := range terms {
		f := slices.IndexFunc(factors, func(f factor) bool { return slices.Equal(f.level, term.Level) })
		if f < 0 {
			f, factors = len(factors), append(factors, factor{level: term.Level, levels: term.Levels})
		}
		factors[f].terms, factors[f].size = append(factors[f].terms, t), factors[f].size+term.Size
	}
	slices.SortStableFunc(factors, func(a, b factor) int { return b.levels - a.levels })
	return factors
}

// analyse returns the effects that each row meets, width of them a row, and the pattern that they give the precision.
func analyse(factors []factor, order []int) (index []int32, width, effects int, pattern *sparse.Pattern) {
	for _, f := range factors {
		width += f.size
	}
	index = make([]int32, 0, len(order)*width)
	for _, row := range order {
		effects = 0
		for _, f := range factors {
			for k := range f.size {
				index = append(index, int32(effects+f.level[row]*f.size+k))
			}
			effects += f.levels * f.size
		}
	}
	return index, width, effects, sparse.Analyse(effects, index, width)
}

// rowOrder sorts the rows by the first factor, whose levels can then be taken one at a time.
func rowOrder(factors []factor, rows int) []int {
	order := make([]int, rows)
	for i := range order {
		order[i] = i
	}
	if len(factors) > 0 {
		level := factors[0].level
		slices.SortFunc(order, func(a, b int) int { return (level[a]-level[b])*rows + a - b })
	}
	return order
}

// layout is where everything lies in θ, z and the precision.
type layout struct {
	loadings
	// order lists the Problem's rows as the loadings have them.
	order   []int
	factors []factor
	// blocks are the Problem's Blocks and then its Terms, and spreads counts their share of θ.
	blocks  []block
	spreads int
}

func newLayout(p Problem, familyParameters int) layout {
	l := layout{factors: factorsOf(p.Terms)}
	l.order = rowOrder(l.factors, p.X.Rows)
	l.index, l.width, l.effects, l.pattern = analyse(l.factors, l.order)
	l.x, l.value = linalg.New(p.X.Rows, p.X.Cols), make([]float64, 0, len(l.index))
	for i, row := range l.order {
		copy(linalg.Row(l.x, i), linalg.Row(p.X, row))
		for _, f := range l.factors {
			for _, t := range f.terms {
				l.value = append(l.value, linalg.Row(p.Terms[t].Columns, row)...)
			}
		}
	}
	l.findSlots()

	first := len(p.Fixed.Mean)
	for _, c := range p.Blocks {
		l.blocks = append(l.blocks, block{Covariance: c, first: first, stride: c.Size, levels: 1})
		first += c.Size
	}
	l.blocks = append(l.blocks, make([]block, len(p.Terms))...)
	for _, f := range l.factors {
		for _, t := range f.terms {
			l.blocks[len(p.Blocks)+t] = block{Covariance: p.Terms[t].Covariance, first: first, stride: f.size, levels: f.levels}
			first += p.Terms[t].Size
		}
		first += (f.levels - 1) * f.size
	}
	for b := range l.blocks {
		l.blocks[b].theta = familyParameters + l.spreads
		l.blocks[b].findSlots(&l.loadings)
		l.spreads += l.blocks[b].parameters()
	}
	return l
}
