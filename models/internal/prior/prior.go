// Package prior gives a regression's coefficients their prior.
package prior

import (
	"cmp"
	"math"
	"slices"

	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/design"
	"sandwich/models/internal/family"
	"sandwich/models/internal/formula"
)

// The priors.
const (
	// Indicators is one Gaussian on standardised indicators and numbers, and on the intercept.
	Indicators = "indicators"
	// Effects is scaled to the response, and no renaming or change of units moves it.
	Effects = "effects"
	// JZS is the default of JASP, jamovi and BayesFactor. It is improper, and its density is in package group.
	JZS = "jzs"
)

// Names lists them.
var Names = []string{Indicators, Effects, JZS}

const (
	// countInterceptSD leaves the level of counts open under Indicators, since they come in any size.
	countInterceptSD = 10
	// interceptSD is that of Effects, in the family's unit.
	interceptSD = 2.5
)

// Choice is what the user asked of a prior. An SD or a Scale of 0 means 1.
type Choice struct {
	Name     string
	Mean, SD float64
	// Scale multiplies the sd of every coefficient but the intercept.
	Scale         float64
	NoStandardize bool
}

// Gaussian is an independent prior on each coefficient.
type Gaussian struct{ Mean, SD []float64 }

// Check refuses values that cannot be computed with.
func (c Choice) Check() error {
	switch {
	case c.Name != "" && !slices.Contains(Names, c.Name):
		return fault.Setting("prior", "There is no prior %s. The priors are %s.", words.Quoted(c.Name), words.List(Names))
	case !(c.Multiplier() >= 1e-12 && c.Multiplier() <= 1e12) || c.Scale < 0:
		return fault.Setting("prior_sd", "The prior sd must be a positive number from 1e-12 to 1e12, not %v.", c.Multiplier())
	case !(math.Abs(c.Mean) <= 1e12):
		return fault.Setting("prior_mean", "The prior mean must be a number from −1e12 to 1e12, not %v.", c.Mean)
	}
	return nil
}

// Suits refuses a mix of prior, family and terms that is not defined.
func (c Choice) Suits(of *family.Family, f *formula.Formula) error {
	const alternative = "Leave it out, or choose --prior indicators with a probit, logit, poisson or linear model."
	interacts := slices.ContainsFunc(f.Terms, func(t formula.Term) bool { return len(t) > 1 })
	slopes := slices.ContainsFunc(f.Groups, func(g formula.Group) bool { return len(g.Slopes) > 0 })
	switch {
	case c.Name == Indicators && (interacts || len(f.Groups)+len(f.Smooths) > 0):
		return fault.Setting("prior", "The indicators prior is defined for main effects only, since an interaction's would depend on which level comes first. For interactions, group terms and smooths, choose the effects prior.")
	case c.Name == Indicators:
		return nil
	case c.Mean != 0:
		return fault.Setting("prior_mean", "The %s prior centres every effect on 0, so that no level is special, and takes no prior mean. %s", c.Name, alternative)
	case c.NoStandardize:
		return fault.Setting("no_standardize", "The %s prior is defined on scaled predictors, so that units do not matter. Effects are stated in the file's own units all the same. %s", c.Name, alternative)
	case c.Name == JZS && of != family.Gaussian:
		return fault.Setting("prior", "The jzs prior is defined for the gaussian model only, not for %s. Choose the effects prior.", of.Name)
	case c.Name == JZS && (slopes || len(f.Smooths) > 0):
		return fault.Setting("prior", "The jzs prior is not defined for group slopes or smooths. Choose the effects prior.")
	}
	return nil
}

// Coding is how the prior wants the terms coded.
func (c Choice) Coding() design.Coding {
	switch {
	case c.Name == JZS:
		return design.Centred
	case c.Name == Effects:
		return design.Orthonormal
	case c.NoStandardize:
		return design.Raw
	}
	return design.Standardised
}

// Multiplier is the sd of a coefficient that is not the intercept, in the family's unit.
func (c Choice) Multiplier() float64 { return cmp.Or(c.SD, 1) * cmp.Or(c.Scale, 1) }

// Coefficients returns the prior of a block's coefficients, with as many for each column as a row has predictors.
func (c Choice) Coefficients(l *family.Likelihood, block design.Block) Gaussian {
	mean, sd, centre, width := c.Mean, c.Multiplier(), c.Mean, cmp.Or(c.SD, 1)
	switch {
	case c.Name != Indicators:
		sd, centre, width = sd*l.Unit, l.Centre, interceptSD*l.Unit
	case l.Outcome == family.Count:
		width = cmp.Or(c.SD, countInterceptSD)
	}
	count := block.Columns() * l.Width
	g := Gaussian{slices.Repeat([]float64{mean}, count), slices.Repeat([]float64{sd}, count)}
	for k := range count - block.Width*l.Width {
		g.Mean[k], g.SD[k] = centre, width
	}
	return g
}
