package family

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
	"sandwich/internal/numeric/subset"
)

// Observations are the responses of some rows. Every slice but Y may be nil.
type Observations struct {
	// Y is a number, a count of successes, or a class from 0.
	Y      []float64
	Trials []float64
	// Censored marks the times at which the event had not yet happened.
	Censored []bool
	// Weights say how many times each row stands.
	Weights []float64
	// Offset is added to η.
	Offset []float64
	// LogJacobian carries the density of a transformed response back to the file's own values.
	LogJacobian []float64
	// Classes names the classes, in their order.
	Classes []string
}

// Pick returns some of the rows.
func (o *Observations) Pick(rows []int) Observations {
	return Observations{
		Y: subset.Pick(o.Y, rows), Trials: subset.Pick(o.Trials, rows), Censored: subset.Pick(o.Censored, rows), Weights: subset.Pick(o.Weights, rows),
		Offset: subset.Pick(o.Offset, rows), LogJacobian: subset.Pick(o.LogJacobian, rows), Classes: o.Classes,
	}
}

// Weight is the number of times that row i stands.
func (o *Observations) Weight(i int) float64 { return entry(o.Weights, i, 1) }

// TrialsAt is the number of row i's trials.
func (o *Observations) TrialsAt(i int) float64 { return entry(o.Trials, i, 1) }

// OffsetAt is row i's offset.
func (o *Observations) OffsetAt(i int) float64 { return entry(o.Offset, i, 0) }

// IsCensored reports whether row i's time is only a lower bound.
func (o *Observations) IsCensored(i int) bool { return entry(o.Censored, i, false) }

func entry[T any](values []T, i int, otherwise T) T {
	if values == nil {
		return otherwise
	}
	return values[i]
}

// Likelihood is a family bound to its observations.
type Likelihood struct {
	*Family
	Observations
	// Centre and Unit are c and u of the effects prior.
	Centre, Unit float64
	// Width is the number of linear predictors in a row.
	Width      int
	Parameters Parameters

	at func(params linalg.Matrix) kernel
}

// Bind takes the scale of the parameters' priors from the observations.
func (f *Family) Bind(o Observations) *Likelihood {
	l := Likelihood{Family: f, Unit: 1, Width: 1, Parameters: independent{}}
	if f.location != nil {
		l.Centre, l.Unit = f.location(&o)
	}
	if f.width != nil {
		l.Width = f.width(&o)
	}
	if f.parameters != nil {
		l.Parameters = f.parameters(&o, l.Unit)
	}
	return l.On(o)
}

// On returns the likelihood of other observations, with the same priors.
func (l Likelihood) On(o Observations) *Likelihood {
	l.Observations = o
	l.at = l.kernel(&l.Observations)
	return &l
}

// Constant is the part of row i's log likelihood that Terms, Site and Tilt leave out.
func (l *Likelihood) Constant(i int) float64 {
	constant := entry(l.LogJacobian, i, 0)
	if l.constant != nil {
		constant += l.constant(&l.Observations, i)
	}
	return l.Weight(i) * constant
}

// TotalConstant is the sum of all rows' constants.
func (l *Likelihood) TotalConstant() (total float64) {
	for i := range l.Y {
		total += l.Constant(i)
	}
	return total
}

// Normal returns values that are N(η, σ²) with no offset, if the likelihood has that form. Row i's
// log likelihood is then Constant(i) − Weight(i)·(log σ + (value − η)² / 2σ²), and σ is the only parameter.
func (l *Likelihood) Normal() (values []float64, ok bool) {
	if !l.normal || slices.Contains(l.Censored, true) {
		return nil, false
	}
	values = make([]float64, len(l.Y))
	for i, y := range l.Y {
		values[i] = l.Linked(y) - l.OffsetAt(i)
	}
	return values, true
}

// Fold turns single trials into successes, by flipping the failures' rows of the loadings a. That
// saves two passes over every batch. It returns the likelihood of the rows as it leaves them.
func (l *Likelihood) Fold(a linalg.Matrix) *Likelihood {
	if l.Outcome != Binary || l.Trials != nil {
		return l
	}
	folded := l.Observations
	folded.Y, folded.Offset = slices.Repeat([]float64{1}, len(l.Y)), slices.Clone(l.Offset)
	for i, y := range l.Y {
		if y == 0 {
			if floats.Scale(-1, linalg.Row(a, i)); l.Offset != nil {
				folded.Offset[i] *= -1
			}
		}
	}
	return l.On(folded)
}

// Evaluator is a likelihood at given parameters. Several goroutines may share one.
type Evaluator struct {
	*Likelihood
	fill   kernel
	params int
}

// At takes the parameters' values, with a row for each and a column for each draw.
func (l *Likelihood) At(params linalg.Matrix) Evaluator {
	return Evaluator{l, l.at(params), params.Rows}
}

// Wanted says what to work out beside the log likelihoods. A matrix with no rows is not wanted.
type Wanted struct {
	// Slopes leaves the derivatives along η in its place.
	Slopes bool
	// Curvature takes minus the second derivatives, and needs Slopes. With a Width above 1
	// there must be a single draw, and each row takes a Width × Width matrix.
	Curvature linalg.Matrix
	// ParamSlopes has the derivatives along the parameters' values added to it, summed over the rows. It needs Slopes.
	ParamSlopes linalg.Matrix
}

// Terms writes the log likelihoods of rows from first on, with a column a draw. Each row of eta holds
// its Width predictors one after another, without the offset. It is overwritten. No matrix may have gaps between its rows.
func (e Evaluator) Terms(value linalg.Matrix, first int, eta linalg.Matrix, wanted Wanted) {
	if e.Offset != nil {
		for i, shift := range e.Offset[first : first+eta.Rows] {
			floats.AddConst(shift, linalg.Row(eta, i))
		}
	}
	b := block{first: first, eta: eta, value: value, slopes: wanted.Slopes, curvature: wanted.Curvature}
	if e.params > 0 {
		memory := scratch.Borrow(e.params * len(value.Data))
		defer memory.Return()
		for range e.params {
			b.own = append(b.own, memory.Matrix(value.Rows, value.Cols))
		}
	}
	e.fill(b)
	if e.Weights != nil {
		for _, output := range append([]linalg.Matrix{value, eta, b.curvature}, b.own[:wanted.ParamSlopes.Rows]...) {
			for i := range output.Rows {
				floats.Scale(e.Weights[first+i], linalg.Row(output, i))
			}
		}
	}
	for k := range wanted.ParamSlopes.Rows {
		simd.AddRows(linalg.Row(wanted.ParamSlopes, k), b.own[k])
	}
}

// Sum is Terms, added over the rows to each draw's logp.
func (e Evaluator) Sum(logp []float64, first int, eta linalg.Matrix, wanted Wanted) {
	memory := scratch.Borrow(eta.Rows * len(logp))
	defer memory.Return()
	value := memory.Matrix(eta.Rows, len(logp))
	e.Terms(value, first, eta, wanted)
	simd.AddRows(logp, value)
}
