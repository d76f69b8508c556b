package models

import (
	"math"

	"sandwich/internal/numeric/simd"
)

var probit = definition{
	Info: Info{
		Name: "probit", Title: "Probit regression", Outcome: Binary,
		About: "A yes-or-no response, with a straight boundary between the two classes.",
	},
	build: func(d *Data, _ KernelValues) (Joint, error) { return newRegression(d, probitLink, 1), nil },
}

var probitLink = link{logCDF: simd.LogPhi, scalar: logPhi, closedTilt: probitTilt}

func logPhi(x float64) (value, slope, curvature float64) {
	var room [2]float64
	room[0] = x
	simd.LogPhi(room[:1], room[1:], room[:1])
	value, slope = room[0], room[1]
	if x < -1000 {
		return value, slope, 1 - 1/(x*x) // Here slope + x has lost its digits.
	}
	return value, slope, slope * (slope + x)
}

// probitTilt has a closed form, because Φ smoothed by a Gaussian is a wider Φ.
func probitTilt(mean, variance float64) (logMass, tiltedMean, tiltedVariance float64) {
	spread := math.Sqrt(1 + variance)
	logMass, slope, curvature := logPhi(mean / spread)
	return logMass, mean + variance*slope/spread, variance * (1 + variance*(1-curvature)) / (1 + variance)
}
