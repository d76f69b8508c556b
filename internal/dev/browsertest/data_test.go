package browsertest

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

const smallTable = `dose;site;outcome
1,5;north;no
2,5;south;no
-200;north;yes
4,5;south;yes
5,5;east;yes
0,5;east;no
`

func TestReadingIsShownAndCorrected(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Upload("trial.csv", []byte(smallTable))
	tab.WaitText("#reading", "Semicolon")
	tab.WaitText("#columns tbody tr", "−200 to 5.5")

	tab.Set("[name=order]", "3")
	tab.Click("#reading summary")
	tab.Set("[name=missing]", "-200")
	tab.Click("#read-again")
	tab.WaitText("#columns tbody tr", "0.5 to 5.5")
	if missing := tab.Number("#columns tbody tr td:last-child span"); missing != 1 {
		t.Errorf("%v values are missing, want 1", missing)
	}
	if order := Eval[string](tab, query("[name=order]")+".value"); order != "3" {
		t.Errorf("the correction changed the typed order to %q", order)
	}

	tab.Set("#kind-0", "category")
	tab.WaitText("#columns tbody tr", "and 2 more")
}

func TestPastedCellsBecomeADataSet(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Go("/")
	tab.Click("#paste")
	tab.Click("dialog [type=submit]")
	tab.WaitText("dialog .field-error", "nothing here")
	tab.Set("dialog textarea", strings.ReplaceAll(smallTable, ";", "\t"))
	tab.Click("dialog [type=submit]")
	tab.WaitText("#facts", "6 rows and 3 columns")
}

func TestARefusedFileSaysWhy(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Tolerate("status of 400")
	tab.Upload("nothing.csv", nil)
	tab.WaitText("#upload-error", "empty")
	tab.WaitFor("#choose")
}

func TestOneClickFromHomeToARun(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Go("/")
	tab.WaitText("[data-sample=finpines]", "Penttinen")
	tab.Click("#demo")
	tab.WaitText("#verdict", "The log evidence is between")
}

func TestTheModelFollowsTheResponse(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Upload("trial.csv", []byte(smallTable))
	tab.Set("[name=response]", "dose")
	tab.Wait(query("[name=model][value=gaussian]") + ".checked")
	tab.Set("[name=response]", "site")
	tab.Wait(query("[name=model][value=multinomial]") + ".checked")
	chooseModel(tab, "probit")
	tab.WaitText("[data-field=positive]", "against the rest")
	tab.Set("[name=positive]", "north")
	tab.Click("#start")
	tab.WaitText("#facts", "site = north counts as positive")
}

func TestThePlayerPickerChoosesTheShots(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Go("/datasets/sample:shots")
	tab.Set("[name=player]", "Simulated shooter B")
	tab.Click("#start")
	tab.WaitText("#command", "PLAYER_NAME=Simulated shooter B")
	tab.WaitText("#main-map", "made shots")
}

func TestMarkupInNamesStaysText(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	table := strings.NewReplacer("dose", "<i>dose</i>", "yes", "<i>yes</i>").Replace(smallTable)
	expectText := func(selector, text string) {
		t.Helper()
		tab.WaitText(selector, text)
		if tab.Count("i") > 0 {
			t.Errorf("%s made an element of a name", tab.Path())
		}
	}
	tab.Upload("<i>trial.csv", []byte(table))
	expectText("#columns", "<i>dose</i>")
	tab.Click("#start")
	tab.WaitDone()
	const plot = "#effect-plots figure[aria-label*=dose]"
	x, y := tab.Point(plot+" canvas", 0.5, 0.5)
	tab.Do(chromedp.MouseEvent("mouseMoved", x, y))
	expectText(plot+" .tooltip", "<i>dose</i>")
	_, svg := tab.Download(plot + " [title$=SVG]")
	if text := string(svg); strings.Contains(text, "<i>") || !strings.Contains(text, "&lt;i&gt;dose") {
		t.Error("the saved plot lacks its label, or holds a name as markup")
	}
	tab.Go("/runs")
	expectText("#run-list", "<i>trial.csv")
}

func TestADroppedFileIsRunByKeyboardAlone(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Go("/")
	tab.WaitFor("#samples li")
	Eval[bool](tab, `(() => {
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File([`+Quote(smallTable)+`], "dropped.csv"));
		return document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
	})()`)
	tab.WaitText("#name", "dropped.csv")
	for presses := 0; Eval[string](tab, "document.activeElement.id") != "start"; presses++ {
		if presses == 50 {
			t.Fatal("the Tab key does not reach Start")
		}
		tab.Do(chromedp.KeyEvent(kb.Tab))
	}
	tab.Do(chromedp.KeyEvent(kb.Enter))
	tab.WaitDone()
}
