package app_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"sandwich/internal/dev/apptest"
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
