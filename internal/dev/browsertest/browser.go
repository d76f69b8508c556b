// Package browsertest drives the real application in headless Chromium.
//
// [Open] gives a test a tab of its own. Every method waits for what it needs and
// fails the test itself. A console error fails it too, and the content security
// policy makes one of any request to another host.
// Without Chromium the tests skip; SANDWICH_CHROMIUM names one that is not on the PATH.
package browsertest

import (
	"context"
	"os"
	"os/exec"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"
)

// Main runs a package's tests and then stops the browser that they share. Call it from TestMain.
func Main(m *testing.M) {
	m.Run()
	stopBrowser()
}

var stopBrowser = func() {}

func findChromium() string {
	if path := os.Getenv("SANDWICH_CHROMIUM"); path != "" {
		return path
	}
	// The headless shell has no windows or toolbars to set up, and opens a tab much sooner.
	return findProgram("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
}

// findProgram returns the path of the first of these that is installed, or "".
func findProgram(names ...string) string {
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}

var sharedBrowser = sync.OnceValues(func() (context.Context, error) {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(findChromium()),
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
	)
	if os.Geteuid() == 0 {
		// Chromium refuses to start as root with its sandbox.
		options = append(options, chromedp.NoSandbox)
	}
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	browser, stop := chromedp.NewContext(allocator)
	stopBrowser = func() {
		// Debian starts it from a script, and killing that would leave the browser behind.
		_ = chromedp.Cancel(browser)
		stop()
		stopAllocator()
	}
	return browser, chromedp.Do(browser)
})
