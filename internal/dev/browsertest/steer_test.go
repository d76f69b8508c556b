package browsertest

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/tidwall/gjson"

	"sandwich/internal/analysis/lessons"
	"sandwich/internal/dev/client"
)

// endsOnScreen is an expression for whether the whole of an element lies on the first screen.
func endsOnScreen(selector string) string {
	return `((box) => box?.height > 0 && box.bottom + scrollY <= innerHeight)(` + query(selector) + "?.getBoundingClientRect())"
}

// storedResult is the result of the run whose page is open.
func storedResult(tab *Tab) gjson.Result {
	tab.t.Helper()
	return gjson.Parse(Eval[string](tab, `fetch("/api/runs/" + location.pathname.split("/")[2]).then((reply) => reply.text())`)).Get("result")
}

func TestAFastRunPlaysInOnceWithItsAnswerShown(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	expectNoReplay := func(when string) {
		t.Helper()
		tab.WaitDone()
		if tab.Count("#replay-banner[hidden]") != 1 {
			t.Errorf("the run plays %s", when)
		}
	}
	tab.Go("/runs/" + tab.StartRun("sample:regression", nil))
	expectNoReplay("with reduced motion")

	// The run ends before its page opens, however slow the machine.
	fast := tab.StartRun("sample:regression", nil)
	if _, err := client.New(tab.URL).Await(t.Context(), fast); err != nil {
		t.Fatal(err)
	}
	tab.AllowMotion()
	tab.Go("/runs/" + fast)
	// All in one condition, since the replay moves on.
	tab.Wait(query("#replay-banner") + `?.checkVisibility() && ` + query("#status [data-status=tight]") + ` && ` +
		query("#verdict") + `.textContent.includes("is between") && (` + query("#replay-play") + `.click(), true)`)
	tab.WaitText("#replay-play", "Play")
	tab.WaitText("#replay-banner", "Replay")
	paused := Eval[int](tab, shownStep+" || 0")
	tab.Click("#replay-banner button")
	tab.Wait(shownStep + " > " + Quote(paused) + " && " + query("#replay-banner[hidden]"))
	tab.Do(chromedp.Reload())
	expectNoReplay("on a second visit")
}

func TestAChangeIsDrawnOverTheLastRun(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.ShowRun("sample:heart", nil)
	first := storedResult(tab)
	tab.Click("#steer [value='4']")
	tab.WaitText("#moved", "From n\u00a0=\u00a02 to n\u00a0=\u00a04, CHIVI’s CUBO rose by")
	tab.WaitDone()
	rise := storedResult(tab).Get("methods.chivi.cubo").Float() - first.Get("methods.chivi.cubo").Float()
	if said := Eval[float64](tab, "Number("+query("#moved")+`.textContent.match(/rose by ([\d.]+)/)[1])`); math.Abs(said/rise-1) > 0.06 {
		t.Errorf("the page says that the CUBO rose by %v, and it rose by %v", said, rise)
	}
	if _, picture := tab.Download("#sandwich [title$=SVG]"); !bytes.Contains(picture, []byte("Last run: n\u00a0=\u00a02")) {
		t.Error("the chart lacks the last run")
	}

	tab.Set("#steer [name=model]", "logit")
	tab.WaitText("#moved", "From probit to logit, the log evidence")
	if now := storedResult(tab); now.Get("settings.order").Float() != 4 || now.Get("outcome.digest").Str != first.Get("outcome.digest").Str {
		t.Errorf("changing the model changed more: %s", now.Get("settings"))
	}
	tab.Wait(`document.activeElement.name === "model"`)
	tab.Set("#steer [name=preset]", "paper")
	tab.WaitText("#moved", "to the paper’s preset")
}

func TestOneClickSweepsTheOrder(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.ShowRun("sample:heart", nil)
	tab.Click("#sweep-start")
	tab.WaitFor("#sweep")
	tab.Do(chromedp.Reload())
	tab.Wait(`document.querySelectorAll("#sweep [data-status=tight]").length === 5`)
	below := math.Inf(-1)
	for i, order := range []string{"1.1", "1.5", "2", "3", "4"} {
		row := fmt.Sprintf("#sweep tbody tr:nth-child(%d) ", i+1)
		cubo := tab.Number(row + "td")
		if name := tab.Text(row + "th"); !strings.HasSuffix(name, order) || cubo < below {
			t.Errorf("row %d is %s with a CUBO of %v, after %v", i+1, name, cubo, below)
		}
		below = cubo
	}
	tab.WaitText("#sweep-widths .chart-words", "at n = 4")
	tab.Wait(painted("#sweep-bounds") + " && " + painted("#sweep-widths"))
}

func TestOneVerdictIsInViewAndTheRestIsFolded(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.ShowRun("sample:ionosphere", nil)
	if shown := Eval[string](tab, "document.body.innerText"); strings.Contains(shown, "k̂") {
		t.Errorf("the folded page shows a diagnostic:\n%s", shown)
	}
	tab.Click("#checked summary")
	tab.WaitFor("#diagnostics [data-check=khat]")
	tab.WaitText("#methods .notice", "an earlier stage")
	tab.WaitText("#methods thead", "k̂ before tightening")
	tab.Click("#map-fold summary")
	tab.WaitFor("#map-difference-sd canvas")
}

func TestMethodsThatAgreeGetOneMapAndCategoriesNone(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.ShowRun("sample:pima", nil)
	tab.WaitText("#map-chivi-sd .chart-words", "BBVI and CHIVI agree")
	if maps := tab.Count("#maps figure"); maps != 2 {
		t.Errorf("there are %d maps, want one of the probability and one of its sd", maps)
	}

	table := "sex,deck,saved\n"
	for i := range 90 {
		table += fmt.Sprintf("%s,%c,%v\n", []string{"male", "female"}[i%2], 'A'+i%3, i%2+i%7/4 > 0)
	}
	tab.Upload("boat.csv", []byte(table))
	tab.Click("#start")
	tab.WaitDone()
	if tab.Count("#maps[hidden]") != 1 {
		t.Errorf("categories got a heatmap: %s", tab.Text("#maps"))
	}
}

func TestAnELBOAboveTheFinalBoundIsCalledNoise(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.ShowRun("sample:pima", Settings{"preset": "paper", "family": "full", "start": "laplace", "iterations": 200, "tighten": true})
	tab.WaitText("#sandwich .chart-words", "the ELBO rises above the final upper bound")
}

func TestTheLinkAndTheReportAreAFewKeysAway(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.ShowRun("sample:regression", nil)
	const mostTabs = 15
	tab.Do(chromedp.Focus(chromedp.CSS(".skip-link")))
	for tabs := 0; Eval[string](tab, "document.activeElement.id") != "report"; tabs++ {
		if tabs == mostTabs {
			t.Fatalf("the report is more than %d Tabs away", mostTabs)
		}
		tab.Do(chromedp.KeyEvent(kb.Tab))
	}
	if _, report := tab.Download("#report"); !bytes.Contains(report, []byte("The log evidence is between")) {
		t.Error("the report lacks the answer")
	}

	// As on a class link over plain HTTP, which has no clipboard API.
	Eval[bool](tab, `Object.defineProperty(navigator, "clipboard", {value: undefined}),
		addEventListener("copy", () => window.copied = document.activeElement.value), true`)
	tab.Click("#copy-link")
	tab.Wait("window.copied === location.href")
}

func TestAProjectorsScreenHoldsARunAndEachLesson(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Resize(1280, 720)
	tab.ShowRun("sample:heart", nil)
	tab.Click("#toggle-presentation")
	tab.Click("#steer [value='4']")
	tab.WaitFor("#moved")
	tab.WaitDone()
	for _, part := range []string{"#answer", "#status", "#steer [data-field=order]", "#sandwich canvas"} {
		tab.Wait(endsOnScreen(part))
	}
	for _, lesson := range lessons.List() {
		tab.Go("/learn/" + lesson.Slug)
		tab.Wait(endsOnScreen("#controls") + " && " + endsOnScreen("#pictures canvas"))
	}
}
