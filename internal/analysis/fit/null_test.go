package fit_test

import (
	"cmp"
	"testing"

	"sandwich/internal/analysis/fit"
	. "sandwich/internal/dev/analysistest"
	"sandwich/internal/dev/truth"
	"sandwich/internal/text/version"
)

func TestTheBayesFactorAgainstNoPredictorsIsOnTheSameRows(t *testing.T) {
	row := func(i int) []any { return []any{i % 5, (i%5 + i*i%3) / 4} }
	gappy := Lines("x,y", 50, func(i int) []any {
		if i >= 40 {
			return []any{"NA", 1}
		}
		return row(i)
	})
	var with, without []truth.Row
	for i := range 40 {
		x, y := float64(row(i)[0].(int)), float64(row(i)[1].(int))
		with, without = append(with, truth.Row{X: []float64{1, x}, Y: y, Times: 1}), append(without, truth.Row{X: []float64{1}, Y: y, Times: 1})
	}
	result := TightFit(t, gappy, `{"model": "logit", "response": "y", "no_standardize": true}`)
	want, got := truth.Regression("logit", with, 0, 1).Log-truth.Regression("logit", without, 0, 1).Log, result.Null.LogBayesFactor
	if float64(got.Lower) > want || float64(got.Upper) < want || got.Upper-got.Lower > 0.3 {
		t.Errorf("%+v misses %v", result.Null, want)
	}
	for _, part := range []string{"y ~ x", "40 rows", "mean 0 and sd 1", result.Sentence, result.Null.Sentence, result.Sentences[0], version.String(), "warning"} {
		MustSay(t, []string{result.Paragraph}, part)
	}
}

func TestAMissingGroupTermIsWarnedOfOnceAndThenItsSlope(t *testing.T) {
	for formula, mended := range map[string]string{"Days": "Days + (1 | Subject)", "Days + (1 | Subject)": "Days + (1 + Days | Subject)"} {
		result := TightFit(t, "sleepstudy", `{"formula": "Reaction ~ `+formula+`", "null_model": false}`)
		if len(result.Advice) != 1 || result.Advice[0].Remedy.Settings.Candidates[1] != "formula=Reaction ~ "+mended {
			t.Errorf("%s is told %+v", formula, result.Advice)
		}
	}
}

func TestWhatAModelIsSetAgainst(t *testing.T) {
	for _, c := range []struct{ data, asked, label string }{
		{"sleepstudy", `"formula": "Reaction ~ Days + (1 | Subject)"`, "the group terms alone"},
		{"sleepstudy", `"formula": "Reaction ~ (1 | Subject)"`, "no group terms"},
		{"sleepstudy", `"formula": "Reaction ~ 1"`, ""},
		{"sleepstudy", `"formula": "Reaction ~ Days", "null_model": false`, ""},
		{"moons", `"model": "gp", "length_scale": 1, "signal_sd": 2`, "no predictors"},
		{"finpines", `"model": "cox", "grid": "6x6", "length_scale": 2, "signal_sd": 1`, "a constant intensity"},
	} {
		result, _ := FitWatched(t, c.data, "{"+c.asked+`, "tolerance": 1}`)
		if label := cmp.Or(result.Null, &fit.Null{}).Label; label != c.label {
			t.Errorf("%s is set against %q, want %q: %q", c.asked, label, c.label, result.Notes)
		}
	}
}
