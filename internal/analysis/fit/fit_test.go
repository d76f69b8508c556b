package fit_test

import (
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	. "sandwich/internal/dev/analysistest"

	"encoding/json"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"sandwich/internal/text/fault"
	"sandwich/models"
)

// Friel and Wyse (2012) give about −257.23 for this model.
func TestAPublishedEvidence(t *testing.T) {
	result := TightFit(t, "pima532", `{"model": "logit", "response": "type", "prior_sd": 10, "predictors": "npreg,glu,bmi,ped"}`)
	MustContain(t, result.Evidence, -257.23)
	if want := "The log evidence is between −257.2"; !strings.HasPrefix(result.Sentence, want) {
		t.Errorf("the sentence is %q", result.Sentence)
	}
}

func TestThePaperPresetHoldsOnPimaAndFailsOnSonar(t *testing.T) {
	const paper = `{"model": "probit", "preset": "paper"}`
	pima, _ := FitWatched(t, "pima", paper)
	MustContain(t, pima.Evidence, float64(TightFit(t, "pima", `{"model": "probit"}`).Evidence.Estimate))
	if pima.Evidence.Status != "loose" || pima.Remedies[0].Label != "Keep tightening" {
		t.Fatalf("Pima: %+v, %+v", pima.Evidence, pima.Remedies)
	}
	remedy, _ := json.Marshal(pima.Remedies[0].Settings)
	if tightened := TightFit(t, "pima", string(remedy)); tightened.Plain.Lower != pima.Evidence.Lower {
		t.Errorf("tightening lost the plain bounds: %+v", tightened.Plain)
	}

	sonar, _ := FitWatched(t, "sonar", paper)
	truth := TightFit(t, "sonar", `{"model": "probit"}`).Evidence
	if sonar.Evidence.Status != "unreliable" || sonar.Evidence.Upper.Finite() || sonar.Methods["chivi"].CUBO > truth.Lower {
		t.Errorf("Sonar: %+v, with a CUBO of %v against %+v", sonar.Evidence, sonar.Methods["chivi"].CUBO, truth)
	}
	MustSay(t, []string{sonar.Evidence.Reason}, "a few draws carry nearly all the weight")
	if len(pima.Sentences) == 0 || len(sonar.Sentences) > 0 || strings.Contains(sonar.Paragraph, "95% interval") {
		t.Errorf("only sound draws may put effects in words, but Pima says %q and Sonar %q", pima.Sentences, sonar.Paragraph)
	}
}

func TestACheckThatCensoringRulesOutDoesNotPass(t *testing.T) {
	for response, want := range map[string]bool{"time": true, "Surv(time, status)": false} {
		result := TightFit(t, "lung", `{"model": "weibull", "formula": "`+response+` ~ age"}`)
		if got := slices.ContainsFunc(result.Checks, func(c models.Check) bool { return c.Name == "spread" }); got != want {
			t.Errorf("%s has the checks %+v", response, result.Checks)
		}
	}
}

func TestDivergenceIsExplained(t *testing.T) {
	result, _ := FitWatched(t, "heart", `{"preset": "paper", "gradient": "reparam"}`)
	MustSay(t, []string{result.Evidence.Reason}, "CHIVI diverged")
	MustSay(t, result.Warnings, "reparameterisation gradient")
}

func TestEachInferenceSettingWorksAlone(t *testing.T) {
	usual := TightFit(t, "regression", `{"model": "linear", "response": "y"}`)
	for _, setting := range []string{`"family": "meanfield"`, `"start": "prior"`, `"gradient": "score"`, `"gradient": "reparam"`, `"batch_size": 16`, `"iterations": 2`, `"order": 1.01`, `"order": 30`} {
		result := TightFit(t, "regression", `{"model": "linear", "response": "y", `+setting+`}`)
		MustContain(t, result.Evidence, float64(*usual.Exact))
		if result.Methods["chivi"].CUBO == usual.Methods["chivi"].CUBO {
			t.Errorf("%s changed nothing", setting)
		}
		if strings.Contains(setting, "order") {
			MustSay(t, result.Notes, "n = 2")
		}
	}
}

func TestTheSpectrumRisesThroughTheKnownEvidence(t *testing.T) {
	result := TightFit(t, "regression", `{"model": "linear", "response": "y", "tighten": false}`)
	spectrum := result.Diagnostics.Spectrum
	if first, last := spectrum[0], spectrum[len(spectrum)-1]; first.Order != 0 || last.Order != 4 || first.CUBO > *result.Exact || last.CUBO < *result.Exact {
		t.Errorf("from %+v to %+v, around %v", first, last, *result.Exact)
	}
	counted := result.Diagnostics.Histogram.Below
	for _, count := range result.Diagnostics.Histogram.Counts {
		counted += count
	}
	if counted != result.Diagnostics.Draws {
		t.Errorf("the histogram holds %d of %d draws", counted, result.Diagnostics.Draws)
	}
}

func TestBaselinesAreMeasuredAgainstHMC(t *testing.T) {
	result := TightFit(t, "crabs", `{"model": "logit", "response": "sex", "predictors": "RW,CL", "prior_sd": 10, "baselines": "laplace,ep,hmc"}`)
	methods := result.Methods
	if *methods["hmc"].RHat > 1.02 || *methods["ep"].MeanError > *methods["laplace"].MeanError/3 || *methods["chivi"].SDError > 0.1 {
		t.Errorf("R̂ %v; errors: EP %v, Laplace %v, CHIVI's sd %v", *methods["hmc"].RHat, *methods["ep"].MeanError, *methods["laplace"].MeanError, *methods["chivi"].SDError)
	}
	linear := TightFit(t, "regression", `{"model": "linear", "response": "y", "baselines": ["ep"]}`)
	MustSay(t, linear.Notes, "EP does not apply")
}

func TestEventsTellTheWholeRun(t *testing.T) {
	result, events := FitWatched(t, "finpines", `{"model": "cox", "grid": "12x10", "length_scale": 1.5, "signal_sd": 1, "tolerance": 0.1}`)
	var stages []string
	step := -1
	for _, bounds := range DataOf[fit.Bounds](events, "bounds") {
		for _, point := range bounds.Points {
			if stages = append(stages, point.Stage); point.Step <= step {
				t.Fatalf("step %d follows %d", point.Step, step)
			}
			step = point.Step
		}
	}
	if stages = slices.Compact(stages); events[0].Type != "setup" || !reflect.DeepEqual(stages, []string{"start", "fit", "measure", "tighten"}) {
		t.Errorf("the first event is %s, and the stages %v", events[0].Type, stages)
	}
	maps := DataOf[fit.Posterior](events, "heatmap")
	last := maps[len(maps)-1]
	MustBeNear(t, "the first map's sd, which is the prior's", maps[0].SD[17], 1, 1e-4)
	MustBeNear(t, "the last map's sd", last.SD[17], float64(result.Methods[last.Method].SD[17]), 1e-4)
}

func TestALongFitIsThinned(t *testing.T) {
	_, events := FitWatched(t, "x,y\n1,0\n2,1\n4,0\n", `{"model": "probit", "iterations": 20000, "tighten": false}`)
	points := 0
	for _, bounds := range DataOf[fit.Bounds](events, "bounds") {
		points += len(bounds.Points)
	}
	if frames := len(DataOf[fit.Posterior](events, "coefficients")); points < 1000 || points > 2000 || frames > 100 {
		t.Errorf("%d points and %d frames", points, frames)
	}
}

func TestTheSameSeedGivesTheSameResultOnAnyCores(t *testing.T) {
	const asked = `{"model": "gp", "baselines": "ep,hmc", "seed": 4, "signal_sd": 2}`
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone, err := fit.Run(t.Context(), Table(t, "moons"), Parse(t, asked), event.Watcher{})
	if err != nil {
		t.Fatal(err)
	}
	runtime.GOMAXPROCS(3)
	watched, _ := FitWatched(t, "moons", asked)
	alone.Seconds, watched.Seconds = 0, 0
	first, _ := json.Marshal(alone)
	second, _ := json.Marshal(watched)
	if string(first) != string(second) {
		t.Errorf("one core gave %+v, and three %+v", alone.Evidence, watched.Evidence)
	}
}

func TestTheKernelSearchWidensAndSaysWhereItStops(t *testing.T) {
	// Stripes much finer than the first grid's shortest length.
	stripes := Lines("x,y", 160, func(i int) []any { return []any{float64(i) / 7, i / 8 % 2} })
	result, events := FitWatched(t, stripes, `{"model": "gp", "signal_sd": 2, "predictors": "x"}`)
	searches := DataOf[fit.Search](events, "search")
	last := searches[len(searches)-1]
	best := slices.Index(last.Lengths, last.BestLength)
	if !last.Done || last.BestLength > 0.2 || best == 0 || !(last.Evidence[0][best] > max(last.Evidence[0][best-1], last.Evidence[0][best+1])) {
		t.Errorf("the search ended at %+v", last)
	}
	MustBeNear(t, "the search's evidence", last.Evidence[0][best], float64(result.Evidence.Estimate), 1)
	MustSay(t, result.Notes, "conditional")

	even := Lines("x,y", 100, func(i int) []any { return []any{i % 10, i / 10} })
	result, _ = FitWatched(t, even, `{"model": "cox", "grid": "5x5", "window": [-0.5, 9.5, -0.5, 9.5]}`)
	MustSay(t, result.Warnings, "The best signal sd is the smallest that the search may try")
}

func TestTheProbabilityMapFollowsTheData(t *testing.T) {
	result, events := FitWatched(t, "pima", `{"model": "logit", "map": "glucose,age"}`)
	layout, maps := events[0].Data.(fit.Setup).Map, DataOf[fit.Posterior](events, "heatmap")
	last := maps[len(maps)-1]
	row := last.Mean[20*layout.X.Cells:][:layout.X.Cells]
	if layout.X.Label != "glucose" || layout.X.Max < 199 || !slices.IsSorted(row) || row[0] > 0.05 || row[len(row)-1] < 0.8 {
		t.Errorf("along %+v the probability is %v", layout.X, row)
	}
	redrawn, err := fit.Redraw(t.Context(), Table(t, "pima"), result.Settings)
	if err != nil || !reflect.DeepEqual(redrawn.Heatmaps[1].Mean, last.Mean) {
		t.Errorf("redrawing gave another map (%v)", err)
	}
}

func TestOnlyOverdispersedCountsAreWarnedOf(t *testing.T) {
	MustSay(t, TightFit(t, "warpbreaks", `{"model": "poisson", "response": "breaks"}`).Warnings, "overdispersion")
	result := TightFit(t, "insurance", `{"model": "poisson", "response": "Claims", "exposure": "Holders", "predictors": "Group,Age"}`)
	total := fit.Number(0)
	for i, observed := range result.Fitted.Observed {
		total += result.Fitted.Expected[i] - observed
	}
	if len(result.Warnings) > 0 || math.Abs(float64(total)) > 20 {
		t.Errorf("warnings %q; the fitted counts are off by %v in all", result.Warnings, total)
	}
}

func TestBadSettingsSitByTheirField(t *testing.T) {
	table := Table(t, "pima")
	for object, field := range map[string]string{
		`{"order": 1}`: "order", `{"order": 0}`: "order", `{"order": "two"}`: "order", `{"ordr": 2}`: "ordr",
		`{"prior_sd": 0}`: "prior_sd", `{"tolerance": 0}`: "tolerance", `{"max_time": "soon"}`: "max_time", `{"max_time": -1}`: "max_time",
		`{"preset": "fast"}`: "preset", `{"family": "x"}`: "family", `{"start": "x"}`: "start", `{"gradient": "x"}`: "gradient",
		`{"baselines": "ep,nuts"}`: "baselines", `{"iterations": 0}`: "iterations", `{"batch_size": 1.5}`: "batch_size",
		`{"grid": "5xfive"}`: "grid", `{"grid": [2.5, 3]}`: "grid", `{"map": "age,age"}`: "map", `{"response": ["a"]}`: "response",
		`{"model": "gp", "length_scale": 0}`: "length_scale", `{"model": "gp", "signal_sd": -1}`: "signal_sd",
	} {
		asked, err := settings.Parse([]byte(object))
		if err == nil {
			_, err = fit.Check(table, asked)
		}
		if err == nil || fault.From(err).Field != field {
			t.Errorf("%s gave %v, want an error beside %s", object, err, field)
		}
	}
}
