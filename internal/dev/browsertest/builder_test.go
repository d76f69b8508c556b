package browsertest

import (
	"fmt"
	"strings"
	"testing"

	"sandwich/internal/analysis/fit"
)

const formulaBox = ".formula-box textarea"

// expectFormula waits until the form shows a formula, and the server has checked it.
func expectFormula(tab *Tab, formula string) {
	tab.t.Helper()
	expectValue(tab, formulaBox, formula)
	tab.WaitFor("#run-form[data-checked=true]")
}

// chooseModel picks a model, whether or not it is folded away as unsuited.
func chooseModel(tab *Tab, name string) {
	tab.t.Helper()
	radio := "[name=model][value=" + name + "]"
	tab.WaitFor("#run-form[data-checked=true]")
	if !Eval[bool](tab, query(radio)+".checkVisibility()") {
		tab.Click("[data-field=model] summary")
	}
	tab.Click(radio)
	tab.Wait(query(radio) + ".checked && " + query("#run-form[data-checked=true]"))
}

// clinicTable has a column for each role that the builder offers.
func clinicTable() []byte {
	var table strings.Builder
	table.WriteString("age,arm,cases,people,months,died,pain,blood pressure\n")
	for i := range 60 {
		fmt.Fprintf(&table, "%d,%s,%d,%d,%d.5,%d,%s,%d.25\n", 30+i*7%41, []string{"drug", "placebo"}[i%2], i*5%7, 8+i*3%11,
			1+i*11%23, i/2%2, []string{"dull", "faint", "sharp"}[i*i%7%3], 110+i*13%37)
	}
	return []byte(table.String())
}

func TestClicksAloneFitASlopeForEachSubject(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Upload("sleepstudy.csv", sampleBytes(t, "sleepstudy"))
	expectValue(tab, "[name=response]", "Reaction")
	tab.Click(`[aria-label="Do not group by Subject"]`)
	expectFormula(tab, "Reaction ~ Days")
	tab.Set("[name=group]", "Subject")
	tab.Click("[name=slope-0][value=Days]")
	expectFormula(tab, "Reaction ~ Days + (1 + Days | Subject)")
	tab.Click("#start")
	tab.WaitDone()
	var result fit.Result
	tab.Result(&result)
	if result.Evidence.Status != "tight" || result.Settings.Prior != "effects" || !strings.Contains(result.Settings.Formula, "Days | Subject") {
		t.Errorf("%s with the %s prior gave %+v", result.Settings.Formula, result.Settings.Prior, result.Evidence)
	}
}

func TestTheBuilderAndTheFormulaFollowEachOther(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Upload("clinic.csv", clinicTable())
	tab.Set(formulaBox, "`blood pressure` ~ age * arm")
	tab.Wait(query(`[name=interaction][value="age:arm"]`) + "?.checked")
	expectValue(tab, "[name=response]", "blood pressure")
	tab.Set(`[aria-label="How to treat age"]`, "s")
	tab.Click("[name=predictors][value=cases]")
	tab.Set(`[aria-label="How to treat cases"]`, "factor")
	tab.Click(`[name=interaction][value="arm:factor(cases)"]`)
	expectFormula(tab, "`blood pressure` ~ s(age) + arm + factor(cases) + arm:factor(cases)")

	tab.Set(formulaBox, "cases ~ arm + agee")
	tab.WaitText(".formula-box mark", "agee")
	tab.WaitText("#draft-error", `are "age"`)
	tab.Set(formulaBox, "cases ~ arm")
	expectValue(tab, "[name=response]", "cases")
	tab.Click(".step details summary")
	tab.Set("[name=exposure]", "months")
	expectFormula(tab, "cases ~ arm + offset(log(months))")
	tab.Set("[name=exposure]", "")
	tab.Set("[name=trials]", "people")
	expectFormula(tab, "cases | trials(people) ~ arm")
	tab.Wait(query("[name=model]") + `.value === "logit" && ` + query("[name=model]") + ".checked")

	tab.Set("[name=response]", "months")
	tab.Set("[name=status]", "died")
	expectFormula(tab, "Surv(months, died) ~ arm")
	tab.WaitText("[data-field=model] .options", "The time until an event")
	if tab.Count("[data-field=model] > .options [value=gaussian]") > 0 {
		t.Error("a model that takes no censoring is among those that suit")
	}
	tab.Audit()
}

func TestAnOrdinalResponseHasItsWordsOrdered(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Upload("clinic.csv", clinicTable())
	tab.Set(formulaBox, "pain ~ arm")
	expectValue(tab, "[name=response]", "pain")
	chooseModel(tab, "ordinal")
	tab.Click(`[aria-label="Move faint earlier"]`)
	tab.WaitText(".ordered-words li", "faint")
	tab.Click("#start")
	tab.WaitDone()
	var result fit.Result
	tab.Result(&result)
	if order := strings.Join(result.Settings.Levels, ","); order != "faint,dull,sharp" {
		t.Errorf("the order is %s", order)
	}
}

func TestDoubtsAreShownAndMendedBeforeStart(t *testing.T) {
	t.Parallel()
	var table strings.Builder
	table.WriteString("survived,age,alive,deck\n")
	for i := range 80 {
		deck, lived := "", i*i%7%2
		if i%3 == 0 {
			deck = string(rune('A' + i%2))
		}
		fmt.Fprintf(&table, "%d,%d,%s,%s\n", lived, 20+i*7%41, []string{"no", "yes"}[lived], deck)
	}
	tab := Open(t)
	tab.Upload("ship.csv", []byte(table.String()))
	tab.Set("[name=response]", "survived")
	expectFormula(tab, "survived ~ age")
	for column, warning := range map[string]string{"alive": "alive", "deck": "rows"} {
		tab.Click("[name=predictors][value=" + column + "]")
		tab.WaitText(".findings .warning", warning)
		tab.Click(".findings .warning button")
		expectFormula(tab, "survived ~ age")
		tab.WaitText("#draft-facts", "all 80 rows")
	}
}

func TestTheRowFilterCompares(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Upload("clinic.csv", clinicTable())
	tab.Click("#add-condition")
	tab.Set("[name=where-sign]", ">=")
	tab.Set("[name=where-value]", "50")
	tab.WaitText("#draft-facts", "30 of 60 rows")
	tab.Click("#add-condition")
	tab.Set(`[aria-label="The column of condition 2"]`, "arm")
	tab.Set(`[aria-label="The sign of condition 2"]`, "!=")
	tab.Set(`[aria-label="The value of condition 2"]`, "drug")
	tab.Go(tab.Path())
	expectValue(tab, `[aria-label="The sign of condition 2"]`, "!=")
	tab.Click(`[aria-label="Remove condition 1"]`)
	tab.WaitText("#draft-facts", "30 of 60 rows")
	expectValue(tab, "[name=where-value]", "drug")
}
