package settings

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
	if s.Model != "" {
		suited = suited.Observations()
		suited.Where = nil
	}
	for _, d := range All() {
		if !s.Given(d) {
			s.field(d).Set(suited.field(d))
		}
	}
	return s
}
