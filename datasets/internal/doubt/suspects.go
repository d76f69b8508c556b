// Package doubt judges what a table's columns mean, and what looks wrong in them.
package doubt

import (
	"math"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
)

// NoteSuspects points out numbers that were read as written but may mean something else.
func NoteSuspects(t *table.Table) {
	var codes []string
	coded := map[string][]string{}
	for i, c := range t.Columns {
		if c.Kind != table.Number {
			continue
		}
		if code := missingCode(c); code != "" {
			if coded[code] = append(coded[code], c.Name); len(coded[code]) == 1 {
				codes = append(codes, code)
			}
		}
		if i > 0 && i == len(t.Columns)-1 && t.Reading.Separator == "comma" && areDecimalsOf(c, t.Columns[i-1]) {
			table.Note(t, "Column %s holds only the digits 1 to 9 and blanks. If they are the decimals of %s, split off by a decimal comma, join the two columns before you use either.", note.Quoted(c.Name), note.Quoted(t.Columns[i-1].Name))
		}
	}
	if endsWithSums(t) {
		table.Note(t, "The last row, on line %d, equals the sum of the rows above it. If it is a total, remove it from the file.", t.Line(t.Rows-1))
	}
	for _, code := range codes {
		table.Note(t, "The value %s lies far from all others in %s. If it stands for no value, add it to the missing values.", code, note.Names(coded[code]))
	}
	if x, y := Coordinates(t); x != nil && !longitudeWords.InName(x.Name) {
		if lon, lat, ok := Geographic(x, y); ok {
			table.Note(t, "Judging by their values, %s is the longitude and %s the latitude. If that is wrong, rename them.", note.Quoted(lon.Name), note.Quoted(lat.Name))
		}
	}
}

// endsWithSums reports whether the last row is the total of at least half of the number columns.
func endsWithSums(t *table.Table) bool {
	const fewestTerms = 4
	sums, others := 0, 0
	for _, c := range t.Columns {
		last := c.Values[t.Rows-1]
		if c.Kind != table.Number || math.IsNaN(last) {
			continue
		}
		sum, terms := 0.0, 0
		for _, value := range c.Values[:t.Rows-1] {
			if value != 0 && !math.IsNaN(value) {
				sum, terms = sum+value, terms+1
			}
		}
		if terms >= fewestTerms && last > 1 && math.Abs(sum-last) < 1e-6*last {
			sums++
		} else {
			others++
		}
	}
	return sums > 0 && sums >= others
}

// missingCode returns an extreme value, such as -200 or 9999, that recurs far from all others.
func missingCode(c *table.Column) string {
	s := table.Summarize(c)
	for _, extreme := range []float64{s.Min, s.Max} {
		text := cell.Format(extreme)
		nines := strings.Trim(text, "-9.") == "" && math.Abs(extreme) >= 99
		if s.Distinct < 3 || !nines && (extreme > -9 || extreme != s.Min) {
			continue
		}
		count, nearest := 0, math.Inf(1)
		for _, value := range c.Values {
			if value == extreme {
				count++
			} else if gap := math.Abs(value - extreme); gap < nearest {
				nearest = gap
			}
		}
		if nearest > 0.75*math.Abs(extreme) && (nines || count >= 3) {
			return text
		}
	}
	return ""
}

// areDecimalsOf recognises what 4,1 and 12 become when the comma splits them:
// whole numbers, and beside them every digit but 0, which is a blank.
func areDecimalsOf(digits, whole *table.Column) bool {
	s, w := table.Summarize(digits), table.Summarize(whole)
	return whole.Kind == table.Number && w.Whole && w.Distinct > 2 && w.Present == len(whole.Values) &&
		s.Whole && s.Min == 1 && s.Max == 9 && s.Present < w.Present && 4*s.Present > 3*w.Present && table.CountDistinct(digits) == 9
}
