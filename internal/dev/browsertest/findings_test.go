package browsertest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// fitTable uploads rows under a heading, and shows a fit of them on a laptop's screen.
func fitTable(tab *Tab, heading string, rows int, row func(i int, random *rand.Rand) string, settings Settings) {
	tab.t.Helper()
	lines, random := []string{heading}, rand.New(rand.NewPCG(1, 2))
	for i := range rows {
		lines = append(lines, row(i, random))
	}
	tab.Resize(1280, 720)
	tab.Upload("table.csv", []byte(strings.Join(lines, "\n")))
	tab.WaitFor("#start")
	tab.ShowRun(strings.TrimPrefix(tab.Path(), "/datasets/"), settings)
}

// effectCell is a selector for the estimate in a row of the effects, counted from 1.
func effectCell(row int) string {
	return fmt.Sprintf("#effects tbody tr:nth-child(%d) td", row)
}

func TestTheFirstScreenGivesASlopeInTheFilesUnits(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	fitTable(tab, "days,reaction", 200, func(i int, random *rand.Rand) string {
		return fmt.Sprint(i%10, ",", 250+10*float64(i%10)+5*random.NormFloat64())
	}, Settings{"model": "linear", "response": "reaction"})
	tab.WaitText("#answer", "days")
	if slope := tab.Number(effectCell(2)); math.Abs(slope-10) > 0.4 {
		t.Errorf("the page gives a slope of %v, want about 10", slope)
	}
	tab.WaitText("#evidence", storedResult(tab).Get("null.sentence").Str)
	for _, part := range []string{"#evidence", effectCell(2), "#questions", "#sandwich canvas"} {
		tab.Wait(endsOnScreen(part))
	}
	tab.Wait(painted("#effect-plots") + " && " + painted("#fit-checks"))
	tab.WaitText("#paragraph", "200 rows")
	tab.WaitText("#coefficients .chart-words", "in sds of the response")
	expectRepaint(tab, "#effect-plots", func() { tab.Click("[name=with-data]") })
	if _, draws := tab.Download(`[data-file="draws.csv"]`); !strings.Contains(string(draws), "days,") || strings.Count(string(draws), "\n") < 100 {
		t.Errorf("the posterior draws are:\n%.300s", draws)
	}
}

func TestAnOddsRatioTurnsOverWithItsBaseline(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	// The odds are 3 to 1 in first class and 1 to 3 in third.
	fitTable(tab, "class,saved", 400, func(i int, _ *rand.Rand) string {
		return fmt.Sprint([]string{"first", "third"}[i%2], ",", (i/2%4 == 0) == (i%2 == 1))
	}, Settings{"model": "logit", "response": "saved"})
	tab.WaitText("#effects thead", "Odds ratio")
	tab.WaitText("#effects tbody", "against first")
	if ratio := tab.Number(effectCell(1)); math.Abs(9*ratio-1) > 0.15 {
		t.Errorf("the odds ratio is %v, want about 1/9", ratio)
	}
	tab.Set("#effects [name=baseline]", "third")
	tab.WaitText("#effects tbody", "against third")
	if ratio := tab.Number(effectCell(1)); math.Abs(ratio/9-1) > 0.15 {
		t.Errorf("against third class the odds ratio is %v, want about 9", ratio)
	}
	tab.Click("#effects [value=log]")
	if effect := tab.Number(effectCell(2)); math.Abs(effect-math.Log(9)) > 0.15 {
		t.Errorf("the log odds ratio is %v, want about log 9", effect)
	}
	tab.Click("#questions button")
	tab.Wait(`location.pathname.startsWith("/compare/")`)
	tab.WaitText("#verdict[data-state=done] #answer", "class")
}

func TestATightIntervalOnABadModelIsNotGreen(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	fitTable(tab, "dose,fits", 150, func(i int, random *rand.Rand) string {
		return fmt.Sprint(i%7, ",", int(20*random.ExpFloat64()))
	}, Settings{"model": "poisson", "response": "fits"})
	tab.WaitText("#status [data-status=tight]:not(.good)", "fits badly")
	tab.WaitText("#fit-checks [data-check=spread]", "Fails")
	tab.Wait(endsOnScreen("#warnings button"))
	tab.Click("#warnings button")
	tab.Wait(`location.pathname.startsWith("/compare/")`)
	tab.WaitDone()
	if best := storedResult(tab).Get("models.0.model").Str; best != "negbin" {
		t.Errorf("the remedy's comparison is won by %q, want negbin", best)
	}
	tab.Click("#questions button")
	tab.WaitText("#fit-checks [data-check=spread]", "Passes")
	tab.Go("/runs")
	tab.WaitText("[data-run]:last-child .badge.warning", "fits badly")
}

func TestTheFitsOfTheFirstReleaseStillDraw(t *testing.T) {
	t.Parallel()
	tab, fits := openFirstRelease(t, "fit")
	if len(fits) < 5 {
		t.Fatalf("the folder has %d finished fits", len(fits))
	}
	drawn := map[string]bool{}
	for _, fit := range fits {
		model := fit.Get("result.model").Str
		if drawn[model] {
			continue
		}
		drawn[model] = true
		tab.Go("/runs/" + fit.Get("id").Str)
		tab.WaitDone()
		tab.WaitText("#answer", "The log evidence is")
		tab.WaitFor("#main-map canvas, #pictures figure:not([hidden]) canvas")
		tab.Wait(painted("#sandwich"))
		tab.WaitFor("#exports [data-file='results.csv']")
		if text := tab.Text("main"); strings.Contains(text, "NaN") || strings.Contains(text, "undefined") {
			t.Errorf("%s shows a raw missing value:\n%s", fit.Get("name"), text)
		}
	}
}
