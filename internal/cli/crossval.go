package cli

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"sandwich/internal/analysis/crossval"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/words"
)

func crossvalCommand() *cobra.Command {
	return analysisCommand(&cobra.Command{
		Use:     "crossval FILE",
		Short:   "Measure each method's error on held-out rows",
		Example: "  sandwich crossval sample:pima --splits 50 --baselines laplace,ep",
	}, settings.Crossval, printCrossval)
}

func printCrossval(out io.Writer, result *crossval.Result) {
	fmt.Fprintf(out, "Cross-validation by %s of %s.\n", result.Scheme, words.Count(result.Rows, "row"))
	rows := [][]string{{"Method", "Test " + result.Measure, "Its sd", "Log loss"}}
	for _, name := range methodOrder {
		if score, ran := result.Methods[name]; ran {
			rows = append(rows, []string{name, short(&score.Error), short(&score.ErrorSD), short(&score.LogLoss)})
		}
	}
	printTable(out, rows)
	printNotes(out, "Warning", result.Warnings)
	printNotes(out, "Note", slices.DeleteFunc(slices.Clone(result.Notes), result.WarnsOf))
}
