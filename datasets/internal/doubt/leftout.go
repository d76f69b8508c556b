package doubt

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"sandwich/datasets/internal/table"
	"sandwich/internal/text/words"
)

// mostPredictorLevels is the most indicators that one category adds unasked.
const mostPredictorLevels = 100

// markLeftOut says of each column that is no default predictor why not.
func markLeftOut(t *table.Table, summaries []table.Summary) {
	missing := map[*table.Column]int{}
	for i, c := range t.Columns {
		s := summaries[i]
		switch missing[c] = t.Rows - s.Present; {
		case s.Present == 0:
			c.LeftOut = "it is empty"
		case s.Distinct == 1:
			c.LeftOut = "it is constant"
		case c.Kind == table.Date:
			c.LeftOut = "it is a date or time"
		case c.Name != t.Label && isID(t, i, s):
			c.LeftOut, c.Role = "it is an ID", table.ID
			if c.Kind == table.Number && !c.Unnamed && !isCalledID(c.Name) && !plainIDNames.IsName(c.Name) && c.Name != "#" && c.Name != "X" {
				table.Revised(t, table.RowNumbers)
			}
		case c.Kind == table.Text:
			c.LeftOut = "it is free text"
		case len(c.Levels) > mostPredictorLevels:
			c.LeftOut = fmt.Sprintf("it has %s different values", words.Grouped(len(c.Levels)))
		}
	}
	leaveOutEmptiest(t, missing)
}

// leaveOutEmptiest gives up columns, emptiest first, while their gaps would
// cost most of the rows. One that lacks under a quarter of its values stays.
func leaveOutEmptiest(t *table.Table, missing map[*table.Column]int) {
	gappy := slices.DeleteFunc(slices.Clone(t.Columns), func(c *table.Column) bool {
		return c.LeftOut != "" || 4*missing[c] < t.Rows || c.Name == t.Label
	})
	slices.SortStableFunc(gappy, func(a, b *table.Column) int { return missing[a] - missing[b] })
	lost, lostRows := make([]bool, t.Rows), 0
	for _, c := range gappy {
		for row, value := range c.Values {
			if math.IsNaN(value) && !lost[row] {
				lost[row] = true
				lostRows++
			}
		}
		if 2*lostRows > t.Rows {
			c.LeftOut = fmt.Sprintf("it is missing in %s of %s", words.Grouped(missing[c]), words.Count(t.Rows, "row"))
		}
	}
}

func isID(t *table.Table, i int, s table.Summary) bool {
	const (
		// An ID that repeats has more values than a category would, or values too large for codes.
		mostCodes, smallestID = 20, 1000
		// Without a header, it takes this many large values that never repeat to show an ID.
		manyRows, largeValue = 100, 10_000
	)
	c := t.Columns[i]
	if !s.Whole || s.Distinct < 3 {
		return false
	}
	unique := func() bool { return table.CountDistinct(c) == s.Present }
	switch first := i == 0; {
	case isCalledID(c.Name):
		distinct := table.CountDistinct(c)
		return 10*distinct >= 9*s.Present || distinct > mostCodes || c.Kind == table.Number && s.Min >= smallestID
	case first && c.Unnamed && t.Reading.HeaderLine <= 0:
		return len(t.Columns) > 2 && (isSequence(c) || t.Rows >= manyRows && (c.Kind != table.Number || s.Min >= largeValue) && unique())
	case first && c.Unnamed, programsName.MatchString(c.Name):
		// Tables that were stacked keep their own row numbers.
		return unique() || c.Kind == table.Number && 10*countSteps(c) >= 9*t.Rows
	case c.Unnamed:
		return false
	case placeholder.MatchString(c.Name):
		// R calls row numbers X when it reads them back, but so do people a predictor.
		return first && isSequence(c) && len(t.Columns) > 2 && !slices.ContainsFunc(t.Columns[1:], func(other *table.Column) bool {
			return strings.EqualFold(other.Name, "y") || strings.EqualFold(other.Name, strings.TrimRight(c.Name, "01")+"2")
		})
	case c.Kind == table.Number && !isSequence(c) && !isNumbered(c.Name) && !plainIDNames.IsName(c.Name):
		// A column called Tree or "No. of patients" may hold a measurement that happens not to repeat.
		return false
	default:
		return (plainIDNames.IsName(c.Name) || rowWords.IsName(c.Name) || names(c.Name, rowWords, subjectWords) || isSequence(c) && isNumbered(c.Name) && !timeWords.InName(c.Name) && !names(c.Name, timeWords)) && unique()
	}
}

// isSequence reports whether a column runs 1, 2, 3 or 0, 1, 2 from its first row to its last.
func isSequence(c *table.Column) bool {
	return c.Kind == table.Number && (c.Values[0] == 0 || c.Values[0] == 1) && countSteps(c) == len(c.Values)-1
}

// countSteps counts the rows whose value is one more than that above.
func countSteps(c *table.Column) (steps int) {
	for row, value := range c.Values[1:] {
		if value == c.Values[row]+1 {
			steps++
		}
	}
	return steps
}
