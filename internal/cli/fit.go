package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"sandwich/internal/analysis/export"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/words"
)

const mostCoefficients = 40

func fitCommand() *cobra.Command {
	var drawsPath string
	command := analysisCommand(&cobra.Command{
		Use:     "fit FILE",
		Short:   "Bound one model's evidence",
		Example: "  sandwich fit sample:pima\n  sandwich fit trees.csv --model cox --x east --y north --grid 40x40",
	}, settings.Fit, printFit, func(result *fit.Result) error { return saveDraws(drawsPath, result) })
	command.Flags().StringVar(&drawsPath, "draws", "", "write a regression's posterior draws to this `FILE`, as CSV for R's posterior")
	return command
}

func saveDraws(path string, result *fit.Result) error {
	if path == "" {
		return nil
	}
	if result.Findings == nil || len(result.Draws) == 0 {
		return errors.New("this run has no posterior draws to write: --draws is for regressions")
	}
	var text bytes.Buffer
	if err := export.WriteDraws(&text, *result.Findings); err != nil {
		return err
	}
	return os.WriteFile(path, text.Bytes(), 0o644)
}

func printFit(out io.Writer, result *fit.Result) {
	fmt.Fprintf(out, "%s\n%s. %s\n", result.Sentence, strings.ToUpper(result.Evidence.Status), result.Evidence.Reason)
	if result.Null != nil {
		fmt.Fprintln(out, result.Null.Sentence)
	}
	if result.Exact != nil {
		fmt.Fprintf(out, "The exact value is %s.\n", fixed(*result.Exact, 4))
	}
	fmt.Fprintf(out, "\nModel %s of %s, on %s, in %s s.", result.Model, printable(cmp.Or(result.Formula, result.Outcome.Response)), words.Count(result.Rows, "row"), words.Fixed(result.Seconds, 2))
	if stages := result.Diagnostics.Stages; stages > 0 {
		fmt.Fprintf(out, " Tightened by %s of annealing.", words.Count(stages, "stage"))
	}
	if averaged := result.Diagnostics.Averaged; averaged > 0 {
		fmt.Fprintf(out, " Tightened by averaging %s at a time.", words.Count(averaged, "weight"))
	}
	fmt.Fprintln(out)
	if result.Findings != nil {
		printFindings(out, result.Findings)
	}
	printMethods(out, result)
	printCoefficients(out, result)
	printNotes(out, "Warning", result.Warnings)
	printNotes(out, "Note", result.Notes)
	printNotes(out, "To report", []string{result.Paragraph})
}

func printMethods(out io.Writer, result *fit.Result) {
	rows := [][]string{{"Method", "ELBO", "CUBO", "Pareto k", "ESS"}}
	baselines := len(result.Methods) > 2
	if baselines {
		rows[0] = append(rows[0], "Approximate evidence", "R-hat", "Mean error", "SD error")
	}
	for _, name := range methodOrder {
		method, ran := result.Methods[name]
		if !ran {
			continue
		}
		row := []string{name, fixed(method.ELBO, 3), fixed(method.CUBO, 3), fixed(method.KHat, 2), fixed(method.ESS, 0)}
		if baselines {
			evidence := noValue
			if method.LogEvidence != nil {
				evidence = fixed(*method.LogEvidence, 3)
			}
			row = append(row, evidence, short(method.RHat), short(method.MeanError), short(method.SDError))
		}
		rows = append(rows, row)
	}
	printTable(out, rows)
}

func printCoefficients(out io.Writer, result *fit.Result) {
	if len(result.Names) == 0 {
		return
	}
	rows := [][]string{{"Coefficient"}}
	for _, name := range result.Names[:min(len(result.Names), mostCoefficients)] {
		rows = append(rows, []string{name})
	}
	for _, name := range methodOrder {
		method := result.Methods[name]
		if len(method.Mean) == 0 {
			continue
		}
		rows[0] = append(rows[0], name+" mean ± sd")
		for j := range rows[1:] {
			rows[j+1] = append(rows[j+1], short(&method.Mean[j])+" ± "+short(&method.SD[j]))
		}
	}
	printTable(out, rows)
	if more := len(result.Names) - mostCoefficients; more > 0 {
		fmt.Fprintf(out, "… and %s more, which --json lists.\n", words.Grouped(more))
	}
	fmt.Fprintln(out, result.Scale)
}
