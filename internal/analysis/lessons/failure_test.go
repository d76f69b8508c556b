package lessons

import (
	"testing"

	"sandwich/datasets"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/dev/analysistest"
)

// sonarEvidence is from an independent annealing calculator, with a standard error of 0.012.
const sonarEvidence = -117.408

func holds(e fit.Evidence, truth fit.Number) bool {
	return e.Upper.Finite() && e.Lower <= truth && truth <= e.Upper
}

func TestThePapersPresetFailsOnSonarAndAnnealingRepairsIt(t *testing.T) {
	paper := ask[*Failure](t, "failure")
	if paper.Truth.Status != "tight" || !holds(paper.Truth, sonarEvidence) {
		t.Errorf("the truth is %+v, want a tight interval around %v", paper.Truth, sonarEvidence)
	}
	if paper.CUBO > sonarEvidence-3 || paper.Evidence.Status != "unreliable" || paper.Half > 10 {
		t.Errorf("the paper's preset gives a CUBO of %v, %s, with half the weight in %d draws", paper.CUBO, paper.Evidence.Status, paper.Half)
	}
	annealed, best := ask[*Failure](t, "failure?method=annealed"), ask[*Failure](t, "failure?method=best")
	for _, a := range []*Failure{annealed, best} {
		if !holds(a.Evidence, sonarEvidence) || a.Half < a.Draws/10 {
			t.Errorf("%d stages give %+v, with half the weight in %d of %d draws", a.Stages, a.Evidence, a.Half, a.Draws)
		}
		if width := a.Evidence.Upper - a.Evidence.Lower; (a.Evidence.Status == "tight") != (width <= tight) {
			t.Errorf("an interval of %v nats is called %s", width, a.Evidence.Status)
		}
	}
	if best.Stages > annealed.Stages/4 {
		t.Errorf("the lesson says that a better q needs far fewer stages, but they are %d and %d", best.Stages, annealed.Stages)
	}
}

func TestTwentyBandsGiveATrueBoundThatIsRefused(t *testing.T) {
	if a := ask[*Failure](t, "failure?bands=20"); a.CUBO < a.Truth.Upper || a.Evidence.Status != "unreliable" {
		t.Errorf("the CUBO is %v, the truth %+v and the verdict %s", a.CUBO, a.Truth, a.Evidence.Status)
	}
}

func TestTheLessonsPresetIsTheProducts(t *testing.T) {
	sample, _ := datasets.FindSample("sonar")
	table, err := readTable(sample.File, string(sample.Bytes()))
	if err != nil {
		t.Fatal(err)
	}
	result, err := fit.Run(t.Context(), table, analysistest.Parse(t, `{"model": "probit", "preset": "paper"}`), event.Watcher{})
	if err != nil {
		t.Fatal(err)
	}
	a := ask[*Failure](t, "failure")
	near(t, "the CUBO", float64(a.CUBO), float64(result.Methods["chivi"].CUBO), 1e-9)
	for i, check := range result.Diagnostics.Checks {
		if a.Checks[i] != check {
			t.Errorf("the lesson has %+v, and a run %+v", a.Checks[i], check)
		}
	}
}
