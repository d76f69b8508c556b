package cell

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// QuotedNA is what a field NA becomes if it was in quotes, as R writes a level of that name.
const QuotedNA = `"NA"`

// IsLetteredMissing recognises Stata's missing values .a to .z, and those of SAS.
func IsLetteredMissing(text string) bool {
	return len(text) == 2 && text[0] == '.' && (text[1]|0x20 >= 'a' && text[1]|0x20 <= 'z' || text[1] == '_')
}

// Missing reports whether text means "no value" in any column.
func Missing(text string) bool {
	switch text {
	case "", "NA", QuotedNA, "na", "N/A", "n/a", "N/a", "N.A.", "n.a.", "<NA>", "NaN", "nan", "NAN", "NaT", "?", ".", "..",
		"NULL", "null", "Null", "(null)", `\N`,
		"#N/A", "#NA", "#NV", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!":
		return true
	}
	return false
}

// MissingNumber reports whether text means "no value" among numbers. Among
// words these can be real answers, as None is beside Mild and Severe.
func MissingNumber(text string) bool {
	if len(text) > len("undefined") {
		return false
	}
	switch strings.ToLower(text) {
	case "-", "--", "---", "–", "—", "...", "…", "*", ":", "none", "nil", "missing", "undefined", "na", "-nan", "n.a", "n.d.", "n/d":
		return true
	}
	return Missing(text) || IsLetteredMissing(text)
}

var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*m")

// Clean removes the differences between texts that a reader cannot see:
// padding, runs of spaces, control characters and the spelling of accents.
func Clean(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) && !strings.Contains(text, "  ") {
		return strings.TrimSpace(text)
	}
	text = strings.Map(func(r rune) rune {
		if r == '\ufeff' || r == '\u200b' || unicode.Is(unicode.Bidi_Control, r) || unicode.IsControl(r) && !unicode.IsSpace(r) {
			return -1
		}
		return r
	}, colourCode.ReplaceAllString(text, ""))
	return norm.NFC.String(strings.Join(strings.Fields(text), " "))
}

// Fold returns the key that spellings of one word share, such as Yes, YES and "yes.".
func Fold(text string) string {
	key := strings.ToLower(norm.NFKC.String(text))
	if isGenotype(key) {
		return text
	}
	if word := strings.TrimSuffix(key, "."); word != "" && unicode.IsLetter(rune(word[len(word)-1])) {
		return word
	}
	return key
}

// isGenotype recognises AA, Aa and AaBb, where the case is the meaning.
func isGenotype(lower string) bool {
	for ; len(lower) >= 2; lower = lower[2:] {
		if lower[0] != lower[1] {
			return false
		}
	}
	return lower == ""
}
