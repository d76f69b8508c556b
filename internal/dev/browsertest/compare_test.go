package browsertest

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/chromedp/chromedp"

	"sandwich/datasets"
	"sandwich/internal/dev/client"
)

const reportLink = `[data-file="report.html"]`

func TestFromUploadToADownloadedReport(t *testing.T) {
	t.Parallel()
	sample, _ := datasets.FindSample("pima532")
	tab := Open(t)
	tab.Upload("women.csv", bytes.Replace(sample.Bytes(), []byte("glu"), []byte("=<i>glu</i>"), 1))
	tab.Click(`#dataset-actions [href^="/compare"]`)
	tab.WaitText("#start", "Compare 128 models")
	chooseModel(tab, "logit")
	tab.Click("[name=predictors][value=skin]")
	tab.Click("[name=predictors][value=bp]")
	tab.Click(".advanced summary")
	tab.Set("[name=prior]", "indicators")
	tab.Set("[name=prior_sd]", "10")
	tab.WaitText("#start", "Compare 32 models")
	tab.Click("#start")

	const answer = "times as probable under “npreg + =<i>glu</i> + bmi + ped” as under"
	tab.WaitText("#answer", answer)
	tab.WaitText("#status", "Positive evidence")
	tab.WaitText("#grades [aria-current]", "Positive")
	tab.WaitText("#term-table tbody tr", "=<i>glu</i>")
	tab.WaitText("#term-table tbody tr:last-child", "evidence against")
	tab.WaitFor("#sensitivity canvas")
	factor, _ := strconv.ParseFloat(strings.TrimLeftFunc(tab.Text("#factor"), func(r rune) bool { return !unicode.IsDigit(r) }), 64)
	if math.Log(factor) < 2.5 || math.Log(factor) > 2.8 || tab.Count("main i") > 0 {
		t.Errorf("the Bayes factor is %v, and %d names became markup", factor, tab.Count("main i"))
	}
	checkRankingIsAsIfDrawnAfresh(tab)
	if _, svg := tab.Download(`[aria-label="Save The ranking as SVG"]`); !bytes.Contains(svg, []byte("=&lt;i&gt;glu")) {
		t.Errorf("the ranking's SVG lacks the best model: %.300s", svg)
	}
	if _, table := tab.Download(`[data-file="results.csv"]`); bytes.Count(table, []byte("\n")) != 1+32 {
		t.Errorf("the CSV file is:\n%s", table)
	}

	name, report := tab.Download(reportLink)
	path := filepath.Join(t.TempDir(), "report.html")
	if err := os.WriteFile(path, report, 0o600); err != nil || !strings.HasSuffix(name, " report.html") {
		t.Fatalf("the report is called %q (%v)", name, err)
	}
	tab.Do(chromedp.Navigate("file://" + path))
	tab.WaitText(".answer", answer)
	tab.WaitText("code", "sandwich compare women.csv")
	tab.WaitFor("svg.plot")
	if fetched := Eval[int](tab, `performance.getEntriesByType("resource").length`); fetched > 0 {
		t.Errorf("the report fetched %d more files", fetched)
	}
}

// A chart that has been through many frames must keep nothing of them.
func checkRankingIsAsIfDrawnAfresh(tab *Tab) {
	const picture = `document.querySelector("#ranking canvas")?.toDataURL()`
	tab.WaitFor(reportLink)
	tab.Point("#ranking", 0, 0)
	tab.settle()
	live := Eval[string](tab, picture)
	tab.Go(tab.Path())
	tab.Wait(picture + " === " + Quote(live))
}

func TestCandidatesAreEditedAndRunAgain(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Tolerate("status of 400")
	tab.Go("/compare?dataset=sample:pima532")
	tab.Click("[name=comparing][value=mixed]")
	const second = `[aria-label="Candidate 2"] `
	tab.Set(second+"[name=model]", "probit")
	tab.Click(second + "[name=term][value=age]")
	tab.Set(second+"[name=prior_sd]", "wide")
	tab.Click("#start")
	tab.WaitText("[data-field=candidate] .field-error", "must be a number")
	tab.Set(second+"[name=prior_sd]", "0,5")
	tab.Click("#start")
	tab.WaitText("#answer", "npreg + glu + bp + skin + bmi + ped (probit, prior sd 0.5)")
	tab.WaitText("#model-table", "intercept only")
	command := tab.Text("#command code")

	tab.Click("#again")
	tab.WaitText("#start", "Compare 3 models")
	tab.Click("#start")
	tab.WaitFor(reportLink)
	if again := tab.Text("#command code"); !strings.Contains(again, "npreg,glu,bp,skin,bmi,ped; model=probit; prior-sd=0.5") || strings.Count(again, "--candidate") != 3 {
		t.Errorf("it ran as\n%s\nand again as\n%s", command, again)
	}
}

func TestKernelsAreComparedOnPointsUploadedToTheForm(t *testing.T) {
	t.Parallel()
	sample, _ := datasets.FindSample("finpines")
	path := filepath.Join(t.TempDir(), "pines.csv")
	if err := os.WriteFile(path, sample.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	tab := Open(t)
	tab.Go("/compare")
	tab.WaitFor("#start")
	tab.Do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{path}))
	tab.WaitText("#facts", "126 rows")
	chooseModel(tab, "cox")
	tab.Click(".advanced summary")
	for name, value := range map[string]string{"grid": "6x6", "length_scale": "2", "signal_sd": "1"} {
		tab.Set(".advanced [name="+name+"]", value)
	}
	tab.WaitText("#start", "Compare 5 models")
	tab.Click("#start")
	tab.WaitText("#model-table", "constant intensity")
	tab.WaitText("#model-table", "matern52 kernel")
	if _, picture := tab.Download(`[aria-label="Save The ranking as PNG"]`); !bytes.HasPrefix(picture, []byte("\x89PNG")) {
		t.Error("the ranking was not saved as a PNG file")
	}
}

func TestTheFormSaysWhenThereAreTooManySubsets(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Go("/compare?dataset=sample:heart")
	tab.Click("[name=comparing][value=all_terms]")
	tab.WaitText("#question-note", "too many")
	tab.Click("[name=predictors][value=V1]")
	tab.WaitText("#start", "Compare 4,096 models")
	tab.Click("#start")

	tab.WaitText("#ranking", "of 4,096 models")
	tab.WaitText("#reason", "Rough bounds")
	tab.Click("#cancel")
	tab.WaitText("#caveat", "not an answer")
}

func TestRunsArePickedFromTheListAndRanked(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Tolerate("status of 400")
	api := client.New(tab.URL)
	var boxes []string
	for _, settings := range []string{`"predictors":"glu"`, `"predictors":"glu,bmi"`, `"predictors":"glu","where":"npreg=1"`} {
		id, err := api.Start("sample:pima532", `"model":"logit",`+settings)
		if err == nil {
			_, err = api.Await(t.Context(), id)
		}
		if err != nil {
			t.Fatal(err)
		}
		boxes = append(boxes, `input[value="`+id+`"]`)
	}
	tab.Go("/compare?dataset=sample:pima532")
	tab.Click(boxes[0])
	tab.Click(boxes[2])
	tab.Click("#rank")
	tab.WaitText("#past .form-error", "different rows")

	tab.Go("/runs")
	tab.Click(boxes[0])
	tab.WaitFor("#overlay-chart canvas")
	tab.Click(boxes[1])
	tab.Click("#rank")
	tab.WaitText("#answer", "as probable under “glu + bmi” as under “glu”")
	tab.WaitDone()
	tab.Go("/runs")
	tab.WaitText(".row-answer", "+ bmi, by a Bayes factor of")
}

func TestTheComparisonPagesAreAccessible(t *testing.T) {
	t.Parallel()
	SkipWithoutAxe(t)
	tab := Open(t)
	tab.Go("/compare?dataset=sample:insurance")
	tab.Click("[name=comparing][value=mixed]")
	tab.Audit()
	tab.Click("[name=comparing][value=all_terms]")
	tab.Click("#start")
	tab.WaitFor(reportLink)
	tab.Audit()
}

func TestEachQuestionTakesOneClick(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Upload("toothgrowth.csv", sampleBytes(t, "toothgrowth"))
	expectValue(tab, "[name=response]", "len")
	form := tab.Path()
	tab.Click(".question[value=all_terms]:enabled")
	tab.WaitText("#term-table", "supp")
	tab.WaitText("#term-table tbody tr:last-child", "Yes")
	tab.WaitText("#paragraph", "Inclusion Bayes factors")
	tab.Wait(query("#term-table") + ".getBoundingClientRect().bottom < 720")
	tab.Click("#model-prior button")
	tab.WaitText("#model-prior", "over the models: beta-binomial")

	tab.Go(form)
	tab.Click(".question[value=all_models]:enabled")
	tab.WaitText("#model-table", "Lognormal")
}

func TestASlimLeadIsCalledInconclusive(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.ShowRun("sample:pima532", Settings{"kind": "compare", "candidate": []string{"prior-sd=10", "prior-sd=11"}, "sensitivity": false})
	tab.WaitText("#answer", "Inconclusive")
	tab.WaitText("#status", "Inconclusive")
	tab.WaitText("#grades [aria-current]", "Inconclusive")
}

func TestSetsOfTermsBecomeFormulas(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Upload("clinic.csv", clinicTable())
	tab.Set(formulaBox, "months ~ age * arm")
	tab.Click(`#dataset-actions [href^="/compare"]`)
	tab.Click("[name=comparing][value=sets]")
	tab.Click(`[aria-label="Candidate 2"] [name=term][value=age]`)
	tab.Click("#start")
	tab.WaitText("#command", "formula=months ~ arm")
	tab.Click("#again")
	expectValue(tab, `[aria-label="Candidate 2"] [name=formula]`, "months ~ arm")
}
