package browsertest

import (
	"bytes"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
	"github.com/xuri/excelize/v2"

	"sandwich/internal/dev/apptest"
	"sandwich/internal/dev/storetest"
)

func TestCodesForMissingAreMendedAndEditedByColumn(t *testing.T) {
	t.Parallel()
	var table strings.Builder
	table.WriteString("trust,score\n")
	for i := range 80 {
		trust := 1 + i*3%5
		if i%10 == 0 {
			trust = 99
		}
		fmt.Fprintf(&table, "%d,%d\n", trust, 60+i*7%41)
	}
	const first, second = "#columns tbody tr:first-child", "#columns tbody tr:last-child"
	tab := Open(t)
	tab.Upload("survey.csv", []byte(table.String()))
	tab.WaitText("#reading .warning", "99")
	tab.Click(".findings .warning button")
	tab.WaitText(first, "Codes: 99")
	tab.WaitText("#draft-facts", "72 of 80 rows")

	tab.Click("#codes-0")
	tab.Set("dialog input", "99; 5")
	tab.Click("dialog [type=submit]")
	tab.WaitText(first, "1 to 4")
	if missing := tab.Number(second + " td:last-child span"); missing != 0 {
		t.Errorf("the other column, which holds a 99 too, lost %v values", missing)
	}
}

func TestADoubtfulEncodingIsPickedFromPreviews(t *testing.T) {
	t.Parallel()
	tab := Open(t)
	tab.Upload("days.csv", []byte("w,n\nno\xe6,1\ndan,2\nno\xe6,4\n"))
	tab.WaitText("#alerts", "noć")
	tab.Click("#encoding-windows-1250")
	tab.WaitText("#preview", "noć")
	tab.Click("#encoding-windows-1252")
	tab.WaitText("#preview", "noæ")
}

func TestLabelsAreShownAndGiveWayToTheirCodes(t *testing.T) {
	t.Parallel()
	file, err := os.ReadFile("../../../datasets/testdata/formats/survey.sav")
	if err != nil {
		t.Fatal(err)
	}
	tab := Open(t)
	tab.Upload("survey.sav", file)
	tab.WaitText("#reading", "SPSS")
	tab.WaitText("#columns", "Income, in €")
	tab.WaitText("#columns", "Never, Sometimes, Très souvent")
	const labelled = `[...document.querySelectorAll("#columns tbody tr")].findIndex((row) => row.textContent.includes("Très souvent"))`
	column := Eval[int](tab, labelled)
	tab.Set(fmt.Sprintf("#kind-%d", column), "number")
	tab.WaitText(fmt.Sprintf("#columns tbody tr:nth-child(%d)", column+1), "1 to 10")
}

func TestAWorkbooksSheetIsPickedAtTheTop(t *testing.T) {
	t.Parallel()
	book := excelize.NewFile()
	_, err := book.NewSheet("Trees")
	for row := range 6 {
		cell := fmt.Sprint("A", row+1)
		beer, trees := []any{row, row * row}, []any{row, row * row, 7 - row}
		if row == 0 {
			beer, trees = []any{"malt", "hops"}, []any{"girth", "height", "volume"}
		}
		err = errors.Join(err, book.SetSheetRow("Sheet1", cell, &beer), book.SetSheetRow("Trees", cell, &trees))
	}
	var file bytes.Buffer
	if err := errors.Join(err, book.Write(&file)); err != nil {
		t.Fatal(err)
	}
	tab := Open(t)
	tab.Upload("book.xlsx", file.Bytes())
	tab.WaitText("#preview", "malt")
	tab.Set("#sheet select", "Trees")
	tab.WaitText("#preview", "girth")
}

// openFirstRelease returns the runs of a kind that the first release finished. The
// server now finishes those that it left queued, but their results name a version.
func openFirstRelease(t *testing.T, kind string) (*Tab, []gjson.Result) {
	SkipWithoutChromium(t)
	server, _ := apptest.StartWith(t, apptest.Config(storetest.FirstRelease(t)))
	tab := OpenAt(t, server.URL)
	var list json.RawMessage
	tab.request("GET", "/api/runs", "", &list)
	return tab, slices.DeleteFunc(gjson.GetBytes(list, "runs").Array(), func(run gjson.Result) bool {
		var whole struct{ Result struct{ Version string } }
		tab.request("GET", "/api/runs/"+run.Get("id").Str, "", &whole)
		return run.Get("kind").Str != kind || run.Get("state").Str != "done" || whole.Result.Version != ""
	})
}

func TestWorkOfTheFirstReleaseStillDraws(t *testing.T) {
	t.Parallel()
	tab, comparisons := openFirstRelease(t, "compare")
	if len(comparisons) == 0 {
		t.Fatal("no comparison was stored")
	}
	tab.Go("/runs")
	tab.WaitText("#run-list", "Log evidence −")
	for _, run := range comparisons {
		tab.Go("/compare/" + run.Get("id").Str)
		tab.WaitText("#answer", "times as probable")
		tab.WaitText("#factor", "at least")
		tab.WaitFor("#ranking canvas")
		tab.WaitFor("#model-table tbody tr")
		tab.Click("#again")
		tab.WaitText("#start", " models")
	}
}

func TestAPageSaysWhenAStoredFileIsNowReadOtherwise(t *testing.T) {
	t.Parallel()
	SkipWithoutChromium(t)
	data := storetest.SQLite(t)
	server, _ := apptest.StartWith(t, apptest.Config(data))
	tab := OpenAt(t, server.URL)
	tab.Upload("sums.csv", []byte("g,n\na,1\na,3\na total,4\nb,2\nb,5\nb total,7\n"))
	tab.WaitText("#facts", "4 rows")
	db, err := sql.Open("sqlite", filepath.Join(data.Dir, "sandwich.db")+"?_pragma=busy_timeout(30000)")
	if err == nil {
		_, err = db.ExecContext(t.Context(), `UPDATE datasets SET edition = 1, row_count = 6`)
		err = errors.Join(err, db.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	tab.Go(tab.Path())
	tab.WaitText("#alerts", "4 rows instead of 6")
	tab.Click("#alerts button")
	tab.Wait(query("#alerts") + ".hidden")
}
