package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/skip2/go-qrcode"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"sandwich/internal/server/app"
	"sandwich/internal/server/jobs"
	"sandwich/internal/text/fault"
)

// defaultMaxStorage holds fifty of the largest uploads, and leaves room on a laptop.
const defaultMaxStorage = 10_000_000_000

// defaultAddr is a variable so that tests can use a port of their own.
var defaultAddr = "127.0.0.1:8080"

var errNoDataFolder = fault.New(fault.Invalid, "Say where to keep uploads and runs, with --data.")

func serveCommand() *cobra.Command {
	var config app.Config
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Start the dashboard",
		Long: "Start the dashboard. By default only this machine can reach it.\n" +
			"On any other address it prints a link, which is then the only way in.",
		Example: "  sandwich serve\n  sandwich serve --addr :8080    # for a class on your network",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return serveDashboard(cmd, config, nil) },
	}
	addServeFlags(cmd, &config)
	return cmd
}

func addServeFlags(cmd *cobra.Command, config *app.Config) {
	config.Store.MaxBytes = defaultMaxStorage
	flags := cmd.Flags()
	flags.StringVar(&config.Addr, "addr", defaultAddr, "`host:port` to listen on")
	flags.StringVar(&config.Store.Dir, "data", userDataFolder(), "`folder` for uploads and runs")
	flags.StringVar(&config.Token, "token", "", "require this token (default: $SANDWICH_TOKEN, or one is made if the server is shared)")
	flags.StringVar(&config.PublicURL, "public-url", "", "the `URL` at which a reverse proxy offers this server")
	flags.DurationVar(&config.Jobs.MaxTime, "max-run-time", jobs.DefaultMaxTime, "the longest time limit that a run may ask for")
	flags.Var((*byteSize)(&config.Store.MaxBytes), "max-storage", "the most that uploads and runs may hold together; 0 for no limit")
	flags.Var((*byteSize)(&config.Store.MaxBytesEach), "max-storage-each", "the most that each guest may hold (default: a tenth of --max-storage)")
	flags.IntVar(&config.Jobs.Limits.Total, "max-queue", jobs.DefaultQueueTotal, "the most runs that may wait")
	addWorkerFlags(cmd, config, "runs at once; 0 leaves them all to separate workers, on PostgreSQL")
}

// serveDashboard serves until it is interrupted. It calls ready, if there is one, once the server answers.
func serveDashboard(cmd *cobra.Command, config app.Config, ready func(app.Links) error) error {
	if err := prepareWorker(cmd, &config); err != nil {
		return err
	}
	config.Token = cmp.Or(config.Token, os.Getenv("SANDWICH_TOKEN"))
	switch {
	case config.Jobs.MaxTime < time.Second || config.Jobs.MaxTime > jobs.LongestMaxTime:
		return fault.New(fault.Invalid, "--max-run-time must be between 1s and %.0fh.", jobs.LongestMaxTime.Hours())
	case config.Jobs.Limits.Total < 1:
		return fault.New(fault.Invalid, "--max-queue must be at least 1.")
	case config.Store.URL == "" && config.Store.Dir == "":
		return errNoDataFolder
	}
	server, err := app.Start(cmd.Context(), config)
	if err != nil {
		return err
	}
	if ready != nil {
		if err := ready(server.Links); err != nil {
			return errors.Join(err, server.Stop())
		}
	}
	announceServer(cmd.OutOrStdout(), server.Links, config)
	select {
	case <-cmd.Context().Done():
	case err = <-server.Failed:
	}
	return errors.Join(err, server.Stop())
}

// announceServer is the only place where a token is written. The log goes elsewhere.
func announceServer(out io.Writer, links app.Links, config app.Config) {
	if links.Guest == "" {
		fmt.Fprintf(out, "Sandwich is running. Open %s\n", links.URL)
	} else {
		fmt.Fprintf(out, "Sandwich is running, and lets in only those with a link.\n\nClass link: %s\n", links.Guest)
		if code, err := qrcode.New(links.Guest, qrcode.Low); err == nil {
			fmt.Fprint(out, terminalCode(out, code))
		}
		fmt.Fprintf(out, "Host link (sees and manages everything, so keep it to yourself): %s\n\n", links.Host)
		fmt.Fprintf(out, "It listens at %s\n", links.URL)
	}
	if config.Store.URL == "" {
		fmt.Fprintf(out, "Uploads and runs are kept in %s\n", config.Store.Dir)
	}
	if config.Jobs.Workers == 0 {
		fmt.Fprintln(out, "Runs will wait for a `sandwich worker` on the same database.")
	}
	fmt.Fprintln(out, "Press Ctrl-C to stop.")
}

// terminalCode draws a QR code. On a terminal it sets the colours, so that it scans in any theme.
func terminalCode(out io.Writer, code *qrcode.QRCode) string {
	drawing := code.ToSmallString(false)
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return "\x1b[97;40m" + drawing + "\x1b[0m"
	}
	return drawing
}

// userDataFolder follows each system's convention. It is empty for a user without a home.
func userDataFolder() string {
	base := os.Getenv("XDG_DATA_HOME")
	switch {
	case base != "":
	case runtime.GOOS == "windows":
		base = os.Getenv("LocalAppData")
	case runtime.GOOS == "darwin":
		base, _ = os.UserConfigDir()
	default:
		if home, err := os.UserHomeDir(); err == nil {
			base = filepath.Join(home, ".local", "share")
		}
	}
	if base == "" {
		return ""
	}
	return filepath.Join(base, "sandwich")
}
