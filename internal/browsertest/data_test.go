package browsertest

import (
	"strings"
	"testing"
)

const smallTable = `dose;site;outcome
1,5;north;no
2,5;south;no
-200;north;yes
4,5;south;yes
5,5;east;yes
0,5;east;no
`

func TestReadingIsShownAndCorrected(t *testing.T) {
	tab := Open(t)
	tab.Upload("trial.csv", []byte(smallTable))
	tab.WaitText("#reading", "Semicolon")
	tab.WaitText("#columns tbody tr", "−200 to 5.5")

	tab.Set("[name=order]", "3")
	tab.Click("#reading summary")
	tab.Set("[name=missing]", "-200")
	tab.Click("#read-again")
	tab.WaitText("#columns tbody tr", "0.5 to 5.5")
	if missing := tab.Number("#columns tbody tr td:last-child"); missing != 1 {
		t.Errorf("%v values are missing, want 1", missing)
	}
	if order := Eval[string](tab, query("[name=order]")+".value"); order != "3" {
		t.Errorf("the correction changed the typed order to %q", order)
	}

	tab.Set("#kind-0", "category")
	tab.WaitText("#columns tbody tr", "and 2 more")
}

func TestPastedCellsBecomeADataSet(t *testing.T) {
	tab := Open(t)
	tab.Go("/")
	tab.Click("#paste")
	tab.Click("dialog [type=submit]")
	tab.WaitText("dialog .field-error", "nothing here")
	tab.Set("dialog textarea", strings.ReplaceAll(smallTable, ";", "\t"))
	tab.Click("dialog [type=submit]")
	tab.WaitText("#facts", "6 rows and 3 columns")
}

func TestARefusedFileSaysWhy(t *testing.T) {
	tab := Open(t)
	tab.Tolerate("status of 400")
	tab.Upload("nothing.csv", nil)
	tab.WaitText("#upload-error", "empty")
	tab.WaitFor("#choose")
}
