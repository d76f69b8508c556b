package advice

import (
	"cmp"
	"slices"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/analysis/settings"
	"sandwich/models"
)

// plainMap is the formula of a map without covariates. It has the kernel's open values integrated out.
const plainMap = "~ 1"

// suggestMap completes the settings of a map, if they or the table call for one.
func suggestMap(table *datasets.Table, s settings.Settings) (_ settings.Settings, ok bool) {
	asked := strings.HasPrefix(strings.TrimSpace(s.Formula), "~") || (s.Formula == "" && s.Response == "" && asksForMap(s))
	if !asked && (s.Formula != "" || s.Response != "" || s.Model != "" || s.Prior != "" || !looksLikeMap(table)) {
		return s, false
	}
	data, err := prepare(table, s)
	if err == nil {
		resolved := Resolved(s, data)
		resolved.Grid, resolved.Formula = s.Grid, cmp.Or(s.Formula, resolved.Formula, plainMap)
		return resolved, data.Pattern != nil
	}
	// A map with a fault in its region, say, stays a map, so that the fault can be mended.
	ofPoints, found := settings.Named("x").Models, datasets.Suggest(table)
	s.Model, s.X, s.Y = cmp.Or(s.Model, ofPoints[0]), cmp.Or(s.X, settings.Text(found.X)), cmp.Or(s.Y, settings.Text(found.Y))
	return s, asked && slices.Contains(ofPoints, strings.ToLower(s.Model))
}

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

// onMap notes what a group's effect means, and the settings that only a map with covariates uses.
func onMap(s settings.Settings, data *models.Data) (notes []string) {
	if data.Spec.Fields == models.SeparateFields && data.Pattern != nil && settings.Or(s.SignalSD, 1) != 0 {
		notes = append(notes, "With separate patterns, a group’s effect compares the intensities in a typical place, empty ground included. It is not the ratio of the groups’ totals.")
	}
	if data.Pattern == nil || (data.Formula != nil && slices.ContainsFunc(data.Formula.Terms, IsPredictor)) {
		return notes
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
