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

// Fold turns single trials into successes, by flipping the failures' rows of the loadings. That
// saves two passes over every batch. It returns the likelihood of the rows as it leaves them.
func (l *Likelihood) Fold(loadings ...linalg.Matrix) *Likelihood {
	if l.Outcome != Binary || l.Trials != nil {
		return l
	}
	folded := l.Observations
	folded.Y, folded.Offset = slices.Repeat([]float64{1}, len(l.Y)), slices.Clone(l.Offset)
	for i, y := range l.Y {
		if y != 0 {
			continue
		}
		for _, part := range loadings {
			floats.Scale(-1, linalg.Row(part, i))
		}
		if l.Offset != nil {
			folded.Offset[i] *= -1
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
	b := block{
		first: first, rows: value.Rows, draws: value.Cols, eta: eta.Data[:eta.Rows*eta.Cols], value: value.Data[:value.Rows*value.Cols],
		slopes: wanted.Slopes, ownSlopes: wanted.ParamSlopes.Rows > 0,
	}
	if b.rows == 0 {
		return
	}
	if wanted.Curvature.Rows > 0 {
		b.curvature = wanted.Curvature.Data[:b.rows*wanted.Curvature.Cols]
	}
	if e.Offset != nil {
		shiftRows(b.eta, e.Offset[first:][:b.rows])
	}
	if e.params > 0 {
		memory := scratch.Borrow(e.params * len(b.value))
		defer memory.Return()
		b.own = memory.Matrix(e.params, len(b.value)).Data
	}
	e.fill(b)
	weigh := func(output []float64) {
		if e.Weights != nil {
			scaleRows(output, e.Weights[first:][:b.rows])
		}
	}
	if weigh(b.value); b.slopes {
		weigh(b.eta)
		weigh(b.curvature)
	}
	for k := range wanted.ParamSlopes.Rows {
		weigh(b.along(k))
		simd.AddRows(linalg.Row(wanted.ParamSlopes, k), linalg.Matrix{Rows: b.rows, Cols: b.draws, Stride: b.draws, Data: b.along(k)})
	}
}

// shiftRows adds to each of as many equal runs as there are shifts.
func shiftRows(numbers, shifts []float64) {
	width := len(numbers) / len(shifts)
	for i, shift := range shifts {
		row := numbers[i*width:][:width]
		for s := range row {
			row[s] += shift
		}
	}
}

// scaleRows multiplies each of as many equal runs as there are factors.
func scaleRows(numbers, factors []float64) {
	width := len(numbers) / len(factors)
	for i, factor := range factors {
		if factor != 1 {
			simd.Scale(numbers[i*width:][:width], factor)
		}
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
