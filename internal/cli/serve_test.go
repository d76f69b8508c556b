package cli

import (
	"bufio"
	"context"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"sandwich/internal/dev/client"
	"sandwich/internal/dev/storetest"
)

// startService runs serve or worker until the test ends, and returns what it printed on starting.
func startService(t *testing.T, cmd *cobra.Command, args ...string) string {
	t.Helper()
	printed, out := io.Pipe()
	cmd.SetArgs(append([]string{}, args...))
	cmd.SetOut(out)
	cmd.SetErr(t.Output())
	ended := make(chan error)
	go func() {
		err := cmd.ExecuteContext(t.Context())
		_ = out.Close()
		ended <- err
	}()
	t.Cleanup(func() {
		if err := <-ended; err != nil {
			t.Errorf("it did not stop cleanly: %v", err)
		}
	})
	var text strings.Builder
	for lines := bufio.NewScanner(printed); !strings.Contains(text.String(), "Ctrl-C") && lines.Scan(); {
		text.WriteString(lines.Text() + "\n")
	}
	return text.String()
}

func lineAfter(text, label string) string {
	_, rest, _ := strings.Cut(text, label)
	line, _, _ := strings.Cut(rest, "\n")
	return line
}

func TestServeSaysWhatToDo(t *testing.T) {
	used := t.TempDir()
	address := lineAfter(startService(t, serveCommand(), "--addr", "127.0.0.1:0", "--data", used), "Open http://")
	for _, c := range []struct{ flag, value, want string }{
		{"--addr", address, "already in use. Stop the program that has it, or choose another port, such as --addr 127.0.0.1:"},
		{"--data", used, "give this one a folder of its own with --data"},
		{"--addr", "8080", "a host and a port"},
		{"--workers", "0", "nothing would do the runs"},
		{"--workers", "-1", "--workers must be"},
		{"--public-url", "sandwich.example", "such as https://"},
		{"--public-url", "https://example.edu/sandwich", "cannot have a path"},
		{"--database", "mysql://localhost/db", "such as postgres://"},
		{"--max-storage", "plenty", "such as 500MB"},
		{"--max-run-time", "0s", "between 1s and 24h"},
	} {
		cmd := serveCommand()
		cmd.SetArgs([]string{"--addr", "127.0.0.1:0", "--data", t.TempDir(), c.flag, c.value})
		cmd.SetOut(io.Discard)
		cmd.SetErr(io.Discard)
		if err := cmd.ExecuteContext(t.Context()); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %s gave %v, want %q", c.flag, c.value, err, c.want)
		}
	}
}

func TestASharedServerPrintsItsLinks(t *testing.T) {
	printed := startService(t, serveCommand(), "--addr", "127.0.0.1:0", "--data", t.TempDir(), "--token", "lecture")
	if !strings.HasSuffix(lineAfter(printed, "Class link: "), "/?token=lecture") || !strings.Contains(printed, "█") {
		t.Errorf("there is no link and QR code in:\n%s", printed)
	}
	host := client.New(lineAfter(printed, "It listens at "))
	var access struct{ Host bool }
	if err := host.Follow(lineAfter(printed, "yourself): ")); err != nil || host.Call("GET", "/api/access", "", &access) != nil || !access.Host {
		t.Errorf("the host's link does not work (%v):\n%s", err, printed)
	}
}

func TestBackupWhileServingAndRestore(t *testing.T) {
	data, restored, file := t.TempDir(), t.TempDir(), filepath.Join(t.TempDir(), "backup.db")
	serve := func(dir string) *client.Client {
		return client.New(lineAfter(startService(t, serveCommand(), "--addr", "127.0.0.1:0", "--data", dir), "Open "))
	}
	id, err := serve(data).Upload("a.csv", []byte("x,y\n1,2\n3,4\n"))
	if err != nil {
		t.Fatal(err)
	}
	for _, args := range [][]string{{"backup", file, "--data", data}, {"restore", file, "--data", restored}} {
		var out strings.Builder
		if Main(args, nil, &out, &out) != 0 || !strings.Contains(out.String(), "1 data set and 0 runs") {
			t.Fatalf("%s printed %s", args[0], &out)
		}
	}
	if err := serve(restored).Call("GET", "/api/datasets/"+id, "", nil); err != nil {
		t.Error(err)
	}
}

func TestAWorkerGivesTheSameNumbers(t *testing.T) {
	database := storetest.Postgres(t).URL
	fit := func(ctx context.Context, flags ...string) any {
		printed := startService(t, serveCommand(), append(flags, "--addr", "127.0.0.1:0")...)
		api := client.New(lineAfter(printed, "Open "))
		id, err := api.Start("sample:pima", `"model":"probit"`)
		if err != nil {
			t.Fatal(err)
		}
		run, err := api.Await(ctx, id)
		if err != nil || run.State != "done" {
			t.Fatalf("got %+v, %v", run, err)
		}
		return run.Result["evidence"].(map[string]any)["lower"]
	}
	startService(t, workerCommand(), "--database", database)
	if apart, together := fit(t.Context(), "--database", database, "--workers", "0"), fit(t.Context(), "--data", t.TempDir()); apart != together {
		t.Errorf("a worker found %v, and a server on SQLite %v", apart, together)
	}
}
