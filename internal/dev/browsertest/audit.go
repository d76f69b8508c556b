package browsertest

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

func axeSource() ([]byte, error) {
	_, here, _, _ := runtime.Caller(0)
	return os.ReadFile(filepath.Join(filepath.Dir(here), "..", "..", "..", "node_modules", "axe-core", "axe.min.js"))
}

// SkipWithoutAxe skips a test, and says why, when axe-core has not been installed.
func SkipWithoutAxe(t testing.TB) {
	t.Helper()
	if _, err := axeSource(); err != nil {
		t.Skip("axe-core is not installed (npm ci installs it), so this accessibility test is skipped.")
	}
}

// Audit fails the test for anything that axe-core finds on the page, in the light theme
// at 1440 px or the dark theme at 375 px, and if the page is wider than its window.
func (tab *Tab) Audit() {
	tab.t.Helper()
	SkipWithoutAxe(tab.t)
	source, _ := axeSource()
	Eval[bool](tab, string(source)+";true")
	for _, view := range []struct {
		theme string
		width int64
	}{{"dark", 375}, {"light", 1440}} {
		tab.Resize(view.width, 900)
		tab.SetTheme(view.theme)
		tab.Wait("document.documentElement.dataset.theme === " + Quote(view.theme))
		tab.settle()
		findings := Eval[[]string](tab, `axe.run({resultTypes: ["violations"], preload: false}).then(({violations}) => violations
			.map(({id, nodes}) => id + " at " + nodes[0].target + ": " + nodes[0].failureSummary))`)
		if Eval[bool](tab, "document.documentElement.scrollWidth > innerWidth") {
			findings = append(findings, "the page scrolls sideways")
		}
		for _, finding := range findings {
			tab.t.Errorf("%s, %s theme, %d px: %s", tab.Path(), view.theme, view.width, finding)
		}
	}
}
