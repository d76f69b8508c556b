// Package rig runs the real binary for the studies, as a server on loopback or as a command.
package rig

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"sandwich/datasets"
	"sandwich/internal/dev/storetest"
)

var timeLimit = flag.Duration("time-limit", 15*time.Minute, "when to end a study that hangs")

// Rig is a built binary and a temporary folder.
type Rig struct {
	Dir string

	binary   string
	log      *os.File
	cleanups []func()
}

// Main parses the flags, runs a study, and clears up. It exits with status 1 if the study fails.
func Main(study func(context.Context, *Rig) error) {
	r := &Rig{}
	flag.StringVar(&r.binary, "binary", "", "the sandwich binary to study (default: build it)")
	flag.Parse()
	if err := r.run(study); err != nil {
		fmt.Fprintf(os.Stderr, "FAIL: %v\nThe data and the log are in %s\n", err, r.Dir)
		os.Exit(1)
	}
	_ = os.RemoveAll(r.Dir)
}

func (r *Rig) run(study func(context.Context, *Rig) error) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if r.Dir, err = os.MkdirTemp("", "sandwich-study-"); err != nil {
		return err
	}
	if r.log, err = os.Create(filepath.Join(r.Dir, "log")); err != nil {
		return err
	}
	defer r.log.Close()
	if r.binary == "" {
		r.binary = filepath.Join(r.Dir, "sandwich")
		if output, err := exec.CommandContext(ctx, "go", "build", "-o", r.binary, "sandwich").CombinedOutput(); err != nil {
			return fmt.Errorf("building: %w\n%s", err, output)
		}
	}
	defer func() {
		for _, cleanup := range slices.Backward(r.cleanups) {
			cleanup()
		}
	}()
	ctx, cancel := context.WithTimeout(ctx, *timeLimit)
	defer cancel()
	return study(ctx, r)
}

// Binary returns the path of the binary.
func (r *Rig) Binary() string { return r.binary }

// Database returns the URL of an empty PostgreSQL database.
func (r *Rig) Database() (string, error) {
	server := os.Getenv(storetest.Variable)
	if server == "" {
		return "", fmt.Errorf("this needs PostgreSQL: export %s=$(.ci/postgres)", storetest.Variable)
	}
	address, drop, err := storetest.NewDatabase(server, "")
	if err == nil {
		r.cleanups = append(r.cleanups, func() { _ = drop() })
	}
	return address, err
}

// Process is a server or a worker.
type Process struct {
	*os.Process
	// Ready waits until it has started, and returns what it printed.
	Ready func() (string, error)
	// End sends a signal, and waits for the exit.
	End func(os.Signal)
}

// Launch starts the binary, with more variables in its environment, and does not wait for it.
func (r *Rig) Launch(env []string, args ...string) (*Process, error) {
	cmd := exec.Command(r.binary, args...)
	cmd.Env, cmd.Stderr = slices.Concat(os.Environ(), []string{"SANDWICH_DATABASE=", "SANDWICH_TOKEN="}, env), r.log
	out, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	p := &Process{Process: cmd.Process}
	p.Ready = sync.OnceValues(func() (string, error) {
		var printed strings.Builder
		for lines := bufio.NewScanner(out); lines.Scan(); {
			if printed.WriteString(lines.Text() + "\n"); strings.Contains(lines.Text(), "Ctrl-C") {
				return printed.String(), nil
			}
		}
		return "", errors.New("sandwich " + args[0] + " ended before it was ready")
	})
	wait := sync.OnceValue(cmd.Wait)
	p.End = func(signal os.Signal) { _, _ = p.Signal(signal), wait() }
	r.cleanups = append(r.cleanups, func() { p.End(os.Kill) })
	return p, nil
}

// Start is Launch, and then waits until the process is ready.
func (r *Rig) Start(env []string, args ...string) (*Process, error) {
	p, err := r.Launch(env, args...)
	if err == nil {
		_, err = p.Ready()
	}
	return p, err
}

// Serve starts a server on a free port.
func (r *Rig) Serve(args ...string) (*Process, error) {
	return r.Start(nil, append([]string{"serve", "--addr", "127.0.0.1:0"}, args...)...)
}

// Link returns the first address that a server printed: its URL, or under a token the class link.
func (p *Process) Link() string {
	printed, _ := p.Ready()
	_, rest, _ := strings.Cut(printed, "http://")
	address, _, _ := strings.Cut(rest, "\n")
	return "http://" + address
}

// Pima returns the file of the Pima sample.
func Pima() []byte {
	sample, _ := datasets.FindSample("pima")
	return sample.Bytes()
}

// Times collects durations from many goroutines.
type Times struct {
	mu  sync.Mutex
	all []time.Duration
}

// Since adds the time that has passed since a moment.
func (t *Times) Since(began time.Time) {
	took := time.Since(began)
	t.mu.Lock()
	defer t.mu.Unlock()
	t.all = append(t.all, took)
}

// Len is the number of durations.
func (t *Times) Len() int { return len(t.all) }

// Quantile returns the smallest duration that a share of them do not exceed.
func (t *Times) Quantile(share float64) time.Duration {
	slices.Sort(t.all)
	return t.all[int(math.Ceil(share*float64(len(t.all))))-1].Round(time.Millisecond)
}

// Row prints a figure as a row of a table in the docs.
func Row(what, format string, args ...any) {
	fmt.Printf("| %s | %s |\n", what, fmt.Sprintf(format, args...))
}
