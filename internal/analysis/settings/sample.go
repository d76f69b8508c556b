package settings

import (
	"cmp"
	"strings"
)

// ForSample fills in what describes a sample's data: its response,
// coordinates and window. Settings that name no model get the rest of those that
// suit it too. So flags that spell out a model mean the same for a sample as for a file.
func (s Settings) ForSample(suited Settings) Settings {
	if s.Response != "" && s.Response != suited.Response {
		return s
	}
	if s.AllSubsets || s.AllTerms {
		suited.Predictors = nil
	}
	ownColumns := s.Formula != "" || (suited.Formula != "" && len(s.Predictors) > 0)
	if s.Model != "" || ownColumns {
		formula := suited.Formula
		if suited = suited.Observations(); !ownColumns {
			suited.Formula = formula
		} else if left, _, ok := strings.Cut(formula, "~"); ok {
			suited.Response = Text(strings.TrimSpace(left))
		}
		suited.Where = nil
	}
	if s.Formula != "" {
		suited.Response = ""
	}
	if s.Prior != "" && s.Prior != cmp.Or(suited.Prior, Indicators) {
		suited.PriorSD = nil
	}
	for _, d := range All() {
		if !s.Given(d) {
			s.field(d).Set(suited.field(d))
		}
	}
	return s
}
