package settings

import (
	"math"
	"strings"

	"sandwich/internal/text/fault"
	"sandwich/models"
)

type model struct {
	Model         string   `json:"model,omitempty" value:"NAME" label:"Model" choices:"@models" auto:"what suits the response" own:"{}|" help:"The kind of model."`
	Formula       string   `json:"formula,omitempty" value:"FORMULA" label:"Formula" own:"|" help:"The response and terms, such as 'y ~ a * b + (1 | g)'. It replaces the response, predictors and exposure."`
	Prior         string   `json:"prior,omitempty" value:"NAME" label:"Prior" choices:"effects=Effects,jzs=JZS (as in JASP),indicators=Indicators" auto:"effects, but indicators for probit, logit, poisson and linear without a formula" for:"coefficients" own:"{} prior|indicators prior" help:"How the predictors are coded, and what is believed of them beforehand."`
	PriorSD       *float64 `json:"prior_sd,omitempty" value:"SD" label:"Prior sd" above:"0" auto:"1" for:"effects" own:"prior sd {}|prior sd 1" help:"How far a coefficient may be from its prior mean. The evidence depends on it."`
	PriorScale    *float64 `json:"prior_scale,omitempty" value:"TIMES" label:"Prior scale" above:"0" auto:"1" for:"effects" own:"prior scale {}|prior scale 1" help:"Multiplies the prior sd of every coefficient but the intercept, as the prior sensitivity does."`
	PriorMean     *float64 `json:"prior_mean,omitempty" value:"MEAN" label:"Prior mean" auto:"0" for:"coefficients" own:"prior mean {}|prior mean 0" help:"Each coefficient’s value before the data."`
	NoStandardize bool     `json:"no_standardize,omitempty" label:"Keep the predictors’ own units" for:"response" own:"not standardised|standardised" help:"Leave the predictors in their own units. Otherwise each is centred and scaled to sd 1."`
}

// The priors that analyses must tell apart.
const (
	Effects    = "effects"
	JZS        = "jzs"
	Indicators = "indicators"
)

// Spec checks the settings, and returns those that describe the model.
func (s Settings) Spec() (models.Spec, error) {
	spec := models.Spec{
		Model: s.Model, Formula: strings.TrimSpace(s.Formula), Where: s.Where, Levels: s.Levels, Baseline: s.Baseline,
		Response: string(s.Response), Positive: string(s.Positive), Predictors: s.Predictors, Exposure: string(s.Exposure),
		Prior: s.Prior, PriorScale: Or(s.PriorScale, 0), PriorMean: Or(s.PriorMean, 0), PriorSD: Or(s.PriorSD, 0), NoStandardize: s.NoStandardize,
		Kernel: s.Kernel, X: string(s.X), Y: string(s.Y), Window: s.Window, Mean: s.Mean, By: string(s.By), Fields: s.Fields,
	}
	if err := s.place(&spec); err != nil {
		return spec, err
	}
	for _, cells := range s.Grid {
		if cells != math.Trunc(cells) {
			return spec, fault.Setting("grid", "The grid takes whole numbers of cells, such as 50x40, not %v.", cells)
		}
		spec.Grid = append(spec.Grid, int(max(min(cells, math.MaxInt32), math.MinInt32)))
	}
	return spec, s.validate()
}

// For drops the settings that a model does not use, and names it.
func (s Settings) For(model models.Info) Settings {
	s.Model = model.Name
	return s.Without(func(d *Setting) bool { return !d.AppliesTo(model) })
}

// WithFormula puts a formula in place of the settings that it replaces.
func (s Settings) WithFormula(formula string) Settings {
	s.Formula, s.Response, s.Predictors, s.Exposure = formula, "", nil, ""
	return s
}

// WithTerms keeps only some of the terms of the formula that the settings stand for.
// Settings that have no formula get none, since that would change their prior.
func (s Settings) WithTerms(formula *models.Formula, terms []models.Term) Settings {
	if s.Formula != "" {
		return s.WithFormula(formula.With(terms))
	}
	s.Predictors = nil
	for _, term := range terms {
		if term.Kind == models.EffectTerm {
			s.Predictors = append(s.Predictors, term.Variables[0].Column)
		}
	}
	if s.Predictors == nil {
		s.Predictors = List{models.NoPredictors}
	}
	return s
}
