package analysis

import "cmp"

// ForSample fills in what describes a sample's data: its response,
// coordinates and window. Settings that name no model get the rest of those that
// suit it too. So flags that spell out a model mean the same for a sample as for a file.
func (s Settings) ForSample(suited Settings) Settings {
	if s.Response != "" && s.Response != suited.Response {
		return s
	}
	if s.AllSubsets {
		suited.Predictors = nil
	}
	if s.Model == "" {
		for _, f := range AnalysisFlags {
			if field := s.field(f); field.IsZero() {
				field.Set(suited.field(f))
			}
		}
		return s
	}
	s.Response, s.X, s.Y = cmp.Or(s.Response, suited.Response), cmp.Or(s.X, suited.X), cmp.Or(s.Y, suited.Y)
	if len(s.Window) == 0 {
		s.Window = suited.Window
	}
	return s
}
