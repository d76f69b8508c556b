package family

import (
	"math"

	"sandwich/internal/numeric/simd"
)

const logTwoPi = 1.8378770664093454835606594728112

// Parameters are a family's own unknowns, with their prior. Inference sees them raw, on unbounded scales.
type Parameters interface {
	Names() []string
	// Start is a raw guess.
	Start() []float64
	// Constrain writes the values of raw parameters, and returns the raw ones' log prior density.
	Constrain(values, raw []float64) float64
	// Pullback turns a log likelihood's slopes along the values into those of it and the log prior along raw.
	Pullback(slopes, values, raw []float64)
}

// independent is parameters that each have a prior of their own.
type independent []parameter

type parameter struct {
	name  string
	start float64
	// at returns the value and the log prior at a raw one, with their derivatives.
	at func(raw float64) (value, slope, logPrior, priorSlope float64)
}

func (p independent) Names() (names []string) {
	for _, one := range p {
		names = append(names, one.name)
	}
	return names
}

func (p independent) Start() (raw []float64) {
	for _, one := range p {
		raw = append(raw, one.start)
	}
	return raw
}

func (p independent) Constrain(values, raw []float64) (total float64) {
	for k, one := range p {
		var logPrior float64
		values[k], _, logPrior, _ = one.at(raw[k])
		total += logPrior
	}
	return total
}

func (p independent) Pullback(slopes, _, raw []float64) {
	for k, one := range p {
		_, slope, _, priorSlope := one.at(raw[k])
		slopes[k] = slopes[k]*slope + priorSlope
	}
}

// leastSpread keeps 1/σ⁴ finite however far a draw strays.
const leastSpread = 1e-50

// Exponential maps a standard normal to an exponential with mean 1, and gives the derivative. A spread that the data
// leave free to vanish then has a Gaussian tail, where its logarithm's is too heavy for a Gaussian q.
func Exponential(raw float64) (value, slope float64) {
	logSurvival, hazard, _ := logPhi(-raw)
	return max(-logSurvival, leastSpread), hazard
}

// spread is σ, which is exponential with this mean.
func spread(mean float64) parameter {
	return parameter{name: "sigma", at: func(raw float64) (float64, float64, float64, float64) {
		value, slope := Exponential(raw)
		return mean * value, mean * slope, logNormal(raw), -raw
	}}
}

func onlySpread(_ *Observations, unit float64) Parameters { return independent{spread(unit)} }

func logNormal(x float64) float64 { return -(logTwoPi + x*x) / 2 }

func phi(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }

func logPhi(x float64) (value, slope, curvature float64) {
	var room [2]float64
	room[0] = x
	simd.LogPhi(room[:1], room[1:], room[:1])
	return room[0], room[1], phiCurvature(x, room[1])
}

// phiCurvature is minus the second derivative of log Φ, from the first.
func phiCurvature(x, slope float64) float64 {
	if x < -1000 {
		return 1 - 1/(x*x) // Here slope + x has lost its digits.
	}
	return slope * (slope + x)
}
