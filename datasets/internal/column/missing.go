package column

import (
	"math"
	"slices"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
)

// missingValue is a value that the user says is missing.
type missingValue struct {
	text string
	// number is NaN for a word.
	number float64
	// column is nil for all columns.
	column *table.Column
}

func (t *converter) newMissingValue(text string, column *table.Column) missingValue {
	m := missingValue{cell.Clean(text), math.NaN(), column}
	if value, ok := cell.Plain(m.text, cell.Point); ok {
		m.number = value
	} else if value, _, ok := cell.Number(m.text, t.Mark); ok {
		m.number = value
	}
	return m
}

// resolveMissing works out the values that each of the user's texts stands
// for, and raises a doubt about those that match nothing.
func (t *converter) resolveMissing(collectors []*collector) {
	isFound := func(m missingValue) bool {
		// What is always missing has left no trace to match, and needs none.
		return cell.Missing(m.text) || slices.ContainsFunc(collectors, func(g *collector) bool {
			return (m.column == nil || m.column == g.column) && t.holds(g, m)
		})
	}
	for _, text := range t.Options.Missing {
		whole := t.newMissingValue(text, nil)
		if !isFound(whole) && strings.Contains(text, "=") {
			column, values, err := cutColumn(t.Table, text)
			if err != nil {
				table.Raise(t.Table, "", nil, "The missing value %s matches no cell, so it changes nothing. %v", note.Quoted(text), err)
				continue
			}
			whole = t.newMissingValue(values, column)
		}
		if isFound(whole) {
			if t.allMissing = append(t.allMissing, whole); whole.column != nil {
				table.Revised(t.Table, table.MissingLists)
			}
			continue
		}
		// A list of numbers with decimal commas needs semicolons.
		separator, where := ",", "no cell"
		if strings.Contains(whole.text, ";") {
			separator = ";"
		}
		var unmatched []string
		for piece := range strings.SplitSeq(whole.text, separator) {
			if m := t.newMissingValue(piece, whole.column); isFound(m) {
				t.allMissing = append(t.allMissing, m)
				table.Revised(t.Table, table.MissingLists)
			} else {
				unmatched = append(unmatched, m.text)
			}
		}
		if whole.column != nil {
			where = "no cell of column " + note.Quoted(whole.column.Name)
		}
		if len(unmatched) > 0 {
			table.Raise(t.Table, "", nil, "Among the missing values, %s matched %s, and changed nothing.", note.Names(unmatched), where)
		}
	}
}

// cutColumn splits COLUMN=REST. It tries each equals sign, since a column's name may hold one.
func cutColumn(t *table.Table, text string) (c *table.Column, rest string, err error) {
	for at, r := range text {
		if r != '=' {
			continue
		}
		if c, err = t.Find(text[:at]); err == nil {
			return c, text[at+1:], nil
		}
	}
	return nil, "", err
}

// holds reports whether a value is in a column that is not finished yet.
func (t *converter) holds(g *collector, m missingValue) bool {
	for code, label := range g.declared.ValueLabels {
		if strings.EqualFold(label, m.text) && t.holds(&collector{values: g.values, spellings: g.spellings}, t.newMissingValue(code, nil)) {
			return true
		}
	}
	if g.spellings == nil {
		return slices.Contains(g.values, m.number)
	}
	return slices.ContainsFunc(g.spellings, func(raw string) bool {
		text := cleanSpelling(raw)
		if strings.EqualFold(text, m.text) || math.IsNaN(m.number) {
			return strings.EqualFold(text, m.text)
		}
		if code, _ := cutLabel(text); code != "" {
			text = code
		}
		value, _, ok := cell.Number(text, t.Mark)
		if !ok {
			value, _, ok = cell.Number(text, t.Mark.Other())
		}
		return ok && value == m.number
	})
}

// isUsersMissing reports whether the user says that a text is missing in the column at hand.
func (t *converter) isUsersMissing(text string) bool {
	if len(t.missing) == 0 {
		return false
	}
	value, ok := cell.Plain(text, t.Mark)
	if code, _ := cutLabel(text); code != "" {
		value, ok = cell.Plain(code, cell.Point)
	}
	return slices.ContainsFunc(t.missing, func(m missingValue) bool { return ok && value == m.number || strings.EqualFold(text, m.text) })
}

// dropMissingNumbers makes the user's missing values missing in a column of numbers.
func (t *converter) dropMissingNumbers(c *table.Column) {
	for _, m := range t.missing {
		for row, value := range c.Values {
			if value == m.number {
				c.Values[row] = math.NaN()
			}
		}
	}
}
