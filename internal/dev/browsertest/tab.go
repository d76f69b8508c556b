package browsertest

import (
	"context"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/css"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"sandwich/internal/dev/apptest"
)

// Tab is a browser tab with storage of its own.
type Tab struct {
	// URL is the application's address, without a final slash.
	URL string

	t   testing.TB
	ctx context.Context

	theme, motion string

	mu        sync.Mutex
	problems  []string
	tolerated []string
}

// Open starts the application on an empty data folder, and opens a 1440 × 900 tab in the light theme.
// The tab asks for reduced motion, so that an animation shows its end at once.
func Open(t testing.TB) *Tab {
	t.Helper()
	SkipWithoutChromium(t)
	return OpenAt(t, apptest.Start(t))
}

// SkipWithoutChromium skips a test, and says why, when there is no browser to run it in.
func SkipWithoutChromium(t testing.TB) {
	t.Helper()
	if findChromium() == "" {
		t.Skip("Chromium is not installed, so this browser test is skipped.")
	}
}

// OpenAt opens a tab for an application that is already running.
func OpenAt(t testing.TB, address string) *Tab {
	t.Helper()
	SkipWithoutChromium(t)
	browser, err := sharedBrowser()
	if err != nil {
		t.Fatalf("starting Chromium: %v", err)
	}
	ctx, closeTab := chromedp.NewContext(browser, chromedp.WithNewBrowserContext())
	tab := &Tab{URL: strings.TrimSuffix(address, "/"), t: t, ctx: ctx, motion: "reduce"}
	t.Cleanup(func() {
		tab.reportProblems()
		closeTab()
	})
	// The tab lives as long as the context of its first use, so that one has no deadline.
	if err := chromedp.Do(ctx); err != nil {
		t.Fatalf("opening a tab: %v", err)
	}
	tab.watch()
	tab.Resize(1440, 900)
	// No test reads their events, and each page sends hundreds.
	call(tab, network.Disable, cdp.Empty{})
	call(tab, css.Disable, cdp.Empty{})
	tab.SetTheme("light")
	return tab
}

// Tolerate allows console errors that hold this text, such as "status of 400" for a refusal that the test causes.
func (tab *Tab) Tolerate(text string) {
	tab.mu.Lock()
	defer tab.mu.Unlock()
	tab.tolerated = append(tab.tolerated, text)
}

// Resize sets the viewport's size in CSS pixels.
func (tab *Tab) Resize(width, height int64) {
	tab.t.Helper()
	tab.Do(chromedp.EmulateViewport(width, height))
}

// SetTheme makes the system prefer "light" or "dark".
func (tab *Tab) SetTheme(theme string) {
	tab.t.Helper()
	tab.theme = theme
	features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: theme}, {Name: "prefers-reduced-motion", Value: tab.motion}}
	call(tab, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features})
}

// AllowMotion lets runs and lessons play by themselves.
func (tab *Tab) AllowMotion() {
	tab.t.Helper()
	tab.motion = "no-preference"
	tab.SetTheme(tab.theme)
}

// Do runs chromedp actions, for whatever the other methods do not cover.
func (tab *Tab) Do(actions ...chromedp.Action[chromedp.Void]) {
	tab.t.Helper()
	run(tab, chromedp.Steps(actions...))
}

func run[T any](tab *Tab, action chromedp.Action[T]) T {
	tab.t.Helper()
	ctx, cancel := context.WithTimeout(tab.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		tab.t.Fatal(err)
	}
	return result
}

func call[P, R any](tab *Tab, command cdp.Command[P, R], params P) {
	tab.t.Helper()
	ctx, cancel := context.WithTimeout(tab.ctx, patience)
	defer cancel()
	if _, err := chromedp.Call(ctx, command, params); err != nil {
		tab.t.Fatal(err)
	}
}

// watch collects console errors.
func (tab *Tab) watch() {
	messages := chromedp.Console(tab.ctx)
	go func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			if message.Type == chromedp.ConsoleError || message.IsException() {
				tab.addProblem("console " + message.String() + " (" + message.URL + ")")
			}
		}
	}()
}

func (tab *Tab) addProblem(problem string) {
	tab.mu.Lock()
	defer tab.mu.Unlock()
	tab.problems = append(tab.problems, problem)
}

func (tab *Tab) reportProblems() {
	tab.mu.Lock()
	defer tab.mu.Unlock()
	for _, problem := range slices.Compact(tab.problems) {
		if !slices.ContainsFunc(tab.tolerated, func(text string) bool { return strings.Contains(problem, text) }) {
			tab.t.Error(problem)
		}
	}
}
