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
  sandwich compare sample:warpbreaks --formula 'breaks ~ wool * tension' --all-terms
  sandwich compare sample:warpbreaks --formula 'breaks ~ wool * tension' --all-models
  sandwich compare sample:moons --candidate model=gp --candidate model=probit
  sandwich compare sample:finpines --candidate kernel=se --candidate kernel=matern32 --candidate none`,
	}, settings.Compare, printComparison)
}

func printComparison(out io.Writer, result *compare.Result) {
	explanation := result.Reason
	if result.Decided {
		explanation = fmt.Sprintf("The log Bayes factor is %s, and no rival comes nearer. Factors of 3, 20 and 150 mark positive, strong and very strong evidence.", result.BayesFactor.Range.Text(2))
	}
	fmt.Fprintf(out, "%s\n%s. %s\n", printable(result.Headline), strings.ToUpper(result.Grade), printable(explanation))
	fmt.Fprintf(out, "\n%s of %s, on %s, in %s s.\n", words.Count(len(result.Models), "model"), printable(result.Outcome.Response), words.Count(result.Rows, "row"), words.Fixed(result.Seconds, 2))
	printTable(out, result.Table(mostModels))
	if more := len(result.Models) - mostModels; more > 0 {
		fmt.Fprintf(out, "… and %s more, which --json lists.\n", words.Grouped(more))
	}
	if len(result.Inclusion) > 0 {
		printTable(out, result.InclusionTable())
	}
	if result.Sensitivity != nil {
		printNotes(out, "Prior", []string{result.Sensitivity.Sentence})
	}
	printNotes(out, "Warning", result.Warnings)
	printNotes(out, "Note", result.Notes)
	printNotes(out, "To report", []string{result.Paragraph})
}
