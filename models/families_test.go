package models

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/internal/text/fault"
	"sandwich/models/internal/latent"
)

func sample(t *testing.T, name string) *datasets.Table {
	t.Helper()
	found, err := datasets.FindSample(name)
	if err != nil {
		t.Fatal(err)
	}
	table, err := datasets.Read(bytes.NewReader(found.Bytes()), found.File, datasets.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// fitted is a tight run, with what it found.
type fitted struct {
	*inference.Result
	*Findings
	data *Data
}

func fit(t *testing.T, table *datasets.Table, spec Spec) fitted {
	t.Helper()
	data := prepare(t, table, spec)
	joint := build(t, data, KernelValues{})
	result, err := inference.Sandwich(t.Context(), joint, inference.Settings{Seed: 1, Draws: 2048, Keep: 2048, MaxTime: time.Hour})
	if err != nil || result.Status != inference.Tight {
		t.Fatalf("%s %s: %+v, %v", spec.Model, spec.Formula, result.Interval, err)
	}
	return fitted{result, data.Findings(joint, result.Sample, 1), data}
}

// laplace is the same under any linear change of the coefficients, so models that are equal have equal ones.
func laplace(t *testing.T, table *datasets.Table, spec Spec) float64 {
	t.Helper()
	approximation, err := inference.Laplace(t.Context(), build(t, prepare(t, table, spec), KernelValues{}))
	if err != nil || !approximation.Converged {
		t.Fatalf("%+v: %v", spec, err)
	}
	return approximation.LogEvidence
}

// lines writes a table of this many rows.
func lines(t *testing.T, header string, count int, seed uint64, row func(i int, random *rand.Rand) string) *datasets.Table {
	random, text := rand.New(rand.NewPCG(seed, 5)), []string{header}
	for i := range count {
		text = append(text, row(i, random))
	}
	return read(t, strings.Join(text, "\n"))
}

func TestAFrequencyTableEqualsItsExpandedRows(t *testing.T) {
	var expanded []string
	short := lines(t, "x,g,class,count,share,n", 24, 1, func(i int, random *rand.Rand) string {
		row, times := fmt.Sprintf("%.2f,%c,%d,%d,%.3f", random.NormFloat64(), "pqr"[i%3], i/3%2, random.IntN(4), 0.05+0.9*random.Float64()), random.IntN(5)
		for range times {
			expanded = append(expanded, row)
		}
		return fmt.Sprintf("%s,%d", row, times)
	})
	long := read(t, "x,g,class,count,share\n"+strings.Join(expanded, "\n"))
	for _, model := range List() {
		response, ok := map[Outcome]string{Binary: "class", Count: "count", Classes: "count", Continuous: "share"}[model.Outcome]
		if ok && !model.Kernel {
			near(t, model.Name, laplace(t, short, Spec{Model: model.Name, Formula: response + " | weights(n) ~ x + g", EveryCoefficient: true}),
				laplace(t, long, Spec{Model: model.Name, Formula: response + " ~ x + g", EveryCoefficient: true}), 1e-3)
		}
	}
}

func TestTrialsEqualTheirRowsButForTheBinomialCoefficient(t *testing.T) {
	grouped, single := read(t, "g,s,n\na,1,3\nb,2,4\nb,0,0\n"), read(t, "g,s\na,1\na,0\na,0\nb,1\nb,1\nb,0\nb,0\n")
	for _, model := range []string{"logit", "probit"} {
		want := laplace(t, single, Spec{Model: model, Formula: "s ~ g"}) + math.Log(3*6)
		near(t, "trials", laplace(t, grouped, Spec{Model: model, Formula: "s | trials(n) ~ g"}), want, 1e-4)
		near(t, "cbind", laplace(t, grouped, Spec{Model: model, Formula: "cbind(s, n - s) ~ g"}), want, 1e-4)
	}
}

func TestTwoClassesOfAMultinomialAreALogit(t *testing.T) {
	table := mixedTable(t)
	near(t, "the evidence", laplace(t, table, Spec{Model: "multinomial", Formula: "class ~ a * group"}), laplace(t, table, Spec{Model: "logit", Formula: "class ~ a * group"}), 1e-6)
}

func TestALogResponseIsLognormal(t *testing.T) {
	table := mixedTable(t)
	near(t, "the evidence", laplace(t, table, Spec{Model: "gaussian", Formula: "log(hours) ~ a"}), laplace(t, table, Spec{Model: "lognormal", Formula: "hours ~ a"}), 1e-6)
}

func TestNoRenamingOrChangeOfUnitsMovesTheEffectsPrior(t *testing.T) {
	const rows = 60
	write := func(levels, classes string, unit float64) *datasets.Table {
		return lines(t, "x,two,g,kind,y", rows, 2, func(i int, random *rand.Rand) string {
			x := random.NormFloat64()
			return fmt.Sprintf("%v,%v,%c,%c,%v", 7-unit*x, unit*float64(i%4/3), levels[random.IntN(3)], classes[random.IntN(3)], 5+unit*(x+random.NormFloat64()))
		})
	}
	before, after := write("abc", "uvw", 1), write("zam", "wvx", -1000)
	spec := Spec{Model: "student", Formula: "y ~ (x + two + g)^2"}
	near(t, "a density", laplace(t, after, spec)+rows*math.Log(1000), laplace(t, before, spec), 1e-3)
	spec = Spec{Model: "multinomial", Formula: "kind ~ x * g + two"}
	near(t, "a probability", laplace(t, after, spec), laplace(t, before, spec), 1e-6)
}

// With an intercept and one parameter, the evidence is a sum over a grid of the family's textbook density.
func TestFamiliesWithASpreadMatchQuadrature(t *testing.T) {
	table := read(t, "y,event\n1,1\n2,1\n2,0\n5,1\n3,1\n9,0\n1,1\n4,1\n")
	y, event := table.Columns[0].Values, table.Columns[1].Values
	lgamma := func(x float64) float64 { value, _ := math.Lgamma(x); return value }
	for name, c := range map[string]struct {
		formula      string
		centre, unit float64
		logDensity   func(i int, eta, sigma float64) float64
	}{
		"negbin": {"y ~ 1", math.Log(27.5 / 8), 1, func(i int, eta, sigma float64) float64 {
			k, mean := 1/(sigma*sigma), math.Exp(eta)
			return lgamma(y[i]+k) - lgamma(k) - lgamma(y[i]+1) - k*math.Log1p(mean/k) + y[i]*math.Log(mean/(mean+k))
		}},
		"gaussian": {"y ~ 1", 3.375, 2.669270, func(i int, eta, sigma float64) float64 {
			return -math.Log(sigma) - (latent.LogTwoPi+(y[i]-eta)*(y[i]-eta)/(sigma*sigma))/2
		}},
		"weibull": {"Surv(y, event) ~ 1", 0.959733, 0.769143, func(i int, eta, sigma float64) float64 {
			hazard := math.Pow(y[i]/math.Exp(eta), 1/sigma)
			return event[i]*math.Log(hazard/sigma/y[i]) - hazard
		}},
	} {
		const step = 0.01
		total := 0.0
		for away := -8.0; away < 8; away += step {
			for spread := 2 * step / 4; spread < 8; spread += step {
				sum := -spread - (latent.LogTwoPi+away*away/6.25)/2 - math.Log(2.5)
				for i := range y {
					sum += c.logDensity(i, c.centre+c.unit*away, c.unit*spread)
				}
				if !math.IsNaN(sum) {
					total += math.Exp(sum) * step * step
				}
			}
		}
		if got, want := fit(t, table, Spec{Model: name, Formula: c.formula}), math.Log(total); got.Lower > want || got.Upper < want {
			t.Errorf("%s: [%v, %v] misses %v", name, got.Lower, got.Upper, want)
		}
	}
}

func TestASmoothWinsOnlyWhereTheDataBend(t *testing.T) {
	curved := sample(t, "mcycle")
	if smooth, line := fit(t, curved, Spec{Formula: "accel ~ s(times)"}), fit(t, curved, Spec{Formula: "accel ~ times"}); smooth.Lower < line.Upper+20 {
		t.Errorf("on a curve, the smooth has %v and the line %v", smooth.Lower, line.Upper)
	}
	straight := lines(t, "x,y", 120, 3, func(_ int, random *rand.Rand) string {
		x := random.Float64()
		return fmt.Sprint(x, ",", 2*x+0.3*random.NormFloat64())
	})
	if smooth, line := fit(t, straight, Spec{Formula: "y ~ s(x)"}), fit(t, straight, Spec{Formula: "y ~ x"}); smooth.Upper > line.Lower {
		t.Errorf("on a line, the smooth has %v and the line %v", smooth.Upper, line.Lower)
	}
}

func TestThinDataGetAnAnswerAndAWarning(t *testing.T) {
	table := lines(t, "id,a,b,time,event,zero,grade,y", 12, 4, func(i int, random *rand.Rand) string {
		return fmt.Sprintf("%d,%c,%c,%d,0,0,%d,%.3f", i, "pqr"[i%3], "uuuuvu"[i%6], 1+i, 1+i%3, random.NormFloat64())
	})
	for says, spec := range map[string]Spec{
		"group of its own":   {Model: "ordinal", Formula: "grade ~ 1 + (1 | id)"},
		"“p:v” and “r:v”":    {Formula: "y ~ a * b"},
		"Every time is cens": {Formula: "Surv(time, event) ~ a"},
		"Every count is 0":   {Model: "negbin", Formula: "zero ~ a"},
		"Every count is 0.":  {Model: "zip", Formula: "zero ~ a"},
	} {
		if got := fit(t, table, spec); !mentions(got.data.Warnings, says) {
			t.Errorf("%s: %q", spec.Formula, got.data.Warnings)
		}
	}
	if _, err := prepare(t, table, Spec{Formula: "y ~ 1 + (1 | id)"}).Size(KernelValues{}); err == nil || !strings.Contains(err.Error(), "to itself") {
		t.Error("a Gaussian with a group for every row gives", err)
	}
	if got := fit(t, table, Spec{Model: "ordinal", Formula: "grade ~ 1"}); len(got.Effects) != 0 || len(got.Spreads) != 2 {
		t.Errorf("cuts alone give %+v and %+v", got.Effects, got.Spreads)
	}
}

func TestTheResponseChoosesTheFamily(t *testing.T) {
	table := lines(t, "x,pass,visits,stars,mood,colour,size,time,n", 60, 5, func(i int, random *rand.Rand) string {
		return fmt.Sprintf("%.2f,%d,%d,%d,%s,%s,%.2f,%d,9", random.NormFloat64(), i%2, int(3*random.ExpFloat64()), 1+i%5,
			[]string{"Good", "poor", "Fair"}[i%3], []string{"red", "green", "blue"}[i%3], random.NormFloat64(), 1+i)
	})
	for left, want := range map[string]string{
		"pass": "logit", "visits": "negbin", "stars": "ordinal", "mood": "ordinal", "colour": "multinomial", "size": "gaussian", "Surv(time, pass)": "weibull", "stars | trials(n)": "logit",
	} {
		if got := prepare(t, table, Spec{Formula: left + " ~ x"}); got.Info.Name != want {
			t.Errorf("%s gets %s, want %s", left, got.Info.Name, want)
		}
	}
	if got := prepare(t, table, Spec{Response: "mood", Predictors: []string{"x"}}); !mentions(got.Notes, "poor < Fair < Good") {
		t.Errorf("notes %q", got.Notes)
	}
	if got := prepare(t, table, Spec{Formula: "colour ~ x", Levels: []string{"red, blue,green"}}); !mentions(got.Notes, "red < blue < green") {
		t.Errorf("notes %q", got.Notes)
	}
}

func TestFormulasThatCannotBeFittedSayWhy(t *testing.T) {
	table := read(t, "x,y,twice,kind,one,n\n1,0.5,2,a,7,2\n2,0,4,b,7,1\n3,2.5,6,c,7,3\n4,1,8,a,7,9\n5,3,10,b,7,9\n")
	for _, c := range []struct {
		spec        Spec
		field, want string
	}{
		{Spec{Formula: "y ~ knd"}, "formula", `nearest names are "kind"`},
		{Spec{Formula: "y ~ x", Model: "gamma"}, "formula", "0 in row 2 (line 3 of the file). It can be fitted by gaussian"},
		{Spec{Formula: "kind ~ x", Model: "logit"}, "formula", "multinomial"},
		{Spec{Formula: "kind ~ x", Model: "ordinal"}, "levels", "--levels"},
		{Spec{Formula: "kind ~ x", Levels: []string{"a,c"}, Model: "ordinal"}, "levels", "lack “b”"},
		{Spec{Formula: "x ~ log(y)"}, "formula", "row 2"},
		{Spec{Formula: "sqrt(y) ~ x", Model: "gaussian"}, "formula", "sqrt(y + 1)"},
		{Spec{Formula: "y ~ log(kind)"}, "formula", "needs numbers"},
		{Spec{Formula: "x | trials(n) ~ 1", Model: "logit"}, "formula", "more successes than trials"},
		{Spec{Formula: "x | weights(y) ~ 1"}, "formula", "whole number"},
		{Spec{Formula: "Surv(x, n) ~ 1", Model: "weibull"}, "formula", "0 or 1"},
		{Spec{Formula: "y ~ x + (1 | one)"}, "formula", "one group"},
		{Spec{Formula: "y ~ s(kind)"}, "formula", "needs a number"},
		{Spec{Formula: "y ~ x * kind", Prior: "indicators", Model: "linear"}, "prior", "main effects only"},
		{Spec{Formula: "y ~ x", Prior: "indicators", Model: "student"}, "prior", "belongs to"},
		{Spec{Formula: "n ~ x", Prior: "jzs", Model: "poisson"}, "prior", "gaussian model only"},
		{Spec{Formula: "y ~ x", NoStandardize: true}, "no_standardize", "indicators"},
		{Spec{Formula: "y ~ kind", Baseline: []string{"kind=d"}}, "baseline", "“a”, “b” and “c”"},
		{Spec{Formula: "twice ~ x", Model: "student"}, "predictors", "exactly"},
	} {
		data, err := Prepare(table, c.spec)
		if err == nil {
			_, err = data.Joint(KernelValues{})
		}
		if err == nil || fault.From(err).Field != c.field || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q beside %s", c.spec.Formula, err, c.want, c.field)
		}
	}
}

func TestOnlyEvidencesOfTheSameThingCompare(t *testing.T) {
	table := read(t, "x,y,n,event,other\n1,1,4,1,0\n2,3,4,0,1\n3,2,5,1,1\n4,5,6,1,1\n")
	measure := func(model, left, prior string) Measure {
		return prepare(t, table, Spec{Model: model, Formula: left + " ~ x", Prior: prior}).Measure()
	}
	for says, pair := range map[string][2]Measure{
		"":           {measure("gaussian", "log(y)", ""), measure("gamma", "y", "")},
		"density":    {measure("gaussian", "y", ""), measure("poisson", "y", "")},
		"trials":     {measure("logit", "y | trials(n)", ""), measure("poisson", "y", "")},
		"censor":     {measure("weibull", "Surv(y, event)", ""), measure("weibull", "Surv(y, other)", "")},
		"improper":   {measure("gaussian", "y", "jzs"), measure("gaussian", "y", "")},
		"frequencie": {measure("poisson", "y | weights(n)", ""), measure("poisson", "y", "")},
	} {
		if got := pair[0].Mismatch(pair[1]); !strings.Contains(got, says) || (got == "") != (says == "") {
			t.Errorf("got %q, want %q", got, says)
		}
	}
}
