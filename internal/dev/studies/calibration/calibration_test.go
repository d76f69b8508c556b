package main

import "testing"

// The first problem of each small built-in kind, whose runs take settings from every regime.
func TestASliceOfTheStudy(t *testing.T) {
	small := sections()[0]
	var all []trial
	for _, k := range small.kinds {
		trials, err := small.runTrials(k, 99, 0, 1, false)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, trials...)
	}
	for _, trial := range all {
		if trial.miss > 0 || (trial.regime == regimeDefault && trial.status != "tight") {
			t.Error(trial.detail)
		}
	}
	if total := tallyOf(all); total.tight == 0 || total.loose == 0 || total.unreliable == 0 {
		t.Errorf("the slice should reach every verdict: %+v", total)
	}
}

func TestAMissIsCounted(t *testing.T) {
	got := tallyOf([]trial{{status: "tight", miss: missBy(-3, -2, -1)}, {status: "loose", miss: missBy(-1.5, -2, -1)}})
	if got.hitRate() != 0.5 || got.worst != 1 {
		t.Errorf("got %+v", got)
	}
}
