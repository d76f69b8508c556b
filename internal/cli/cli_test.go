package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"sandwich/internal/analysis/settings"
	"sandwich/internal/dev/analysistest"
)

func invoke(stdin string, args ...string) (status int, stdout, stderr string) {
	var out, errs strings.Builder
	status = Main(args, strings.NewReader(stdin), &out, &errs)
	return status, out.String(), errs.String()
}

func invokeJSON(t *testing.T, stdin string, args ...string) map[string]any {
	t.Helper()
	status, stdout, stderr := invoke(stdin, append(args, "--json")...)
	var object map[string]any
	if err := json.Unmarshal([]byte(stdout), &object); status != 0 || err != nil {
		t.Fatalf("status %d, %v: %s", status, err, stderr)
	}
	return object
}

func mustHaveKeys(t *testing.T, object any, keys ...string) {
	t.Helper()
	for _, key := range keys {
		if _, ok := object.(map[string]any)[key]; !ok {
			t.Errorf("no %q in %v", key, object)
		}
	}
}

func TestTheJSONThatScriptsRelyOn(t *testing.T) {
	fit := invokeJSON(t, "", "fit", "sample:heart", "--preset", "paper", "--iterations", "5")
	mustHaveKeys(t, fit, "rows", "names", "notes")
	mustHaveKeys(t, fit["evidence"], "lower", "upper", "estimate", "status", "reason")
	mustHaveKeys(t, fit["methods"].(map[string]any)["chivi"], "elbo", "cubo", "khat", "ess", "mean", "sd")
	if evidence := fit["evidence"].(map[string]any); evidence["status"] != "unreliable" || evidence["upper"] != nil {
		t.Errorf("five steps gave %v", evidence)
	}
	crossval := invokeJSON(t, "", "crossval", "sample:heart", "--splits", "2")
	mustHaveKeys(t, crossval["methods"].(map[string]any)["bbvi"], "error", "error_sd", "log_loss")
	inspect := invokeJSON(t, "a;b\n1,5;x\n-200;y\n2,5;x\n", "inspect", "-", "--missing=-200")
	if first := inspect["columns"].([]any)[0].(map[string]any); first["mean"] != 2.0 || first["missing"] != 1.0 {
		t.Errorf("the first column is %v", first)
	}
}

func TestTextOutputLeadsWithTheAnswer(t *testing.T) {
	status, stdout, stderr := invoke("", "fit", "sample:pima")
	if status != 0 || !strings.HasPrefix(stdout, "The log evidence is between −389.0") || !strings.Contains(stdout, "glucose") || !strings.Contains(stderr, "Fitting") {
		t.Errorf("status %d\n%s\n%s", status, stdout, stderr)
	}
	if _, stdout, _ = invoke("a,b\n1,\x1b[2Jx\n2,y\n3,y\n", "inspect", "-"); strings.Contains(stdout, "\x1b") {
		t.Errorf("a file's escape code reached the terminal: %q", stdout)
	}
}

func TestColumnNamesWithCommasSpacesAndAccents(t *testing.T) {
	const data = "\"âge, years\",body mass,\"ill, or not\"\n30,22,no\n41,31,yes\n52,24,no\n47,28,no\n35,29,yes\n"
	fit := invokeJSON(t, data, "fit", "-", "--response", "ill, or not", "--predictors", "âge, years,body mass", "--model", "logit")
	if want := []any{"(intercept)", "âge, years", "body mass"}; !reflect.DeepEqual(fit["names"], want) {
		t.Errorf("names %v", fit["names"])
	}
}

func TestFailuresNameTheirCause(t *testing.T) {
	folder := t.TempDir()
	empty := filepath.Join(folder, "empty.csv")
	if err := os.WriteFile(empty, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for want, args := range map[string][]string{
		"empty":                      {"fit", empty},
		"cannot open":                {"fit", filepath.Join(folder, "absent.csv")},
		"is a folder":                {"inspect", folder},
		"takes one file":             {"fit"},
		"The samples are":            {"fit", "sample:nope"},
		"--order: The χ order":       {"fit", "sample:pima", "--order", "1"},
		"must be a number":           {"fit", "sample:pima", "--order", "NaN"},
		"--response: There is no":    {"fit", "sample:pima", "--response", "diabetic"},
		"a response with two values": {"fit", "sample:pima", "--model", "probit", "--response", "age"},
		"too large":                  {"fit", "sample:bei", "--grid", "1000x1000"},
		"Did you mean":               {"fitt"},
	} {
		if status, stdout, stderr := invoke("", args...); status == 0 || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%v: status %d, output %q, error %q", args, status, stdout, stderr)
		}
	}
}

func TestTheCommandLineOfARunRepeatsIt(t *testing.T) {
	first := invokeJSON(t, "", "fit", "sample:finpines", "--model", "cox", "--grid", "6x5", "--signal-sd", "1", "--seed", "0", "--tighten=false", "--max-time", "2m")
	encoded, _ := json.Marshal(first["settings"])
	asked, err := settings.Parse(encoded)
	if err != nil {
		t.Fatal(err)
	}
	command := strings.Fields(settings.CommandLine(settings.Fit, "sample:finpines", asked))
	if again := invokeJSON(t, "", command[1:]...); !reflect.DeepEqual(again["evidence"], first["evidence"]) {
		t.Errorf("%v gave %v, not %v", command, again["evidence"], first["evidence"])
	}
	got := settings.CommandLine("", "my data.csv", analysistest.Parse(t, `{"where": "who=O'Neal; $x"}`))
	if want := `sandwich fit 'my data.csv' --where 'who=O'\''Neal; $x'`; got != want {
		t.Errorf("got %s", got)
	}
}
