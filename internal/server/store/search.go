package store

import (
	"database/sql/driver"
	"regexp"
	"strings"
	"unicode"

	"modernc.org/sqlite"
)

// Neither database can be left to ignore case: SQLite knows only ASCII, and so does PostgreSQL in the C locale.

const (
	// maxSearchWords keeps a search within SQLite's limit on the depth of an expression.
	maxSearchWords = 20
	// maxWordRunes keeps a word within PostgreSQL's limit on the size of a pattern. No name is longer.
	maxWordRunes = 200
)

// searchWords splits a search into words, with their case folded.
func searchWords(search string) []string {
	words := strings.Fields(strings.Map(foldCase, search))
	words = words[:min(len(words), maxSearchWords)]
	for i, word := range words {
		runes := []rune(word)
		words[i] = string(runes[:min(len(runes), maxWordRunes)])
	}
	return words
}

// foldCase goes by way of the capital, so that σ and ς meet.
func foldCase(r rune) rune { return unicode.ToLower(unicode.ToUpper(r)) }

func init() {
	sqlite.MustRegisterDeterministicScalarFunction("fold_case", 1,
		func(_ *sqlite.FunctionContext, args []driver.Value) (driver.Value, error) {
			text, _ := args[0].(string)
			return strings.Map(foldCase, text), nil
		})
}

func sqliteContains(expression, word string) (condition, argument string) {
	return `instr(fold_case(` + expression + `), $%d) > 0`, word
}

// postgresContains spells out each letter's cases, as in (?:é|É). Unlike [éÉ], that
// also holds in SQL_ASCII, the C locale's own encoding, where a character is a byte.
func postgresContains(expression, word string) (condition, argument string) {
	var pattern strings.Builder
	for _, letter := range word {
		pattern.WriteString("(?:" + regexp.QuoteMeta(string(letter)))
		for other := unicode.SimpleFold(letter); other != letter; other = unicode.SimpleFold(other) {
			pattern.WriteString("|" + string(other))
		}
		// SimpleFold keeps the Turkish pair apart, and foldCase does not.
		if letter == 'i' {
			pattern.WriteString("|İ|ı")
		}
		pattern.WriteString(")")
	}
	return `(` + expression + `) ~ $%d`, pattern.String()
}
