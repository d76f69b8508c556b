package settings

import (
	"os/exec"
	"strings"
	"testing"
)

func TestPowerShellLine(t *testing.T) {
	for _, c := range []struct{ file, settings, want string }{
		{"sample:pima", `{"seed":7,"prior_sd":2.5,"tighten":false}`, `sandwich fit sample:pima --prior-sd 2.5 --tighten=false --seed 7`},
		{"@my data.csv", `{"predictors":["a","b"]}`, `sandwich fit '@my data.csv' --predictors 'a,b'`},
		{"2024.csv", `{"window":[-0.5,1,0,2]}`, `sandwich fit '2024.csv' '--window=-0.5,1,0,2'`},
		{"a.csv", `{"where":"who=O'Neal’s; $x"}`, `sandwich fit a.csv --where 'who=O''Neal’’s; $x'`},
		{"a.csv", "{\"candidate\":\"formula=y ~ `a b` * c + (1 | g)\"}", "sandwich compare a.csv --candidate 'formula=y ~ `a b` * c + (1 | g)'"},
		{"a.csv", `{"positive":"007"}`, `sandwich fit a.csv --positive '007'`},
		{"a.csv", `{"where":"size=5\" o'er \\\"x"}`, `Start-Process -NoNewWindow -Wait sandwich 'fit a.csv --where "size=5\" o''er \\\"x"'`},
		{"a.csv", `{"where":"dir=C:\\my files\\"}`, `Start-Process -NoNewWindow -Wait sandwich 'fit a.csv --where "dir=C:\my files\\"'`},
	} {
		s, err := Parse([]byte(c.settings))
		kind := Fit
		if strings.Contains(c.settings, "candidate") {
			kind = Compare
		}
		if got := PowerShellLine(kind, c.file, s); err != nil || got != c.want {
			t.Errorf("got  %s (%v)\nwant %s", got, err, c.want)
		}
	}
}

func TestAShellPassesOnEachWordUnchanged(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh")
	}
	for _, text := range []string{"", "y ~ `a b` * c + (1 | g)", `O'Neal "5" \ $x`, "~", "a\nb", "#1", "{a,b}"} {
		got, err := exec.Command("sh", "-c", "printf '[%s]' "+posixWord(word{text: text})).Output()
		if err != nil || string(got) != "["+text+"]" {
			t.Errorf("%q came back as %q (%v)", text, got, err)
		}
	}
}
