package browsertest

import (
	"strings"
	"testing"

	"sandwich/internal/app/apptest"
	"sandwich/internal/store/storetest"
)

func TestAQueuedRunOutlastsARestartOfTheServer(t *testing.T) {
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
