package datasets

import (
	"fmt"
	"math"
	"slices"

	"sandwich/internal/text/words"
)

// mostPredictorLevels is the most indicators that one category adds unasked.
const mostPredictorLevels = 100

var (
	// A column with an idWord is an ID even if it repeats, as PLAYER_ID does.
	idWords = newWordSet("id uuid guid identifier")
	// These names mark an ID only if no value repeats.
	rowNameNames = newWordSet("rownames rowname row rowid rownumber rownum unnamed0 index idx no nr num number obs observation " +
		"case caseno subject patient participant respondent sample record serial serialno slno sno key instant seqn fid objectid userid")
)

// markLeftOut says of each column that is no default predictor why not.
func (t *Table) markLeftOut() {
	missing := map[*Column]int{}
	for i, c := range t.Columns {
		s := summarize(c)
		switch missing[c] = t.Rows - s.present; {
		case s.present == 0:
			c.LeftOut = "it is empty"
		case s.distinct == 1:
			c.LeftOut = "it is constant"
		case c.Kind == Date:
			c.LeftOut = "it is a date or time"
		case c.Name != t.Label && t.isID(i, s):
			c.LeftOut = "it is an ID"
		case c.Kind == Text:
			c.LeftOut = "it is free text"
		case len(c.Levels) > mostPredictorLevels:
			c.LeftOut = fmt.Sprintf("it has %s different values", words.Grouped(len(c.Levels)))
		}
	}
	t.leaveOutEmptiest(missing)
}

func (t *Table) isID(i int, s summary) bool {
	c := t.Columns[i]
	if !s.whole || s.distinct < 3 {
		return false
	}
	words := nameWords(c.Name)
	calledID := len(words) > 0 && (idWords[words[0]] || idWords[words[len(words)-1]])
	unnamedFirst := i == 0 && c.unnamed
	if !calledID && !unnamedFirst && c.Name != "#" && c.Name != "X" && !rowNameNames.isName(c.Name) {
		return false
	}
	distinct := countDistinct(c)
	unique := distinct == s.present
	numbersRows := unique && c.Kind == Number && s.min >= 0 && s.min <= 1 && s.max-s.min+1 == float64(t.Rows) && slices.IsSorted(c.Values)
	switch {
	case calledID:
		return 10*distinct >= 9*s.present || distinct > 20 || c.Kind == Number && s.min >= 1000
	case c.Name == "X":
		// R gives this name to row numbers that it reads back, but so do people to a predictor.
		return i == 0 && numbersRows && t.lookUp("Y") == nil && len(t.Columns) > 2
	case unnamedFirst && t.Reading.HeaderLine <= 0:
		// With no header at all, the lack of a name says little, so the values must say more.
		return len(t.Columns) > 2 && (numbersRows || unique && t.Rows >= 100 && (c.Kind != Number || s.min >= 10_000))
	default:
		return unique
	}
}

// leaveOutEmptiest gives up columns, emptiest first, while their gaps would
// cost most of the rows. One that lacks under a quarter of its values stays.
func (t *Table) leaveOutEmptiest(missing map[*Column]int) {
	gappy := slices.DeleteFunc(slices.Clone(t.Columns), func(c *Column) bool {
		return c.LeftOut != "" || 4*missing[c] < t.Rows || c.Name == t.Label
	})
	slices.SortStableFunc(gappy, func(a, b *Column) int { return missing[a] - missing[b] })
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
