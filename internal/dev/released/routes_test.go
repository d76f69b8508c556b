package released

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/go-chi/chi/v5"

	"sandwich/handlers"
	"sandwich/internal/dev/apptest"
	"sandwich/internal/dev/client"
)

func TestRoutes(t *testing.T) {
	var lines []string
	err := chi.Walk(handlers.New(handlers.Config{}).(chi.Routes), func(method, route string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
		lines = append(lines, method+" "+route)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	holdTo(t, "routes.txt", lines)
}

func TestFieldsOfTheAPI(t *testing.T) {
	server := client.New(apptest.Start(t))
	var all []string
	note := func(owner string, answer []byte) map[string]any {
		values, fields := fieldsOf(t, owner, answer)
		all = append(all, fields...)
		return values
	}
	call := func(method, route, id, body string) map[string]any {
		_, answer, err := server.Fetch(method, strings.Replace(route, "{id}", id, 1), "", strings.NewReader(body))
		if err != nil {
			t.Fatalf("%s %s: %v", method, route, err)
		}
		return note(method+" "+route, answer)
	}
	follow := func(run string) {
		err := server.Watch(t.Context(), run, func(event client.Event) {
			// Whether a run is seen waiting, or its leaders before its end, is a matter of timing.
			if event.Type != "result" && event.Type != "leaders" && event.State != "queued" {
				note("event "+event.Type, []byte(event.JSON))
			}
		})
		if err != nil {
			t.Fatal(err)
		}
		call("GET", "/api/runs/{id}", run, "")
		for path, file := range call("GET", "/api/runs/{id}/exports", run, "") {
			if name, _ := file.(string); strings.HasSuffix(path, ".name") {
				_, content, err := server.Fetch("GET", "/api/runs/"+run+"/exports/"+name, "", nil)
				if all = append(all, "export "+name); err != nil {
					t.Fatal(err)
				}
				if json.Valid(content) && name != "results.json" {
					note("export "+name, content)
				}
			}
		}
	}

	_, file, _ := server.Fetch("GET", "/api/datasets/sample:crabs/file", "", nil)
	dataset, err := server.Upload("crabs.csv", file)
	if err != nil {
		t.Fatal(err)
	}
	call("PATCH", "/api/datasets/{id}", dataset, `{"name":"Crabs","options":{"separator":"comma","decimal":"point","encoding":"utf-8","header_line":1,"missing":["-1"],"categories":["sp"],"numbers":["FL"]}}`)
	var runs []string
	for _, settings := range []string{
		`"dataset":"` + dataset + `","model":"logit","response":"sex","predictors":["FL","RW"],"name":"First"`,
		`"dataset":"` + dataset + `","model":"probit","response":"sex","predictors":["FL","RW"]`,
		`"dataset":"sample:regression","model":"linear"`,
		`"dataset":"sample:shots","model":"cox","grid":"8x6"`,
		`"dataset":"sample:heart","kind":"crossval","folds":2`,
		`"dataset":"sample:pima532","kind":"compare","predictors":"glu,bmi","all_subsets":true`,
	} {
		runs = append(runs, call("POST", "/api/runs", "", "{"+settings+"}")[".id"].(string))
		follow(runs[len(runs)-1])
	}
	follow(call("POST", "/api/comparisons", "", `{"runs":["`+runs[0]+`","`+runs[1]+`"]}`)[".id"].(string))
	call("POST", "/api/runs/{id}/map", runs[0], `{"map":["RW","FL"]}`)
	call("PATCH", "/api/runs/{id}", runs[0], `{"name":"Renamed"}`)
	call("GET", "/api/datasets/{id}", dataset, "")
	for _, route := range []string{"/healthz", "/api/access", "/api/samples", "/api/datasets", "/api/runs"} {
		call("GET", route, "", "")
	}
	holdTo(t, "api-fields.txt", all)
}
