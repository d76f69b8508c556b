package doubt

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/words"
)

// mostMissingCodes is how many codes, such as 97, 98 and 99, one end of a column is searched for.
const mostMissingCodes = 5

// tally is a value and how often it occurs.
type tally struct {
	value float64
	count int
}

// doubtMissingCodes looks at both ends of each column for values that stand for no answer.
func doubtMissingCodes(t *table.Table) {
	for _, c := range t.Columns {
		if c.Kind != table.Number || c.Role == table.ID || c.Role == table.Grouping || c.Role == table.Frequency || c.Role == table.Total {
			continue
		}
		lowest, highest := extremes(c.Values, -1), extremes(c.Values, 1)
		if len(lowest) < 3 {
			continue
		}
		low := negativeCodes(lowest, highest[0], t.Rows)
		// A code at one end must not stretch the range that the other end is judged by.
		high := farCodes(highest, lowest[len(low)].value)
		if len(low) == 0 {
			low = farCodes(lowest, highest[len(high)].value)
		}
		if codes := slices.Concat(low, high); len(codes) > 0 && len(low) < len(lowest) {
			raiseCodes(t, c, codes, lowest[len(low)].value, highest[len(high)].value)
		}
	}
}

func raiseCodes(t *table.Table, c *table.Column, codes []tally, from, to float64) {
	slices.SortFunc(codes, func(a, b tally) int { return cmp.Compare(a.value, b.value) })
	var texts []string
	rows := 0
	for _, code := range codes {
		texts, rows = append(texts, cell.Format(code.value)), rows+code.count
	}
	// Their labels may have raised the same doubt.
	if remedy := table.TreatAsMissing(c, texts); slices.ContainsFunc(t.Doubts, func(d table.Doubt) bool { return d.Remedy != nil && *d.Remedy == *remedy }) {
		return
	}
	lies, may := "lies", "It may"
	if len(codes) > 1 {
		lies, may = "lie", "They may"
	}
	where := "far from"
	if codes[len(codes)-1].value < 0 && from >= 0 && -codes[0].value < to-from {
		where = "below zero, apart from"
	}
	table.Raise(t, c.Name, table.TreatAsMissing(c, texts), "In column %s, %s %s %s the other values, which run from %s to %s. %s stand for no answer, in %s.",
		note.Quoted(c.Name), words.List(texts), lies, where, cell.Format(from), cell.Format(to), may, words.Count(rows, "row"))
}

// extremes returns the most extreme few values in a direction, from the outermost inwards.
func extremes(values []float64, direction float64) []tally {
	// Some ordinary values are needed behind the codes, to judge the gap by.
	const kept = mostMissingCodes + 6
	found := make([]tally, 0, kept+1)
	for _, value := range values {
		if len(found) == kept && direction*value < direction*found[kept-1].value || math.IsNaN(value) {
			continue
		}
		at := 0
		for at < len(found) && direction*found[at].value > direction*value {
			at++
		}
		if at < len(found) && found[at].value == value {
			found[at].count++
		} else {
			found = slices.Insert(found, at, tally{value, 1})
			found = found[:min(len(found), kept)]
		}
	}
	return found
}

var (
	// nines matches 99, 9999, 999.9 and their neighbours 98, 997 and 9990.
	nines = regexp.MustCompile(`^-?(?:9+(?:\.9+)?|9+[5-8]|99+\d)$`)
	// repeatedDigit matches 88, 777 and 6666, and the largest values of computers' integers.
	repeatedDigit = regexp.MustCompile(`^-?(?:55+|66+|77+|88+|3276[78]|65535|214748364[78])$`)
)

func isCodeLike(value float64) bool {
	text := cell.Format(value)
	return nines.MatchString(text) || repeatedDigit.MatchString(text) || text == "7" || text == "8"
}

// farCodes returns those of the values at one end that look like codes and
// lie apart from the rest, which reach to otherEnd.
func farCodes(end []tally, otherEnd float64) (codes []tally) {
	rows, ordinary := 0, false
	for n := 1; n <= min(mostMissingCodes, len(end)-2); n++ {
		inner, next := end[n-1], end[n]
		rows += inner.count
		gap, spread := math.Abs(inner.value-next.value), math.Abs(next.value-otherEnd)
		// In a long tail the outermost ordinary values are far apart too.
		tail := math.Abs(next.value - end[min(n+2, len(end)-1)].value)
		hasNines := slices.ContainsFunc(end[:n], func(t tally) bool { return nines.MatchString(cell.Format(t.value)) })
		var apart bool
		switch size := math.Abs(inner.value); {
		case next.value == otherEnd:
		case !isCodeLike(inner.value):
			// Any value is a code if it recurs where no other comes near.
			remote := gap > 10*spread && math.Abs(end[0].value-inner.value) < gap/5
			apart = rows >= 3*n && inner.value != 0 && len(end)-n > 4 && (remote || n == 1 && inner.value <= -9 && gap > 0.75*size && gap > 3*tail)
			ordinary = ordinary || !apart
		case ordinary:
		case inner.value > 0 && size < 10:
			// 8 and 9 beside a short scale, whose top is in use.
			isScale := next.value == math.Trunc(next.value) && otherEnd >= 0 && otherEnd <= 1 && float64(len(end)-n) == spread+1 && next.count > 1
			apart = isScale && rows > 1 && (gap >= 3 && (hasNines || rows > 2 && otherEnd == 1) || gap == 2 && hasNines && otherEnd == 1 && rows > 2)
		case rows == 1:
			apart = hasNines && gap > 2*spread && gap > 4*tail
		default:
			apart = hasNines && gap > 0.2*spread && gap > 3*tail && (rows > n || gap > spread) || gap > spread && gap > 2*tail || hasNines && gap > 2*spread
		}
		if apart {
			codes = end[:n]
		}
	}
	return codes
}

// negativeCodes returns the negative values of a column whose others are not, if they look like codes.
func negativeCodes(lowest []tally, highest tally, allRows int) []tally {
	// One negative value says little in a table shorter than this.
	const fewRows = 20
	const longestScale = 7
	n := slices.IndexFunc(lowest, func(t tally) bool { return t.value >= 0 })
	if n < 1 || n > mostMissingCodes || len(lowest)-n < 2 {
		return nil
	}
	rows := 0
	for _, t := range lowest[:n] {
		// Effect codes and centred scales have each negative value's mirror at the top.
		if rows += t.count; t.value < -9 && !isCodeLike(t.value) && t.count < 3 || t.value != math.Trunc(t.value) && !isCodeLike(t.value) || t.value == -highest.value && lowest[n-1].value > -3 {
			return nil
		}
	}
	inner, rest := lowest[n-1], lowest[n:]
	// The far end of the rest may hold codes too.
	gap, spacing := rest[0].value-inner.value, (rest[len(rest)/2].value-rest[0].value)/float64(len(rest)/2)
	peak := slices.MaxFunc(rest, func(a, b tally) int { return a.count - b.count }).count
	isScale := rest[len(rest)-1].value == highest.value && len(rest) <= longestScale
	switch {
	case rows > 2 && 3*highest.count >= peak && highest.value > -2*lowest[0].value && highest.count > 2:
		// A scale whose top is in use is bounded, and would not reach just a little way below zero.
		return lowest[:n]
	case gap < 5*spacing && !isScale && 2*rest[0].count < peak && 2*rows <= peak+1:
		// Values that thin out towards zero may well go past it.
		return nil
	case rows == 1 && !nines.MatchString(cell.Format(inner.value)) && (gap < 5*spacing || allRows < fewRows):
		return nil
	case gap >= 2*spacing && (rows > n || gap >= 3*spacing), rows > 2*n && isCodeLike(inner.value):
		return lowest[:n]
	case n == 1 && inner.value == -1 && rows > 2 && len(rest) > 4 && (rows > rest[0].count || 4*rows < rest[0].count):
		// A true -1 would be the tail of a slope, not a spike or the foot of a cliff.
		return lowest[:n]
	}
	return nil
}
