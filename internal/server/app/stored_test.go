package app_test

import (
	"database/sql"
	"encoding/json"
	"html"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"sandwich/internal/dev/apptest"
	"sandwich/internal/dev/client"
	"sandwich/internal/dev/storetest"
	"sandwich/internal/server/store"
)

// The folder has schema 1, from a server that was killed during the last run. Never remake it: add another.
func TestTheFirstSchemaStillOpens(t *testing.T) {
	data := storetest.SQLite(t)
	if err := os.CopyFS(data.Dir, os.DirFS("../../../testdata/data-folder-1")); err != nil {
		t.Fatal(err)
	}
	server, _ := apptest.StartWith(t, apptest.Config(data))
	api := client.New(server.URL)
	defer api.HTTP.CloseIdleConnections()
	var list struct{ Runs []client.Run }
	if err := api.Call("GET", "/api/runs", "", &list); err != nil || len(list.Runs) != 3 {
		t.Fatalf("got %+v, %v", list, err)
	}
	for _, listed := range list.Runs {
		seen := map[string]bool{}
		if err := api.Watch(t.Context(), listed.ID, func(event client.Event) { seen[event.Type] = true }); err != nil {
			t.Fatal(err)
		}
		run, err := api.Run(listed.ID)
		if err != nil {
			t.Fatal(err)
		}
		switch run.Name {
		case "cancelled":
			if run.State != "cancelled" || run.DatasetName != "Pima diabetes" {
				t.Errorf("got %+v", run)
			}
		case "finished", "interrupted":
			// The upload has 54 rows, and its options make one value missing.
			if run.State != "done" || run.Result["rows"] != 53.0 || !seen["bounds"] || run.DatasetName != "Looms" {
				t.Errorf("%s is %s (%s), with %v rows and the events %v", run.Name, run.State, run.Error, run.Result["rows"], seen)
			}
			openWhole(t, api, run)
		default:
			t.Errorf("there is a run called %q", run.Name)
		}
	}
}

func TestEveryKindOfRunOfEachReleaseOpens(t *testing.T) {
	t.Run("first", func(t *testing.T) { openEveryRun(t, storetest.FirstRelease(t), 8) })
	t.Run("second", func(t *testing.T) { openEveryRun(t, storetest.SecondRelease(t), 4) })
}

func openEveryRun(t *testing.T, data store.Config, runs int) {
	db := must(sql.Open("sqlite", filepath.Join(data.Dir, "sandwich.db")))
	var text []byte
	var stored map[string]map[string]any
	if err := db.QueryRow(`SELECT json_group_object(id, json(result)) FROM runs`).Scan(&text); err != nil || json.Unmarshal(text, &stored) != nil || len(stored) != runs {
		t.Fatalf("the folder has %d runs (%v)", len(stored), err)
	}
	_ = db.Close()

	server, _ := apptest.StartWith(t, apptest.Config(data))
	api := client.New(server.URL)
	defer api.HTTP.CloseIdleConnections()
	for id, result := range stored {
		run := must(api.Await(t.Context(), id))
		if run.State != "done" {
			t.Fatalf("%s is %s: %s", run.Name, run.State, run.Error)
		}
		for field, value := range result {
			if !reflect.DeepEqual(run.Result[field], value) {
				t.Errorf("%s: the field %s has changed", run.Name, field)
			}
		}
		openWhole(t, api, run)
		if run.Name == "probit" {
			if err := api.Call("POST", "/api/runs/"+id+"/map", `{"map":["RW","FL"]}`, nil); err != nil {
				t.Errorf("its maps cannot be redrawn: %v", err)
			}
		}
	}
}

// openWhole asks for a finished run's page, its data set, and every file that it offers.
func openWhole(t *testing.T, api *client.Client, run client.Run) {
	t.Helper()
	get := func(path string) string {
		_, body, err := api.Fetch("GET", path, "", nil)
		if err != nil || len(body) == 0 {
			t.Fatalf("%s: %s has %d bytes (%v)", run.Name, path, len(body), err)
		}
		return string(body)
	}
	get("/runs/" + run.ID)
	get("/api/datasets/" + run.Dataset)
	exports := "/api/runs/" + run.ID + "/exports"
	var offered struct{ Files []struct{ Name string } }
	if err := json.Unmarshal([]byte(get(exports)), &offered); err != nil || len(offered.Files) < 3 {
		t.Errorf("%s offers %v (%v)", run.Name, offered, err)
	}
	for _, file := range offered.Files {
		get(exports + "/" + file.Name)
	}
	report := html.UnescapeString(get(exports + "/report.html"))
	for _, want := range []string{run.Name, run.Command, "<table", "</html>"} {
		if want == "" || !strings.Contains(report, want) {
			t.Errorf("the report of %s lacks %q", run.Name, want)
		}
	}
	for _, blemish := range []string{"<no value>", "%!", ">NaN<", "<nil>"} {
		if strings.Contains(report, blemish) {
			t.Errorf("the report of %s shows %s", run.Name, blemish)
		}
	}
}

func TestADataSetSaysWhenItsReadingChanged(t *testing.T) {
	data := storetest.SQLite(t)
	server, _ := apptest.StartWith(t, apptest.Config(data))
	api := client.New(server.URL)
	defer api.HTTP.CloseIdleConnections()
	path := "/api/datasets/" + must(api.Upload("sums.csv", []byte("...1,g,n\n1,a,1\n2,a,3\n,a total,4\n3,b,2\n4,b,5\n,b total,7\n")))
	notice := func(method, body string) string {
		var got map[string]any
		if err := api.Call(method, path, body, &got); err != nil {
			t.Fatal(err)
		}
		text, _ := got["reading_changed"].(string)
		return text
	}
	if got := notice("GET", ""); got != "" {
		t.Errorf("a new upload says %q", got)
	}
	db := must(sql.Open("sqlite", filepath.Join(data.Dir, "sandwich.db")+"?_pragma=busy_timeout(30000)"))
	defer db.Close()
	must(db.Exec(`UPDATE datasets SET edition = 1, row_count = 6`))
	for _, want := range []string{"totals are skipped", "row numbers", "4 rows instead of 6"} {
		if got := notice("PATCH", `{"name":"Sums"}`); !strings.Contains(got, want) {
			t.Errorf("the notice %q lacks %q", got, want)
		}
	}
	if got := notice("PATCH", `{"options":{}}`) + notice("GET", ""); got != "" {
		t.Errorf("after its options were saved it says %q", got)
	}
}
