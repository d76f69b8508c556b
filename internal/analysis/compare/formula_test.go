package compare

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	. "sandwich/internal/dev/analysistest"
)

// experiment crosses a, b and c twice in each of six blocks. Only a and a:b have effects. n is a count that varies too much.
func experiment() string {
	random, block := rand.New(rand.NewPCG(9, 9)), 0.0
	return Lines("a,b,c,block,y,n", 96, func(i int) []any {
		a, b := i%2, i/2%2
		if i%16 == 0 {
			block = random.NormFloat64()
		}
		return []any{
			[]string{"p", "q"}[a], []string{"r", "s"}[b], []string{"t", "u"}[i/4%2], fmt.Sprint("B", i/16),
			10 + float64(a) + 2*float64(a^b) + block + random.NormFloat64(), int(random.ExpFloat64() * 9),
		}
	})
}

func termsOf(c *Result) (terms []string) {
	for _, m := range c.Models {
		terms = append(terms, strings.Join(m.Terms, " "))
	}
	return slices.Sorted(slices.Values(terms))
}

// The figures are those of anovaBF(len ~ supp * dose, iterations = 200000) in R's BayesFactor, which gives their error as under 0.5%.
func TestToothGrowthGivesTheTableOfAnovaBF(t *testing.T) {
	c, _ := compared(t, "toothgrowth", `"formula": "len ~ supp * factor(dose)", "prior": "jzs", "all_terms": true`)
	published := map[string]float64{"supp": 0.181285, "factor(dose)": 29.237181, "supp + factor(dose)": 33.292464, "supp + factor(dose) + supp:factor(dose)": 34.280015}
	for label, want := range published {
		factor := labelled(t, c, label).AgainstNull
		mustHold(t, label, factor.Range, want)
		MustBeNear(t, label, (factor.Lower+factor.Upper)/2, want, 0.02)
	}
	// Matched models leave the interaction out of each main effect's factor.
	sum := func(a, b float64) float64 { return floats.LogSumExp([]float64{a, b}) }
	for i, want := range []float64{sum(0.181285, 33.292464) - sum(0, 29.237181), sum(29.237181, 33.292464) - sum(0, 0.181285), 34.280015 - 33.292464} {
		mustHold(t, c.Inclusion[i].Predictor, c.Inclusion[i].LogBayesFactor, want)
	}
	if !c.Decided || c.Grade != "inconclusive" || !strings.HasPrefix(c.Headline, "Inconclusive") || !strings.Contains(c.Paragraph, "JZS") {
		t.Errorf("a factor of 2.7 is %s: %s", c.Grade, c.Paragraph)
	}
}

func TestSubsetsKeepLowerTermsGroupsAndWhatIsAsked(t *testing.T) {
	c, _ := compared(t, experiment(), `"formula": "y ~ a * b + c + (1 | block)", "all_terms": true, "keep": "c", "tolerance": 0.5`)
	want := []string{"a b c (1 | block)", "a b c a:b (1 | block)", "a c (1 | block)", "b c (1 | block)", "c (1 | block)"}
	if got := termsOf(c); !slices.Equal(got, want) || c.Models[0].Formula != "y ~ a + b + c + a:b + (1 | block)" || len(c.Inclusion) != 3 {
		t.Errorf("the subsets are %q, and the best is %s", got, c.Models[0].Formula)
	}
	table := Table(t, experiment())
	for keep, count := range map[string]int{"": 19, "b : a": 6, "a,b,c": 9} {
		set, err := newCandidateSet(table, Parse(t, `{"formula": "y ~ a * b * c", "all_terms": true, "keep": "`+keep+`"}`))
		if err != nil || set.Total != count {
			t.Errorf("keeping %q gave %+v, %v, want %d models", keep, set, err, count)
		}
	}
}

func TestTheBetaBinomialPriorWeighsSizesEqually(t *testing.T) {
	data := weakSignals(2)
	c, _ := compared(t, data, `"model": "linear", "predictors": "b,c,d", "all_terms": true, "model_prior": "beta-binomial"`)
	exact, weights, total := exactLinear(t, data), make([]float64, len(c.Models)), 0.0
	for i, m := range c.Models {
		weights[i] = math.Exp(exact(cmp.Or(strings.Join(m.Predictors, ","), "none"), 1, 1)) / []float64{1, 3, 3, 1}[len(m.Terms)]
		total += weights[i]
	}
	with := 0.0
	for i, m := range c.Models {
		if mustHold(t, m.Label, m.Probability, weights[i]/total); slices.Contains(m.Terms, "b") {
			with += weights[i]
		}
	}
	// The prior odds of a term are even, so its factor is its posterior odds.
	mustHold(t, "b's factor", c.Inclusion[0].LogBayesFactor, math.Log(with/(total-with)))
}

func TestAllModelsAreTheFamiliesOfOneKindUnderOnePrior(t *testing.T) {
	c, _ := compared(t, experiment(), `"response": "n", "predictors": "a", "model": "poisson", "all_models": true, "tolerance": 0.5`)
	var names []string
	for _, m := range c.Models {
		names = append(names, m.Model)
	}
	if slices.Sort(names); !slices.Equal(names, []string{"negbin", "poisson", "zinb", "zip"}) || c.Models[3].Model != "poisson" || c.Best.Prior != "effects" {
		t.Errorf("%q", c.Table(9))
	}
	MustBeNear(t, "the Poisson's evidence", c.Models[3].Evidence.Estimate, float64(TightFit(t, experiment(), `{"formula": "n ~ a", "model": "poisson"}`).Evidence.Estimate), 0.05)
}

func TestCandidatesMayBeFormulasOrTermsOfOne(t *testing.T) {
	set, err := newCandidateSet(Table(t, experiment()), Parse(t, `{"formula": "y ~ c + (1 | block)",
		"candidate": ["a,b", "a*b", "none", "formula=y ~ b + a + (1|block)", "log(y) ~ a + b + (1|block)", "y ~ a; model=student"]}`))
	if err != nil {
		t.Fatal(err)
	}
	labels, keys := map[string]string{}, map[string]bool{}
	for _, c := range set.candidates {
		labels[c.formula.Text], keys[c.key] = c.label, true
	}
	if len(keys) != 5 || labels["y ~ 1 + (1 | block)"] == "" || labels["y ~ a + b + a:b + (1 | block)"] == "" || !strings.Contains(labels["log(y) ~ a + b + (1 | block)"], "log(y)") || !strings.Contains(labels["y ~ a"], "student") {
		t.Errorf("%d different models: %q", len(keys), labels)
	}
}

func TestEvidencesOfDifferentThingsAreRefused(t *testing.T) {
	table := Table(t, Lines("x,k,n,time,dead,late,y", 30, func(i int) []any {
		return []any{i * i % 11, i % 2, 3 + i%4, 1 + i*7%13, i % 3 % 2, i % 5 % 2, i*i%17 + 1}
	}))
	for asked, says := range map[string]string{
		`"candidate": ["y ~ x; model=negbin", "y ~ x; model=gamma"]`:             "A density changes with the unit",
		`"model": "logit", "candidate": ["k ~ x", "k | trials(n) ~ x"]`:          "trials",
		`"model": "logit", "candidate": ["k ~ x", "k | weights(n) ~ x"]`:         "frequencies",
		`"candidate": ["Surv(time, dead) ~ x", "Surv(time, late) ~ x"]`:          "censor different rows",
		`"model": "weibull", "candidate": ["Surv(time, dead) ~ x", "time ~ x"]`:  "censor different rows",
		`"model": "gaussian", "candidate": ["y ~ x; prior=jzs", "y ~ x"]`:        "jzs prior is improper",
		`"model": "gaussian", "candidate": ["y ~ x", "time ~ x"]`:                "different responses",
		`"candidate": ["y ~ x", "y ~ xx"]`:                                       "xx",
		`"formula": "y ~ x", "prior": "jzs", "all_models": true`:                 "effects prior",
		`"formula": "y ~ x", "all_models": true, "all_terms": true`:              "one question at a time",
		`"formula": "y ~ x", "all_terms": true, "keep": "n"`:                     "no term “n”",
		`"formula": "y ~ x", "all_models": true, "keep": "x"`:                    "only among all subsets",
		`"formula": "y ~ x", "all_models": true, "model_prior": "beta-binomial"`: "needs all of them",
		`"formula": "y ~ (x + k + n + time + dead + late)^2", "all_terms": true`: "past the limit of 4,096",
	} {
		if _, err := Check(table, Parse(t, "{"+asked+"}")); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%s gave %v, want %q", asked, err, says)
		}
	}
}

// Counts near 400 put the intercept at 6, so a prior sd that moved the intercept's too would swamp the bands.
func TestSensitivityLeavesTheInterceptAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(10, 10))
	data := Lines("x,count", 40, func(int) []any { return []any{random.NormFloat64(), 400 + int(20*random.NormFloat64())} })
	c, _ := compared(t, data, `"model": "poisson", "candidate": ["x", "none"], "sensitivity": true`)
	// A prior far wider than the likelihood costs the log of its sd.
	s := c.Sensitivity
	for j, sd := range s.Values {
		band := s.Bands[0].LogBayesFactor[j]
		MustBeNear(t, fmt.Sprint("the factor at sd ", sd), (band.Lower+band.Upper)/2, float64(c.Models[1].LogBayesFactor.Upper)-math.Log(sd), 0.1)
	}
}

func TestASwampingPriorIsWarnedOfOnceAndMendedForAll(t *testing.T) {
	data := Lines("a,b,y", 16, func(i int) []any { return []any{i, i * i % 7, 100*i + i*i%7 + i%2} })
	result, _ := compared(t, data, `"model": "linear", "candidate": ["a", "a,b"], "sensitivity": false`)
	if len(result.Advice) != 2 || !strings.HasSuffix(result.Warnings[0], "Leave out a.") {
		t.Fatalf("want one warning of the row numbers and one of the prior, not %q", result.Warnings)
	}
	if remedy := result.Advice[1].Remedy; remedy == nil || remedy.Flags != "--prior effects" || len(remedy.Settings.Candidates) != 2 {
		t.Errorf("the advice is %+v", result.Advice)
	}
}
