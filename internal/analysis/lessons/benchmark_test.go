package lessons

import (
	"strings"
	"testing"
)

// BenchmarkControl times one move of each control, up to the JSON, with nothing remembered.
func BenchmarkControl(b *testing.B) {
	for _, address := range []string{
		"evidence", "evidence?heads=20&prior_sd=30",
		"optimiser", "optimiser?race=yes",
		"shapes?target=banana", "shapes?target=modes&family=full",
		"order", "order?draws=1000",
		"failure?bands=10", "failure?bands=30", "failure", "failure?method=best", "failure?method=annealed&bands=30", "failure?method=annealed",
		"uncertainty?trees=4-9" + strings.Repeat("_5-10_4-11_3-9", 5), "uncertainty?family=meanfield&trees=4-9" + strings.Repeat("_5-10", mostTrees-1),
	} {
		b.Run(address[:min(len(address), 32)], func(b *testing.B) {
			for b.Loop() {
				sonarRuns.slots.Clear()
				ask[any](b, address)
			}
		})
	}
}

// BenchmarkRemembered times a setting of the Sonar lesson that someone has asked for before.
func BenchmarkRemembered(b *testing.B) {
	ask[any](b, "failure")
	for b.Loop() {
		ask[any](b, "failure")
	}
}
