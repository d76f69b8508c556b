package column

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/split"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/words"
)

// converter decides each column's kind, and turns its spellings into values.
type converter struct {
	*format.File
	native         bool
	missingWords   map[string]bool
	missingNumbers []float64
	// These name the columns that share a note.
	withUnits, otherMark []string
	labelNotes
}

func newConverter(file *format.File, native bool) *converter {
	t := &converter{File: file, native: native, missingWords: map[string]bool{}}
	for _, text := range file.Options.Missing {
		text = cell.Clean(text)
		t.missingWords[strings.ToLower(text)] = true
		if value, ok := cell.Plain(text, cell.Point); ok {
			t.missingNumbers = append(t.missingNumbers, value)
		} else if value, _, ok := cell.Number(text, file.Mark); ok {
			t.missingNumbers = append(t.missingNumbers, value)
		}
	}
	return t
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
	c.Kind = table.Number
	if g.index != nil {
		spellings := t.tally(g)
		numbers := t.readNumbers(spellings, g.kind == table.Number)
		if g.kind == table.Number || g.kind == "" && numbers.prevail() {
			t.noteNumbers(c, numbers)
		} else {
			t.makeLevels(g, spellings)
			if g.kind == "" && c.Kind != table.Date && numbers.cells > numbers.strayCells {
				t.Note("Column %s was not read as numbers, because it also has %s. If those mean missing, set the column to be a number.", note.Quoted(c.Name), t.describeStrays(numbers))
			}
		}
		for row, i := range c.Values {
			c.Values[row] = spellings[int(i)].value
		}
		g.index, g.spellings = nil, nil
	}
	if c.Kind == table.Number && t.missingNumbers != nil {
		for row, value := range c.Values {
			if slices.Contains(t.missingNumbers, value) {
				c.Values[row] = math.NaN()
			}
		}
	}
	if c.Kind == table.Number && g.kind == "" {
		readCompactDates(c)
	}
	return slices.ContainsFunc(c.Values, func(value float64) bool { return !math.IsNaN(value) })
}

func (t *converter) tally(g *collector) []spelling {
	spellings := make([]spelling, len(g.spellings))
	for i, raw := range g.spellings {
		text := cell.Clean(raw)
		// ="007" is how exports stop Excel from dropping the zeros.
		if inner, ok := strings.CutPrefix(text, `="`); ok {
			text = strings.TrimSuffix(inner, `"`)
		}
		missing := text == "" || !g.exact && (cell.Missing(text) || split.IsEmpty(text)) || len(t.missingWords) > 0 && t.isUsersMissing(text)
		spellings[i] = spelling{text: text, missing: missing}
	}
	for row, i := range slices.Backward(g.values) {
		s := &spellings[int(i)]
		s.count, s.firstRow = s.count+1, row
	}
	return spellings
}

func (t *converter) isUsersMissing(text string) bool {
	value, ok := cell.Plain(text, t.Mark)
	return ok && slices.Contains(t.missingNumbers, value) || t.missingWords[strings.ToLower(text)]
}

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
}

// readNumbers sets each spelling's value to its number, or to NaN. In a column
// known to be numbers, a word after the digits is taken for a unit.
func (t *converter) readNumbers(spellings []spelling, known bool) numberReading {
	var n numberReading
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
		if !ok && known && len(n.units) < note.MostListed {
			digits := strings.TrimRightFunc(s.text, unicode.IsLetter)
			value, _, ok = cell.Number(digits, n.mark)
			unit = s.text[len(digits):]
		}
		switch {
		case ok:
			s.value, n.cells, n.distinct = value, n.cells+s.count, n.distinct+1
			if !slices.Contains(n.units, unit) {
				n.units = append(n.units, strings.Clone(unit))
			}
		case cell.MissingNumber(s.text):
			n.dashes += s.count
		default:
			if n.strayCells, n.strayWords = n.strayCells+s.count, n.strayWords+1; len(n.strays) < note.MostListed {
				n.strays = append(n.strays, *s)
			}
		}
	}
	return n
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

// prevail reports whether the column is numbers with a few stray words, rather
// than codes such as 0, 1, 2, 3+.
func (n numberReading) prevail() bool {
	const fewCodes = 10
	switch share := float64(n.strayCells) / float64(n.cells+n.strayCells); {
	case n.strayCells == 0:
		return n.cells > 0 || n.dashes == 0
	case n.distinct > fewCodes:
		return share <= 0.1 || share <= 0.75 && n.strayWords <= note.MostListed
	default:
		return share <= 0.02 || share <= 0.25 && n.strayCells <= 2 || share <= 0.5 && n.distinct > 3 && 2*n.distinct > n.cells
	}
}

func (t *converter) noteNumbers(c *table.Column, n numberReading) {
	if n.strayCells > 0 {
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
	if len(n.units) > 1 {
		t.Note("The numbers in column %s are not all marked alike: some carry %s. Each was read as written, so check that they share a unit.", note.Quoted(c.Name), note.Names(signs))
	} else if len(signs) == 1 {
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

func (t *converter) report() {
	if len(t.otherMark) > 0 {
		t.Note("The decimal mark is a %s in %s, but a %s in the other columns. If it should be the same in all, set the decimal mark.", t.Mark.Other(), note.Names(t.otherMark), t.Mark)
	}
	if len(t.withUnits) > 0 {
		t.Note("The signs or units in %s were dropped, and the numbers kept as written.", note.Names(t.withUnits))
	}
}
