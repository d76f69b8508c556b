package column

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/words"
)

// numberReading is the outcome of trying a column's spellings as numbers.
type numberReading struct {
	mark cell.Mark
	// cells and distinct count the numbers, strayCells and strayWords the rest,
	// and dashes the cells that mean missing only among numbers.
	cells, distinct, strayCells, strayWords, dashes int
	// strays holds the first few words.
	strays []spelling
	// ambiguous is a number that the other mark would read differently, if the
	// column does not prove its mark; mixed is one that only the other mark reads.
	ambiguous, mixed *spelling
	units            []string
	lowest           float64
	fractional       bool
	// labelled gives the number in each text such as "1 - Never".
	labelled map[string]string
	// These are what may mean something other than it was read as.
	limits, nones, percents, fractions sighting
	limitsHaveValues, lettered         bool
	// pastOne counts the cells with no sign that are too large for fractions.
	pastOne int
}

// readNumbers sets each spelling's value to its number, or to NaN. In a column
// known to be numbers, a word after the digits is taken for a unit.
func (t *converter) readNumbers(spellings []spelling, known bool) numberReading {
	n := numberReading{lowest: math.Inf(1), labelled: labelledNumbers(spellings, known)}
	var proven bool
	n.mark, proven = t.columnMark(spellings)
	for i := range spellings {
		s := &spellings[i]
		if s.value = math.NaN(); s.missing {
			continue
		}
		value, unit, ok := cell.Number(s.text, n.mark)
		if t.native && (!ok || t.Options.Decimal == "") {
			if plain, isPlain := cell.Plain(s.text, cell.Point); isPlain {
				value, ok = plain, true
			}
		}
		if ok && !proven && !t.MarkSettled && n.ambiguous == nil && strings.Contains(s.text, ",") {
			n.ambiguous = s
		}
		if !ok && t.Options.Decimal == "" {
			if value, unit, ok = cell.Number(s.text, n.mark.Other()); ok && n.mixed == nil {
				n.mixed = s
			}
		}
		if code, isLabelled := n.labelled[s.text]; isLabelled {
			value, ok = cell.Plain(code, cell.Point)
		} else if !ok {
			value, ok = t.readDoubtful(s, &n)
		}
		if unit == "%" && t.follows(fractions) {
			value, unit = value/100, ""
		}
		if !ok && known && len(n.units) < note.MostListed {
			digits := strings.TrimRightFunc(s.text, unicode.IsLetter)
			value, _, ok = cell.Number(digits, n.mark)
			unit = s.text[len(digits):]
		}
		switch {
		case ok:
			s.value = value
			n.addNumber(s, unit)
		case cell.MissingNumber(s.text):
			n.dashes += s.count
		default:
			n.addStray(s)
		}
	}
	return n
}

func (n *numberReading) addNumber(s *spelling, unit string) {
	n.cells, n.distinct = n.cells+s.count, n.distinct+1
	n.lowest, n.fractional = min(n.lowest, s.value), n.fractional || s.value != math.Trunc(s.value)
	if !slices.Contains(n.units, unit) {
		n.units = append(n.units, strings.Clone(unit))
	}
	switch size := math.Abs(s.value); {
	case unit == "%":
		n.percents.add(s)
	case unit == "" && size > 1:
		n.pastOne += s.count
	case unit == "" && size > 0:
		n.fractions.add(s)
	}
}

func (n *numberReading) addStray(s *spelling) {
	n.strayCells += s.count
	if slices.ContainsFunc(n.strays, func(known spelling) bool { return known.text == s.text }) {
		return
	}
	if n.strayWords++; len(n.strays) < note.MostListed {
		n.strays = append(n.strays, *s)
	}
}

// columnMark returns the mark that reads more of a column, and whether one does.
func (t *converter) columnMark(spellings []spelling) (mark cell.Mark, proven bool) {
	if t.Options.Decimal != "" {
		return t.Mark, true
	}
	lead := 0
	for _, s := range spellings {
		if !strings.ContainsAny(s.text, ".,") {
			continue
		}
		if _, _, ok := cell.Number(s.text, t.Mark); ok {
			lead += s.count
		}
		if _, _, ok := cell.Number(s.text, t.Mark.Other()); ok {
			lead -= s.count
		}
	}
	if lead < 0 {
		return t.Mark.Other(), true
	}
	return t.Mark, lead > 0
}

// fewCodes is the most different numbers that are likelier the codes of groups than measurements.
const fewCodes = 10

var serialNumber = regexp.MustCompile(`^\pL\d{2,}$`)

// areNames reports whether whole numbers and the words among them alike name
// things, as 168 and c168 do, or the few levels of a column in quotes.
func (n numberReading) areNames(quoted bool) bool {
	if n.fractional || n.strayCells == n.limits.cells || n.strayCells <= n.nones.cells {
		return false
	}
	return quoted && n.distinct <= fewCodes || n.strayWords > 2 && !slices.ContainsFunc(n.strays, func(s spelling) bool { return !serialNumber.MatchString(s.text) })
}

// areCensored reports whether the column is measurements, however many of them lie past a limit.
func (n numberReading) areCensored() bool {
	// Answers end with "more than 3", but only an instrument starts with "less than 5".
	_, below, _ := cutLimit(n.limits.text)
	return n.strayCells == n.limits.cells && (n.distinct > fewCodes || below && 2*n.distinct >= fewCodes || n.fractional && n.distinct > 2)
}

// prevail reports whether the column is numbers with a few stray words, rather
// than codes such as 0, 1, 2, 3+.
func (n numberReading) prevail() bool {
	// Many different numbers are measurements even beside many gaps with one name. Few may be
	// codes, which a word belongs among unless it is rare, or the numbers hardly repeat.
	const stray, oneName, rare, slip, unrepeated = 0.1, 0.75, 0.02, 0.25, 0.5
	switch share := float64(n.strayCells) / float64(n.cells+n.strayCells); {
	case n.strayCells == 0:
		return n.cells > 0 || n.dashes == 0
	case n.distinct > fewCodes:
		return share <= stray || share <= oneName && n.strayWords <= note.MostListed
	default:
		return share <= rare || share <= slip && n.strayCells <= 2 || share <= unrepeated && n.distinct > 3 && 2*n.distinct > n.cells
	}
}

func (t *converter) noteNumbers(c *table.Column, n numberReading) {
	if len(n.labelled) > 0 {
		t.noteLabelled(n.labelled)
	}
	if n.lettered {
		t.lettered = append(t.lettered, c.Name)
	}
	if n.strayCells > n.limits.cells {
		t.Note("Column %s holds numbers, apart from %s, which count as missing: %s.", note.Quoted(c.Name), words.Count(n.strayCells, "cell"), t.describeStrays(n))
	}
	if n.ambiguous != nil {
		t.NoteAmbiguous(n.ambiguous.text, t.Line(n.ambiguous.firstRow), c.Name, n.mark)
	}
	if n.mixed != nil {
		t.Note("Column %s mixes decimal points and commas. On line %d, %s was read as %s.", note.Quoted(c.Name), t.Line(n.mixed.firstRow), note.Quoted(n.mixed.text), cell.Format(n.mixed.value))
	} else if n.mark != t.Mark {
		t.otherMark = append(t.otherMark, c.Name)
	}
	signs := slices.DeleteFunc(slices.Clone(n.units), func(unit string) bool { return unit == "" })
	const unlike = "The numbers in column %s are not all marked alike: some carry %s. Each was read as written, so check that they share a unit."
	switch {
	case n.percents.cells > 0 && n.fractions.cells > n.pastOne:
		t.offer(fractions, "Read the percents as fractions", "Column %s mixes percents (%s) with fractions (%s). Each was read as written, so the percents are 100 times too large beside the fractions.",
			note.Quoted(c.Name), t.describe(n.percents), t.describe(n.fractions))
	case len(signs) > 1:
		table.Raise(t.Table, c.Name, nil, unlike, note.Quoted(c.Name), note.Names(signs))
	case len(n.units) > 1:
		t.Note(unlike, note.Quoted(c.Name), note.Names(signs))
	case len(signs) == 1:
		t.withUnits = append(t.withUnits, c.Name)
	}
}

func (t *converter) describeStrays(n numberReading) string {
	slices.SortFunc(n.strays, func(a, b spelling) int { return a.firstRow - b.firstRow })
	examples := make([]string, len(n.strays))
	for i, s := range n.strays {
		examples[i] = fmt.Sprintf("%s on line %d", note.Quoted(s.text), t.Line(s.firstRow))
	}
	return note.List(examples, n.strayWords)
}
