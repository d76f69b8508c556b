package doubt

import (
	"fmt"
	"math"
	"slices"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/words"
)

// mostPredictorLevels is the most indicators that one category adds unasked.
const mostPredictorLevels = 100

var (
	// A column with an idWord is an ID even if it repeats, as PLAYER_ID does.
	idWords = cell.NewVocabulary("id uuid guid identifier")
	// These names mark an ID only if no value repeats.
	rowNameNames = cell.NewVocabulary("rownames rowname row rowid rownumber rownum unnamed0 index idx no nr num number obs observation " +
		"case caseno subject patient participant respondent sample record serial serialno slno sno key instant seqn fid objectid userid")
)

// MarkLeftOut says of each column that is no default predictor why not.
func MarkLeftOut(t *table.Table) {
	missing := map[*table.Column]int{}
	for i, c := range t.Columns {
		s := table.Summarize(c)
		switch missing[c] = t.Rows - s.Present; {
		case s.Present == 0:
			c.LeftOut = "it is empty"
		case s.Distinct == 1:
			c.LeftOut = "it is constant"
		case c.Kind == table.Date:
			c.LeftOut = "it is a date or time"
		case c.Name != t.Label && isID(t, i, s):
			c.LeftOut = "it is an ID"
		case c.Kind == table.Text:
			c.LeftOut = "it is free text"
		case len(c.Levels) > mostPredictorLevels:
			c.LeftOut = fmt.Sprintf("it has %s different values", words.Grouped(len(c.Levels)))
		}
	}
	leaveOutEmptiest(t, missing)
}

func isID(t *table.Table, i int, s table.Summary) bool {
	c := t.Columns[i]
	if !s.Whole || s.Distinct < 3 {
		return false
	}
	words := cell.Words(c.Name)
	calledID := len(words) > 0 && (idWords[words[0]] || idWords[words[len(words)-1]])
	unnamedFirst := i == 0 && c.Unnamed
	if !calledID && !unnamedFirst && c.Name != "#" && c.Name != "X" && !rowNameNames.IsName(c.Name) {
		return false
	}
	distinct := table.CountDistinct(c)
	unique := distinct == s.Present
	numbersRows := unique && c.Kind == table.Number && s.Min >= 0 && s.Min <= 1 && s.Max-s.Min+1 == float64(t.Rows) && slices.IsSorted(c.Values)
	switch {
	case calledID:
		return 10*distinct >= 9*s.Present || distinct > 20 || c.Kind == table.Number && s.Min >= 1000
	case c.Name == "X":
		// R gives this name to row numbers that it reads back, but so do people to a predictor.
		return i == 0 && numbersRows && table.LookUp(t, "Y") == nil && len(t.Columns) > 2
	case unnamedFirst && t.Reading.HeaderLine <= 0:
		// With no header at all, the lack of a name says little, so the values must say more.
		return len(t.Columns) > 2 && (numbersRows || unique && t.Rows >= 100 && (c.Kind != table.Number || s.Min >= 10_000))
	default:
		return unique
	}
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
