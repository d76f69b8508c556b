package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
)

// patience is how long anything may take. It is generous because it only matters when a test fails.
const patience = 60 * time.Second

const pollEvery = 50 * time.Millisecond

// Quote writes a value as a JavaScript literal.
func Quote(value any) string {
	literal, _ := json.Marshal(value)
	return string(literal)
}

func query(selector string) string { return "document.querySelector(" + Quote(selector) + ")" }

// Eval returns the value of a JavaScript expression, after awaiting it.
func Eval[T any](tab *Tab, expression string) T {
	tab.t.Helper()
	return run(tab, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

// Go loads one of the application's paths.
func (tab *Tab) Go(path string) {
	tab.t.Helper()
	tab.Do(chromedp.Navigate(tab.URL + path))
}

// Path returns the path and query of the page.
func (tab *Tab) Path() string {
	tab.t.Helper()
	return Eval[string](tab, "location.pathname + location.search")
}

// Wait waits until a JavaScript expression is truthy. It outlasts navigations.
func (tab *Tab) Wait(condition string) {
	tab.t.Helper()
	ctx, cancel := context.WithTimeout(tab.ctx, patience)
	defer cancel()
	for ctx.Err() == nil {
		if met, _ := chromedp.Run(ctx, chromedp.Evaluate[bool]("Boolean("+condition+")")); met {
			return
		}
		time.Sleep(pollEvery)
	}
	tab.t.Fatalf("gave up waiting for %s\nThe page %s says:\n%.1500s", condition, tab.Path(), Eval[string](tab, "document.body.innerText"))
}

// WaitFor waits until the first element that matches a CSS selector is shown.
func (tab *Tab) WaitFor(selector string) {
	tab.t.Helper()
	tab.Wait(query(selector) + "?.checkVisibility()")
}

// WaitText waits until an element's text holds the given text.
func (tab *Tab) WaitText(selector, text string) {
	tab.t.Helper()
	tab.Wait(query(selector) + "?.textContent.includes(" + Quote(text) + ")")
}

// Text returns an element's text.
func (tab *Tab) Text(selector string) string {
	tab.t.Helper()
	tab.WaitFor(selector)
	return strings.TrimSpace(Eval[string](tab, query(selector)+".textContent"))
}

// Number returns the number that an element's text starts with.
func (tab *Tab) Number(selector string) float64 {
	tab.t.Helper()
	text := tab.Text(selector)
	word, _, _ := strings.Cut(strings.NewReplacer("−", "-", ",", "", "%", "").Replace(text), " ")
	number, err := strconv.ParseFloat(word, 64)
	if err != nil {
		tab.t.Fatalf("%s says %q, which is not a number", selector, text)
	}
	return number
}

// Count returns how many elements match a selector now.
func (tab *Tab) Count(selector string) int {
	tab.t.Helper()
	return Eval[int](tab, "document.querySelectorAll("+Quote(selector)+").length")
}

// Point scrolls to an element, and returns the viewport position at shares of its width and height.
func (tab *Tab) Point(selector string, across, down float64) (x, y float64) {
	tab.t.Helper()
	tab.WaitFor(selector)
	box := Eval[[4]float64](tab, `(async () => {
		`+query(selector)+`.scrollIntoView({block: "center"});
		for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
		const box = `+query(selector)+`.getBoundingClientRect();
		return [box.x, box.y, box.width, box.height];
	})()`)
	return box[0] + across*box[2], box[1] + down*box[3]
}

// missGuard swallows the next click, and says so, if the element has moved from under the pointer.
const missGuard = `((selector) => {
	window.missed = false;
	const done = new AbortController();
	const guard = (event) => {
		const box = document.querySelector(selector)?.getBoundingClientRect();
		const {clientX: x, clientY: y} = event;
		window.missed ||= !box || x < box.left - 1 || x > box.right + 1 || y < box.top - 1 || y > box.bottom + 1;
		if (window.missed) {
			event.preventDefault();
			event.stopImmediatePropagation();
		}
		if (event.type === "click") done.abort();
	};
	for (const type of ["mousedown", "mouseup", "click"]) addEventListener(type, guard, {capture: true, signal: done.signal});
	return true;
})`

// Click clicks the middle of an element with the mouse. It aims again if a page that is still filling in moves it.
func (tab *Tab) Click(selector string) {
	tab.t.Helper()
	for range 20 {
		x, y := tab.Point(selector, 0.5, 0.5)
		Eval[bool](tab, missGuard+"("+Quote(selector)+")")
		tab.Do(chromedp.MouseClickXY(x, y))
		// A click that leaves the page may make this fail, and was no miss.
		if missed, _ := chromedp.Run(tab.ctx, chromedp.Evaluate[bool]("window.missed === true")); !missed {
			return
		}
	}
	tab.t.Fatalf("%s never held still for a click", selector)
}

// Set gives an input, a select or a textarea a value, as if the user had.
func (tab *Tab) Set(selector, value string) {
	tab.t.Helper()
	tab.WaitFor(selector)
	taken := Eval[bool](tab, fmt.Sprintf(`((control, value) => {
		control.value = value;
		const taken = control.type === "range" || control.value === value;
		for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, {bubbles: true}));
		return taken;
	})(%s, %s)`, query(selector), Quote(value)))
	if !taken {
		tab.t.Fatalf("%s does not take the value %q", selector, value)
	}
}

// Upload chooses a file on the home page. It returns before the server has answered.
func (tab *Tab) Upload(name string, content []byte) {
	tab.t.Helper()
	path := filepath.Join(tab.t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		tab.t.Fatal(err)
	}
	tab.Go("/")
	tab.WaitFor("#samples li")
	tab.Do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{path}))
}

// Download clicks an element, and returns the name and content of the file that it saves.
func (tab *Tab) Download(selector string) (name string, content []byte) {
	tab.t.Helper()
	folder := tab.t.TempDir()
	_, err := chromedp.CallBrowser(tab.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
		Behavior: "allow", DownloadPath: folder, BrowserContextID: chromedp.FromContext(tab.ctx).BrowserContextID,
	})
	if err != nil {
		tab.t.Fatal(err)
	}
	tab.Click(selector)
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(pollEvery) {
		files, _ := os.ReadDir(folder)
		if len(files) != 1 || strings.HasSuffix(files[0].Name(), ".crdownload") || strings.HasPrefix(files[0].Name(), ".") {
			continue
		}
		if content, err := os.ReadFile(filepath.Join(folder, files[0].Name())); err == nil && len(content) > 0 {
			return files[0].Name(), content
		}
	}
	tab.t.Fatalf("clicking %s saved no file", selector)
	return "", nil
}

// settle lets fonts load, and charts and transitions finish.
func (tab *Tab) settle() {
	tab.t.Helper()
	Eval[bool](tab, `(async () => {
		await document.fonts.ready;
		for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
		for (const animation of document.getAnimations()) if (animation instanceof CSSTransition) animation.finish();
		return true;
	})()`)
}
