package datasets

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"sandwich/internal/text/words"
)

// shortened cuts text to at most limit characters and an ellipsis.
func shortened(text string, limit int) string {
	for at := range text {
		if limit--; limit < 0 {
			return text[:at] + "…"
		}
	}
	return text
}

// quoted makes the user's text fit, and safe to print, inside a message.
func quoted(text string) string { return strconv.Quote(shortened(text, 60)) }

func quotedAll(texts []string) []string {
	out := make([]string, len(texts))
	for i, text := range texts {
		out[i] = quoted(text)
	}
	return out
}

// mostListed is how many examples a message gives before "and 12 more".
const mostListed = 5

// listed writes "a, b and c" for the first few of total items.
func listed(items []string, total int) string {
	items = items[:min(len(items), mostListed)]
	switch last := len(items) - 1; {
	case total > len(items):
		return fmt.Sprintf("%s and %s more", strings.Join(items, ", "), words.Grouped(total-len(items)))
	case last < 1:
		return strings.Join(items, "")
	default:
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
}

func listedNames(names []string) string { return listed(quotedAll(names), len(names)) }

// lineList counts lines, and remembers the first few for a message.
type lineList struct {
	first []string
	count int
}

func (l *lineList) add(line int) {
	if l.count++; l.count <= mostListed {
		l.first = append(l.first, strconv.Itoa(line))
	}
}

func (l lineList) String() string {
	if l.count == 1 {
		return "line " + l.first[0]
	}
	return "lines " + listed(l.first, l.count)
}

func lineSpan(first, last int) string {
	if first == last {
		return fmt.Sprintf("line %d", first)
	}
	return fmt.Sprintf("lines %d to %d", first, last)
}

// nameWords splits a column's name into lower-case words: PassengerId,
// passenger_id and "Passenger ID" all give passenger, id.
func nameWords(name string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range name {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// wordSet is a vocabulary that column names are held against.
type wordSet map[string]bool

func newWordSet(list string) wordSet {
	set := wordSet{}
	for word := range strings.FieldsSeq(list) {
		set[word] = true
	}
	return set
}

// isName reports whether the whole name, without punctuation, is in the set.
func (s wordSet) isName(name string) bool { return s[strings.Join(nameWords(name), "")] }

// inName reports whether any word of the name, without a final number, is in the set.
func (s wordSet) inName(name string) bool {
	for _, word := range nameWords(name) {
		if s[strings.TrimRight(word, "0123456789")] {
			return true
		}
	}
	return false
}
