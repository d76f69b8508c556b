package posterior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/subset"
	"sandwich/models/internal/design"
	"sandwich/models/internal/family"
	"sandwich/models/internal/formula"
	"sandwich/models/internal/latent"
)

const (
	// mostObservations is as many as plots and checks look at. A fault that needs more to be seen is slight.
	mostObservations = 4000
	// backgroundRows average over the other columns of a term that holds both them and a column that is set.
	backgroundRows = 64
)

// observations returns positions among the frame's rows, evenly spread, with a row of a frequency table as often as it stands.
func (m *Model) observations() []int {
	if m.Likelihood.Weights == nil {
		return subset.Evenly(len(m.Frame.Rows), mostObservations)
	}
	upTo := floats.CumSum(make([]float64, len(m.Frame.Rows)), m.Likelihood.Weights)
	total := upTo[len(upTo)-1]
	positions := make([]int, int(min(total, mostObservations)))
	for k := range positions {
		positions[k], _ = slices.BinarySearch(upTo, (float64(k)+0.5)*total/float64(len(positions)))
	}
	return positions
}

// averager predicts for an average group, with some columns set and the rest averaged on the link's scale.
type averager struct {
	*Model
	draws []latent.Draw
	// positions and rows are those of the observations.
	positions, rows []int
	// means are those of the coded columns, and offset is the one that predictions are made at.
	means        []float64
	offset       float64
	coefficients matrix
}

func (m *Model) newAverager(draws []latent.Draw) *averager {
	a := &averager{Model: m, draws: draws, positions: m.observations()}
	a.rows = subset.Pick(m.Frame.Rows, a.positions)
	a.means = averageRows(m.Design.Matrix(a.rows), len(a.rows)).Data
	a.coefficients = latent.Reshaped(stack(draws, coefficientsOf).Data, m.Likelihood.Width*len(draws))
	if m.Likelihood.Offset != nil && m.Likelihood.Outcome != family.Count {
		a.offset = floats.Sum(subset.Pick(m.Likelihood.Offset, a.positions)) / float64(len(a.rows))
	}
	return a
}

// averageRows averages each run of this many rows.
func averageRows(x matrix, run int) matrix {
	means := linalg.New(x.Rows/run, x.Cols)
	for i := range x.Rows {
		floats.AddScaled(linalg.Row(means, i/run), 1/float64(run), linalg.Row(x, i))
	}
	return means
}

func sourcesOf(variables ...*design.Variable) []string {
	parts := make([]*formula.Expr, len(variables))
	for k, v := range variables {
		parts[k] = v.Expr
	}
	return formula.ColumnsOf(parts...)
}

// predictors returns η for each point, which gives a value to each of the columns.
func (a *averager) predictors(columns []string, points [][]float64) matrix {
	isSet := func(name string) bool { return slices.Contains(columns, name) }
	moved, background := design.Block{Intercept: a.Design.Intercept, Width: a.Design.Width}, a.rows[:1]
	for _, term := range a.Design.Terms {
		if sources := sourcesOf(term.Variables...); slices.ContainsFunc(sources, isSet) {
			if moved.Terms = append(moved.Terms, term); slices.ContainsFunc(sources, func(name string) bool { return !isSet(name) }) {
				background = subset.Pick(a.rows, subset.Evenly(len(a.rows), backgroundRows))
			}
		}
	}
	count := len(points) * len(background)
	at, values := subset.Evenly(count, count), map[*design.Variable][]float64{}
	for _, term := range moved.Terms {
		for _, v := range term.Variables {
			values[v] = a.valuesAt(v, columns, points, background)
		}
	}
	set := averageRows(moved.MatrixAt(count, func(v *design.Variable) ([]float64, []int) { return values[v], at }), len(background))
	x := latent.Reshaped(slices.Repeat(a.means, len(points)), max(len(a.means), 1))
	for i := range x.Rows {
		for _, term := range moved.Terms {
			first := len(a.means) - a.Design.Width + term.First
			copy(linalg.Row(x, i)[first:], linalg.Row(set, i)[first:first+term.Width])
		}
	}
	eta := product(x, a.coefficients)
	// A smooth that is not set averages to 0.
	for k, smooth := range a.Design.Smooths {
		if values[smooth.Variable] != nil {
			bends := stack(a.draws, func(d latent.Draw) []float64 { return d.Smooths[k].Coefficients })
			linalg.Mul(false, false, 1, averageRows(smooth.At(values[smooth.Variable]), len(background)), bends, 1, eta)
		}
	}
	floats.AddConst(a.offset, eta.Data)
	return eta
}

// valuesAt works a variable out for each point with each background row.
func (a *averager) valuesAt(v *design.Variable, columns []string, points [][]float64, background []int) []float64 {
	e := v.Expr
	if function, argument := e.Function(); function == "factor" {
		e = argument
	}
	at := e.Compile(func(name string) (values []float64) {
		k, own := slices.Index(columns, name), subset.Pick(a.Frame.Column(name).Values, background)
		for _, point := range points {
			if k >= 0 {
				own = slices.Repeat(point[k:k+1], len(background))
			}
			values = append(values, own...)
		}
		return values
	})
	values := make([]float64, len(points)*len(background))
	for i := range values {
		values[i], _ = at(i)
	}
	return values
}

// typical returns each draw's typical response at a row of predictors, or its chance of a class.
func (a *averager) typical(row []float64, class int) []float64 {
	values, eta, chances := make([]float64, len(a.draws)), make([]float64, a.Likelihood.Width), make([]float64, len(a.Likelihood.Classes))
	for s, draw := range a.draws {
		if a.Likelihood.Typical != nil {
			values[s] = a.Likelihood.Typical(row[s], draw.Params)
		} else {
			a.Likelihood.Chances(chances, oneDraw(eta, row, s, 0), draw.Params)
			values[s] = chances[class]
		}
	}
	return values
}

// typicalBand is the band of typical. With no parameters a family's typical response rises with η alone, which saves working it out for every draw.
func (a *averager) typicalBand(row []float64, class int) (middle, lower, upper float64) {
	typical := a.Likelihood.Typical
	if typical == nil || len(a.draws[0].Params) > 0 {
		return band(a.typical(row, class))
	}
	middle, lower, upper = band(slices.Clone(row))
	return typical(middle, nil), typical(lower, nil), typical(upper, nil)
}

// band reorders equally weighted values, and returns their median and interval.
func band(values []float64) (middle, lower, upper float64) {
	skip, half := int(tail*float64(len(values))), len(values)/2
	middle = subset.AtRank(values, half)
	upper = subset.AtRank(values[half:], len(values)-1-skip-half)
	return middle, subset.AtRank(values[:max(half, 1)], skip), upper
}

// untransformer returns the function that takes a response, as the formula gives it, back to the file's own column.
func (m *Model) untransformer() func(float64) float64 {
	if m.Response.Source == m.Response.Values {
		return func(y float64) float64 { return y }
	}
	x, start := []float64{0}, m.Response.Source.Values[m.Frame.Rows[0]]
	forward := m.Response.Formula.Response.Compile(func(string) []float64 { return x })
	return func(y float64) float64 {
		// Newton's steps are halved until they come closer, which also keeps them where the function is defined.
		const mostTries = 200
		x[0] = start
		value, slope := forward(0)
		best, miss, step := start, math.Abs(y-value), (y-value)/slope
		for try := 0; try < mostTries && math.Abs(step) > 1e-9*math.Abs(best); try++ {
			x[0] = best + step
			if value, next := forward(0); math.Abs(y-value) < miss && next*slope > 0 {
				best, miss, step = x[0], math.Abs(y-value), (y-value)/next
			} else {
				step /= 2
			}
		}
		return best
	}
}
