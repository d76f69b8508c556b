package browsertest

import "testing"

func TestRunsAreSearchedOverlaidRenamedAndDeleted(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Go("/runs")
	tab.WaitText("#run-list", "No runs yet")
	wide := "[data-run='" + tab.StartRun("sample:regression", Settings{"name": "Wide prior", "prior_sd": 10}) + "']"
	looms := "[data-run='" + tab.StartRun("sample:warpbreaks", Settings{"name": "Looms"}) + "']"
	tab.Go("/runs")
	tab.Wait(`document.querySelectorAll(".row input:enabled").length === 2`)

	tab.Click(wide + " input")
	tab.Click(looms + " input")
	tab.WaitText("#overlay .chart-words", "Run 2: −")
	tab.WaitFor("#overlay .notice")
	tab.WaitText(looms+" .row-answer", "Bayes factor")
	tab.Wait(query("#overlay") + ".getBoundingClientRect().left >= " + query("#run-list") + ".getBoundingClientRect().right")
	tab.Go(tab.Path())
	tab.WaitText("#overlay .chart-words", "Run 2: −")

	tab.Set("#search", "wide")
	tab.WaitText("#run-count", "1 run found")
	tab.Click(wide + " [title^=Rename]")
	tab.Set("dialog input", "Wider still")
	tab.Click("dialog [type=submit]")
	tab.WaitText(wide, "Wider still")
	tab.Click(wide + " [title^=Delete]")
	tab.Click("dialog [type=submit]")
	tab.WaitText("#run-list", "No run matches")
}

func TestDefaultNamesSayWhatDiffers(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	rows := map[string]string{}
	for says, settings := range map[string]Settings{
		"glu + bmi": {"predictors": "glu,bmi"},
		"probit":    {"predictors": "glu", "model": "probit"},
		"4":         {"predictors": "glu", "order": 4},
	} {
		rows[says] = "[data-run='" + tab.StartRun("sample:pima532", settings) + "'] "
	}
	tab.Go("/runs")
	for says, row := range rows {
		tab.WaitText(row+"a", says)
		tab.WaitText(row+".row-answer", "Bayes factor")
	}
}

func TestDeletingADataSetSaysWhatGoesWithIt(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Upload("trial.csv", []byte(smallTable))
	tab.Click("#start")
	tab.WaitDone()
	address := tab.Path()
	tab.Go("/runs")
	tab.Click("[data-dataset] [title^=Delete]")
	tab.WaitText("dialog", "with it 1 run")
	tab.Click("dialog [type=submit]")
	tab.WaitText("#run-list", "No runs yet")

	tab.Tolerate("status of 404")
	tab.Go(address)
	tab.WaitText("h1", "Not found")
}
