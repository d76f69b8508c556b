package cell

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Words splits a column's name into lower-case words without accents: PassengerId,
// passenger_id and "Passenger ID" all give passenger, id.
func Words(name string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range norm.NFD.String(name) {
		if r >= '\u0300' && r <= '\u036f' {
			continue
		}
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(norm.NFC.String(strings.ReplaceAll(spaced.String(), "ł", "l")), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// Vocabulary is a set of words that column names are held against.
type Vocabulary map[string]bool

// NewVocabulary takes lower-case words with spaces between them.
func NewVocabulary(list string) Vocabulary {
	set := Vocabulary{}
	for word := range strings.FieldsSeq(list) {
		set[word] = true
	}
	return set
}

// IsName reports whether the whole name, without punctuation, is in the set.
func (s Vocabulary) IsName(name string) bool { return s[strings.Join(Words(name), "")] }

// InName reports whether any word of the name, without a final number, is in the set.
func (s Vocabulary) InName(name string) bool {
	for _, word := range Words(name) {
		if s[strings.TrimRight(word, "0123456789")] {
			return true
		}
	}
	return false
}
