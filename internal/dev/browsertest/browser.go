// Package browsertest drives the real application in headless Chromium.
//
// [Open] gives a test a tab of its own. Every method waits for what it needs and
// fails the test itself. A console error, or a request to another host, fails it too.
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
	return findProgram("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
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
		stop()
		stopAllocator()
	}
	return browser, chromedp.Do(browser)
})
