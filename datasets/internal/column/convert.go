package column

import (
	"math"
	"slices"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/split"
	"sandwich/datasets/internal/table"
)

// converter decides each column's kind, and turns its spellings into values.
type converter struct {
	*format.File
	native     bool
	allMissing []missingValue
	rules      []*rule
	// quotesMissing reports that the file puts NA in quotes even among numbers.
	quotesMissing bool

	// column is the one at hand, and missing its share of allMissing.
	column  *table.Column
	missing []missingValue

	// These name the columns that share a note.
	withUnits, otherMark, lettered []string
	labelNotes
}

func newConverter(file *format.File, native bool, collectors []*collector) (t *converter, err error) {
	t = &converter{File: file, native: native}
	t.quotesMissing = slices.ContainsFunc(collectors, func(g *collector) bool { return g.index == nil && g.hasQuotedNA })
	t.resolveMissing(collectors)
	t.rules, err = parseRules(file)
	return t, err
}

// spelling is one of a column's distinct texts.
type spelling struct {
	text            string
	count, firstRow int
	missing         bool
	// value is what its cells become: a number, a level's index, or NaN.
	value float64
}

// finish completes a collector's column, and reports whether it has any value.
func (t *converter) finish(g *collector) bool {
	c := g.column
	c.Kind, t.column = table.Number, c
	t.missing = slices.DeleteFunc(slices.Clone(t.allMissing), func(m missingValue) bool { return m.column != nil && m.column != c })
	if g.index != nil {
		t.convertSpellings(g)
		g.index, g.spellings = nil, nil
	}
	if c.Kind == table.Number {
		if t.dropMissingNumbers(c); g.kind == "" {
			readCompactDates(c)
		}
	}
	return slices.ContainsFunc(c.Values, func(value float64) bool { return !math.IsNaN(value) })
}

func (t *converter) convertSpellings(g *collector) {
	c, spellings := g.column, t.tally(g)
	var numbers numberReading
	if g.kind == "" || g.kind == table.Number {
		numbers = t.readNumbers(spellings, g.kind == table.Number)
	}
	isNumber := numbers.prevail() && !numbers.areNames(g.declared.Quoted) || numbers.areCensored()
	if g.kind == "" && isNumber != numbers.prevail() {
		table.Revised(t.Table, table.KindOfColumn)
	}
	if g.kind == table.Number || g.kind == "" && isNumber {
		t.noteNumbers(c, numbers)
	} else {
		quoted, plain := t.settleMissingWords(g, spellings)
		t.makeLevels(g, spellings)
		t.doubtNA(quoted, plain)
		if c.Kind != table.Date && numbers.cells > numbers.strayCells {
			t.Note("Column %s was not read as numbers, because it also has %s. If those mean missing, set the column to be a number.", note.Quoted(c.Name), t.describeStrays(numbers))
		}
	}
	t.doubtNumbers(numbers)
	for row, i := range c.Values {
		c.Values[row] = spellings[int(i)].value
	}
}

func cleanSpelling(raw string) string {
	text := cell.Clean(raw)
	if text == cell.QuotedNA {
		return "NA"
	}
	// ="007" is how exports stop Excel from dropping the zeros.
	if inner, ok := strings.CutPrefix(text, `="`); ok {
		return strings.TrimSuffix(inner, `"`)
	}
	return text
}

func (t *converter) tally(g *collector) []spelling {
	spellings := make([]spelling, len(g.spellings))
	for i, raw := range g.spellings {
		text := cleanSpelling(raw)
		missing := text == "" || !g.exact && (cell.Missing(text) || split.IsEmpty(text)) || t.isUsersMissing(text)
		spellings[i] = spelling{text: text, missing: missing}
	}
	for row, i := range slices.Backward(g.values) {
		s := &spellings[int(i)]
		s.count, s.firstRow = s.count+1, row
	}
	return spellings
}

// settleMissingWords decides what NA and .a are among words, and returns the NAs that stay missing unasked.
func (t *converter) settleMissingWords(g *collector, spellings []spelling) (quoted, plain sighting) {
	if g.exact {
		return quoted, plain
	}
	hasQuoted := slices.Contains(g.spellings, cell.QuotedNA)
	// Beside .csv, .c is an extension.
	hasExtensions := slices.ContainsFunc(spellings, func(s spelling) bool {
		return !s.missing && s.text[0] == '.' && !cell.IsLetteredMissing(s.text) && !cell.IsNumber(s.text)
	})
	for i := range spellings {
		switch s := &spellings[i]; {
		case cell.IsLetteredMissing(s.text) && !hasExtensions:
			if s.missing = true; !slices.Contains(t.lettered, g.column.Name) {
				t.lettered = append(t.lettered, g.column.Name)
			}
		case g.declared.Quoted && strings.EqualFold(s.text, "N/A") && !t.isUsersMissing(s.text):
			// A program that writes its own missing values bare took this for an answer: not applicable.
			s.missing = false
			table.Revised(t.Table, table.NotApplicable)
			table.Raise(t.Table, g.column.Name, table.TreatAsMissing(g.column, []string{s.text}), "Column %s has %s in quotes, like its other words, so that was kept as a level. It may stand for no answer.", note.Quoted(g.column.Name), s.text)
		case s.text != "NA" || hasQuoted && g.spellings[i] != cell.QuotedNA || t.isUsersMissing(s.text):
		case t.follows(naIsLevel):
			s.missing = false
		case hasQuoted:
			quoted.add(s)
		default:
			plain.add(s)
		}
	}
	return quoted, plain
}

func (t *converter) report() {
	if len(t.otherMark) > 0 {
		t.Note("The decimal mark is a %s in %s, but a %s in the other columns. If it should be the same in all, set the decimal mark.", t.Mark.Other(), note.Names(t.otherMark), t.Mark)
	}
	if len(t.withUnits) > 0 {
		t.Note("The signs or units in %s were dropped, and the numbers kept as written.", note.Names(t.withUnits))
	}
	if len(t.lettered) > 0 {
		table.Revised(t.Table, table.LetteredMissing)
		t.Note("In %s, the codes .a to .z of Stata and SAS count as missing.", note.Names(t.lettered))
	}
	for _, r := range t.rules {
		if !r.used {
			table.Raise(t.Table, "", nil, "The rule %s found no cell to interpret, and changed nothing.", note.Quoted(r.given))
		}
	}
}
