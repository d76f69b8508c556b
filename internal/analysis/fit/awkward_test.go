package fit_test

import (
	"sandwich/internal/analysis/fit"
	. "sandwich/internal/dev/analysistest"

	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"sandwich/internal/dev/truth"
)

// Each case is small enough for quadrature, which gives the truth.
func TestAwkwardRegressions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		name, model string
		rows        int
		row         func(i int) []float64
		priorSDs    []float64
	}{
		{"perfect separation", "logit", 20, func(i int) []float64 { return []float64{float64(i)/10 - 0.95, float64(i / 10)} }, []float64{0.01, 1, 100}},
		{"three rows", "probit", 3, func(i int) []float64 { return []float64{float64(i*i) - 1.5, float64(i % 2)} }, []float64{0.01, 1, 100}},
		{"one class seen once", "probit", 40, func(i int) []float64 { return []float64{random.NormFloat64(), float64(i / 39)} }, []float64{1, 100}},
		{"a column repeated", "probit", 12, func(i int) []float64 { x := float64(i%5) - 2; return []float64{x, x, float64(i % 3 % 2)} }, []float64{1, 10}},
		{"sizes of 1e6 and 1e-6", "logit", 15, func(i int) []float64 {
			return []float64{1e6 * random.NormFloat64(), 1e-6 * random.NormFloat64(), float64(i % 2)}
		}, []float64{0.01, 100}},
		{"one count in the millions among zeros", "poisson", 12, func(i int) []float64 { return []float64{math.Sin(float64(i)), float64(i / 11 * 3_000_000)} }, []float64{1, 100}},
		{"all zeros but a million at the edge", "poisson", 6, func(i int) []float64 { return []float64{float64(i) - 2.5, float64(i / 5 * 1_000_000)} }, []float64{10}},
	} {
		var rows []truth.Row
		header := "u,v,y"
		text := Lines("", c.rows, func(i int) []any {
			values := c.row(i)
			last := len(values) - 1
			rows = append(rows, truth.Row{X: append([]float64{1}, values[:last]...), Y: values[last], Times: 1})
			if last == 1 {
				header = "u,y"
				return []any{values[0], values[1]}
			}
			return []any{values[0], values[1], values[2]}
		})
		for _, sd := range c.priorSDs {
			t.Run(fmt.Sprint(c.name, ", prior sd ", sd), func(t *testing.T) {
				want := truth.Regression(c.model, rows, 0, sd)
				if want.Error > 1e-3 {
					t.Fatalf("the quadrature did not settle: %+v", want)
				}
				asked := fmt.Sprintf(`{"model": %q, "no_standardize": true, "prior_sd": %v, "predictors": %q}`, c.model, sd, strings.TrimSuffix(header, ",y"))
				MustContain(t, TightFit(t, header+text, asked).Evidence, want.Log)
			})
		}
	}
}

// The likelihood is 1 for a positive slope and 0 for a negative one, so the evidence is ½.
// Laplace's q is a hundred times too narrow, yet its weights are even.
func TestAWallBesideAFlatPosterior(t *testing.T) {
	text := Lines("income,y", 10, func(i int) []any { return []any{(float64(i) - 4.5) * 2e5, i / 5} })
	for seed := range 8 {
		for _, setting := range []string{`"model": "probit"`, `"model": "logit"`, `"iterations": 1`, `"start": "prior"`} {
			MustContain(t, TightFit(t, text, fmt.Sprintf(`{"no_standardize": true, "predictors": "income", "seed": %d, %s}`, seed, setting)).Evidence, -math.Ln2)
		}
	}
}

func TestAMeanFieldOnAThinRidgeIsTightenedToTheTruth(t *testing.T) {
	for _, setting := range []string{`"family": "meanfield"`, `"preset": "paper", "tighten": true`} {
		result := TightFit(t, "crabs", `{"model": "linear", "response": "CW", "predictors": "CL,FL,BD", "no_standardize": true, `+setting+`}`)
		MustContain(t, result.Evidence, float64(*result.Exact))
	}
}

func TestMoreColumnsThanRows(t *testing.T) {
	const rows, columns = 3, 40
	random, header := rand.New(rand.NewPCG(2, 2)), "y"
	x := make([][]float64, rows)
	for j := range columns {
		header += fmt.Sprint(",v", j)
	}
	text := Lines(header, rows, func(i int) []any {
		x[i] = []float64{1}
		line := []any{i % 2}
		for range columns {
			x[i] = append(x[i], 0.3*random.NormFloat64())
			line = append(line, x[i][len(x[i])-1])
		}
		return line
	})
	// Three rows see only three directions of the coefficients.
	want := truth.Process("probit", []truth.Row{{Y: 0, Times: 1}, {Y: 1, Times: 1}, {Y: 0, Times: 1}}, func(i, j int) (dot float64) {
		for k := range x[i] {
			dot += x[i][k] * x[j][k]
		}
		return dot
	})
	MustContain(t, TightFit(t, text, `{"model": "probit", "response": "y", "no_standardize": true}`).Evidence, want.Log)
	MustContain(t, TightFit(t, text, `{"model": "linear", "response": "y", "no_standardize": true}`).Evidence, truth.Linear(x, []float64{0, 1, 0}, 0, 1))
}

func TestALogEvidenceNearMinusAMillion(t *testing.T) {
	text := Lines("count", 100, func(i int) []any { return []any{i % 2 * 29_000} })
	want := truth.Regression("poisson", []truth.Row{{X: []float64{1}, Y: 0, Times: 50}, {X: []float64{1}, Y: 29_000, Times: 50}}, 0, 10)
	MustBeNear(t, "the truth", fit.Number(want.Log), -1e6, 1e4)
	for _, start := range []string{"laplace", "prior"} {
		result := TightFit(t, text, `{"model": "poisson", "tighten": false, "start": "`+start+`"}`)
		MustContain(t, result.Evidence, want.Log)
		MustSay(t, result.Warnings, "overdispersion")
	}
}

func TestRepeatedRowsInAGaussianProcess(t *testing.T) {
	text := Lines("x,y", 30, func(i int) []any { return []any{i % 2, min(i%2+i/28, 1)} })
	rows := []truth.Row{{Y: 0, Times: 14}, {Y: 1, Times: 1}, {Y: 1, Times: 15}}
	places := []float64{0, 0, 1}
	want := truth.Process("probit", rows, func(i, j int) float64 { return 4 * math.Exp(-math.Abs(places[i]-places[j])) })
	result := TightFit(t, text, `{"model": "gp", "kernel": "exponential", "length_scale": 1, "signal_sd": 2, "no_standardize": true}`)
	MustContain(t, result.Evidence, want.Log)
	if mean := result.Methods["chivi"].Mean; len(mean) != 30 || mean[0] > 0 || mean[1] < 0 || math.Abs(float64(mean[0]-mean[28])) > 1e-6 {
		t.Errorf("f at the rows is %v", mean)
	}
}

func scatter(count int, x, y func(u, v float64) float64) string {
	random := rand.New(rand.NewPCG(3, 3))
	return Lines("x,y", count, func(int) []any {
		u, v := math.Pow(random.Float64(), 2), random.Float64()
		return []any{x(u, v), y(u, v)}
	})
}

func TestAwkwardPointPatterns(t *testing.T) {
	across, up := func(u, _ float64) float64 { return u }, func(_, v float64) float64 { return v }
	for name, text := range map[string]string{
		"a long thin window": scatter(50, func(u, _ float64) float64 { return 5000 * u }, up),
		"on a level line":    scatter(30, across, func(_, _ float64) float64 { return 7 }),
		"on a slanted line":  scatter(30, across, across),
		"one point repeated": "x,y\n" + strings.Repeat("2.5,3.5\n", 20),
		"a single point":     "x,y\n2.5,3.5\n",
	} {
		t.Run(name, func(t *testing.T) {
			result := TightFit(t, text, `{"model": "cox", "x": "x", "y": "y", "grid": "8x6"}`)
			// With a constant intensity the evidence is n·log(n/area) − n.
			flat := TightFit(t, text, `{"model": "cox", "x": "x", "y": "y", "signal_sd": 0}`)
			window, count := result.Outcome.Window, float64(result.Rows)
			want := count*math.Log(count/(window[1]-window[0])/(window[3]-window[2])) - count
			MustContain(t, flat.Evidence, want)
			if float64(result.Evidence.Upper) < want-0.1 {
				t.Errorf("the kernel search found %v, worse than a constant's %v", result.Evidence.Upper, want)
			}
		})
	}
}

func TestAChangeOfUnitLeavesBayesFactorsAlone(t *testing.T) {
	factor := func(text, rich, plain string) fit.Number {
		return TightFit(t, text, rich).Evidence.Estimate - TightFit(t, text, plain).Evidence.Estimate
	}
	const varying, constant = `{"model": "cox", "grid": "10x10"}`, `{"model": "cox", "signal_sd": 0}`
	kilometres := scatter(80, func(u, _ float64) float64 { return u }, func(_, v float64) float64 { return v })
	metres := scatter(80, func(u, _ float64) float64 { return 5e5 + 1000*u }, func(_, v float64) float64 { return 5e6 + 1000*v })
	want := factor(kilometres, varying, constant)
	MustBeNear(t, "the factor in metres near 5,000,000", factor(metres, varying, constant), float64(want), 0.05)
	if want < 3 {
		t.Errorf("clustered points gave a log Bayes factor of only %v", want)
	}

	const slope, level = `{"model": "linear"}`, `{"model": "linear", "predictors": "none"}`
	small := scatter(40, func(u, _ float64) float64 { return u }, func(u, v float64) float64 { return u + v })
	large := scatter(40, func(u, _ float64) float64 { return 32 + 1e6*u }, func(u, v float64) float64 { return 1e-3 * (u + v) })
	MustBeNear(t, "the regression's factor", factor(large, slope, level), float64(factor(small, slope, level)), 1e-4)
}
