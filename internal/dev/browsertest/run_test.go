package browsertest

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"math"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"sandwich/datasets"
	"sandwich/internal/analysis/fit"
)

// endless are settings for a run that lasts until it is cancelled.
var endless = Settings{"iterations": 1_000_000, "max_time": "5m"}

func sampleBytes(t *testing.T, name string) []byte {
	t.Helper()
	sample, err := datasets.FindSample(name)
	if err != nil {
		t.Fatal(err)
	}
	return sample.Bytes()
}

// pixels is an expression for what a chart's canvas shows.
func pixels(chart string) string { return query(chart+" canvas") + "?.toDataURL()" }

// expectRepaint does something, and waits for a chart to look different.
func expectRepaint(tab *Tab, chart string, action func()) {
	tab.t.Helper()
	tab.Point(chart+" canvas", 0, 0)
	tab.settle()
	Eval[string](tab, "window.before = "+pixels(chart))
	action()
	tab.Wait(pixels(chart) + " !== window.before")
}

// shownStep is an expression for the last step that the sandwich has drawn.
const shownStep = `Number(document.querySelector("#sandwich .chart-words")?.textContent.match(/step ([\d,]+)/)?.[1].replaceAll(",", ""))`

func TestFromUploadToAnswer(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Upload("pima.csv", sampleBytes(t, "pima"))
	tab.WaitText("#preview", "glucose")
	tab.Click("#start")
	tab.WaitDone()

	var result fit.Result
	tab.Result(&result)
	if answer := tab.Text("#answer"); answer != result.Sentences[0] || tab.Count("#status [data-status=tight]") != 1 {
		t.Errorf("the page says %q, %s; the result says %q", answer, tab.Text("#status"), result.Sentences)
	}
	tab.Click("#checked summary")
	outwards := []float64{float64(result.Evidence.Lower) - tab.Number("#lower"), tab.Number("#upper") - float64(result.Evidence.Upper)}
	if min(outwards[0], outwards[1]) < 0 || max(outwards[0], outwards[1]) > 0.01 {
		t.Errorf("the shown bounds are %v outside the result's, want them rounded outwards", outwards)
	}
	tab.WaitText("#evidence", tab.Text("#lower")+" and "+tab.Text("#upper"))
	tab.WaitText("#facts", "diabetes = pos counts as positive")
	tab.WaitText("#coefficients .chart-words", "glucose")
	tab.WaitText("#command", "sandwich fit pima.csv")

	tab.Click("#map-fold summary")
	expectRepaint(tab, "#map-chivi-mean", func() { tab.Set("[name=up]", "triceps") })
	if _, svg := tab.Download("#map-chivi-mean [title$=SVG]"); !bytes.Contains(svg, []byte(`<image preserveAspectRatio="none"`)) {
		t.Error("the saved map has no picture that fills its axes")
	}

	tab.Set("#crossval select", "5 folds")
	tab.Click("#crossval-start")
	if rate := tab.Number("#crossval-scores tbody td"); rate < 20 || rate > 27 {
		t.Errorf("the test error on Pima is %v%%, want about 23%%", rate)
	}
	tab.Do(chromedp.Reload())
	tab.Click("#crossval a")
	tab.WaitText("#answer", "On held-out rows")
}

func TestACoxRunStreamsSurvivesAReloadAndCancels(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Upload("pines.csv", sampleBytes(t, "finpines"))
	chooseModel(tab, "cox")
	tab.Click(".advanced summary")
	for name, value := range map[string]string{"grid": "16x16", "length_scale": "2", "signal_sd": "1", "iterations": "1000000", "max_time": "5m"} {
		tab.Set("#run-form [name="+name+"]", value)
	}
	tab.Click("#start")

	tab.Wait(shownStep + " > 0")
	first := Eval[int](tab, shownStep)
	expectRepaint(tab, "#main-map-0", func() {})
	tab.Wait(shownStep + " > " + Quote(first))

	reached := Eval[int](tab, shownStep)
	tab.Do(chromedp.Reload())
	tab.Wait(shownStep + " >= " + Quote(reached))
	tab.Click("#cancel")
	tab.WaitText("#answer", "cancelled")
	tab.WaitText("#upper-title", "so far")
	tab.Set("#replay-position", "0")
	tab.Wait(shownStep + " <= 1")
}

func TestAnErrorSitsByItsFieldAndKeepsWhatWasTyped(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Tolerate("status of 400")
	tab.Go("/datasets/sample:finpines")
	tab.Set("[name=order]", "0.5")
	tab.Click("#start")
	tab.WaitText("[data-field=order] .field-error", "1")
	tab.Wait(`document.activeElement.name === "order" && document.activeElement.value === "0.5"`)

	tab.Set("[name=order]", "2,5")
	tab.Click(".advanced summary")
	tab.Set("[name=grid]", "5000x5000")
	tab.Click(".advanced summary")
	tab.Click("#start")
	tab.WaitFor("[data-field=grid] .field-error")
	if errors := tab.Count(".field-error"); errors != 1 {
		t.Errorf("%d errors are shown, want only the grid's", errors)
	}
}

func TestRunAgainWithChangesKeepsTheSettings(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.ShowRun("sample:pima", Settings{"model": "logit", "positive": "neg", "predictors": "glucose,age", "prior_sd": 3, "baselines": "laplace"})
	var first, second fit.Result
	tab.Result(&first)
	tab.Click("#again")
	tab.Click("#start")
	tab.WaitDone()
	tab.Result(&second)
	if first.Evidence != second.Evidence || second.Outcome.Positive != "neg" {
		t.Errorf("with no change the run gave %+v, and before %+v", second.Evidence, first.Evidence)
	}
	tab.WaitText("#methods", "Laplace")
}

func TestAnUnreliableRunOffersARemedy(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.ShowRun("sample:heart", Settings{"preset": "paper", "iterations": 3})
	tab.WaitText("#upper", "Not trusted")
	tab.WaitText("#diagnostics", "Fails")
	if text := tab.Text("main"); strings.Contains(text, "NaN") || strings.Contains(text, "undefined") {
		t.Errorf("the page shows a raw missing value:\n%s", text)
	}
	tab.Click("#remedies button:last-child")
	tab.WaitFor("#status [data-status=tight]")
}

func TestReplayMovesCurvesAndMapsTogether(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.ShowRun("sample:shots", Settings{"grid": "25x20", "length_scale": 6, "tolerance": 5})
	last := Eval[int](tab, shownStep)
	expectRepaint(tab, "#main-map-0", func() { tab.Set("#replay-position", "5") })
	tab.WaitText("#estimate", "–")
	if step := Eval[int](tab, shownStep); step >= last/2 {
		t.Errorf("near the start the curves reach step %d of %d", step, last)
	}
	tab.Set("#replay select", "4")
	tab.Do(chromedp.Focus(chromedp.CSS("#replay-play")), chromedp.KeyEvent(kb.Enter))
	tab.WaitText("#replay-play", "Replay")
	tab.Wait(shownStep + " === " + Quote(last))
}

func TestAMapKeepsItsProportionsAndTellsACellsValue(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	const columns, rows = 20, 10
	tab.ShowRun("sample:bei", Settings{"grid": []int{columns, rows}, "length_scale": 150, "tolerance": 5})
	var result fit.Result
	tab.Result(&result)

	hover := func(x, y float64) (east, north float64) {
		tab.Do(chromedp.MouseEvent("mouseMoved", x, y))
		title := strings.ReplaceAll(tab.Text("#main-map-0 .tooltip strong"), ",", "")
		at := Eval[[]float64](tab, Quote(title)+`.match(/[\d.]+/g).map(Number)`)
		return at[0], at[1]
	}
	x, y := tab.Point("#main-map-0 canvas", 0.4, 0.2)
	x, y = math.Round(x), math.Round(y)
	tab.settle()
	west, north := hover(x, y)
	east, south := hover(x+60, y+60)
	if ratio := (east - west) / (north - south); math.Abs(ratio-1) > 0.03 {
		t.Errorf("60 pixels are %v m across and %v m up", east-west, north-south)
	}
	// The title is rounded, so a place on a cell's edge may name either cell.
	shown := tab.Number("#main-map-0 .tooltip div span:last-child")
	var wanted []float64
	for _, nudge := range [][2]float64{{-1, -1}, {-1, 1}, {1, -1}, {1, 1}} {
		cell := int((south+nudge[1])/500*rows)*columns + int((east+nudge[0])/1000*columns)
		want := math.Exp(float64(result.Methods["chivi"].Mean[cell]))
		if math.Abs(shown/want-1) < 0.01 {
			return
		}
		wanted = append(wanted, want)
	}
	t.Errorf("the tooltip at (%v, %v) says %v, and the result %v", east, south, shown, wanted)
}

func TestChartsZoomFollowTheThemeAndSave(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.ShowRun("sample:regression", nil)
	tab.WaitText("#sandwich .chart-words", "Exact evidence")
	for _, control := range []string{"#sandwich [value=gap]", "#sandwich [value=recent]", "#sandwich [title^='Zoom in']", "#toggle-theme", "#toggle-presentation"} {
		expectRepaint(tab, "#sandwich", func() { tab.Click(control) })
	}
	tab.Do(chromedp.Reload())
	tab.WaitFor("html[data-theme=dark][data-view=presentation] #sandwich canvas")
	tab.Click("#toggle-presentation")
	tab.WaitDone()

	name, content := tab.Download("#sandwich [title$=PNG]")
	if picture, err := png.Decode(bytes.NewReader(content)); err != nil || picture.Bounds().Dx() < 1000 {
		t.Errorf("%s is not a full-size PNG: %v", name, err)
	}
	name, content = tab.Download("#sandwich [title$=SVG]")
	if err := xml.Unmarshal(content, new(struct{})); err != nil || !bytes.Contains(content, []byte("Exact evidence")) {
		t.Errorf("%s is not the chart as SVG: %v", name, err)
	}
}

func TestTheKernelSearchIsDrawn(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.ShowRun("sample:finpines", Settings{"grid": "8x8", "length_scale": nil, "signal_sd": nil})
	var result fit.Result
	tab.Result(&result)
	tab.WaitFor("#kernel-search canvas")
	shown := Eval[float64](tab, `Number(`+query("#kernel-search .chart-words")+`.textContent.match(/length ([\d.]+)/)[1])`)
	if want := *result.Settings.LengthScale; math.Abs(shown/want-1) > 0.01 {
		t.Errorf("the search shows length %v, and the run used %v", shown, want)
	}
}

func TestAMapAnswersATouchOnAPhone(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Do(chromedp.EmulateViewport(375, 800, chromedp.EmulateMobile, chromedp.EmulateTouch))
	tab.ShowRun("sample:finpines", Settings{"grid": "8x8", "length_scale": 3})
	tab.Do(chromedp.TapXY(tab.Point("#main-map-0 canvas", 0.9, 0.4)))
	tab.WaitText("#main-map-0 .tooltip", "95% interval")
	if right := Eval[float64](tab, query("#main-map-0 .tooltip")+".getBoundingClientRect().right"); right > 375 {
		t.Errorf("the tooltip ends at %v px, off the screen", right)
	}
}
