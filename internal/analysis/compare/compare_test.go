package compare

import (
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	. "sandwich/internal/dev/analysistest"

	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"sandwich/internal/text/fault"
)

const pimaLogit = `"model": "logit", "response": "type", "prior_sd": 10`

// compared runs a comparison as a page would. The prior sd is varied only when the settings ask.
func compared(t *testing.T, data, asked string) (*Result, []event.Event) {
	t.Helper()
	s := Parse(t, "{"+asked+"}")
	s.Sensitivity = new(settings.Or(s.Sensitivity, false))
	var events []event.Event
	result, err := Run(t.Context(), Table(t, data), s, event.Watcher{Pictures: true, Emit: func(e event.Event) { events = append(events, e) }})
	if err != nil {
		t.Fatal(err)
	}
	encoded, err := json.Marshal([]any{result, events, result.Table(len(result.Models))})
	if err != nil || bytes.Contains(encoded, []byte("NaN")) || bytes.Contains(encoded, []byte("Inf")) {
		t.Fatalf("a number that is not finite reached the page (%v): %s", err, result.Reason)
	}
	return result, events
}

func mustHold(t *testing.T, what string, r fit.Range, value float64) {
	t.Helper()
	if !(float64(r.Lower) <= value && value <= float64(r.Upper)) {
		t.Errorf("%s is [%v, %v], which misses %v", what, r.Lower, r.Upper, value)
	}
}

func labelled(t *testing.T, c *Result, label string) RankedModel {
	t.Helper()
	i := slices.IndexFunc(c.Models, func(m RankedModel) bool { return m.Label == label })
	if i < 0 {
		t.Fatalf("no model is called %q in %q", label, c.Table(len(c.Models)))
	}
	return c.Models[i]
}

// gappy has a yes-or-no response that a drives. The column b lacks 30 values, c 5 others, and void all.
func gappy() string {
	random := rand.New(rand.NewPCG(3, 3))
	return Lines("a,copy,b,c,void,y", 120, func(i int) []any {
		a := random.NormFloat64()
		row := []any{a, -a, random.NormFloat64(), random.NormFloat64(), "NA", a+random.NormFloat64() > 0}
		if i%4 == 0 {
			row[2] = "NA"
		}
		if i%24 == 1 {
			row[3] = "NA"
		}
		return row
	})
}

func TestPimaIsDecidedAgainstAge(t *testing.T) {
	c, _ := compared(t, "pima532", pimaLogit+`, "candidate": ["npreg,glu,bmi,ped,age", "npreg,glu,bmi,ped"]`)
	if !c.Decided || c.Rows != 532 || !slices.Equal(c.Models[0].Predictors, []string{"npreg", "glu", "bmi", "ped"}) {
		t.Errorf("%d rows: %s", c.Rows, c.Sentence)
	}
	mustHold(t, "the candidate-up's log Bayes factor", c.Models[1].LogBayesFactor, -2.625)
	best, second := c.Models[0], c.Models[1]
	want := fit.Range{Lower: second.Evidence.Lower - best.Evidence.Upper, Upper: second.Evidence.Upper - best.Evidence.Lower}
	if best.LogBayesFactor != (fit.Range{}) || second.LogBayesFactor != want || c.Strength != "positive" {
		t.Errorf("the factors are %v and %v, and the strength %q", best.LogBayesFactor, second.LogBayesFactor, c.Strength)
	}
}

func TestChibsNineModels(t *testing.T) {
	nodal, err := os.ReadFile("../../../../shared/data/tables/nodal.txt")
	if err != nil {
		t.Skip("The nodal data may not ship with Sandwich, and are not beside it.")
	}
	published := map[string]float64{
		"none": -38.50, "age": -43.16, "log.acid": -37.92, "Xray": -35.32, "size": -37.23, "grade": -39.08,
		"log.acid,size": -36.13, "log.acid,Xray,size": -34.55, "log.acid,Xray,size,grade": -36.24,
	}
	var quoted []string
	for candidate := range published {
		quoted = append(quoted, fmt.Sprintf("%q", candidate))
	}
	c, _ := compared(t, string(nodal), `"model": "probit", "response": "Y", "prior_mean": 0.75, "prior_sd": 5, "no_standardize": true, "candidate": [`+strings.Join(quoted, ",")+`]`)
	for candidate, want := range published {
		got := labelled(t, c, strings.NewReplacer(",", " + ", "none", "intercept only").Replace(candidate)).Evidence
		MustBeNear(t, candidate+"'s lower end", got.Lower, want, 0.1)
		MustBeNear(t, candidate+"'s upper end", got.Upper, want, 0.1)
	}
}

func TestCandidatesShareTheirRows(t *testing.T) {
	c, _ := compared(t, gappy(), `"model": "probit", "candidate": ["a", "a,b", "c", "none"]`)
	if c.Rows != 85 {
		t.Errorf("%d rows were used, want 85", c.Rows)
	}
	MustSay(t, c.Notes, "Dropped 35 of 120 rows for a missing value in “b” (30) and “c” (5)")
	MustSay(t, c.Warnings, "“b” is missing in 30")
	complete := slices.DeleteFunc(strings.Split(gappy(), "\n"), func(line string) bool { return strings.Count(line, "NA") > 1 })
	alone := TightFit(t, strings.Join(complete, "\n"), `{"model": "probit", "predictors": "a"}`)
	MustBeNear(t, "the evidence of a on the shared rows", labelled(t, c, "a").Evidence.Estimate, float64(alone.Evidence.Estimate), 0.02)
}

func TestOrderAndCoresChangeNothing(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	candidates := []string{`"a"`, `"copy"`, `"a,b; model=logit"`, `"none"`, `"c; prior-sd=3"`, `"void"`}
	var first []byte
	for cores := 1; cores <= 3; cores++ {
		runtime.GOMAXPROCS(cores)
		rand.New(rand.NewPCG(uint64(cores), 0)).Shuffle(len(candidates), func(i, j int) { candidates[i], candidates[j] = candidates[j], candidates[i] })
		c, _ := compared(t, gappy(), `"model": "probit", "sensitivity": true, "candidate": [`+strings.Join(candidates, ",")+`]`)
		c.Seconds = 0
		encoded, _ := json.Marshal(c)
		if first == nil {
			first = encoded
		} else if !bytes.Equal(first, encoded) {
			t.Fatalf("on %d cores, in the order %s:\n%s\nand at first:\n%s", cores, candidates, encoded, first)
		}
	}
}

func TestAModelAgainstItselfAndATrueTie(t *testing.T) {
	for _, pair := range []string{`"a,c", "c,1; prior-sd=1"`, `"a", "copy"`} {
		c, events := compared(t, gappy(), `"model": "probit", "max_time": "1h", "candidate": [`+pair+`]`)
		if c.Decided || c.Verdict != TooClose || !strings.Contains(c.Sentence, "too close to call") || len(c.Remedies) > 0 {
			t.Errorf("%s: %s %s", pair, c.Sentence, c.Reason)
		}
		mustHold(t, pair, c.Models[1].LogBayesFactor, 0)
		for _, progress := range DataOf[event.Progress](events, "progress") {
			if progress.Total > 6 {
				t.Errorf("%s took %d fits to give up", pair, progress.Total)
			}
		}
	}
}

func TestOverlappingLeadersAreTightenedApart(t *testing.T) {
	const asked = `"model": "probit", "predictors": "V3,V4,V5,V6,V7,V8,V9,V10,V11,V12,V13,V14,V15,V16,V17,V18", "candidate": ["prior-sd=1", "prior-sd=1.005"]`
	plain, _ := compared(t, "ionosphere", asked+`, "tighten": false`)
	if plain.Verdict != TooClose || len(plain.Remedies) != 1 {
		t.Fatalf("without tightening: %s %s", plain.Sentence, plain.Reason)
	}
	if c, _ := compared(t, "ionosphere", asked); !c.Decided || c.Models[0].Label != "prior sd 1" {
		t.Errorf("%s %s", c.Sentence, c.Reason)
	}
}

func TestAHugeBayesFactorIsANumber(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	data := Lines("x,y", 1000, func(i int) []any { return []any{i, float64(i) + 30*random.NormFloat64()} })
	c, _ := compared(t, data, `"model": "linear", "candidate": ["x", "none"], "sensitivity": true`)
	exact := TightFit(t, data, `{"model": "linear", "predictors": "none"}`).Exact
	factor := float64(*exact - *TightFit(t, data, `{"model": "linear"}`).Exact)
	mustHold(t, "the log Bayes factor", c.Models[1].LogBayesFactor, factor)
	if factor > -1000 || !c.Decided || !strings.Contains(c.Reason, " × 10") || c.Models[0].Probability != (fit.Range{Lower: 1, Upper: 1}) || c.Models[1].MaxEntropy != 0 {
		t.Errorf("a log factor of %v: %s %+v", factor, c.Reason, c.Models)
	}
}

func TestAFailedCandidateDoesNotSinkTheRest(t *testing.T) {
	c, _ := compared(t, gappy(), `"model": "probit", "candidate": ["void,b", "a", "none"]`)
	failed := c.Models[2]
	if c.Rows != 120 || c.Models[0].Label != "a" || !c.Models[1].RuledOut || c.Models[0].Probability.Lower < 0.99 {
		t.Errorf("%d rows: %q", c.Rows, c.Table(3))
	}
	if c.Decided || failed.RuledOut || !strings.Contains(failed.Error, "“void”") {
		t.Errorf("%s %+v", c.Sentence, failed)
	}
	MustSay(t, c.Warnings, "could not be fitted")
}

func TestAnUnreliableModelIsNeverRuledOut(t *testing.T) {
	c, _ := compared(t, "sonar", `"model": "probit", "family": "meanfield", "iterations": 30, "tighten": false, "candidate": ["V11", "prior-sd=30"]`)
	wide := c.Models[1]
	if wide.Evidence.Status != "unreliable" || wide.Evidence.Lower > c.Models[0].Evidence.Lower-20 {
		t.Fatalf("the test needs an unreliable model far behind: %q", c.Table(2))
	}
	if c.Decided || wide.RuledOut || wide.LogBayesFactor.Upper.Finite() || wide.Probability.Upper != 1 || c.Models[0].Probability.Lower != 0 {
		t.Errorf("%s %+v", c.Sentence, c.Models)
	}
}

func TestLinksBoundariesAndKernelsAreCandidates(t *testing.T) {
	c, _ := compared(t, "moons", `"length_scale": 0.8, "signal_sd": 3, "candidate": ["model=probit", "model=gp", "model=logit"]`)
	if !c.Decided || c.Models[0].Model != "gp" || c.Strength != "very strong" {
		t.Errorf("two moons: %s", c.Sentence)
	}
	c, _ = compared(t, "finpines", `"model": "cox", "window": [-5,5,-8,2], "grid": "10x10", "length_scale": 1, "signal_sd": 0.5, "candidate": ["kernel=se", "kernel=matern32", "none"]`)
	// A constant intensity of n / area gives the points the density (n / area)ⁿ e⁻ⁿ.
	MustContain(t, labelled(t, c, "constant intensity").Evidence, 126*math.Log(1.26)-126)
	if labelled(t, c, "se kernel").Evidence.Estimate == labelled(t, c, "matern32 kernel").Evidence.Estimate {
		t.Error("the kernel made no difference")
	}
}

func TestACandidatesOwnSettingIsItsAlone(t *testing.T) {
	c, _ := compared(t, "pima532", pimaLogit+`, "candidate": ["glu; prior-sd=0.5", "glu"]`)
	for _, sd := range []string{"0.5", "10"} {
		alone := TightFit(t, "pima532", `{"model": "logit", "predictors": "glu", "prior_sd": `+sd+`}`)
		MustBeNear(t, "the evidence at sd "+sd, labelled(t, c, "prior sd "+sd).Evidence.Estimate, float64(alone.Evidence.Estimate), 0.02)
	}
}

func TestNamesThatLookLikeSyntaxAreColumns(t *testing.T) {
	data := strings.Replace(gappy(), "a,copy,b,c,", `"dose, mg","model=gp","b;c",c,`, 1)
	c, _ := compared(t, data, `"model": "probit", "candidate": ["dose, mg,c; prior-sd=2", "model=gp", "b;c"]`)
	for _, want := range [][]string{{"dose, mg", "c"}, {"model=gp"}, {"b;c"}} {
		if !slices.ContainsFunc(c.Models, func(m RankedModel) bool { return slices.Equal(m.Predictors, want) && m.Model == "probit" }) {
			t.Errorf("no model has the predictors %q in %q", want, c.Table(3))
		}
	}
}

func TestComparisonsThatAreRefusedAtOnce(t *testing.T) {
	for _, c := range []struct{ data, asked, field, says string }{
		{"pima532", ``, "candidate", "at least two"},
		{"pima532", `"candidate": ["glu", "bmi"], "all_subsets": true`, "all_subsets", "not both"},
		{"heart", `"all_subsets": true`, "predictors", "Choose at most 12"},
		{"finpines", `"model": "cox", "all_subsets": true`, "all_subsets", "Compare kernels"},
		{"finpines", `"model": "cox", "candidate": ["x", "none"]`, "candidate", "has no predictors"},
		{"pima532", `"candidate": ["glu", "gluu"]`, "candidate", "no column \"gluu\""},
		{"pima532", `"candidate": ["glu", " "]`, "candidate", "write none"},
		{"pima532", `"candidate": ["glu", "glu; model=tobit"]`, "candidate", "no model “tobit”"},
		{"pima532", `"candidate": ["glu", "glu; prior-sd=wide"]`, "candidate", "must be a number"},
		{"pima532", `"candidate": ["glu", "glu; prior-sd=-1"]`, "candidate", "above 0"},
		{"pima532", `"candidate": ["glu", "glu; seed=2"]`, "candidate", "can set model"},
		{"pima532", `"candidate": ["glu", "glu; response=age"]`, "candidate", "different responses"},
		{"pima532", `"candidate": ["glu", "glu; where=npreg=1"]`, "candidate", "different rows"},
		{"finpines", `"candidate": ["none", "window=0,1,0,1"]`, "candidate", "different windows"},
		{"heart", `"candidate": ["model=linear", "model=logit"]`, "candidate", "A density changes with the unit"},
		{"warpbreaks", `"response": "tension", "model": "probit", "candidate": ["positive=L", "positive=H"]`, "candidate", "different responses"},
		{"pima532", `"model": "logit", "response": "absent", "candidate": ["glu", "bmi"]`, "response", "no column"},
	} {
		_, err := Check(Table(t, c.data), Parse(t, "{"+c.asked+"}"))
		if err == nil || fault.From(err).Field != c.field || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s: got %#v, want %q on %s", c.asked, err, c.says, c.field)
		}
	}
}

func TestAComparisonCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := Run(ctx, Table(t, "pima532"), Parse(t, `{"all_subsets": true}`), event.Watcher{Emit: func(event.Event) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAColumnNamedNoneIsNotTakenForTheIntercept(t *testing.T) {
	table := Table(t, Lines("none,b,y", 20, func(i int) []any { return []any{i * i % 7, i % 3, i % 2} }))
	for _, asked := range []string{`{"candidate": ["1", "b"]}`, `{"all_subsets": true}`} {
		if _, err := Check(table, Parse(t, asked)); err == nil || !strings.Contains(err.Error(), "Rename it") {
			t.Errorf("%s gave %v", asked, err)
		}
	}
}

func TestARivalWhoseKernelSearchWasCutIsNotRuledOut(t *testing.T) {
	at := func(evidence float64, cut bool) *candidate {
		one := &candidate{label: fmt.Sprint(evidence)}
		one.Lower, one.Upper, one.Status, one.searchCut = evidence, evidence+0.1, "tight", cut
		return one
	}
	if !standingOf([]*candidate{at(-10, true), at(-20, false)}, 0).Decided || standingOf([]*candidate{at(-10, false), at(-20, true)}, 0).Decided {
		t.Error("only a cut search of the rival should leave the comparison open")
	}
}
