package compare

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	. "sandwich/internal/dev/analysistest"
)

// trees grow denser to the north of the unit square, as e^(3y).
func trees() string {
	random := rand.New(rand.NewPCG(1, 1))
	return Lines("x,y,kind", 300, func(i int) []any {
		return []any{random.Float64(), math.Log1p(random.Float64()*math.Expm1(3)) / 3, []string{"ash", "oak"}[i%2]}
	})
}

const treesGrid = `"window": [0,1,0,1], "grid": "5x5", "max_time": "1h"`

func TestWhichCovariatesMatter(t *testing.T) {
	survey := Table(t, Lines("x,y,height,noise", 25, func(i int) []any {
		return []any{0.1 + 0.2*float64(i%5), 0.1 + 0.2*float64(i/5), 20 * (i / 5), math.Sin(float64(i * i))}
	}))
	for _, asked := range []string{`"all_terms": true`, `"candidate": ["height", "noise", "height,noise", "none"]`} {
		s := Parse(t, `{"length_scale": 0.1, "sensitivity": false, `+treesGrid+`, `+asked+`}`)
		s.Covariates = &settings.File{Name: "survey.csv", Table: survey}
		result, err := Run(t.Context(), Table(t, trees()), s, event.Watcher{})
		if err != nil {
			t.Fatal(err)
		}
		if !labelled(t, result, "clustering alone").RuledOut || result.Models[0].Label != "height" || len(result.Models) != 4 || result.Best.SignalSD != nil || len(result.Warnings) > 0 {
			t.Errorf("%s: %q, with %q", asked, result.Table(4), result.Warnings)
		}
	}
}

func TestATunedKernelIsWarnedOfAndOneClickIntegratesIt(t *testing.T) {
	tuned, _ := compared(t, trees(), `"model": "cox", "candidate": ["kernel=se", "none"], `+treesGrid)
	MustSay(t, tuned.Warnings, "no true Bayes factor")
	integrated, err := Run(t.Context(), Table(t, trees()), tuned.Advice[0].Remedy.Settings, event.Watcher{})
	if err != nil {
		t.Fatal(err)
	}
	// An average over kernels cannot beat the best of them.
	if len(integrated.Warnings) > 0 || integrated.Models[0].Label != "varying intensity" || integrated.Models[0].Evidence.Upper > tuned.Models[0].Evidence.Lower {
		t.Errorf("%q with %q, against %q", integrated.Table(2), integrated.Warnings, tuned.Table(2))
	}
}

func TestMapsOfOtherGroundOrGroupsAreNotCompared(t *testing.T) {
	outcome := func(asked string) fit.Outcome {
		p, err := fit.NewPlan(Table(t, trees()), Parse(t, `{`+treesGrid+asked+`}`))
		if err != nil {
			t.Fatal(err)
		}
		return fit.OutcomeOf(p.Data)
	}
	for asked, want := range map[string]string{`, "region": "outline"`: "different regions", `, "by": "kind"`: "grouped differently"} {
		if err := unlikeData(outcome(""), outcome(asked), 300, 300); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", asked, err)
		}
	}
}
