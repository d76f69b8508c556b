package compare

import (
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	. "sandwich/internal/dev/analysistest"

	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sandwich/models"
)

// mustAgreeWith checks a race against each subset's log evidence from elsewhere.
func mustAgreeWith(t *testing.T, c *Result, evidenceOf func(predictors string) float64) {
	t.Helper()
	evidences := make([]float64, len(c.Models))
	for i, m := range c.Models {
		evidences[i] = evidenceOf(cmp.Or(strings.Join(m.Predictors, ","), "none"))
	}
	if winner := floats.MaxIdx(evidences); winner != 0 {
		t.Errorf("the race picked %s, but the winner is %s", c.Models[0].Label, c.Models[winner].Label)
	}
	total := floats.LogSumExp(evidences)
	for _, inclusion := range c.Inclusion {
		probability := 0.0
		for i, m := range c.Models {
			if slices.Contains(m.Predictors, inclusion.Predictor) {
				probability += math.Exp(evidences[i] - total)
			}
		}
		// The sum's own rounding can pass 1.
		mustHold(t, inclusion.Predictor, fit.Range{Lower: inclusion.Probability.Lower - 1e-12, Upper: inclusion.Probability.Upper + 1e-12}, probability)
		if width := inclusion.Probability.Upper - inclusion.Probability.Lower; width > 0.05 {
			t.Errorf("%s's range is %v wide, too wide to be of use", inclusion.Predictor, width)
		}
	}
}

func TestTheRaceAgreesWithFittingEverySubsetInFull(t *testing.T) {
	c, _ := compared(t, "pima532", pimaLogit+`, "all_subsets": true`)
	if len(c.Models) != 128 || len(c.Inclusion) != 7 || !c.Decided {
		t.Fatalf("%d models and %d predictors: %s", len(c.Models), len(c.Inclusion), c.Sentence)
	}
	table := Table(t, "pima532")
	mustAgreeWith(t, c, func(predictors string) float64 {
		result, err := fit.Run(t.Context(), table, Parse(t, fmt.Sprintf(`{%s, "predictors": %q}`, pimaLogit, predictors)), event.Watcher{})
		if err != nil {
			t.Fatal(err)
		}
		return float64(result.Evidence.Estimate)
	})
}

// weakSignals has six predictors of fading strength, a category of three levels and a constant.
func weakSignals(seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 5))
	return Lines("a,b,c,d,e,f,site,same,y", 60, func(i int) []any {
		row, y := []any{}, random.NormFloat64()
		for j := range 6 {
			x := random.NormFloat64()
			row, y = append(row, x), y+0.6*x/float64(j+1)
		}
		return append(row, []string{"north", "south", "east"}[i%3], 1, y)
	})
}

func exactLinear(t *testing.T, data string) func(predictors string, priorSD, scale float64) float64 {
	table := Table(t, data)
	return func(predictors string, priorSD, scale float64) float64 {
		prepared, err := models.Prepare(table, models.Spec{Model: "linear", Predictors: []string{predictors}, PriorSD: priorSD, PriorScale: scale})
		if err != nil {
			t.Fatal(err)
		}
		joint, err := prepared.Joint(models.KernelValues{})
		if err != nil {
			t.Fatal(err)
		}
		return joint.(models.Exact).LogEvidence()
	}
}

func TestInclusionRangesHoldTheClosedForm(t *testing.T) {
	for seed := range uint64(3) {
		c, _ := compared(t, weakSignals(seed), `"model": "linear", "predictors": "a,b,c,d,e,f,site,same", "all_subsets": true`)
		if len(c.Models) != 128 {
			t.Fatalf("%d subsets, want 128: a category counts as one predictor, and a constant as none", len(c.Models))
		}
		exact := exactLinear(t, weakSignals(seed))
		mustAgreeWith(t, c, func(predictors string) float64 { return exact(predictors, 1, 1) })
	}
}

func TestARaceOutOfTimeRulesOutNothingThatItDidNotFit(t *testing.T) {
	c, events := compared(t, "heart", `"predictors": "1,2,3,4,5,6,7,8,9,10,11,12", "all_subsets": true, "max_time": "1ms"`)
	last := c.Models[len(c.Models)-1]
	if len(c.Models) != 4096 || c.Decided || last.State() != "not fitted" || last.RuledOut || len(c.Remedies) != 1 {
		t.Errorf("%d models, the last %+v: %s", len(c.Models), last, c.Reason)
	}
	for _, inclusion := range c.Inclusion {
		if inclusion.Probability != (fit.Range{Lower: 0, Upper: 1}) {
			t.Errorf("%s has the range %v, which claims too much", inclusion.Predictor, inclusion.Probability)
		}
	}
	for _, e := range events {
		if encoded, _ := json.Marshal(e); len(encoded) > 20_000 {
			t.Errorf("a %s event takes %d bytes", e.Type, len(encoded))
		}
	}
}

func TestSensitivityBandsHoldTheClosedForm(t *testing.T) {
	data := weakSignals(1)
	exact, changed, stayed := exactLinear(t, data), false, false
	for _, rival := range []string{"none", "a,b", "a,b,c", "a,d", "site,f"} {
		c, _ := compared(t, data, fmt.Sprintf(`"model": "linear", "prior_sd": 2, "sensitivity": true, "candidate": ["a", %q]`, rival))
		best, other := "a", rival
		if c.Models[0].Label != "a" {
			best, other = rival, "a"
		}
		s, lead := c.Sensitivity, math.Inf(-1)
		for j, sd := range s.Values {
			factor := exact(other, 2, sd/2) - exact(best, 2, sd/2)
			mustHold(t, fmt.Sprint(rival, " at sd ", sd), s.Bands[0].LogBayesFactor[j], factor)
			if sd >= 0.4 && sd <= 10 {
				lead = max(lead, factor)
			}
		}
		// A lead inside the band's width may be left open, but never denied.
		changes, stays := strings.Contains(s.Sentence, "winner changes"), strings.Contains(s.Sentence, "stays ahead")
		if changes != s.WinnerChanges || (changes && lead < 0) || (stays && lead > 0) || (!changes && !stays && math.Abs(lead) > 0.3) {
			t.Errorf("the rival of %s leads by at most %v, but: %s", best, lead, s.Sentence)
		}
		changed, stayed = changed || changes, stayed || stays
	}
	if !changed || !stayed {
		t.Error("the rivals must show both outcomes")
	}
}

// BenchmarkAllSubsets is the whole of `sandwich compare --all-subsets` on 128 subsets, with the prior sensitivity.
func BenchmarkAllSubsets(b *testing.B) {
	table, asked := Table(b, "pima532"), Parse(b, `{`+pimaLogit+`, "all_subsets": true}`)
	for b.Loop() {
		if result, err := Run(b.Context(), table, asked, event.Watcher{}); err != nil || !result.Decided || result.Sensitivity == nil {
			b.Fatal(result, err)
		}
	}
}
