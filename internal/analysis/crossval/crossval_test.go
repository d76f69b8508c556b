package crossval

import (
	"strings"

	"sandwich/internal/analysis/event"
	. "sandwich/internal/dev/analysistest"

	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"sandwich/internal/dev/truth"
)

func crossvalidated(t *testing.T, data, asked string) *Result {
	t.Helper()
	result, err := Run(t.Context(), Table(t, data), Parse(t, asked), event.Watcher{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestFoldsTestEachRowOnce(t *testing.T) {
	folds, tested := scheme{units: 23, unitOf: rand.New(rand.NewPCG(1, 1)).Perm(23), count: 5, seed: 1}, []int{}
	for index := range folds.count {
		train, test := folds.split(index)
		if len(train)+len(test) != 23 || slices.ContainsFunc(test, func(row int) bool { return slices.Contains(train, row) }) {
			t.Errorf("fold %d trains on %v and tests on %v", index, train, test)
		}
		tested = append(tested, test...)
	}
	if slices.Sort(tested); len(tested) != 23 || len(slices.Compact(tested)) != 23 {
		t.Errorf("tested %v", tested)
	}
	if _, test := (scheme{units: 200, unitOf: rand.New(rand.NewPCG(1, 1)).Perm(200), count: 3, random: true}).split(2); len(test) != 20 {
		t.Errorf("a 90/10 split tests %d of 200", len(test))
	}
}

// A held-out row's predictive probability is the evidence with it over the evidence without it.
func TestLeaveOneOutMatchesQuadrature(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	var rows []truth.Row
	text := Lines("x,y", 24, func(int) []any {
		x := random.NormFloat64()
		rows = append(rows, truth.Row{X: []float64{1, x}, Y: max(math.Copysign(1, x+random.NormFloat64()), 0), Times: 1})
		return []any{x, rows[len(rows)-1].Y}
	})
	whole, logLoss := truth.Regression("probit", rows, 0, 1).Log, 0.0
	for i := range rows {
		logLoss -= (whole - truth.Regression("probit", slices.Delete(slices.Clone(rows), i, i+1), 0, 1).Log) / 24
	}
	result := crossvalidated(t, text, `{"model": "probit", "no_standardize": true, "folds": 24, "baselines": "ep,hmc"}`)
	for _, name := range []string{"bbvi", "chivi", "ep", "hmc"} {
		MustBeNear(t, name+"'s log loss", result.Methods[name].LogLoss, logLoss, 0.01)
	}
}

func TestCrossvalScoresRegressionsAndCurvedBoundaries(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	noisy := Lines("x,y", 600, func(int) []any {
		x := random.NormFloat64()
		return []any{x, 100 + 20*x + 5*random.NormFloat64()}
	})
	linear := crossvalidated(t, noisy, `{"model": "linear", "folds": 3}`).Methods["chivi"]
	MustBeNear(t, "the root mean squared error", linear.Error, 5, 0.4)
	MustBeNear(t, "the log loss", linear.LogLoss, math.Log(2*math.Pi*math.E*25)/2, 0.08)

	curved, straight := crossvalidated(t, "moons", `{"model": "gp", "folds": 3}`), crossvalidated(t, "moons", `{"model": "probit", "folds": 3}`)
	if curved.Methods["chivi"].Error >= straight.Methods["chivi"].Error {
		t.Errorf("on two moons the GP scored %+v, and a line %+v", curved.Methods, straight.Methods)
	}
}

func TestCrossvalRefusesWhatItCannotSplit(t *testing.T) {
	for asked, want := range map[string]string{
		`{"model": "cox"}`:                              "point pattern",
		`{"model": "linear", "folds": 1}`:               "from 2 to 126",
		`{"model": "linear", "folds": 5, "splits": 10}`: "not both",
	} {
		_, err := Check(Table(t, "finpines"), Parse(t, asked))
		if err == nil {
			t.Fatalf("%s was accepted", asked)
		}
		MustSay(t, []string{err.Error()}, want)
	}
}

// Groups with an sd of 3 and rows with an sd of 1: a new group's row is N(mean, 10), and a known group's about N(its mean, 1).
func TestGroupsAreHeldOutWhole(t *testing.T) {
	random, level := rand.New(rand.NewPCG(7, 7)), 0.0
	var ys []float64
	text := Lines("g,y", 240, func(i int) []any {
		if i%4 == 0 {
			level = 3 * random.NormFloat64()
		}
		ys = append(ys, level+random.NormFloat64())
		return []any{i / 4, ys[i]}
	})
	result, sd := crossvalidated(t, text, `{"formula": "y ~ (1 | g)", "folds": 4}`), stat.StdDev(ys, nil)
	MustBeNear(t, "the error", result.Methods["chivi"].Error, sd, 0.1*sd)
	MustBeNear(t, "the log loss", result.Methods["chivi"].LogLoss, math.Log(2*math.Pi*math.E*sd*sd)/2, 0.1)
	MustSay(t, result.Notes, "60 groups of “g” were held out whole")
	if _, err := Check(Table(t, text), Parse(t, `{"formula": "y ~ (1 | g)", "folds": 61}`)); err == nil || !strings.Contains(err.Error(), "60 groups") {
		t.Errorf("more folds than groups gave %v", err)
	}
}

// With nothing to go on, three even classes are called wrongly two times in three, at a log loss of log 3.
func TestClassesAreScoredByTheirErrorRate(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	text := Lines("x,y", 600, func(int) []any { return []any{random.NormFloat64(), []string{"a", "b", "c"}[random.IntN(3)]} })
	result := crossvalidated(t, text, `{"formula": "y ~ x", "folds": 3}`)
	MustBeNear(t, result.Measure, result.Methods["bbvi"].Error, 2.0/3, 0.06)
	MustBeNear(t, "the log loss", result.Methods["bbvi"].LogLoss, math.Log(3), 0.02)
}
