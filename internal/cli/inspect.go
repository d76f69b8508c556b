package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sandwich/datasets"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/words"
)

func inspectCommand() *cobra.Command {
	var r request
	command := &cobra.Command{
		Use:     "inspect FILE",
		Short:   "Show how a file was read",
		Example: "  sandwich inspect survey.xlsx --sheet 2 --missing=-200",
		RunE: func(command *cobra.Command, args []string) error {
			table, err := r.read(args[0], command.InOrStdin())
			if err != nil {
				return err
			}
			if r.json {
				return printJSON(command.OutOrStdout(), datasets.Describe(table))
			}
			printDescription(command.OutOrStdout(), datasets.Describe(table))
			return nil
		},
	}
	r.bind(command, slices.DeleteFunc(settings.Flags(settings.Fit), func(d *settings.Setting) bool { return !d.Reading() }))
	return command
}

func printDescription(out io.Writer, description datasets.Description) {
	fmt.Fprintf(out, "%s and %s: %s.\n", words.Count(description.Rows, "row"), words.Count(len(description.Columns), "column"), printable(describeReading(description.Reading)))
	rows := [][]string{{"#", "Column", "Kind", "Missing", "Values"}}
	labelled := slices.ContainsFunc(description.Columns, func(c datasets.ColumnDescription) bool { return c.Label != "" })
	if labelled {
		rows[0] = append(rows[0], "Label")
	}
	for i, column := range description.Columns {
		values := words.Count(column.Distinct, "different value")
		switch {
		case len(column.Order) > 0:
			values = words.List(column.Order)
		case len(column.Levels) > 0:
			values = words.List(column.Levels)
		case column.Mean != nil:
			values = fmt.Sprintf("%s to %s, mean %s", words.Short(*column.Min), words.Short(*column.Max), words.Short(*column.Mean))
		}
		if column.LeftOut != "" {
			values += " (not a default predictor: " + column.LeftOut + ")"
		}
		rows = append(rows, []string{fmt.Sprint(i + 1), column.Name, string(column.Kind), words.Grouped(column.Missing), values})
		if labelled {
			rows[i+1] = append(rows[i+1], column.Label)
		}
	}
	printTable(out, rows)
	notes := slices.Clone(description.Notes)
	for _, doubt := range description.Doubts {
		if i := slices.Index(notes, doubt.Text); i >= 0 {
			notes[i] = advice.OnDoubt(settings.Fit, settings.Settings{}, doubt).Text
		}
	}
	printNotes(out, "Note", notes)
}

func describeReading(reading datasets.Reading) string {
	facts := []string{"format " + reading.Format}
	for _, fact := range [][2]string{{"sheet", reading.Sheet}, {"encoding", reading.Encoding}, {"separator", reading.Separator}, {"decimal", reading.Decimal}} {
		if fact[1] != "" {
			facts = append(facts, fact[0]+" "+fact[1])
		}
	}
	switch {
	case reading.HeaderLine > 0:
		facts = append(facts, fmt.Sprintf("header on line %d", reading.HeaderLine))
	case reading.HeaderLine < 0:
		facts = append(facts, "no header")
	}
	return strings.Join(facts, ", ")
}

func samplesCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "samples",
		Short: "List the built-in data sets",
		Args:  cobra.NoArgs,
		Run: func(command *cobra.Command, _ []string) {
			for _, sample := range datasets.Samples() {
				fmt.Fprintf(command.OutOrStdout(), "sample:%s\n  %s\n  %s\n", sample.Name, sample.About, sample.Credit)
			}
		},
	}
}
