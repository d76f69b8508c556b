// Package cell interprets the text of one cell: a number, a date, a word, or nothing.
package cell

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Mark is a decimal mark.
type Mark byte

// The decimal marks.
const (
	Point Mark = '.'
	Comma Mark = ','
)

// Other returns the mark that groups thousands where m marks decimals.
func (m Mark) Other() Mark { return Point + Comma - m }

func (m Mark) String() string {
	if m == Comma {
		return "comma"
	}
	return "point"
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// Plain parses a finite number as a program writes it: sign, digits, mark, exponent.
func Plain(text string, mark Mark) (float64, bool) {
	i := 0
	if text != "" && (text[0] == '-' || text[0] == '+') {
		i++
	}
	var mantissa uint64
	digits, beforeMark := 0, -1
	for ; i < len(text); i++ {
		if c := text[i]; isDigit(c) {
			mantissa = 10*mantissa + uint64(c-'0')
			digits++
		} else if c == byte(mark) && beforeMark < 0 {
			beforeMark = digits
		} else {
			break
		}
	}
	if digits == 0 {
		return 0, false
	}
	if i == len(text) && digits < len(powersOfTen) {
		// Both operands are exact, so the quotient is correctly rounded.
		value := float64(mantissa)
		if beforeMark >= 0 {
			value /= powersOfTen[digits-beforeMark]
		}
		if text[0] == '-' {
			value = -value
		}
		return value, true
	}
	if i < len(text) && (text[i]|0x20 != 'e' || strings.Contains(text[i:], "_")) {
		return 0, false
	}
	value, err := strconv.ParseFloat(strings.Replace(text, string(mark), ".", 1), 64)
	return value, err == nil
}

// mayBeNumber spares prose the work of being tried as a number.
func mayBeNumber(text string) bool {
	const longest, mostLetters = 64, len("USD")
	if len(text) > longest {
		return false
	}
	letters := 0
	for i := range len(text) {
		if lower := text[i] | 0x20; lower >= 'a' && lower <= 'z' {
			letters++
		}
	}
	return letters <= mostLetters && strings.ContainsFunc(text, unicode.IsDigit)
}

var plainSigns = strings.NewReplacer("−", "-", "–", "-", "‐", "-", "’", "'", "\u00a0", " ", "\u202f", " ", "\u2009", " ",
	"D+", "e+", "D-", "e-") // Fortran's exponents

// Number parses a number as a person writes it, with thousands separators, a
// percent or currency sign, or brackets for a negative amount. It returns that
// sign as the unit, and does not scale by it: 12% is 12.
func Number(text string, mark Mark) (value float64, unit string, ok bool) {
	if value, ok = Plain(text, mark); ok || !mayBeNumber(text) {
		return value, "", ok
	}
	if strings.ContainsFunc(text, func(r rune) bool { return r > '~' || r == 'D' }) {
		text = plainSigns.Replace(width.Fold.String(text))
	}
	first, last := strings.IndexAny(text, "0123456789.,"), strings.LastIndexAny(text, "0123456789")
	if last < 0 {
		return 0, "", false
	}
	if strings.HasPrefix(text[last+1:], string(mark)) {
		last++
	}
	negative, unit, ok := affixes(text[:first], text[last+1:])
	if !ok {
		return 0, "", false
	}
	if value, ok = Plain(ungrouped(text[first:last+1], mark), mark); !ok {
		return 0, "", false
	}
	if negative {
		value = -value
	}
	return value, unit, true
}

// affixes reads what stands before and after the digits.
func affixes(before, after string) (negative bool, unit string, ok bool) {
	if strings.Contains(before, "(") && strings.Contains(after, ")") {
		before, after = strings.Replace(before, "(", "-", 1), strings.Replace(after, ")", "", 1)
	}
	if before == "" && after == "-" {
		return true, "", true // as accounting systems write it
	}
	if negative = strings.Contains(before, "-"); negative {
		before = strings.Replace(before, "-", "", 1)
	} else {
		before = strings.Replace(before, "+", "", 1)
	}
	before, after = strings.TrimSpace(before), strings.TrimSpace(after)
	unit = before + after
	return negative, unit, unit == "" || (before == "" || after == "") && isUnit(unit)
}

func isUnit(text string) bool {
	switch text {
	case "%", "‰", "°", "US$", "R$", "A$", "C$", "USD", "EUR", "GBP", "CHF", "JPY", "INR", "kr", "zł", "Kč":
		return true
	}
	runes := []rune(text)
	return len(runes) == 1 && unicode.Is(unicode.Sc, runes[0])
}

// ungrouped removes thousands separators if they are all in their right places.
func ungrouped(text string, mark Mark) string {
	whole, _, _ := strings.Cut(text, string(mark))
	at := strings.IndexAny(whole, " '"+string(mark.Other()))
	if at < 1 || at > 3 || whole[0] == '0' {
		return text
	}
	groups := strings.Split(whole, whole[at:at+1])
	for i, group := range groups[1:] {
		indian := len(group) == 2 && whole[at] == ',' && i < len(groups)-2
		if len(group) != 3 && !indian || strings.Trim(group, "0123456789") != "" {
			return text
		}
	}
	return strings.Join(groups, "") + text[len(whole):]
}

// IsNumber reports whether text is a number under either decimal mark.
func IsNumber(text string) bool {
	if _, _, ok := Number(text, Point); ok {
		return true
	}
	_, _, ok := Number(text, Comma)
	return ok
}

// Format writes a number in full, without an exponent where that is readable.
func Format(value float64) string {
	switch size := math.Abs(value); {
	case size == 0:
		return "0"
	case size < 1e-6 || size >= 1e21:
		return strconv.FormatFloat(value, 'g', -1, 64)
	default:
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
}
