// Command doubts reads a folder of CSV files, such as frames/save.R makes. It fails if a
// row or a value is lost, and lists the warnings about each file, for a person to judge.
package main

import (
	"bytes"
	"encoding/csv"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/settings"
)

func main() {
	flag.Parse()
	if err := run(flag.Arg(0)); err != nil {
		log.Fatal(err)
	}
}

func run(folder string) error {
	files, _ := filepath.Glob(filepath.Join(folder, "*.csv"))
	warnings := 0
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".csv")
		table, err := readWhole(file)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		for _, text := range fileWarnings(table) {
			fmt.Printf("%s: %s\n", name, text)
			warnings++
		}
	}
	fmt.Printf("%d data frames kept every row and value, and got %d warnings.\n", len(files), warnings)
	return nil
}

// readWhole reads a file, and holds each cell to what encoding/csv finds there.
func readWhole(file string) (*datasets.Table, error) {
	content, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	records, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	if err != nil {
		return nil, err
	}
	table, err := datasets.Read(bytes.NewReader(content), file, datasets.Options{})
	if err != nil {
		return nil, err
	}
	if table.Rows != len(records)-1 || len(table.Columns) != len(records[0]) {
		return nil, fmt.Errorf("read %d rows and %d columns, not %d and %d", table.Rows, len(table.Columns), len(records)-1, len(records[0]))
	}
	for row, record := range records[1:] {
		for j, want := range record {
			c := table.Columns[j]
			number, err := strconv.ParseFloat(want, 64)
			if got := c.Text(row); got != strings.Join(strings.Fields(want), " ") && (want != "NA" || got != "") && (err != nil || c.Kind != datasets.Number || c.Values[row] != number) {
				return nil, fmt.Errorf("row %d of %s is %q, not %q", row+1, c.Name, got, want)
			}
		}
	}
	return table, nil
}

// fileWarnings are those of the run with no settings, of the suggested run, and of the
// suggested response on all the default predictors.
func fileWarnings(table *datasets.Table) []string {
	runs := []settings.Settings{{}, advice.Suggest(table, settings.Settings{}).Settings}
	var found advice.Remarks
	for i := 0; i < len(runs); i++ {
		data, s, err := advice.Prepare(table, runs[i])
		if err != nil {
			continue
		}
		if i == 1 && data.Formula != nil {
			var plain settings.Settings
			plain.Response = settings.Text(data.Spec.Response)
			runs = append(runs, plain)
		}
		for _, warning := range advice.OnData(settings.Fit, table, s, data).Advice {
			if warning.Topic == advice.File {
				if warning.Remedy != nil {
					warning.Text, _, _ = strings.Cut(warning.Text, " "+warning.Remedy.Label)
				}
				warning.Text = "explaining " + data.Spec.Response + ": " + warning.Text
				found.Warn(warning)
			}
		}
	}
	return found.Warnings
}
