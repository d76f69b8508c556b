package fit

import (
	"fmt"

	"sandwich/inference"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// keptDraws put the ends of an effect's interval within about a twentieth of its sd.
const keptDraws = 4096

// Draws is the "draws" event: equally weighted draws from a regression's posterior, in the file's units.
type Draws struct {
	Names []string `json:"names"`
	// Values has a row for each draw.
	Values [][]float64 `json:"values"`
}

// drawUnexplained sends the field of a map that has both a field and terms.
func (f *fitting) drawUnexplained(q *inference.Gaussian) {
	if mapped, ok := f.joint.(models.Mapped); ok && f.watcher.Pictures && len(f.Data.Formula.Terms) > 0 && settings.Or(f.Settings.SignalSD, 1) != 0 {
		mean, sd := mapped.Unexplained(q)
		f.watcher.Send("unexplained", Posterior{Method: "chivi", Step: f.stream.step, Mean: rounded(mean), SD: rounded(sd)})
	}
}

// addFindings says what a regression found, and whether it fits.
func (f *fitting) addFindings(sandwich *inference.Result) {
	r := f.result
	r.Scale = f.Data.SummaryScale()
	f.drawUnexplained(sandwich.CHIVI.Q)
	if r.Findings = f.Data.Findings(f.joint, sandwich.Sample, f.Engine.Seed); r.Findings == nil {
		return
	}
	if effective := sandwich.Sample.Weights.ESS(1); effective < inference.MinESS || sandwich.Status == inference.Unreliable {
		// A bad fit may now be the fault of the draws, and a sentence would be quoted without the warning.
		r.Checks, r.Sentences = []models.Check{}, []string{}
		r.Warn(advice.Warning{Topic: advice.Method, Text: fmt.Sprintf(
			"The effects come from draws that cannot be trusted (they count as %s), so their intervals may be too narrow, and the model's fit was not checked.", words.Short(effective))})
	}
	r.Warn(advice.OnMisfit(f.table, f.Resolved(), f.Data, r.Checks)...)
	if f.watcher.Pictures {
		draws := Draws{Values: r.Draws}
		for _, effect := range r.Effects {
			draws.Names = append(draws.Names, effect.Name)
		}
		for _, spread := range r.Spreads {
			draws.Names = append(draws.Names, spread.Name)
		}
		f.watcher.Send("draws", draws)
	}
}
