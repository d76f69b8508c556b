package browsertest

import "testing"

// expectValue waits until a control holds a value.
func expectValue(tab *Tab, selector, value string) {
	tab.t.Helper()
	tab.Wait(query(selector) + "?.value === " + Quote(value))
}

func TestOneDraftServesFittingAndComparing(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Upload("trial.csv", []byte(smallTable))
	tab.Set("[name=response]", "dose")
	tab.Set("[name=order]", "3")
	tab.Go(tab.Path())
	expectValue(tab, "[name=response]", "dose")
	tab.Click("#start")
	tab.WaitDone()
	Eval[bool](tab, "history.back(), true")
	expectValue(tab, "[name=order]", "3")

	tab.Click(`#dataset-actions [href^="/compare"]`)
	tab.Click("[name=comparing][value=priors]")
	expectValue(tab, "[name=response]", "dose")
	tab.Set(".candidate [name=prior_sd]", "7")
	tab.Go(tab.Path())
	expectValue(tab, ".candidate [name=prior_sd]", "7")
	tab.Set("[name=response]", "site")
	tab.Click("#facts a")
	tab.WaitFor("#afresh")
	expectValue(tab, "[name=response]", "site")
	expectValue(tab, "[name=order]", "3")

	tab.Click("#afresh")
	expectValue(tab, "[name=response]", "outcome")
	expectValue(tab, "[name=order]", "")
}
