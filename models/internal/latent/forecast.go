package latent

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/models/internal/family"
)

// Forecast holds the posterior of some rows' linear predictors.
type Forecast struct {
	mean, variance []float64
	outcome        Outcome
}

// Outcome is how a response follows from its linear predictor.
type Outcome interface {
	Expected(eta float64) float64
	LogPredictive(y, mean, variance float64) float64
}

// ForecastOf is for a family that has sites.
func ForecastOf(mean, variance []float64, f *family.Family) Forecast {
	return Forecast{mean, variance, familyOutcome{f}}
}

// Moments returns the linear predictors' means and variances.
func (f Forecast) Moments() (mean, variance []float64) { return f.mean, f.variance }

// LogDensity returns the log predictive probability, or density, of y in row i.
func (f Forecast) LogDensity(i int, y float64) float64 {
	return f.outcome.LogPredictive(y, f.mean[i], max(f.variance[i], 1e-200))
}

// Typical returns the posterior median of row i's expected response.
func (f Forecast) Typical(i int) float64 { return f.outcome.Expected(f.mean[i]) }

// Expected returns the posterior mean and sd of row i's expected response: for
// a classifier, of the positive class's probability. It is accurate enough to draw.
func (f Forecast) Expected(i int) (mean, sd float64) {
	spread, second := math.Sqrt(f.variance[i]), 0.0
	grid := NormalGrid(spread)
	for k, node := range grid.Nodes {
		value := f.outcome.Expected(f.mean[i] + spread*node)
		mean += grid.Weights[k] * value
		second += grid.Weights[k] * value * value
	}
	return mean, math.Sqrt(max(second-mean*mean, 0))
}

// Rule is the nodes and weights of a quadrature.
type Rule struct{ Nodes, Weights []float64 }

// NormalGrid returns a rule that averages over a standard normal. Its evenly spaced
// nodes are close enough to follow a link that bends on a scale of 1 / spread.
func NormalGrid(spread float64) Rule {
	switch {
	case spread < 0.7:
		return normalGrids[0]
	case spread < 2:
		return normalGrids[1]
	}
	return normalGrids[2]
}

var normalGrids = [3]Rule{newNormalGrid(0.9), newNormalGrid(0.45), newNormalGrid(0.125)}

func newNormalGrid(spacing float64) (grid Rule) {
	for node := -4.5; node < 4.5+spacing/2; node += spacing {
		grid.Nodes = append(grid.Nodes, node)
		grid.Weights = append(grid.Weights, math.Exp(-node*node/2))
	}
	floats.Scale(1/floats.Sum(grid.Weights), grid.Weights)
	return grid
}

type familyOutcome struct{ *family.Family }

func (f familyOutcome) Expected(eta float64) float64 { return f.Typical(eta, nil) }

func (f familyOutcome) LogPredictive(y, mean, variance float64) float64 {
	row := f.Bind(family.Observations{Y: []float64{y}})
	logMass, _, _ := row.Tilt(0, mean, variance)
	return logMass + row.Constant(0)
}

// Readout is some linear predictors: Loadings·z + Shift, plus prior variance that z does not see.
type Readout struct {
	Loadings      matrix
	Shift, Unseen []float64
}

// NewReadout returns one of zeros.
func NewReadout(rows, dims int) Readout {
	return Readout{Loadings: linalg.New(rows, dims), Shift: make([]float64, rows), Unseen: make([]float64, rows)}
}

// At returns their means and variances under q, with the unseen variance multiplied by scale.
func (r Readout) At(q *inference.Gaussian, scale float64) (mean, variance []float64) {
	rows := Dense{A: r.Loadings}
	mean, variance = rows.Times(q.Mean()), rows.Variances(q.Root())
	floats.Add(mean, r.Shift)
	floats.AddScaled(variance, scale, r.Unseen)
	return mean, variance
}

// Forecast is At, with how a response follows.
func (r Readout) Forecast(q *inference.Gaussian, scale float64, outcome Outcome) Forecast {
	mean, variance := r.At(q, scale)
	return Forecast{mean: mean, variance: variance, outcome: outcome}
}

// Forecaster is for a family that has sites.
func (r Readout) Forecaster(f *family.Family) func(*inference.Gaussian) Forecast {
	return func(q *inference.Gaussian) Forecast { return r.Forecast(q, 1, familyOutcome{f}) }
}
