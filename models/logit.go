package models

import (
	"math"

	"sandwich/internal/numeric/simd"
)

var logit = definition{
	Info: Info{
		Name: "logit", Title: "Logistic regression", Outcome: Binary,
		About: "A yes-or-no response, like probit, with coefficients that are log odds ratios.",
	},
	build: func(d *Data, _ KernelValues) (Joint, error) {
		return newRegression(d, link{logCDF: simd.LogSigmoid, scalar: logSigmoid}, 1), nil
	},
}

func logSigmoid(x float64) (value, slope, curvature float64) {
	odds := math.Exp(-math.Abs(x))
	smaller := odds / (1 + odds)
	if x < 0 {
		return x - math.Log1p(odds), 1 - smaller, smaller * (1 - smaller)
	}
	return -math.Log1p(odds), smaller, smaller * (1 - smaller)
}
