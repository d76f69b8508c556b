package fit_test

import (
	"testing"

	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	. "sandwich/internal/dev/analysistest"
)

// BenchmarkFit is for profiling. The figures in docs/figures.md come from internal/dev/studies/speed.
func BenchmarkFit(b *testing.B) {
	for _, c := range []struct{ name, sample, asked string }{
		{"pima", "pima", `{"model": "probit"}`},
		{"ionosphere", "ionosphere", `{"model": "probit"}`},
		{"sonar-logit", "sonar", `{"model": "logit"}`},
		{"sonar-gp", "sonar", `{"model": "gp", "length_scale": 8, "signal_sd": 3}`},
		{"bei", "bei", `{"model": "cox", "grid": "40x20", "length_scale": 50, "signal_sd": 1.5}`},
	} {
		b.Run(c.name, func(b *testing.B) {
			table, asked := Table(b, c.sample), Parse(b, c.asked)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := fit.Run(b.Context(), table, asked, event.Watcher{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
