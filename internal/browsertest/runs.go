package browsertest

import "encoding/json"

// Settings are a run's settings, under the API's names.
type Settings = map[string]any

// StartRun queues a run through the API and returns its id. On a sample, the
// settings add to the sample's own; nil takes one of those away.
func (tab *Tab) StartRun(dataset string, settings Settings) string {
	tab.t.Helper()
	if Eval[string](tab, "location.origin") != tab.URL {
		tab.Go("/")
	}
	reply := Eval[struct {
		ID    string `json:"id"`
		Error string `json:"error"`
	}](tab, `(async (dataset, settings) => {
		const {sample} = await (await fetch("/api/datasets/" + dataset)).json();
		const body = JSON.stringify({...sample?.settings, ...settings, dataset});
		return (await fetch("/api/runs", {method: "POST", body})).json();
	})(`+Quote(dataset)+", "+Quote(settings)+")")
	if reply.Error != "" {
		tab.t.Fatalf("starting a run on %s: %s", dataset, reply.Error)
	}
	return reply.ID
}

// ShowRun starts a run, goes to its page, and waits for its result.
func (tab *Tab) ShowRun(dataset string, settings Settings) {
	tab.t.Helper()
	tab.Go("/runs/" + tab.StartRun(dataset, settings))
	tab.WaitDone()
}

// WaitDone waits for the run page to show an ended run, and fails the test unless it has a result.
func (tab *Tab) WaitDone() {
	tab.t.Helper()
	tab.WaitFor("#verdict:is([data-state=done], [data-state=failed], [data-state=cancelled])")
	if tab.Count("#verdict[data-state=done]") == 0 {
		tab.t.Fatalf("%s %s", tab.Text("#answer"), tab.Text("#reason"))
	}
}

// Result decodes the stored result of the run whose page is open.
func (tab *Tab) Result(into any) {
	tab.t.Helper()
	text := Eval[string](tab, `fetch("/api" + location.pathname).then((r) => r.json()).then((run) => JSON.stringify(run.result))`)
	if err := json.Unmarshal([]byte(text), into); err != nil {
		tab.t.Fatal(err)
	}
}
