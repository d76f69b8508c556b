package app_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"sandwich/internal/dev/apptest"
	"sandwich/internal/dev/client"
	"sandwich/internal/dev/storetest"
	"sandwich/internal/server/store"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func matches(pattern, text string) string {
	var found strings.Builder
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found.WriteString(match[1])
	}
	return found.String()
}

func TestTheDocumentedExamples(t *testing.T) {
	for _, program := range []string{"bash", "curl", "jq"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skipf("the examples need %s", program)
		}
	}
	page, err := os.ReadFile("../../../docs/api.md")
	if err != nil {
		t.Fatal(err)
	}
	script := matches("(?s)```sh\n(.*?)```", string(page))
	want := matches(`# → (.*\n)`, script)
	storetest.Each(t, func(t *testing.T, data store.Config) {
		config := apptest.Config(data)
		config.Token = "example"
		server, _ := apptest.StartWith(t, config)
		shell := exec.CommandContext(t.Context(), "bash", "-eo", "pipefail", "-c", script)
		shell.Dir, shell.Env = t.TempDir(), append(os.Environ(), "URL="+server.URL, "TOKEN=example", "no_proxy=127.0.0.1")
		if got, err := shell.CombinedOutput(); err != nil || want == "" || string(got) != want {
			t.Errorf("the examples ended with %v, and printed\n%s\nThe page says\n%s", err, got, want)
		}
	})
}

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
		default:
			t.Errorf("there is a run called %q", run.Name)
		}
	}
}
