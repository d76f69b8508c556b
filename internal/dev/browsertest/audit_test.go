package browsertest

import "testing"

func TestEveryPageIsAccessibleInBothThemes(t *testing.T) {
	t.Parallel()
	SkipWithoutAxe(t)
	tab := Open(t)
	tab.Tolerate("status of 40")

	tab.Upload("trial.csv", []byte(smallTable))
	tab.Click("#reading summary")
	tab.Click(".advanced summary")
	tab.Set("[name=order]", "1")
	tab.Click("#start")
	tab.WaitFor(".field-error")
	tab.Audit()

	tab.ShowRun("sample:warpbreaks", Settings{"baselines": "laplace"})
	tab.Click("#checked summary")
	tab.Audit()

	tab.Go("/runs")
	tab.Click(".row input")
	tab.WaitFor("#overlay canvas")
	tab.Audit()

	tab.Go("/")
	tab.WaitFor("#samples li")
	tab.WaitFor("#recent li")
	tab.Audit()

	tab.Go("/nowhere")
	tab.Audit()
}
