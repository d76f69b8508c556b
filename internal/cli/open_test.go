package cli

import (
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"sandwich/internal/dev/client"
	"sandwich/internal/dev/jobstest"
)

// desktop stands in for the browser, and takes the usual port. opened waits for the n-th address that was opened.
func desktop(t *testing.T) (opened func(n int) []string) {
	if runtime.GOOS != "linux" {
		t.Skip("the stand-in is for xdg-open")
	}
	dir := t.TempDir()
	if err := os.WriteFile(dir+"/xdg-open", []byte("#!/bin/sh\necho \"$1\" >>"+dir+"/opened\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	for name, value := range map[string]string{
		"PATH": dir, "XDG_DATA_HOME": dir, "DISPLAY": ":0",
		"WAYLAND_DISPLAY": "", "BROWSER": "", "SSH_CONNECTION": "", "SANDWICH_DATABASE": "", "SANDWICH_TOKEN": "",
	} {
		t.Setenv(name, value)
	}
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	usual := defaultAddr
	defaultAddr = taken.Addr().String()
	t.Cleanup(func() { defaultAddr = usual; _ = taken.Close() })
	return func(n int) (addresses []string) {
		jobstest.Eventually(t, "the browser opens", func() bool {
			log, _ := os.ReadFile(dir + "/opened")
			addresses = strings.Fields(string(log))
			return len(addresses) >= n
		})
		return addresses
	}
}

func wantExit(t *testing.T, status int, words string, args ...string) {
	t.Helper()
	var out strings.Builder
	if got := Main(args, nil, &out, &out); got != status || !strings.Contains(out.String(), words) {
		t.Errorf("%v ended with %d, and printed %s", args, got, &out)
	}
}

func writeCSV(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "my data.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestOnADesktopItOpensTheBrowserOnAFreePort(t *testing.T) {
	opened := desktop(t)
	wantExit(t, 1, "already in use", "serve")
	wantExit(t, 1, "already in use", "--addr", defaultAddr)
	startService(t, rootCommand(), "serve", "--addr", "127.0.0.1:0", "--data", t.TempDir())

	url := lineAfter(startService(t, rootCommand()), "Open ")
	if got := opened(1); got[0] != url+"/" || strings.Contains(url, defaultAddr) {
		t.Errorf("it runs at %s, and opened %v", url, got)
	}
	wantExit(t, 0, "already running at "+url)
	if got := opened(2); len(got) != 2 || got[1] != url+"/" {
		t.Errorf("it opened %v", got)
	}
	t.Setenv("DISPLAY", "")
	wantExit(t, 1, "Another Sandwich server")
}

func TestAFileOpensAtItsPage(t *testing.T) {
	opened := desktop(t)
	file := writeCSV(t, "x,y\n1,2\n3,4\n")
	wantExit(t, 1, "The file is empty", writeCSV(t, ""))
	api := client.New(lineAfter(startService(t, rootCommand(), file), "Open "))
	page := opened(1)[0]
	var dataset struct{ Name string }
	if err := api.Call("GET", "/api"+strings.TrimPrefix(page, api.URL), "", &dataset); err != nil || dataset.Name != "my data.csv" {
		t.Fatalf("%s shows %+v (%v)", page, dataset, err)
	}

	wantExit(t, 0, "my data.csv is at "+page, file)
	opened(2)
	wantExit(t, 0, "my data.csv is at "+api.URL, writeCSV(t, "x,y\n1,2\n3,5\n"))
	if changed := opened(3)[2]; changed == page {
		t.Error("another file of that name and size opened at the first one's page")
	}
	wantExit(t, 0, api.URL+"/datasets/sample:pima", "sample:pima")
	opened(4)
	wantExit(t, 1, "Did you mean sandwich fit?", "fti", file)
	wantExit(t, 1, `no command or file called "absent.csv"`, "absent.csv")
	wantExit(t, 1, "one file at a time", file, file)
}
