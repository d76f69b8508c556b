package browsertest

import (
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"strings"
)

// Settings are a run's settings, under the API's names.
type Settings = map[string]any

// StartRun queues a run through the API and returns its id. On a sample, the
// settings add to the sample's own; nil takes one of those away.
func (tab *Tab) StartRun(dataset string, settings Settings) string {
	tab.t.Helper()
	var described struct{ Sample struct{ Settings Settings } }
	tab.request(http.MethodGet, "/api/datasets/"+dataset, "", &described)
	// On a busy machine the usual time limit would cut a run short.
	all := Settings{"dataset": dataset, "max_time": "2m"}
	maps.Copy(all, described.Sample.Settings)
	maps.Copy(all, settings)
	var started struct{ ID string }
	tab.request(http.MethodPost, "/api/runs", Quote(all), &started)
	return started.ID
}

// request calls the API from outside the browser.
func (tab *Tab) request(method, path, body string, into any) {
	tab.t.Helper()
	request, err := http.NewRequestWithContext(tab.ctx, method, tab.URL+path, strings.NewReader(body))
	if err != nil {
		tab.t.Fatal(err)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		tab.t.Fatal(err)
	}
	defer response.Body.Close()
	reply, err := io.ReadAll(response.Body)
	if err == nil {
		err = json.Unmarshal(reply, into)
	}
	if err != nil || response.StatusCode >= http.StatusBadRequest {
		tab.t.Fatalf("%s %s: %s %s %v", method, path, response.Status, reply, err)
	}
}

// ShowRun starts a run, goes to its page, and waits for its result.
func (tab *Tab) ShowRun(dataset string, settings Settings) {
	tab.t.Helper()
	tab.Go("/runs/" + tab.StartRun(dataset, settings))
	tab.WaitDone()
}

// WaitDone waits for the run page to show an ended run. It fails the test unless there is a result.
func (tab *Tab) WaitDone() {
	tab.t.Helper()
	tab.Wait(query("#verdict:is([data-state=done], [data-state=failed], [data-state=cancelled])"))
	if tab.Count("#verdict[data-state=done]") == 0 {
		tab.t.Fatalf("%s %s", tab.Text("#answer"), tab.Text("#reason"))
	}
}

// Result decodes the stored result of the run whose page is open.
func (tab *Tab) Result(into any) {
	tab.t.Helper()
	tab.request(http.MethodGet, "/api"+tab.Path(), "", &struct{ Result any }{into})
}
