package analysis

import "testing"

// BenchmarkFit is for profiling. The figures in docs/figures.md come from internal/dev/studies/speed.
func BenchmarkFit(b *testing.B) {
	for _, c := range []struct{ name, sample, settings string }{
		{"pima", "pima", `{"model": "probit"}`},
		{"ionosphere", "ionosphere", `{"model": "probit"}`},
		{"sonar-logit", "sonar", `{"model": "logit"}`},
		{"sonar-gp", "sonar", `{"model": "gp", "length_scale": 8, "signal_sd": 3}`},
		{"bei", "bei", `{"model": "cox", "grid": "40x20", "length_scale": 50, "signal_sd": 1.5}`},
	} {
		b.Run(c.name, func(b *testing.B) {
			table, settings := tableFrom(b, c.sample), settingsFrom(b, c.settings)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Fit(b.Context(), table, settings, Watcher{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
