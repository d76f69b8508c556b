package advice

import (
	"slices"

	"sandwich/internal/analysis/settings"
	"sandwich/models"
)

// plainMap is the formula of a map without covariates. It has the kernel's open values integrated out.
const plainMap = "~ 1"

// mendWindow is the run without the strays, or without the empty corners, that a warning is of. Other warnings get nil.
func mendWindow(kind settings.Kind, s settings.Settings, data *models.Data, warning string) *Remedy {
	switch p := data.Pattern; {
	case p == nil || p.Doubt == nil || p.Doubt.Text != warning:
		return nil
	case p.Doubt.Window != nil:
		return NewRemedy("Leave out the stray points", kind, s, func(s *settings.Settings) { s.Window = p.Doubt.Window })
	}
	return NewRemedy("Use the points’ outline", kind, s, func(s *settings.Settings) { s.Region = &settings.File{Name: settings.Outline} })
}

// onMap notes the settings that only a map with covariates uses.
func onMap(s settings.Settings, data *models.Data) (notes []string) {
	if data.Pattern == nil || (data.Formula != nil && slices.ContainsFunc(data.Formula.Terms, IsPredictor)) {
		return nil
	}
	if s.PriorSD != nil || s.PriorScale != nil || len(s.Baseline) > 0 {
		notes = append(notes, "A map without covariates does not use these settings: prior sd, prior scale and baseline.")
	}
	return notes
}

// IntegrateKernel is the run of a map without a formula, with one that has its kernel's values integrated out.
func IntegrateKernel(kind settings.Kind, s settings.Settings) *Remedy {
	return NewRemedy("Integrate the kernel out", kind, s, func(s *settings.Settings) {
		*s = s.WithFormula(plainMap)
		s.LengthScale, s.SignalSD = nil, nil
	})
}
