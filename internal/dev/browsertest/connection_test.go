package browsertest

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"sandwich/internal/dev/apptest"
	"sandwich/internal/dev/jobstest"
	"sandwich/internal/dev/storetest"
)

func TestAQueuedRunOutlastsARestartOfTheServer(t *testing.T) {
	t.Parallel()
	SkipWithoutChromium(t)
	config := apptest.Config(storetest.SQLite(t))
	config.Jobs.Workers = 1
	server, stop := apptest.StartWith(t, config)
	tab := OpenAt(t, server.URL)
	tab.Tolerate("ERR_CONNECTION")
	tab.Tolerate("WebSocket connection")

	first := tab.StartRun("sample:pima", endless)
	tab.Go("/runs/" + first)
	tab.WaitFor("#status [data-status=running]")
	tab.Go("/runs/" + tab.StartRun("sample:pima", endless))
	tab.WaitFor("#status [data-status=queued]")

	stop()
	tab.WaitFor("#connection")
	config.Addr = strings.TrimPrefix(server.URL, "http://")
	apptest.StartWith(t, config)
	tab.Wait(query("#connection") + ".hidden")
	Eval[bool](tab, `fetch("/api/runs/`+first+`/cancel", {method: "POST"}).then((reply) => reply.ok)`)
	tab.Wait(shownStep + " > 0")
}

func TestTheHostCanShowTheClassLink(t *testing.T) {
	t.Parallel()
	SkipWithoutChromium(t)
	config := apptest.Config(storetest.SQLite(t))
	config.Token = "a-token-for-this-test-alone"
	server, _ := apptest.StartWith(t, config)
	tab := OpenAt(t, server.URL)
	tab.Tolerate("status of 401")
	tab.Go("/")
	tab.WaitText("h1", "needs its link")

	tab.Do(chromedp.Navigate(server.Host))
	tab.Click("#class-link")
	tab.WaitText("dialog code", config.Token)
	tab.Wait(query("dialog img") + ".naturalWidth > 0")
}

func TestAPanicShowsAsAFailedRun(t *testing.T) {
	t.Parallel()
	SkipWithoutChromium(t)
	config := apptest.Config(storetest.SQLite(t))
	config.Jobs.Engine = jobstest.New().Engine()
	server, _ := apptest.StartWith(t, config)
	tab := OpenAt(t, server.URL)
	tab.Go("/runs/" + tab.StartRun("sample:pima", Settings{"model": "panic"}))
	tab.WaitText("#answer", "This run failed")
	tab.WaitText("#reason", "on purpose")
}
