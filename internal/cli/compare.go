package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"sandwich/internal/analysis/compare"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/words"
)

const mostModels = 20

func compareCommand() *cobra.Command {
	return analysisCommand(&cobra.Command{
		Use:   "compare FILE",
		Short: "Rank several models by their evidence",
		Example: `  sandwich compare sample:pima532 --all-subsets
  sandwich compare sample:pima532 --candidate glu,bmi --candidate glu,bmi,age --candidate none
  sandwich compare sample:moons --candidate model=gp --candidate model=probit
  sandwich compare sample:finpines --candidate kernel=se --candidate kernel=matern32 --candidate none`,
	}, settings.Compare, printComparison)
}

func printComparison(out io.Writer, result *compare.Result) {
	fmt.Fprintf(out, "%s\n%s. %s\n", printable(result.Sentence), strings.ToUpper(result.Verdict), printable(result.Reason))
	fmt.Fprintf(out, "\n%s of %s, on %s, in %s s.\n", words.Count(len(result.Models), "model"), printable(result.Outcome.Response), words.Count(result.Rows, "row"), words.Fixed(result.Seconds, 2))
	printTable(out, result.Table(mostModels))
	if more := len(result.Models) - mostModels; more > 0 {
		fmt.Fprintf(out, "… and %s more, which --json lists.\n", words.Grouped(more))
	}
	if len(result.Inclusion) > 0 {
		rows := [][]string{{"Predictor", "Inclusion probability", "Max. entropy"}}
		for _, inclusion := range result.Inclusion {
			rows = append(rows, []string{inclusion.Predictor, inclusion.Probability.Percent(), compare.Percent(inclusion.MaxEntropy)})
		}
		printTable(out, rows)
	}
	if result.Sensitivity != nil {
		printNotes(out, "Prior", []string{result.Sensitivity.Sentence})
	}
	printNotes(out, "Warning", result.Warnings)
	printNotes(out, "Note", result.Notes)
}
