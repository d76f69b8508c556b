package settings

import (
	"math"

	"sandwich/internal/text/fault"
	"sandwich/models"
)

type model struct {
	Model         string   `json:"model,omitempty" value:"NAME" label:"Model" choices:"@models" auto:"what suits the response" own:"{}|" help:"The kind of model."`
	PriorSD       *float64 `json:"prior_sd,omitempty" value:"SD" label:"Prior sd" above:"0" auto:"1" for:"coefficients" own:"prior sd {}|prior sd 1" help:"How far a coefficient may be from its prior mean. The evidence depends on it."`
	PriorMean     *float64 `json:"prior_mean,omitempty" value:"MEAN" label:"Prior mean" auto:"0" for:"coefficients" own:"prior mean {}|prior mean 0" help:"Each coefficient’s value before the data."`
	NoStandardize bool     `json:"no_standardize,omitempty" label:"Keep the predictors’ own units" for:"response" own:"not standardised|standardised" help:"Leave the predictors in their own units. Otherwise each is centred and scaled to sd 1."`
}

// Spec checks the settings, and returns those that describe the model.
func (s Settings) Spec() (models.Spec, error) {
	spec := models.Spec{
		Model: s.Model, Where: s.Where,
		Response: string(s.Response), Positive: string(s.Positive), Predictors: s.Predictors, Exposure: string(s.Exposure),
		PriorMean: Or(s.PriorMean, 0), PriorSD: Or(s.PriorSD, 0), NoStandardize: s.NoStandardize,
		Kernel: s.Kernel, X: string(s.X), Y: string(s.Y), Window: s.Window, Mean: s.Mean,
	}
	for _, cells := range s.Grid {
		if cells != math.Trunc(cells) {
			return spec, fault.Setting("grid", "The grid takes whole numbers of cells, such as 50x40, not %v.", cells)
		}
		spec.Grid = append(spec.Grid, int(max(min(cells, math.MaxInt32), math.MinInt32)))
	}
	return spec, s.validate()
}
