package settings

import (
	"encoding/json"
	"os"
	"os/exec"
	"runtime"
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

func TestPowerShellPassesOnEachWordUnchanged(t *testing.T) {
	if _, err := exec.LookPath("pwsh"); err != nil || runtime.GOOS == "windows" {
		t.Skip("this needs pwsh and sh")
	}
	dir := t.TempDir()
	if err := os.WriteFile(dir+"/sandwich", []byte("#!/bin/sh\nprintf '[%s]' \"$@\"; echo\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	t.Setenv("POWERSHELL_TELEMETRY_OPTOUT", "1")
	t.Setenv("POWERSHELL_UPDATECHECK", "Off")
	var script, want strings.Builder
	// Legacy is how Windows's own 5.1 passes arguments.
	for _, passing := range []string{"Standard", "Legacy"} {
		script.WriteString("$PSNativeCommandArgumentPassing = '" + passing + "'\n")
		for _, text := range []string{"y ~ `a b` * c + (1 | g)", "O'Neal’s; $x", `5" o'er \"x`, `C:\my files\`, "007", "1e3", "0.50", "-1.5", "@a,b", "a:b", "#1", "é"} {
			encoded, _ := json.Marshal(text)
			s, err := Parse([]byte(`{"positive":` + string(encoded) + `}`))
			if err != nil {
				t.Fatal(err)
			}
			script.WriteString(PowerShellLine(Fit, "my data.csv", s) + "\n")
			if strings.HasPrefix(text, "-") {
				want.WriteString("[fit][my data.csv][--positive=" + text + "]\n")
			} else {
				want.WriteString("[fit][my data.csv][--positive][" + text + "]\n")
			}
		}
	}
	got, err := exec.Command("pwsh", "-NoProfile", "-Command", script.String()).CombinedOutput()
	if err != nil || string(got) != want.String() {
		t.Errorf("got (%v)\n%s\nwant\n%s", err, got, &want)
	}
}
