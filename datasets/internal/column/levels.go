package column

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
)

// MaxLevels is the most levels that a column can have and still be taken for a category.
const MaxLevels = 1000

// makeLevels types a column that is not numbers, and sets each spelling's value to its level.
func (t *converter) makeLevels(g *collector, spellings []spelling) {
	// Words are free text if there are over manyWords that seldom repeat, or fewWords that never do.
	const manyWords, fewWords = 20, 8
	c := g.column
	c.Levels = numberLevels(spellings)
	switch c.Kind = g.kind; {
	case g.exact:
	case c.Kind == "" && areDates(spellings):
		c.Kind = table.Date
	case len(c.Levels) > 2*MaxLevels:
		c.Kind = cmp.Or(c.Kind, table.Text)
	default:
		counts, cells := make(map[string]int, len(c.Levels)), 0
		for _, s := range spellings {
			if !s.missing {
				counts[s.text], cells = counts[s.text]+s.count, cells+s.count
			}
		}
		groups := groupSpellings(counts)
		if n := len(groups); c.Kind == "" && (n > MaxLevels || n > manyWords && 2*n > cells || n >= fewWords && n == cells) {
			c.Kind = table.Text
			return
		}
		usual := t.mergeSpellings(c.Name, groups)
		for i, s := range spellings {
			spellings[i].text = cmp.Or(usual[s.text], s.text)
		}
		c.Kind, c.Levels = table.Category, numberLevels(spellings)
	}
}

// groupSpellings gathers the spellings of each word, the most frequent first.
func groupSpellings(counts map[string]int) map[string][]string {
	groups := map[string][]string{}
	for _, text := range slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(counts[b]-counts[a], strings.Compare(a, b))
	}) {
		key := cell.Fold(text)
		groups[key] = append(groups[key], text)
	}
	return groups
}

// mergeSpellings maps each rarer spelling of a word to the usual one, with a note.
func (t *converter) mergeSpellings(column string, groups map[string][]string) map[string]string {
	keys := slices.Sorted(maps.Keys(groups))
	if !slices.ContainsFunc(keys, func(key string) bool { return len(groups[key]) > 1 }) {
		return nil
	}
	// The last of two levels counts as positive, so "Yes" must not come before "no".
	lowerCase := len(keys) == 2 && groups[keys[0]][0] > groups[keys[1]][0]
	usual := map[string]string{}
	var merges []string
	for _, key := range keys {
		level := groups[key][0]
		if lowerCase {
			level = key
		}
		others := slices.DeleteFunc(groups[key], func(text string) bool { return text == level })
		for _, text := range others {
			usual[text] = level
		}
		if len(others) > 0 {
			merges = append(merges, fmt.Sprintf("%s as %s", note.Names(others), note.Quoted(level)))
		}
	}
	t.Note("In column %s, spellings of one word were merged into one level: %s.", note.Quoted(column), note.List(merges, len(merges)))
	return usual
}

// areDates judges by spellings spread through the column.
func areDates(spellings []spelling) bool {
	const tried = 200
	dates, others := 0, 0
	for i := 0; i < len(spellings); i += 1 + len(spellings)/tried {
		if s := spellings[i]; cell.IsDate(s.text) {
			dates += s.count
		} else if !s.missing && !cell.MissingNumber(s.text) {
			others += s.count
		}
	}
	return dates > 0 && dates >= 4*others
}

var dateWords = cell.NewVocabulary("date datum fecha dob yyyymmdd")

// readCompactDates turns a column of numbers such as 20151027 into dates, if its name agrees.
func readCompactDates(c *table.Column) {
	if !dateWords.InName(c.Name) {
		return
	}
	index := map[float64]int{}
	for _, value := range c.Values {
		if _, known := index[value]; known || math.IsNaN(value) {
			continue
		}
		if _, err := time.Parse("20060102", cell.Format(value)); err != nil {
			return
		}
		index[value] = 0
	}
	for i, value := range slices.Sorted(maps.Keys(index)) {
		c.Kind, c.Levels, index[value] = table.Date, append(c.Levels, cell.Format(value)), i
	}
	for row, value := range c.Values {
		if !math.IsNaN(value) {
			c.Values[row] = float64(index[value])
		}
	}
}
