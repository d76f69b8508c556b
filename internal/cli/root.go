// Package cli is the command line: commands, flags and terminal output.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"sandwich/internal/server/app"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/version"
)

// interruptedStatus is what a shell reports for a program that Ctrl-C ended.
const interruptedStatus = 130

// Main runs the command line and returns the exit status.
func Main(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// After the first Ctrl-C, a second ends the program at once.
	context.AfterFunc(ctx, stop)

	root := rootCommand()
	root.SetArgs(append([]string{}, args...))
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := root.ExecuteContext(ctx)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "sandwich: interrupted")
		return interruptedStatus
	}
	message := err.Error()
	if known := fault.From(err); known.Field != "" && !strings.Contains(message, "--") {
		message = fmt.Sprintf("--%s: %s", strings.ReplaceAll(known.Field, "_", "-"), message)
	}
	fmt.Fprintln(stderr, "sandwich:", printable(message))
	return 1
}

// On Windows, cobra would otherwise refuse to start from a double click.
func init() { cobra.MousetrapHelpText = "" }

func rootCommand() *cobra.Command {
	var config app.Config
	root := &cobra.Command{
		Use:   "sandwich [FILE]",
		Short: "Trap a model's Bayesian evidence between two bounds",
		Long: "Sandwich traps a model's Bayesian evidence between the ELBO and the χ upper bound.\n" +
			"With no command it starts the dashboard, and on a desktop opens it in the browser, at FILE's page if one is given.",
		Example:       "  sandwich\n  sandwich data.csv\n  sandwich fit sample:pima\n  sandwich fit data.csv --model logit --response outcome",
		Version:       version.String(),
		Args:          checkFileArgument,
		RunE:          func(cmd *cobra.Command, args []string) error { return openDashboard(cmd, args, config) },
		SilenceErrors: true, SilenceUsage: true, SuggestionsMinimumDistance: 2,
	}
	addServeFlags(root, &config)
	root.AddCommand(serveCommand(), workerCommand(), backupCommand(), restoreCommand(), inspectCommand(), fitCommand(), compareCommand(), crossvalCommand(), samplesCommand())
	return root
}
