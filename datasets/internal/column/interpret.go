package column

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// The rules of Options.Interpret.
const (
	noneIsZero = "none-is-zero"
	naIsLevel  = "na-is-level"
	fractions  = "fractions"
	halfLimit  = "half-limit"
	atLimit    = "at-limit"
)

var ruleNames = []string{noneIsZero, naIsLevel, fractions, halfLimit, atLimit}

// rule is one entry of Options.Interpret.
type rule struct {
	name, given string
	// column is nil for all columns.
	column *table.Column
	used   bool
}

func parseRules(file *format.File) (rules []*rule, err error) {
	for _, given := range file.Options.Interpret {
		r := &rule{name: given, given: given}
		if strings.Contains(given, "=") {
			if r.column, r.name, err = cutColumn(file.Table, given); err != nil {
				return nil, fault.Setting("interpret", "%v", err)
			}
		}
		if r.name = strings.ToLower(strings.TrimSpace(r.name)); slices.Contains(ruleNames, r.name) {
			rules = append(rules, r)
		} else if strings.TrimSpace(given) != "" {
			return nil, fault.Setting("interpret", "There is no rule %s. The rules are %s.", note.Quoted(r.name), words.List(ruleNames))
		}
	}
	return rules, nil
}

// follows reports whether a rule holds for the column at hand, which has a cell that it is about.
func (t *converter) follows(name string) (holds bool) {
	for _, r := range t.rules {
		if r.name == name && (r.column == nil || r.column == t.column) {
			r.used, holds = true, true
		}
	}
	return holds
}

// offer raises a doubt about the column at hand, which a rule would settle.
func (t *converter) offer(rule, label, text string, args ...any) {
	table.Raise(t.Table, t.column.Name, &table.Remedy{Label: label, Setting: "interpret", Value: t.column.Name + "=" + rule}, text, args...)
}

// sighting counts the cells of one sort, and remembers the first.
type sighting struct {
	cells, row int
	text       string
}

func (s *sighting) add(found *spelling) {
	if s.cells == 0 || found.firstRow < s.row {
		s.row, s.text = found.firstRow, found.text
	}
	s.cells += found.count
}

func (t *converter) describe(s sighting) string {
	if s.cells == 1 {
		return fmt.Sprintf("%s on line %d", note.Quoted(s.text), t.Line(s.row))
	}
	return fmt.Sprintf("%s cells such as %s on line %d", words.Grouped(s.cells), note.Quoted(s.text), t.Line(s.row))
}

// noneWords may mean that nothing was counted, or that nothing is known.
var noneWords = cell.NewVocabulary(`none nil nothing zero never keine kein keins keiner nichts aucun aucune neant ninguno ninguna nada nenhum nenhuma
	nessuno nessuna geen ingen inga brak zadny zadne нет 无 無 なし 없음`)

func isNone(text string) bool {
	return len(text) <= len("ninguno.")+1 && noneWords.IsName(text) && !strings.ContainsAny(text, "0123456789")
}

// cutLimit splits a value that is only known to lie past a limit, as <0.5 is.
func cutLimit(text string) (limit string, below, ok bool) {
	limit = strings.TrimLeft(text, "<>≤≥＜＞=")
	sign := text[:len(text)-len(limit)]
	return strings.TrimSpace(limit), strings.ContainsAny(sign, "<≤＜"), strings.Trim(sign, "=") != "" && limit != "" && !strings.HasSuffix(limit, ">")
}

// readDoubtful reads a cell that is no number by the user's rules, or else counts what it may be.
func (t *converter) readDoubtful(s *spelling, n *numberReading) (value float64, ok bool) {
	if limit, below, isLimit := cutLimit(s.text); isLimit {
		value, _, ok = cell.Number(limit, n.mark)
		if !ok {
			value, _, ok = cell.Number(limit, n.mark.Other())
		}
		switch {
		case ok && t.follows(halfLimit):
			if below {
				value /= 2
			}
			return value, true
		case ok && t.follows(atLimit):
			return value, true
		}
		n.limits.add(s)
		n.limitsHaveValues = n.limitsHaveValues || ok
	} else if isNone(s.text) {
		if t.follows(noneIsZero) {
			return 0, true
		}
		n.nones.add(s)
	} else if cell.IsLetteredMissing(s.text) {
		n.lettered = true
	}
	return 0, false
}

// doubtNumbers raises the doubts about a column that is, or nearly is, numbers.
func (t *converter) doubtNumbers(n numberReading) {
	// Counts that can be none have small values too. Among ages, None is Python's word for missing.
	const smallCount = 3
	name, isNumber := note.Quoted(t.column.Name), t.column.Kind == table.Number
	if n.nones.cells > 0 && !n.fractional && n.lowest >= 0 && n.lowest <= smallCount && n.distinct > 1 && (isNumber || n.strayCells <= n.nones.cells) {
		effect := "They count as missing"
		if !isNumber {
			effect = "So it was read as a category"
		}
		t.offer(noneIsZero, "Read "+note.Quoted(n.nones.text)+" as 0", "Column %s holds counts, and %s. %s, but they may mean 0.", name, t.describe(n.nones), effect)
	}
	if !isNumber {
		return
	}
	const beyond = "Column %s has values that are only known to lie past a limit: %s. They count as missing, and leaving out the most extreme values biases the answer."
	switch _, below, _ := cutLimit(n.limits.text); {
	case n.limits.cells == 0:
	case !n.limitsHaveValues:
		table.Raise(t.Table, t.column.Name, nil, beyond, name, t.describe(n.limits))
	case below:
		t.offer(halfLimit, "Use half the limit", beyond, name, t.describe(n.limits))
	default:
		t.offer(atLimit, "Use the limit", beyond, name, t.describe(n.limits))
	}
}

// doubtNA asks whether NA is a level, as it is for North America or "not applicable".
func (t *converter) doubtNA(quoted, plain sighting) {
	c := t.column
	isCode := func(level string) bool {
		return len(level) == 2 && level == strings.ToUpper(level) && level != strings.ToLower(level)
	}
	amongCodes := len(c.Levels) > 1 && !slices.ContainsFunc(c.Levels, func(level string) bool { return !isCode(level) })
	switch {
	case c.Kind != table.Category:
	case quoted.cells > 0 && (amongCodes || !t.quotesMissing):
		t.offer(naIsLevel, "Keep NA as a level", "Column %s has NA in quotes (%s). It counts as missing, but the quotes suggest a level of that name.", note.Quoted(c.Name), t.describe(quoted))
	case plain.cells > 0 && amongCodes && placeWords.InName(c.Name):
		t.offer(naIsLevel, "Keep NA as a level", "Column %s has NA among other two-letter codes (%s). It counts as missing, but may be North America or Namibia.", note.Quoted(c.Name), t.describe(plain))
	}
}

// placeWords name a column in which NA may be a place. Among states or grades it is not.
var placeWords = cell.NewVocabulary("country continent region market iso land pays pais kontinent")

var (
	// codeFirst and codeLast match "1 - Never", "1=Never", "(1) Never", "1 Never" and "Never (1)".
	codeFirst = regexp.MustCompile(`^[(\[]?(-?\d{1,3})(?: ?[-–—=:：.)\]] ?| ?[(\[（]| (\p{Lu}|\p{Lo}))([\pL][^\d]*?)[)\]）]?$`)
	codeLast  = regexp.MustCompile(`^(\pL[^\d]+?) ?(?:[(\[（]|= ?|[-–] )(-?\d{1,3})[)\]）]?$`)
	// nonAnswer matches the labels of codes that are off the scale.
	nonAnswer = regexp.MustCompile(`(?i)(?:n.?t |un)know|^dk\b|refus|applicable|(?:no|not|n.t) answer|missing|prefer not|n/a|wei(?:ß|ss) nicht|angabe|sais? pas|sabe|non so|weet niet|не знаю`)
)

// cutLabel splits a number that has a label attached. It returns "" for any other text.
func cutLabel(text string) (code, label string) {
	const longest = 80
	if len(text) > longest || !strings.ContainsAny(text, "0123456789") || cell.IsDate(text+"-2000") {
		return "", ""
	}
	if found := codeFirst.FindStringSubmatch(text); found != nil && len(found[2]+found[3]) > 1 {
		return found[1], found[2] + found[3]
	}
	if found := codeLast.FindStringSubmatch(text); found != nil {
		return found[2], found[1]
	}
	return "", ""
}

// labelledNumbers finds the points of a scale that have a label, where others have none.
// It returns their numbers by their text.
func labelledNumbers(spellings []spelling, known bool) map[string]string {
	// A slider runs from 0 to 100, and has some codes besides.
	const mostPoints = 110
	codes, labels, plain := map[string]string{}, map[string]bool{}, 0
	for _, s := range spellings[:min(len(spellings), mostPoints)] {
		if value, ok := cell.Plain(s.text, cell.Point); ok && value == math.Trunc(value) {
			plain++
		} else if code, label := cutLabel(s.text); code != "" && !s.missing {
			codes[s.text], labels[cell.Fold(label)] = code, true
		}
	}
	// The same word after different numbers is a unit, and the same number with different words a kind.
	numbers := len(slices.Compact(slices.Sorted(maps.Values(codes))))
	if len(spellings) > mostPoints || plain == 0 && !known || numbers != len(labels) {
		return nil
	}
	return codes
}

// noteLabelled tells of the labels that were dropped, and doubts those that are no answer.
func (t *converter) noteLabelled(codes map[string]string) {
	texts := slices.Sorted(maps.Keys(codes))
	table.Revised(t.Table, table.LabelledNumbers)
	t.Note("In column %s, the labels were dropped from %s, and the numbers kept.", note.Quoted(t.column.Name), note.Names(texts))
	t.doubtNonAnswers(texts, codes)
}

// doubtNonAnswers doubts the numbers whose labelled texts say that they are off the scale.
func (t *converter) doubtNonAnswers(texts []string, codes map[string]string) {
	texts = slices.DeleteFunc(texts, func(text string) bool { return !nonAnswer.MatchString(text) })
	var numbers []string
	for _, text := range texts {
		numbers = append(numbers, codes[text])
	}
	if len(texts) > 0 {
		table.Raise(t.Table, t.column.Name, table.TreatAsMissing(t.column, numbers), "Column %s has %s among its numbers. That may stand for no answer.", note.Quoted(t.column.Name), note.Names(texts))
	}
}
