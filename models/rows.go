package models

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

func allRows(table *datasets.Table) []int {
	rows := make([]int, table.Rows)
	for i := range rows {
		rows[i] = i
	}
	return rows
}

// matchingRows returns the rows that meet every condition.
func matchingRows(table *datasets.Table, conditions []string) ([]int, error) {
	wanted := map[*datasets.Column][]float64{}
	for _, condition := range conditions {
		if strings.TrimSpace(condition) == "" {
			continue
		}
		column, text, err := splitCondition(table, condition)
		if err != nil {
			return nil, err
		}
		value, ok := parseValue(column, text)
		if !ok || !slices.Contains(column.Values, value) {
			return nil, fault.Setting("where", "No row has %s in %s.%s", words.Quoted(text), words.Quoted(column.Name), hintValues(column, text))
		}
		wanted[column] = append(wanted[column], value)
	}
	rows := allRows(table)
	for column, values := range wanted {
		rows = slices.DeleteFunc(rows, func(row int) bool { return !slices.Contains(values, column.Values[row]) })
	}
	if len(rows) == 0 {
		return nil, fault.Setting("where", "No row meets all of %s.", words.QuotedList(conditions))
	}
	return slices.Clone(rows), nil
}

// splitCondition tries each equals sign, since a column's name may hold one.
func splitCondition(table *datasets.Table, condition string) (*datasets.Column, string, error) {
	err := fault.Setting("where", "A condition is written COLUMN=VALUE, and %s has no equals sign.", words.Quoted(condition))
	for i, r := range condition {
		if r != '=' {
			continue
		}
		var column *datasets.Column
		if column, err = table.Find(condition[:i]); err == nil {
			return column, condition[i+1:], nil
		}
	}
	return nil, "", blame("where", err)
}

// parseValue returns the entry of a column's Values that a user's text stands for.
func parseValue(column *datasets.Column, text string) (float64, bool) {
	tidy := strings.TrimSpace(text)
	if column.Kind == datasets.Number {
		value, err := strconv.ParseFloat(strings.NewReplacer("−", "-", ",", ".").Replace(tidy), 64)
		return value, err == nil
	}
	level := slices.Index(column.Levels, text)
	if level < 0 {
		level = slices.IndexFunc(column.Levels, func(l string) bool { return strings.EqualFold(l, tidy) })
	}
	return float64(level), level >= 0
}

// hintValues lists the levels that share a word with the text, or else some of them all.
func hintValues(column *datasets.Column, text string) string {
	similar := slices.DeleteFunc(slices.Clone(column.Levels), func(level string) bool {
		return !slices.ContainsFunc(strings.Fields(strings.ToLower(text)), func(word string) bool {
			return strings.Contains(strings.ToLower(level), word)
		})
	})
	switch {
	case len(similar) > 0:
		return " Similar values are " + words.QuotedList(similar) + "."
	case len(column.Levels) > 0:
		return " Its values are " + words.QuotedList(column.Levels) + "."
	}
	return ""
}

// keepComplete drops the rows that lack a value in any of the columns, or of Spec.Complete.
func (d *Data) keepComplete(columns []*datasets.Column) error {
	more, err := d.table.FindAll(d.Spec.Complete...)
	if err != nil {
		return blame("predictors", err)
	}
	incomplete := make([]bool, d.table.Rows)
	var causes []string
	for _, column := range d.table.Columns {
		if !slices.Contains(columns, column) && !slices.Contains(more, column) {
			continue
		}
		missing := 0
		for _, row := range d.Rows {
			if math.IsNaN(column.Values[row]) {
				incomplete[row] = true
				missing++
			}
		}
		if missing > 0 {
			causes = append(causes, fmt.Sprintf("%s (%s)", words.Quoted(column.Name), words.Grouped(missing)))
		}
	}
	before := len(d.Rows)
	d.Rows = slices.DeleteFunc(d.Rows, func(row int) bool { return incomplete[row] })
	switch {
	case len(d.Rows) == 0:
		return fault.Setting("predictors", "Every row has a missing value, in %s. Leave the emptiest columns out.", words.List(causes))
	case len(d.Rows) < before:
		d.note("Dropped %s of %s for a missing value in %s.", words.Grouped(before-len(d.Rows)), words.Count(before, "row"), words.List(causes))
	}
	return nil
}

// distinct returns one row for each of a column's values among the rows, in the values' order. It stops at most.
func distinct(column *datasets.Column, rows []int, most int) []int {
	seen := map[float64]bool{}
	var examples []int
	last := math.NaN()
	for _, row := range rows {
		value := column.Values[row]
		if value == last || math.IsNaN(value) || seen[value] {
			continue
		}
		last, seen[value] = value, true
		if examples = append(examples, row); len(examples) == most {
			break
		}
	}
	slices.SortFunc(examples, func(a, b int) int { return cmp.Compare(column.Values[a], column.Values[b]) })
	return examples
}
