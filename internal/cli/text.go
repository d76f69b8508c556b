package cli

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"unicode"

	"sandwich/internal/analysis/fit"
	"sandwich/internal/text/words"
)

// methodOrder is the order in which methods are listed.
var methodOrder = []string{"bbvi", "chivi", "laplace", "ep", "hmc"}

// printable keeps a file's control characters from acting on the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

func printTable(out io.Writer, rows [][]string) {
	fmt.Fprintln(out)
	table := tabwriter.NewWriter(out, 0, 0, 3, ' ', 0)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = strings.Join(strings.Fields(printable(cell)), " ")
		}
		fmt.Fprintln(table, strings.TrimRight(strings.Join(cells, "\t"), "\t"))
	}
	table.Flush()
}

func printNotes(out io.Writer, label string, notes []string) {
	if len(notes) > 0 {
		fmt.Fprintln(out)
	}
	for _, note := range notes {
		fmt.Fprintf(out, "%s: %s\n", label, printable(note))
	}
}

const noValue = "–"

func fixed(n fit.Number, decimals int) string {
	if !n.Finite() {
		return noValue
	}
	return words.Fixed(float64(n), decimals)
}

func short(n *fit.Number) string {
	if n == nil || !n.Finite() {
		return noValue
	}
	return words.Short(float64(*n))
}
