package settings

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sandwich/models"
)

var update = flag.Bool("update", false, "rewrite the manual's table of settings")

func TestEachDeclarationIsWhole(t *testing.T) {
	for _, d := range All() {
		if d.Label == "" || !strings.HasSuffix(d.Help, ".") || (d.Value == "") != (d.Type == "switch") || Named(d.Flag()) != d {
			t.Errorf("%+v", d)
		}
		for _, text := range []string{d.tag.Get("default"), d.tag.Get("paper")} {
			var s Settings
			if text != "" && (s.Set(d, text) != nil || s.validate() != nil || s.Texts(d)[0] != text) {
				t.Errorf("%s cannot be its own default, %s", d.Name, text)
			}
		}
	}
	if declared := slices.Sorted(slices.Values(Named("kernel").Values())); !slices.Equal(declared, slices.Sorted(slices.Values(models.Kernels()))) {
		t.Errorf("the kernels on offer are %v", declared)
	}
}

func TestACopyKeepsItsOwnValues(t *testing.T) {
	first, _ := Parse([]byte(`{"prior_sd": 2, "where": ["a=1", "b=1", "c=1"]}`))
	second, third := first, first
	_, _, _ = second.Set(Named("prior-sd"), "3"), second.Set(Named("where"), "d=1"), third.Set(Named("where"), "e=1")
	if got := strings.Join(second.Arguments(Fit, first), " "); got != "--prior-sd 3 --where d=1" {
		t.Errorf("the copy differs by %q", got)
	}
}

func TestTheManualListsEverySetting(t *testing.T) {
	const path, head = "../../../docs/commands.md", "| Topic | Flag | Meaning |\n|---|---|---|\n"
	table, topic := head, ""
	escape := strings.NewReplacer("|", `\|`).Replace
	for _, d := range All() {
		if d.tag.Get("flag") == "-" {
			continue
		}
		heading := ""
		if d.Topic != topic {
			heading, topic = d.Topic, d.Topic
		}
		table += fmt.Sprintf("| %s | `%s` | %s |\n", heading, strings.TrimSpace("--"+d.Flag()+" "+escape(d.Value)), escape(d.Usage()))
	}
	manual, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	current := regexp.MustCompile(regexp.QuoteMeta(head)+`(\|.*\n)*`).ReplaceAllLiteralString(string(manual), table)
	if *update {
		err = os.WriteFile(path, []byte(current), 0o600)
	} else if !strings.Contains(string(manual), table+"\n") {
		t.Error("docs/commands.md is out of date. Run: go test ./internal/analysis/settings -update")
	}
	if err != nil {
		t.Fatal(err)
	}
}
