package fit_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	. "sandwich/internal/dev/analysistest"
)

// shots has two players who crowd opposite sides of the court, and a coin that parts the shots at random.
func shots() string {
	random := rand.New(rand.NewPCG(1, 1))
	return Lines("PLAYER_NAME,SHOT_MADE_FLAG,LOC_X,LOC_Y", 240, func(i int) []any {
		across := 490*math.Pow(random.Float64(), 3) - 245
		return []any{[]string{"Left", "Right"}[i%2], random.IntN(2), across * float64(1-i%2*2), 390*random.Float64() - 50}
	})
}

func TestGroupsAreSaidToDifferOnlyWhenTheyDo(t *testing.T) {
	for asked, want := range map[string]string{
		`"by": "PLAYER_NAME"`:                     "Left and Right shoot from different places.",
		`"by": "PLAYER_NAME", "fields": "shared"`: "Left and Right shoot from different places.",
		`"by": "SHOT_MADE_FLAG"`:                  "One shared pattern describes made and missed shots better than separate ones.",
	} {
		result := TightFit(t, shots(), `{"grid": "6x2", "length_scale": 8, "max_time": "1h", `+asked+`}`)
		if result.Sentences[0] != want || len(result.Methods["chivi"].Mean) != 2*12 {
			t.Errorf("%s: %q, and %s", asked, result.Sentences, result.Null.Sentence)
		}
	}
}

func TestAMapWithNoFormulaIsAnsweredInWords(t *testing.T) {
	result := TightFit(t, shots(), `{"model": "cox", "where": "PLAYER_NAME=Left", "grid": "8x2", "length_scale": 8, "signal_sd": 1}`)
	MustSay(t, result.Sentences, "The points are denser in some places than in others.")
}

func TestTheOutlineOfADiscLeavesNoEvidenceOfAPattern(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	disc := Lines("x,y", 400, func(int) []any {
		radius, angle := math.Sqrt(random.Float64()), 2*math.Pi*random.Float64()
		return []any{radius * math.Cos(angle), radius * math.Sin(angle)}
	})
	boxed := TightFit(t, disc, `{"formula": "~ 1", "grid": "8x8", "max_time": "1h"}`)
	remedy, _ := json.Marshal(boxed.Advice[0].Remedy.Settings)
	outlined := TightFit(t, disc, string(remedy))
	if boxed.Null.LogBayesFactor.Lower < 3 || outlined.Null.LogBayesFactor.Upper > 0 || len(outlined.Warnings) > 0 {
		t.Errorf("in the box %+v, and in the outline %+v with %q", boxed.Null, outlined.Null, outlined.Warnings)
	}
}

func TestACovariateIsWeighedAgainstClustering(t *testing.T) {
	result := TightFit(t, shots(), `{"formula": "~ LOC_X", "where": "PLAYER_NAME=Left", "grid": "8x2", "length_scale": 2, "signal_sd": 0.3}`)
	if want := "“LOC_X” helps to explain where the points are, beyond their clustering."; result.Sentences[0] != want || result.Effects[1].Upper > 0 {
		t.Errorf("got %q and %+v", result.Sentences, result.Effects)
	}
}

// With no field, the intercept's integral is a gamma function but for its prior, which is all but flat across it.
func TestAConstantIntensityInARegionOfCorners(t *testing.T) {
	const count, area = 200.0, 8.0
	points := Lines("x,y", count+1, func(i int) []any { return []any{1 + float64(i/count*5), 1 + float64(i%10)/10} })
	result := TightFit(t, points, `{"formula": "~ 1", "signal_sd": 0, "grid": "3x5", "region": "corners:0 0,4 0,0 4"}`)
	logGamma, _ := math.Lgamma(count)
	MustBeNear(t, "the log evidence", result.Evidence.Estimate, logGamma-count*math.Log(area)-math.Log(2.5*math.Sqrt(2*math.Pi)), 0.005)
}

func TestASearchStandsInForTheIntegralAndSaysSo(t *testing.T) {
	for asked, want := range map[string]string{`"max_time": "1ns"`: "would not fit the time limit", `"family": "meanfield"`: "Only the default method"} {
		p, err := fit.NewPlan(Table(t, shots()), Parse(t, `{"formula": "~ 1", "grid": "6x2", `+asked+`}`))
		if err != nil {
			t.Fatal(err)
		}
		density, err := p.Build(t.Context(), p.Data, event.Watcher{}, false)
		if MustSay(t, density.Warnings, want); err != nil || density.Integrated || !density.Tuned {
			t.Errorf("%s: %+v, %v", asked, density, err)
		}
	}
}

func TestANewMapIntegratesItsKernelAndStaysAMapWhenItHasAFault(t *testing.T) {
	table := Table(t, shots())
	if s := advice.Suggest(table, Parse(t, `{}`)).Settings; s.Formula != "~ 1" {
		t.Errorf("the suggestion is %+v", s)
	}
	s := advice.Suggest(table, Parse(t, `{"region": "corners:0 0,4 4,4 0,0 4"}`)).Settings
	if _, err := fit.Check(table, s); s.Model != "cox" || err == nil || !strings.Contains(err.Error(), "crosses itself") {
		t.Errorf("the suggestion is %+v, with %v", s, err)
	}
}
