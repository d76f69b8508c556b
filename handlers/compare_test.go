package handlers_test

import (
	"encoding/json"
	"errors"
	"net/http"
	"reflect"
	"strings"
	"testing"

	"sandwich/datasets"
	"sandwich/internal/dev/apptest"
	"sandwich/internal/dev/client"
)

// workingSite is the application with its real engine.
func workingSite(t *testing.T) site { return site{Client: client.New(apptest.Start(t)), t: t} }

func (s site) finished(id string) client.Run {
	s.t.Helper()
	run, err := s.Await(s.t.Context(), id)
	s.ok(err)
	if run.State != "done" {
		s.t.Fatalf("the run is %s: %s", run.State, run.Error)
	}
	return run
}

func (s site) fitted(dataset, settings string) string {
	s.t.Helper()
	return s.finished(s.id(s.Start(dataset, settings))).ID
}

func (s site) compareRuns(ids ...string) (string, error) {
	body, _ := json.Marshal(map[string]any{"runs": ids})
	var added struct{ ID string }
	err := s.Call(http.MethodPost, "/api/comparisons", string(body), &added)
	return added.ID, err
}

func mustRefuse(t *testing.T, err error, status int, says string) {
	t.Helper()
	if refusal, ok := errors.AsType[*client.Refusal](err); !ok || refusal.Status != status || !strings.Contains(refusal.Message, says) {
		t.Errorf("got %v, want status %d and %q", err, status, says)
	}
}

func TestPastRunsAreRanked(t *testing.T) {
	s := workingSite(t)
	sample, _ := datasets.FindSample("pima532")
	copied := s.id(s.Upload("copy.csv", sample.Bytes()))
	runs := []string{
		s.fitted("sample:pima532", `"model":"logit","prior_sd":10,"predictors":"npreg,glu,bmi,ped,age"`),
		s.fitted(copied, `"model":"logit","prior_sd":10,"predictors":"npreg,glu,bmi,ped"`),
		s.fitted("sample:pima532", `"model":"probit","positive":"No","predictors":"glu"`),
	}
	comparison := s.finished(s.id(s.compareRuns(runs...)))
	ranked := comparison.Result["models"].([]any)
	for place, id := range []string{runs[1], runs[0], runs[2]} {
		estimate := func(object any) float64 {
			return object.(map[string]any)["evidence"].(map[string]any)["estimate"].(float64)
		}
		if got, want := estimate(ranked[place]), estimate(s.finished(id).Result); got < want-0.03 || got > want+0.03 {
			t.Errorf("place %d has the evidence %v, and its run %v", place+1, got, want)
		}
	}

	settings, _ := json.Marshal(comparison.Settings)
	again := s.finished(s.id(s.Start("sample:pima532", `"kind":"compare",`+strings.Trim(string(settings), "{}"))))
	if !reflect.DeepEqual(again.Result["models"], ranked) || !strings.Contains(comparison.Command, "--candidate 'glu; model=probit; positive=No'") {
		t.Errorf("the settings do not repeat the comparison: %s", comparison.Command)
	}
}

func TestUnlikeRunsAreRefusedWithTheReason(t *testing.T) {
	s := workingSite(t)
	const table = "a,b,c,y,z\n1,5,NA,0,1\n2,NA,3,1,0\n3,1,4,0,0\n4,8,1,1,1\n5,2,7,1,0\n6,4,2,0,1\n"
	file, other := s.id(s.Upload("one.csv", []byte(table))), s.id(s.Upload("two.csv", []byte(strings.Replace(table, "6,4", "9,4", 1))))
	logit := func(dataset, response, predictors string) string {
		return s.fitted(dataset, `"model":"logit","response":"`+response+`","predictors":"`+predictors+`"`)
	}
	pines := func(window string) string {
		return s.fitted("sample:finpines", `"model":"cox","signal_sd":0,"window":"`+window+`"`)
	}
	base := logit(file, "y", "a")
	for says, pair := range map[string][]string{
		"different rows: 6 and 5":         {base, logit(file, "y", "b")},
		"though equally many":             {logit(file, "y", "b"), logit(file, "y", "c")},
		"different responses":             {base, logit(file, "z", "a")},
		"A density changes with the unit": {base, s.fitted(file, `"model":"linear","response":"y","predictors":"a"`)},
		"different windows":               {pines("-5,5,-8,2"), pines("-6,6,-8,2")},
		"different files":                 {base, logit(other, "y", "a")},
		"not a finished fit":              {base, s.fitted(file, `"kind":"compare","response":"y","candidate":["a","none"]`)},
		"at least two":                    {base},
	} {
		_, err := s.compareRuns(pair...)
		mustRefuse(t, err, http.StatusBadRequest, says)
	}
}

func TestEveryListedExportDownloads(t *testing.T) {
	s := workingSite(t)
	path := "/api/runs/" + s.fitted("sample:pima532", `"model":"logit","name":"a/b: \"c\""`) + "/exports"
	var listed struct{ Files []struct{ Name string } }
	s.ok(s.Call(http.MethodGet, path, "", &listed))
	if len(listed.Files) != 19 {
		t.Errorf("the files are %v, want the report and nine tables in two formats", listed.Files)
	}
	for _, file := range listed.Files {
		header, content, err := s.Fetch(http.MethodGet, path+"/"+file.Name, "", nil)
		s.ok(err)
		if want := `attachment; filename="a_b _c_ ` + file.Name + `"`; header.Get("Content-Disposition") != want || len(content) < 50 {
			t.Errorf("%s came as %q, in %d bytes", file.Name, header.Get("Content-Disposition"), len(content))
		}
	}
	mustRefuse(t, s.Call(http.MethodGet, path+"/inclusion.csv", "", nil), http.StatusNotFound, "It has report.html")

	long := s.id(s.Start("sample:sonar", `"preset":"paper","iterations":1000000`))
	mustRefuse(t, s.Call(http.MethodGet, "/api/runs/"+long+"/exports/report.html", "", nil), http.StatusConflict, "Only a run that is done")
	s.ok(s.Call(http.MethodPost, "/api/runs/"+long+"/cancel", "", nil))
}
