package main

import (
	"archive/zip"
	"bufio"
	"bytes"
	"flag"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"sandwich/datasets"
	"sandwich/internal/dev/client"
	"sandwich/internal/text/version"
)

var archives = flag.String("archives", "", "a folder with the archive for linux/arm64")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// run returns what a command prints on its standard output.
func run(t *testing.T, dir string, command ...string) string {
	t.Helper()
	var complaints strings.Builder
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.Dir, cmd.Stderr = dir, &complaints
	printed, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s%s", command, err, printed, &complaints)
	}
	return string(printed)
}

// unpack returns the folder of a system's archive, in a place of its own.
func unpack(t *testing.T, archives string, s system) string {
	elsewhere := t.TempDir()
	run(t, archives, "sha256sum", "--check", "--strict", checksumFile)
	run(t, archives, "tar", "-xzf", s.name()+".tar.gz", "-C", elsewhere)
	return filepath.Join(elsewhere, s.name())
}

// buildNative leaves out the release's own flags, which would compile everything afresh.
func buildNative(_ system, binary string) error {
	_, err := goTool(nil, "build", "-ldflags=-s -w", "-o", binary, "sandwich")
	return err
}

func TestTheNoticeIsCurrent(t *testing.T) {
	t.Chdir("../../..")
	if string(must(os.ReadFile("NOTICE"))) != must(notice()) {
		t.Error("a sample or a dependency has changed: go run ./internal/dev/release -notice")
	}
}

func TestAZipHoldsAnExe(t *testing.T) {
	windows := system{"windows", "amd64"}
	name, content, err := pack(windows, "main.go", map[string]string{"docs/a.md": "notice.go"})
	if err != nil || name != "sandwich-"+version.Number+"-windows-amd64.zip" {
		t.Fatal(name, err)
	}
	archive := must(zip.NewReader(bytes.NewReader(content), int64(len(content))))
	if len(archive.File) != 2 || !bytes.Equal(must(fs.ReadFile(archive, windows.name()+"/sandwich.exe")), must(os.ReadFile("main.go"))) {
		t.Errorf("it holds %v", archive.File)
	}
}

func TestTheLinuxArchiveWorksElsewhere(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("this is not Linux")
	}
	linux, out := system{"linux", runtime.GOARCH}, t.TempDir()
	t.Chdir("../../..")
	if err := release(out, []system{linux}, buildNative); err != nil {
		t.Fatal(err)
	}
	folder := unpack(t, out, linux)
	run(t, folder, "ls", "LICENSE", "NOTICE", "docs/hosting.md", "licenses/GPL-2", "licenses/echarts.LICENSE.txt", "licenses/github.com/riverqueue/river/LICENSE")
	if printed := run(t, folder, "./sandwich", "--version"); !strings.HasPrefix(printed, "sandwich version "+version.Number) {
		t.Errorf("it printed %q", printed)
	}

	// With no Go, no repository and an empty home.
	server := exec.CommandContext(t.Context(), filepath.Join(folder, "sandwich"), "--addr", "127.0.0.1:0")
	server.Dir, server.Env = t.TempDir(), []string{"HOME=" + t.TempDir()}
	printed := bufio.NewReader(must(server.StdoutPipe()))
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Wait() })
	_, url, _ := strings.Cut(strings.TrimSpace(must(printed.ReadString('\n'))), "Open ")
	api := client.New(url)
	for _, path := range []string{"/", "/static/vendor/echarts.js"} {
		if err := api.Call("GET", path, "", nil); err != nil {
			t.Error(err)
		}
	}
	id := must(api.Start(must(api.Upload("pima.csv", must(datasets.FindSample("pima")).Bytes())), `"model":"probit","max_time":"5m"`))
	fit := must(api.Await(t.Context(), id))
	evidence, _ := fit.Result["evidence"].(map[string]any)
	if made, _ := fit.Result["version"].(string); evidence["status"] != "tight" || !strings.HasPrefix(made, version.Number) {
		t.Errorf("the run is %s, with the evidence %v and the version %q", fit.State, evidence, made)
	}
}
