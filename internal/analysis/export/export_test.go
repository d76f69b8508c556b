package export

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"html"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"sandwich/datasets"
	"sandwich/internal/analysis"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
)

// awkwardNames has columns that a spreadsheet would take for formulas, and a browser for markup.
func awkwardNames() string {
	text := "=SUM(A1),@b,<i>größe</i>,y\n"
	for i := range 60 {
		text += fmt.Sprintf("%d,%d,%d,%v\n", i, i*7%11, i*5%13, (i+i*i%17*2)%70 > 35)
	}
	return text
}

// exported runs an analysis and returns its files by name.
func exported(t *testing.T, kind settings.Kind, data, asked string) map[string]string {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	table, err := datasets.Read(strings.NewReader(data), "data.csv", datasets.Options{})
	must(err)
	parsed, err := settings.Parse([]byte(asked))
	must(err)
	run := Run{Name: "<b>Trial</b>", Kind: kind, Data: "data.csv", Command: settings.CommandLine(kind, "data.csv", parsed)}
	result, err := analysis.Run(t.Context(), kind, table, parsed, func(e event.Event) {
		encoded, _ := json.Marshal(e)
		run.Events = append(run.Events, encoded)
	})
	must(err)
	run.Result, err = json.Marshal(result)
	must(err)
	files, err := Files(run)
	must(err)
	contents := map[string]string{}
	for _, file := range files {
		var content bytes.Buffer
		must(file.Write(&content))
		if contents[file.Name] = content.String(); strings.HasSuffix(file.Name, ".json") && !json.Valid(content.Bytes()) {
			t.Errorf("%s is not JSON", file.Name)
		}
	}
	checkReport(t, contents["report.html"])
	return contents
}

var (
	needsMore  = regexp.MustCompile(`<script|<link|href="[^d]|url\(|src="[^d]|https?:`)
	wentWrong  = regexp.MustCompile(`NaN|Inf\b|ZgotmplZ|<i>|<b>`)
	imageBytes = regexp.MustCompile(`base64,[^"]*`)
)

func checkReport(t *testing.T, report string) {
	t.Helper()
	report = imageBytes.ReplaceAllString(report, "")
	if found := needsMore.FindString(report) + wentWrong.FindString(report); found != "" {
		t.Errorf("the report holds %q", found)
	}
	if !strings.Contains(report, "&lt;b&gt;Trial") || !strings.Contains(report, "<code>sandwich ") {
		t.Error("the report lacks its name or its command")
	}
}

// columnOf returns the cells under a heading of a CSV file.
func columnOf(t *testing.T, file, heading string) []string {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(file, "\uFEFF"))).ReadAll()
	if err != nil || len(records) < 2 || !slices.Contains(records[0], heading) {
		t.Fatalf("no column %s (%v) in %.200s", heading, err, file)
	}
	var cells []string
	for _, record := range records[1:] {
		cells = append(cells, record[slices.Index(records[0], heading)])
	}
	return cells
}

func numberIn(t *testing.T, cell string) float64 {
	t.Helper()
	value, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func TestANameStaysTextInASpreadsheet(t *testing.T) {
	fit := exported(t, settings.Fit, awkwardNames(), `{"model": "probit"}`)
	comparison := exported(t, settings.Compare, awkwardNames(), `{"model": "probit", "all_subsets": true}`)
	for _, cells := range [][]string{
		columnOf(t, fit["coefficients.csv"], "name"), columnOf(t, comparison["inclusion.csv"], "predictor"),
		columnOf(t, comparison["results.csv"], "label"), columnOf(t, comparison["results.csv"], "predictors"),
	} {
		if !slices.Contains(cells, "'=SUM(A1)") || !slices.Contains(cells, "'@b") || !slices.Contains(cells, "<i>größe</i>") {
			t.Errorf("the names are %q", cells)
		}
	}
	formula := regexp.MustCompile(`(?m)(^|,)"?[=@][^\n]*`)
	for _, file := range []string{fit["maps.csv"], comparison["sensitivity.csv"]} {
		if cell := formula.FindString(file); cell != "" || !strings.Contains(file, "'=SUM(A1)") {
			t.Errorf("a cell starts %q", cell)
		}
	}
	if !strings.HasPrefix(fit["coefficients.csv"], "\uFEFF") || strings.HasPrefix(fit["curves.csv"], "\uFEFF") {
		t.Error("a byte-order mark belongs on just the files that are not ASCII")
	}
	if !strings.Contains(comparison["inclusion.json"], `"predictor":"=SUM(A1)"`) {
		t.Errorf("JSON should keep the name as it is: %s", comparison["inclusion.json"])
	}
}

func TestTheFilesCarryTheResultsDigits(t *testing.T) {
	files := exported(t, settings.Fit, awkwardNames(), `{"model": "logit", "baselines": "laplace"}`)
	var result fit.Result
	if err := json.Unmarshal([]byte(files["results.json"]), &result); err != nil {
		t.Fatal(err)
	}
	if lower := numberIn(t, columnOf(t, files["results.csv"], "lower")[0]); lower != float64(result.Evidence.Lower) {
		t.Errorf("the lower end is %v in CSV and %v in JSON", lower, result.Evidence.Lower)
	}
	steps, elbos := columnOf(t, files["curves.csv"], "step"), columnOf(t, files["curves.csv"], "elbo")
	if !slices.IsSortedFunc(steps, func(a, b string) int { return int(numberIn(t, a) - numberIn(t, b)) }) {
		t.Errorf("the steps are out of order: %v", steps)
	}
	if last := numberIn(t, elbos[len(elbos)-1]); math.Abs(last-float64(result.Evidence.Estimate)) > 0.2 {
		t.Errorf("the curve ends at %v, far from %v", last, result.Evidence.Estimate)
	}
	if got := columnOf(t, files["methods.csv"], "method"); !slices.Equal(got, []string{"bbvi", "chivi", "laplace"}) {
		t.Errorf("the methods are %v", got)
	}
	if !strings.Contains(files["report.html"], result.Sentence) {
		t.Error("the report lacks the answer")
	}
}

func TestAMapPutsTheClusterWhereItIs(t *testing.T) {
	data := "x,y\n"
	for i := range 60 {
		data += fmt.Sprintf("%v,%v\n", 6.1+float64(i%8)/5, 0.1+float64(i/8)/10)
	}
	files := exported(t, settings.Fit, data, `{"model": "cox", "window": [0,8,0,3], "grid": "4x3", "length_scale": 1, "signal_sd": 1}`)
	means := columnOf(t, files["maps.csv"], "log_intensity_mean")
	peak := slices.Index(means, slices.MaxFunc(means, func(a, b string) int { return int(1000 * (numberIn(t, a) - numberIn(t, b))) }))
	x, y := columnOf(t, files["maps.csv"], "x")[peak], columnOf(t, files["maps.csv"], "y")[peak]
	if len(means) != 2*12 || x != "7" || y != "0.5" {
		t.Errorf("of %d cells the peak is at (%s, %s), want (7, 0.5)", len(means), x, y)
	}
	if pictures := strings.Count(files["report.html"], "<image "); pictures != 4 {
		t.Errorf("the report has %d maps, want a mean and an sd for each of two methods", pictures)
	}
	// The window is 8 by 3, and 400 pixels wide.
	for _, axis := range []string{`translate(300 168)" text-anchor="middle">6<`, `y="50" dy="4" text-anchor="end">2<`} {
		if count := strings.Count(files["report.html"], axis); count != 4 {
			t.Errorf("%d of the 4 maps have the tick %s", count, axis)
		}
	}
}

func TestWhatIsNotKnownIsAnEmptyCell(t *testing.T) {
	fit := exported(t, settings.Fit, awkwardNames(), `{"model": "probit", "prior_sd": 50, "preset": "paper", "iterations": 2}`)
	if upper := columnOf(t, fit["results.csv"], "upper"); upper[0] != "" {
		t.Errorf("an unreliable run's upper end is %q", upper[0])
	}
	comparison := exported(t, settings.Compare, awkwardNames(), `{"model": "probit", "candidate": ["y", "@b", "none"]}`)
	if status, lower := columnOf(t, comparison["results.csv"], "status"), columnOf(t, comparison["results.csv"], "lower"); status[2] != "failed" || lower[2] != "" {
		t.Errorf("the statuses are %q, and the lower ends %q", status, lower)
	}
}

func TestCrossValidationIsExported(t *testing.T) {
	files := exported(t, settings.Crossval, awkwardNames(), `{"model": "probit", "folds": 3}`)
	if rate := numberIn(t, columnOf(t, files["results.csv"], "error")[0]); !(rate > 0 && rate < 1) || !strings.Contains(files["report.html"], "3 folds") {
		t.Errorf("the error rate is %v", rate)
	}
}

func TestTheFindingsAreInTheFilesAndTheReport(t *testing.T) {
	data := "=dose,<i>ward</i>,fits\n"
	for i := range 90 {
		data += fmt.Sprintf("%d,%c,%d\n", i%10, 'a'+i%3, (2+i%10)*(i*i%7)*(1+i%3))
	}
	files := exported(t, settings.Fit, data, `{"model": "poisson", "response": "fits"}`)
	var result fit.Result
	if err := json.Unmarshal([]byte(files["results.json"]), &result); err != nil {
		t.Fatal(err)
	}
	slope := result.Effects[1]
	if ratio := numberIn(t, columnOf(t, files["effects.csv"], "ratio")[1]); math.Abs(math.Log(ratio)-slope.Mean) > 1e-9 {
		t.Errorf("the rate ratio is %v for an effect of %v", ratio, slope.Mean)
	}
	draws, total := columnOf(t, files["draws.csv"], "'"+slope.Name), 0.0
	for _, cell := range draws {
		total += numberIn(t, cell)
	}
	if mean := total / float64(len(draws)); math.Abs(mean-slope.Mean) > 0.15*slope.SD || columnOf(t, files["draws.csv"], ".draw")[2] != "3" {
		t.Errorf("%d draws have a mean of %v, and the effect is %v ± %v", len(draws), mean, slope.Mean, slope.SD)
	}
	if !slices.Contains(columnOf(t, files["checks.csv"], "passed"), "false") || !slices.Contains(columnOf(t, files["plots.csv"], "level"), "c") {
		t.Error("the files lack the failed check, or the plot of the category")
	}
	if scale := columnOf(t, files["coefficients.csv"], "scale")[0]; scale != result.Scale || scale == "" {
		t.Errorf("the coefficients' scale is %q", scale)
	}
	report := html.UnescapeString(files["report.html"])
	wanted := []string{`doubtful">Tight, but the model fits badly`, "Rate ratio", result.Sentences[0], result.Null.Sentence, result.Paragraph, result.Scale, result.Replicates.Title}
	for _, plot := range result.Plots {
		wanted = append(wanted, "<figcaption>"+plot.Title)
	}
	for _, part := range wanted {
		if !strings.Contains(report, part) {
			t.Errorf("the report lacks %q", part)
		}
	}
}
