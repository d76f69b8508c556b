// Package prior gives a regression's coefficients their prior.
package prior

import (
	"cmp"
	"math"
	"slices"

	"sandwich/internal/text/fault"
	"sandwich/models/internal/family"
)

// Choice is what the user asked of a prior. An SD of 0 means the default.
type Choice struct {
	Mean, SD float64
}

// Gaussian is an independent prior on each coefficient.
type Gaussian struct{ Mean, SD []float64 }

// countInterceptSD leaves the level of counts open, since they come in any size.
const countInterceptSD = 10

// Check refuses values that cannot be computed with.
func (c Choice) Check() error {
	switch {
	case c.SD != 0 && !(c.SD >= 1e-12 && c.SD <= 1e12):
		return fault.Setting("prior_sd", "The prior sd must be a positive number from 1e-12 to 1e12, not %v.", c.SD)
	case !(math.Abs(c.Mean) <= 1e12):
		return fault.Setting("prior_mean", "The prior mean must be a number from −1e12 to 1e12, not %v.", c.Mean)
	}
	return nil
}

// Coefficients returns the prior of an intercept and this many columns.
func (c Choice) Coefficients(l *family.Likelihood, columns int) Gaussian {
	g := Gaussian{slices.Repeat([]float64{c.Mean}, columns+1), slices.Repeat([]float64{cmp.Or(c.SD, 1)}, columns+1)}
	if l.Outcome == family.Count {
		g.SD[0] = cmp.Or(c.SD, countInterceptSD)
	}
	return g
}
