package models

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
)

// Predictive is a Joint that can predict the response for new rows.
type Predictive interface {
	// Forecaster prepares for rows coded by the model's Design, with their log
	// exposures or nil. The function that it returns predicts them from a posterior.
	Forecaster(x inference.Matrix, offset []float64) func(q *inference.Gaussian) Forecast
}

// Forecast holds the posterior of some rows' linear predictors.
type Forecast struct {
	mean, variance []float64
	outcome        outcome
}

// outcome is how a response follows from its linear predictor.
type outcome interface {
	expected(eta float64) float64
	logPredictive(y, mean, variance float64) float64
}

// LogDensity returns the log predictive probability, or density, of y in row i.
func (f Forecast) LogDensity(i int, y float64) float64 {
	return f.outcome.logPredictive(y, f.mean[i], max(f.variance[i], 1e-200))
}

// Typical returns the posterior median of row i's expected response.
func (f Forecast) Typical(i int) float64 { return f.outcome.expected(f.mean[i]) }

// Expected returns the posterior mean and sd of row i's expected response: for
// a classifier, of the positive class's probability. It is accurate enough to draw.
func (f Forecast) Expected(i int) (mean, sd float64) {
	spread, second := math.Sqrt(f.variance[i]), 0.0
	grid := normalGrid(spread)
	for k, node := range grid.nodes {
		value := f.outcome.expected(f.mean[i] + spread*node)
		mean += grid.weights[k] * value
		second += grid.weights[k] * value * value
	}
	return mean, math.Sqrt(max(second-mean*mean, 0))
}

// normalGrid returns a rule that averages over a standard normal. Its evenly spaced
// nodes are close enough to follow a link that bends on a scale of 1 / spread.
func normalGrid(spread float64) rule {
	switch {
	case spread < 0.7:
		return normalGrids[0]
	case spread < 2:
		return normalGrids[1]
	}
	return normalGrids[2]
}

var normalGrids = [3]rule{newNormalGrid(0.9), newNormalGrid(0.45), newNormalGrid(0.125)}

func newNormalGrid(spacing float64) (grid rule) {
	for node := -4.5; node < 4.5+spacing/2; node += spacing {
		grid.nodes = append(grid.nodes, node)
		grid.weights = append(grid.weights, math.Exp(-node*node/2))
	}
	floats.Scale(1/floats.Sum(grid.weights), grid.weights)
	return grid
}

type familyOutcome struct{ family }

func (f familyOutcome) logPredictive(y, mean, variance float64) float64 {
	logMass, _, _ := f.tilt(y, f.sign(y)*mean, variance)
	return logMass + f.constant(y)
}

func (r readout) forecaster(f family) func(*inference.Gaussian) Forecast {
	return func(q *inference.Gaussian) Forecast {
		mean, variance := r.at(q, 1)
		return Forecast{mean: mean, variance: variance, outcome: familyOutcome{f}}
	}
}
