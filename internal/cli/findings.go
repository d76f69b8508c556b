package cli

import (
	"fmt"
	"io"
	"strings"

	"sandwich/internal/text/words"
	"sandwich/models"
)

// printFindings lists a regression's effects and spreads in the file's units, and how its fit was checked.
func printFindings(out io.Writer, found *models.Findings) {
	for _, sentence := range found.Sentences {
		fmt.Fprintf(out, "\n%s", printable(sentence))
	}
	fmt.Fprintln(out)
	rows := [][]string{{"Effect (" + found.EffectScale + ")", "Mean", "SD", "95% interval"}}
	if found.RatioName != "" {
		rows[0] = append(rows[0], strings.ToUpper(found.RatioName[:1])+found.RatioName[1:], "95% interval")
	}
	for _, effect := range found.Effects[:min(len(found.Effects), mostCoefficients)] {
		row := estimateRow(effect.Name, effect.Mean, effect.SD, effect.Lower, effect.Upper)
		if effect.Against != "" {
			row[0] += " (against " + effect.Against + ")"
		}
		if ratio := effect.Ratio; ratio != nil {
			row = append(row, words.Short(ratio.Estimate), intervalText(ratio.Lower, ratio.Upper))
		}
		rows = append(rows, row)
	}
	if len(rows) > 1 {
		printTable(out, rows)
	}
	if more := len(found.Effects) - mostCoefficients; more > 0 {
		fmt.Fprintf(out, "… and %s more, which --json lists.\n", words.Grouped(more))
	}
	rows = [][]string{{"Spread", "Mean", "SD", "95% interval"}}
	for _, spread := range found.Spreads {
		rows = append(rows, estimateRow(spread.Name, spread.Mean, spread.SD, spread.Lower, spread.Upper))
	}
	if len(rows) > 1 {
		printTable(out, rows)
	}
	rows = [][]string{{"Check of fit", "Verdict"}}
	for _, check := range found.Checks {
		verdict := "FAILS"
		if check.Passed {
			verdict = "passes"
		}
		rows = append(rows, []string{check.Title, verdict})
	}
	if len(rows) > 1 {
		printTable(out, rows)
	}
}

func estimateRow(name string, mean, sd, lower, upper float64) []string {
	return []string{name, words.Short(mean), words.Short(sd), intervalText(lower, upper)}
}

func intervalText(lower, upper float64) string {
	from, to := words.Range(lower, upper)
	return from + " to " + to
}
