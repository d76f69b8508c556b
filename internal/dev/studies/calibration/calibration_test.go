package main

import "testing"

func TestASliceOfTheStudy(t *testing.T) {
	trials, err := runTrials(48, 99, func(seed uint64, index int) (trial, error) { return tryModel(seed, index, false) })
	if err != nil {
		t.Fatal(err)
	}
	for _, trial := range trials {
		if trial.miss > 0 || (trial.regime == regimeDefault && trial.status != "tight") {
			t.Error(trial.detail)
		}
	}
	if all := tallyOf(trials); all.tight == 0 || all.loose == 0 || all.unreliable == 0 {
		t.Errorf("the slice should reach every verdict: %+v", all)
	}
}

func TestAMissIsCounted(t *testing.T) {
	got := tallyOf([]trial{{status: "tight", miss: missBy(-3, -2, -1)}, {status: "loose", miss: missBy(-1.5, -2, -1)}})
	if got.hitRate() != 0.5 || got.worst != 1 {
		t.Errorf("got %+v", got)
	}
}
