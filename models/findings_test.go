package models

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/inference"
)

func (f fitted) named(t *testing.T, name string) (mean, sd float64) {
	t.Helper()
	if k := slices.IndexFunc(f.Effects, func(e Effect) bool { return e.Name == name }); k >= 0 {
		return f.Effects[k].Mean, f.Effects[k].SD
	}
	k := slices.IndexFunc(f.Spreads, func(s Spread) bool { return s.Name == name })
	if k < 0 {
		t.Fatalf("no %s in %+v or %+v", name, f.Effects, f.Spreads)
	}
	return f.Spreads[k].Mean, f.Spreads[k].SD
}

// The estimates and standard errors are those that R prints for the same formulas.
func TestEffectsAreWithinHalfAStandardErrorOfR(t *testing.T) {
	for _, c := range []struct {
		sample string
		spec   Spec
		want   map[string][2]float64
	}{
		{"sleepstudy", Spec{Formula: "Reaction ~ Days + (1 + Days | Subject)"}, map[string][2]float64{"(intercept)": {251.405, 6.825}, "Days": {10.467, 1.546}}},
		{"toothgrowth", Spec{Formula: "len ~ supp * factor(dose)"}, map[string][2]float64{"(intercept)": {13.23, 1.148}, "supp=VC": {-5.25, 1.624}, "dose=2": {12.83, 1.624}, "supp=VC:dose=2": {5.33, 2.297}}},
		{"toothgrowth", Spec{Formula: "len ~ supp * dose", Baseline: []string{"supp=VC"}}, map[string][2]float64{"(intercept)": {3.295, 1.581}, "supp=OJ": {8.255, 2.236}, "supp=OJ:dose": {-3.904, 1.691}}},
		{"toothgrowth", Spec{Model: "linear", Response: "len"}, map[string][2]float64{"(intercept)": {9.2725, 1.282}, "supp=VC": {-3.7, 1.094}, "dose": {9.764, 0.877}}},
		{"epil", Spec{Model: "poisson", Formula: "y ~ lbase * trt + lage + V4 + (1 | subject)"}, map[string][2]float64{"lbase": {0.883, 0.131}, "trt=progabide": {-0.334, 0.147}, "V4": {-0.160, 0.054}, "lbase:trt=progabide": {0.339, 0.202}}},
		{"lung", Spec{Formula: "Surv(time, status) ~ age + sex"}, map[string][2]float64{"(intercept)": {6.275, 0.481}, "age": {-0.01226, 0.00696}, "sex": {0.382, 0.127}}},
	} {
		got := fit(t, sample(t, c.sample), c.spec)
		for name, want := range c.want {
			mean, sd := got.named(t, name)
			near(t, c.sample+" "+name, mean, want[0], want[1]/2)
			near(t, c.sample+" "+name+"'s sd", sd, want[1], want[1]/4)
		}
	}
}

func TestSleepIsToldInMilliseconds(t *testing.T) {
	got := fit(t, sample(t, "sleepstudy"), Spec{Formula: "Reaction ~ Days + (1 + Days | Subject)"})
	if !strings.HasPrefix(got.Sentences[0], "Reaction is 10.") || !strings.Contains(got.Sentences[0], "higher for each increase of 1 in Days") {
		t.Errorf("%q", got.Sentences)
	}
	// lmer's values are modes, which lie under the mean of a skewed posterior.
	for name, want := range map[string]float64{"sd(Subject)": 24.74, "sd(Days | Subject)": 5.92, "cor((intercept), Days | Subject)": 0.07, "sigma": 25.59} {
		mean, sd := got.named(t, name)
		near(t, name, mean, want, sd)
	}
	if line := got.Plots[0].Series[1]; len(got.Plots) != 3 || math.Abs(line.Y[0]-251.4) > 3 || math.Abs(line.Y[len(line.Y)-1]-345.6) > 5 {
		t.Errorf("%d plots, the first with %+v", len(got.Plots), line)
	}
}

// With many rows in each cell, the effects and the plots must give back the cells' own odds and shares.
func TestEffectsOnClassesAreTheCellsLogOdds(t *testing.T) {
	table := read(t, "x,y,n\n0,low,600\n0,medium,300\n0,high,100\n10,low,200\n10,medium,400\n10,high,400\n")
	got := fit(t, table, Spec{Model: "multinomial", Formula: "y | weights(n) ~ x", Baseline: []string{"y=medium"}})
	for name, want := range map[string]float64{"low: (intercept)": math.Log(2), "low: x": math.Log(0.25) / 10, "high: x": math.Log(3) / 10} {
		mean, sd := got.named(t, name)
		near(t, name, mean, want, sd/3)
	}
	ordinal := fit(t, table, Spec{Model: "ordinal", Formula: "y | weights(n) ~ x"})
	for name, want := range map[string]float64{"x": math.Log(6) / 10, "cut(low|medium)": math.Log(1.5), "cut(medium|high)": math.Log(9)} {
		mean, sd := ordinal.named(t, name)
		near(t, name, mean, want, sd/3)
	}
	for _, plot := range []Plot{got.Plots[0], ordinal.Plots[0]} {
		for k, want := range []float64{0.2, 0.2, 0.4, 0.4, 0.4, 0.4} {
			near(t, plot.Series[k].Name+" "+plot.Series[k].Role, plot.Series[k].Y[1], want, 0.01)
		}
	}
}

func TestATransformedResponseIsPlottedInItsOwnUnits(t *testing.T) {
	table := lines(t, "g,y", 200, 1, func(i int, random *rand.Rand) string {
		return fmt.Sprintf("%c,%.3f", "ab"[i%2], float64(10+990*(i%2))*math.Exp(0.1*random.NormFloat64()))
	})
	line := fit(t, table, Spec{Formula: "log10(y) ~ g"}).Plots[0].Series[1]
	near(t, "the low group", line.Y[0], 10, 0.4)
	near(t, "the high group", line.Y[1], 1000, 40)
}

func TestEveryFamilyHasFindingsAndScores(t *testing.T) {
	eachModel(t, func(t *testing.T, data *Data, joint Joint) {
		if data.Info.Kernel {
			return
		}
		result, err := inference.Sandwich(t.Context(), joint, inference.Settings{Draws: 256, Keep: 256, NoTightening: true, Iterations: 1})
		if err != nil {
			t.Fatal(err)
		}
		found := data.Findings(joint, result.Sample, 1)
		if _, err := json.Marshal(found); err != nil || len(found.Plots) != 3 || len(found.Sentences) != 3 || len(found.Draws[0]) != len(found.Effects)+len(found.Spreads) {
			t.Fatalf("%v: %+v", err, found)
		}
		// On the rows that it was fitted to, a model predicts a little better than its evidence says.
		all := make([]int, len(data.Rows))
		for i := range all {
			all[i] = i
		}
		score := data.Scorer(all, data, joint, 1)(result.BBVI.Q)
		if gain := -score.LogLoss*score.Observations - result.Estimate; gain < 0 || gain > 5*float64(joint.Dim()) {
			t.Errorf("the score %+v is %v above the evidence", score, gain)
		}
	})
}

func TestEachFaultFailsItsCheckAndARightModelNone(t *testing.T) {
	count := func(random *rand.Rand, mean float64) float64 { return distuv.Poisson{Lambda: mean, Src: random}.Rand() }
	for _, c := range []struct {
		model, fails, mend string
		y                  func(x, subject float64, random *rand.Rand) float64
	}{
		{"gaussian", "", "", func(x, _ float64, r *rand.Rand) float64 { return x + r.NormFloat64() }},
		{"poisson", "", "", func(x, _ float64, r *rand.Rand) float64 { return count(r, math.Exp(x)) }},
		{"poisson", "spread", "negbin", func(x, _ float64, r *rand.Rand) float64 { return count(r, 20*math.Exp(x/3+r.NormFloat64()/3)) }},
		{"negbin", "zeros", "zinb", func(_, _ float64, r *rand.Rand) float64 { return math.Round(r.Float64()+0.25) * count(r, 20) }},
		{"gaussian", "outliers", "student", func(x, _ float64, r *rand.Rand) float64 { return x + distuv.StudentsT{Sigma: 1, Nu: 2, Src: r}.Rand() }},
		{"gaussian", "spread", "lognormal", func(x, _ float64, r *rand.Rand) float64 { return (5 + 2*x) * (1 + r.NormFloat64()/8) }},
		{"gaussian", "curvature", "s(x)", func(x, _ float64, r *rand.Rand) float64 { return x*x/2 + r.NormFloat64() }},
		{"logit", "curvature", "s(x)", func(x, _ float64, r *rand.Rand) float64 { return math.Round(1 / (1 + math.Exp(1-x*x+r.NormFloat64()))) }},
		{"gaussian", "grouping", "(1 | subject)", func(x, subject float64, r *rand.Rand) float64 { return x + math.Sin(5*subject) + r.NormFloat64() }},
	} {
		table := lines(t, "subject,x,y", 240, 7, func(i int, random *rand.Rand) string {
			x := 4*random.Float64() - 2
			return fmt.Sprintf("s%d,%.3f,%.4g", i/8, x, c.y(x, float64(i/8), random))
		})
		checks := fit(t, table, Spec{Model: c.model, Formula: "y ~ x"}).Checks
		failed := slices.DeleteFunc(slices.Clone(checks), func(check Check) bool { return check.Passed })
		mended := slices.ContainsFunc(failed, func(check Check) bool {
			return check.Name == c.fails && (slices.Contains(check.Models, c.mend) || (check.Term != nil && check.Term.Text == c.mend))
		})
		if (c.fails == "" && (len(failed) > 0 || len(checks) != 4)) || (c.fails != "" && !mended) {
			t.Errorf("%s should fail %q: %+v", c.model, c.fails, checks)
		}
	}
}

func TestOnlySlopesThatDifferFailTheirCheck(t *testing.T) {
	for _, c := range []struct {
		each   int
		differ float64
	}{{4, 0}, {12, 0}, {12, 0.8}} {
		table := lines(t, "subject,x,y", 480, 7, func(i int, random *rand.Rand) string {
			x, subject := 4*random.Float64()-2, float64(i/c.each)
			return fmt.Sprintf("s%v,%.3f,%.4g", subject, x, 4*math.Sin(5*subject)+x*(1+c.differ*math.Cos(7*subject))+random.NormFloat64())
		})
		checks := fit(t, table, Spec{Formula: "y ~ x + (1 | subject)"}).Checks
		i := slices.IndexFunc(checks, func(check Check) bool { return check.Name == "slopes" })
		if i < 0 || checks[i].Passed != (c.differ == 0) || (c.differ > 0 && checks[i].Term.Text != "(1 + x | subject)") {
			t.Errorf("%+v gives %+v", c, checks)
		}
	}
}

func TestOnlyASmallResidualIsSwamped(t *testing.T) {
	for noise, swamped := range map[float64]bool{0.02: true, 1: false} {
		table := lines(t, "x,y", 16, 1, func(i int, random *rand.Rand) string {
			return fmt.Sprint(random.Float64()+float64(i), ",", float64(i)/5+noise*random.NormFloat64())
		})
		if ratio := prepare(t, table, Spec{Model: "linear", Predictors: []string{"x"}}).Swamping(); (ratio > 2) != swamped {
			t.Errorf("noise %v: %v", noise, ratio)
		}
	}
}
