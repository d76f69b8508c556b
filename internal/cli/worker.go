package cli

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"os"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"sandwich/internal/server/app"
	"sandwich/internal/text/fault"
)

func workerCommand() *cobra.Command {
	var config app.Config
	cmd := &cobra.Command{
		Use:     "worker",
		Short:   "Do runs for a server on PostgreSQL",
		Long:    "Do runs for a server on PostgreSQL. A worker needs only the database, and can be started or stopped at any time.",
		Example: "  sandwich worker --database postgres://sandwich@db.example.edu/sandwich",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return workRuns(cmd, config) },
	}
	addWorkerFlags(cmd, &config, "runs at once")
	return cmd
}

func workRuns(cmd *cobra.Command, config app.Config) error {
	if err := prepareWorker(cmd, &config); err != nil {
		return err
	}
	switch {
	case config.Store.URL == "":
		return fault.New(fault.Invalid, "A worker needs --database with the server's PostgreSQL URL. On SQLite the server does the runs itself.")
	case config.Jobs.Workers == 0:
		return fault.New(fault.Invalid, "--workers must be at least 1 for a worker.")
	}
	config.Jobs.KeepSlot = true
	worker, err := app.StartWorker(cmd.Context(), config)
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "The worker is ready, and takes runs %d at a time. Press Ctrl-C to stop.\n", config.Jobs.Workers)
	<-cmd.Context().Done()
	return worker.Stop()
}

// addWorkerFlags adds the flags that serve and worker share.
func addWorkerFlags(cmd *cobra.Command, config *app.Config, workersUsage string) {
	flags := cmd.Flags()
	flags.StringVar(&config.Store.URL, "database", "", "PostgreSQL `URL` (default: $SANDWICH_DATABASE)")
	flags.IntVar(&config.Jobs.Workers, "workers", app.DefaultWorkers(), workersUsage)
	flags.Var((*byteSize)(&config.Jobs.Memory), "max-memory", "the memory that runs and the reading of files may need together (default: half of the machine's)")
}

// prepareWorker completes what addWorkerFlags began, and sets up the process.
func prepareWorker(cmd *cobra.Command, config *app.Config) error {
	const mostWorkers = 1000
	if config.Jobs.Workers < 0 || config.Jobs.Workers > mostWorkers {
		return fault.New(fault.Invalid, "--workers must be between 0 and %d.", mostWorkers)
	}
	// Secrets are not the flags' defaults, which --help would print.
	config.Store.URL = cmp.Or(config.Store.URL, os.Getenv("SANDWICH_DATABASE"))
	config.Log = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
	_, _ = memlimit.Set(memlimit.WithProvider(func() (uint64, error) { return heapLimit(config.Jobs.Memory) }), memlimit.WithRatio(1))
	return nil
}

// heapLimit is where garbage is collected sooner. Left alone, the heap grows to twice what is in use.
func heapLimit(maxMemory int64) (uint64, error) {
	const (
		// The rest is for the other programs, and for the binary and SQLite's caches.
		ofMachine, ofMaxMemory = 0.8, 0.85
		// Below this the collector would never rest.
		least = 256 << 20
	)
	machine, err := app.MachineMemory()
	limit := ofMachine * float64(machine)
	if maxMemory > 0 {
		limit = min(limit, max(least, ofMaxMemory*float64(maxMemory)))
	}
	return uint64(limit), err
}

// byteSize is a flag such as 500MB or 2GiB.
type byteSize int64

func (*byteSize) Type() string { return "size" }

func (b *byteSize) String() string {
	if *b == 0 {
		return "0"
	}
	return humanize.Bytes(uint64(*b))
}

func (b *byteSize) Set(text string) error {
	size, err := humanize.ParseBytes(text)
	if err != nil || size > math.MaxInt64 {
		return errors.New("give a size such as 500MB or 20GB")
	}
	*b = byteSize(size)
	return nil
}
