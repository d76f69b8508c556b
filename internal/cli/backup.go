package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

func backupCommand() *cobra.Command {
	return copyCommand(store.Backup, "Copied %s and %s from %s to %s.\nThe file also holds the secret behind the links, so keep it private.\n", &cobra.Command{
		Use:     "backup FILE",
		Short:   "Copy every upload and run to one file",
		Long:    "Copy every upload and run to one new file. The server can go on running meanwhile.",
		Example: "  sandwich backup monday.db",
	})
}

func restoreCommand() *cobra.Command {
	return copyCommand(store.Restore, "Restored %s and %s to %s from %s.\n", &cobra.Command{
		Use:     "restore FILE",
		Short:   "Copy a backup into a new data folder or database",
		Long:    "Copy a backup into a data folder or a PostgreSQL database that has never been used.",
		Example: "  sandwich restore monday.db --data restored\n  sandwich serve --data restored",
	})
}

// copyCommand completes a command that copies between the data and a file. report takes two counts, the data's place and the file.
func copyCommand(copyData func(context.Context, store.Config, string) (store.Contents, error), report string, cmd *cobra.Command) *cobra.Command {
	var config store.Config
	cmd.Flags().StringVar(&config.Dir, "data", userDataFolder(), "the server's data `folder`")
	cmd.Flags().StringVar(&config.URL, "database", "", "the server's PostgreSQL `URL` (default: $SANDWICH_DATABASE, unless --data is given)")
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fault.New(fault.Invalid, "Name one file, as in: sandwich %s monday.db", cmd.Name())
		}
		return nil
	}
	cmd.MarkFlagsMutuallyExclusive("data", "database")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !cmd.Flags().Changed("data") {
			config.URL = cmp.Or(config.URL, os.Getenv("SANDWICH_DATABASE"))
		}
		if config.URL == "" && config.Dir == "" {
			return errNoDataFolder
		}
		contents, err := copyData(cmd.Context(), config, args[0])
		if err != nil {
			return err
		}
		place := config.Dir
		if config.URL != "" {
			place = "PostgreSQL"
		}
		fmt.Fprintf(cmd.OutOrStdout(), report, words.Count(contents.Datasets, "data set"), words.Count(contents.Runs, "run"), place, args[0])
		return nil
	}
	return cmd
}
