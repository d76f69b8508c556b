package doubt

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/table"
)

const (
	// fewestSequence is the shortest run of 1, 2, 3 that is not likelier a few doses or ranks.
	fewestSequence = 8
	// mostCodes is the most groups that numbers are taken to be the codes of.
	mostCodes = 12
	// A grouping has at least fewestNamedGroups if its name says that it is one, and else fewestGroups.
	fewestNamedGroups, fewestGroups = 5, 8
	// mostTableRows bounds the search for a table of frequencies, which is a summary and so is short.
	mostTableRows = 20_000
	// mostTried is how many columns are tried as a total or a frequency, each of which takes a pass over the table.
	mostTried = 8
)

// markRoles says which columns play a part in the design, rather than measure something.
func markRoles(t *table.Table, summaries []table.Summary) {
	tried := 0
	mayTry := func() bool { tried++; return tried <= mostTried }
	for i, c := range t.Columns {
		s := summaries[i]
		switch {
		case c.Name == t.Label || !s.Whole || s.Present == 0 || c.Kind == table.Date:
		case isGrouping(c, s):
			c.Role = table.Grouping
		case c.Role != "" || c.Kind != table.Number:
		case t.Rows >= fewestSequence && isSequence(c):
			c.Role = table.Sequence
		case isCodes(c, s):
			c.Role = table.Codes
		case s.Min >= 1 && isCalledTotal(c.Name) && mayTry() && slices.ContainsFunc(t.Columns, func(other *table.Column) bool { return isOutOf(t, other, c) }):
			c.Role = table.Total
		case s.Min >= 0 && s.Distinct > 2 && isCalledFrequency(c.Name) && mayTry() && isTabulated(t, c, false):
			c.Role = table.Frequency
		}
	}
}

func isCalledTotal(name string) bool {
	words := cell.Words(name)
	return trialsWords.IsName(name) || names(name, trialsWords) || len(words) == 2 && (words[0] == "total" || words[1] == "total")
}

func isCalledFrequency(name string) bool {
	words := cell.Words(name)
	return frequencyWords.IsName(name) || names(name, frequencyWords) || len(words) > 1 && frequencyWords[words[0]]
}

// serialLabel matches p7, S01 or "rat 12": one word that every level shares, and a number.
var serialLabel = regexp.MustCompile(`^(\pL+)[-_ .#]?\d+$`)

func isGrouping(c *table.Column, s table.Summary) bool {
	isSubject := isCalledID(c.Name) && !groupWords.InName(c.Name) || names(c.Name, subjectWords)
	named := isSubject || names(c.Name, clusterWords) || isCalledID(c.Name) && c.Role == table.ID
	// A few classes are kinds, and many are a school's.
	named = named || classWords.IsName(c.Name) && c.Kind == table.Number && s.Max-s.Min > 2*mostCodes && table.CountDistinct(c) > 2*mostCodes
	if !named && (timeWords.InName(c.Name) || c.Kind == table.Number && !isInEqualRuns(c)) {
		return false
	}
	groups := table.CountDistinct(c)
	switch {
	case 4*groups > 3*s.Present:
		return false
	case named:
		// "Children" and "No. of patients" count them, and start at none.
		return groups >= fewestNamedGroups && !strings.Contains(strings.ToLower(c.Name), " of ") &&
			(c.Kind != table.Number || s.Min > 0 || isCalledID(c.Name) || countRuns(c) == groups)
	case c.Kind == table.Number:
		// Subjects are numbered from 1, or from such as 301. Doses spread wider.
		isNumbering := s.Min <= 1 && s.Max-s.Min+1 == float64(groups) || s.Min > 100 && s.Max < 1.5*s.Min && !areYears(s) && !isEvenlySpaced(c, s, groups)
		return groups >= fewestGroups && isNumbering && !endsWith(c.Name, groupWords) && !c.Unnamed
	case groups < fewestGroups || c.Order != nil || 2*groups > s.Present:
		return false
	default:
		return areSerialLabels(c.Levels) || c.Kind == table.Category && groups > mostCodes && isInEqualRuns(c)
	}
}

func areYears(s table.Summary) bool { return s.Min > 1800 && s.Max < 2100 }

func areSerialLabels(levels []string) bool {
	first, last := serialLabel.FindStringSubmatch(levels[0]), serialLabel.FindStringSubmatch(levels[len(levels)-1])
	return first != nil && last != nil && first[1] == last[1] && !timeWords.IsName(first[1])
}

// countRuns counts the stretches of rows that have one value.
func countRuns(c *table.Column) int {
	return len(slices.Compact(slices.Clone(c.Values)))
}

// isInEqualRuns reports whether each value fills one stretch of rows, all as long, as subjects do in long data.
func isInEqualRuns(c *table.Column) bool {
	length := slices.IndexFunc(c.Values, func(value float64) bool { return value != c.Values[0] })
	if length < 2 || len(c.Values)%length != 0 {
		return false
	}
	for row, value := range c.Values {
		if value != c.Values[row-row%length] {
			return false
		}
	}
	return table.CountDistinct(c)*length == len(c.Values)
}

func isCodes(c *table.Column, s table.Summary) bool {
	named := names(c.Name, groupWords, subjectWords, clusterWords) || endsWith(c.Name, groupWords)
	// An age group or an income category has an order, and a line through it may be meant.
	if !named || s.Distinct < 3 || timeWords.InName(c.Name) || strings.Contains(strings.ToLower(c.Name), " of ") {
		return false
	}
	groups := table.CountDistinct(c)
	return groups <= mostCodes && 2*groups <= s.Present && (s.Max-s.Min < 2*float64(groups) || s.Min > 0 && groupWords.InName(c.Name) && isEvenlySpaced(c, s, groups))
}

// isEvenlySpaced recognises codes such as 10, 20, 30.
func isEvenlySpaced(c *table.Column, s table.Summary, groups int) bool {
	step := (s.Max - s.Min) / float64(groups-1)
	return !slices.ContainsFunc(c.Values, func(value float64) bool { return math.Mod(value-s.Min, step) > 0 })
}

// Trials returns the column that a count of successes is out of, or nil.
func Trials(t *table.Table, successes *table.Column) *table.Column {
	for _, c := range t.Columns {
		if c.Role == table.Total && isOutOf(t, successes, c) {
			return c
		}
	}
	return nil
}

// isOutOf reports whether a column holds counts that never pass the total.
func isOutOf(t *table.Table, successes, total *table.Column) bool {
	if successes == total || successes.Kind != table.Number || successes.LeftOut != "" || successes.Role != "" && successes.Role != table.Frequency || timeWords.InName(successes.Name) {
		return false
	}
	for row, value := range successes.Values {
		if value < 0 || value > total.Values[row] || value-math.Floor(value) > 0 {
			return false
		}
	}
	return table.Summarize(successes).Distinct > 2 && !isSumOfItems(t, total)
}

// isSumOfItems reports whether a total adds up three or more columns beside it, as a questionnaire's score does.
func isSumOfItems(t *table.Table, total *table.Column) bool {
	const fewestItems = 3
	sums, items := make([]float64, min(t.Rows, mostTableRows)), 0
	for _, c := range slices.Backward(t.Columns[:slices.Index(t.Columns, total)]) {
		if c.Kind != table.Number {
			break
		}
		equal := true
		for row := range sums {
			sums[row] += c.Values[row]
			equal = equal && !(math.Abs(sums[row]-total.Values[row]) > 0)
		}
		if items++; equal && items >= fewestItems {
			return true
		}
	}
	return false
}

// Frequency returns the column that says how many cases each row stands for,
// if the response is one of the classifications of a table of frequencies.
func Frequency(t *table.Table, response *table.Column) *table.Column {
	isMeasurement := !table.Summarize(response).Whole && 2*table.CountDistinct(response) > t.Rows
	if response.Role == table.Frequency || isMeasurement {
		return nil
	}
	var numbers []*table.Column
	for _, c := range t.Columns {
		if c.Role == table.Frequency {
			return c
		}
		if s := table.Summarize(c); c != response && c.Kind == table.Number && c.Role == "" && s.Whole && s.Min >= 0 && s.Distinct > 2 {
			numbers = append(numbers, c)
		}
	}
	// Whatever it is called, it is all that the rows of a full crossing can tell about the response.
	if n := len(numbers); n > 0 && response.LeftOut == "" && Trials(t, numbers[n-1]) == nil && isTabulated(t, numbers[n-1], true) {
		return numbers[n-1]
	}
	return nil
}

// isTabulated reports whether the columns beside counts classify the rows,
// each row in a cell of its own, and fill a good part or all of the cells.
func isTabulated(t *table.Table, counts *table.Column, full bool) bool {
	// A table of many factors leaves most of its cells empty.
	const mostCellsPerRow = 20
	if t.Rows > mostTableRows {
		return false
	}
	cells, factors, keys := 1, 0, make([]string, t.Rows)
	for _, c := range t.Columns {
		if c == counts || c.Role == table.ID || c.Role == table.Sequence || c.Kind == table.Number && !table.Summarize(c).Whole && 2*table.CountDistinct(c) > t.Rows {
			continue
		}
		levels := table.CountDistinct(c)
		if levels < 2 {
			continue
		}
		if cells, factors = cells*levels, factors+1; cells > mostCellsPerRow*t.Rows || factors > 1 && c.Kind == table.Number && 2*levels > t.Rows+2 {
			return false
		}
		for row := range keys {
			keys[row] += c.Text(row) + "\x00"
		}
	}
	slices.Sort(keys)
	return len(slices.Compact(keys)) == t.Rows && (!full || cells == t.Rows) && (factors > 1 || !full && strings.HasPrefix(strings.ToLower(counts.Name), "freq"))
}
