// Package words formats numbers and lists for messages.
package words

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Grouped writes a count with thousands separators.
func Grouped(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Count writes "1 row" or "2,000 rows".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return Grouped(n) + " " + noun + "s"
}

// List joins items with commas and a last "and". A long list ends with how many more there are.
func List(items []string) string {
	const most = 8
	if len(items) > most {
		return fmt.Sprintf("%s and %s more", strings.Join(items[:most-1], ", "), Grouped(len(items)-most+1))
	}
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " and " + items[len(items)-1]
}

// Alternatives joins items with commas and a last "or".
func Alternatives(items []string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " or " + items[len(items)-1]
}

// Quoted marks a user's text off from the sentence around it.
func Quoted(text string) string { return "“" + text + "”" }

// QuotedList is List with each item quoted.
func QuotedList(items []string) string {
	quoted := make([]string, len(items))
	for i, item := range items {
		quoted[i] = Quoted(item)
	}
	return List(quoted)
}

// Short writes a number to three significant digits, without an exponent where that is readable.
func Short(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	if size := math.Abs(rounded); size != 0 && (size < 1e-4 || size >= 1e9) {
		return withMinus(strconv.FormatFloat(rounded, 'g', -1, 64))
	}
	return withMinus(strconv.FormatFloat(rounded, 'f', -1, 64))
}

// Fixed writes a number to a count of decimals.
func Fixed(x float64, decimals int) string {
	if math.Abs(x) >= 1e15 {
		return Short(x)
	}
	return withMinus(strconv.FormatFloat(x, 'f', decimals, 64))
}

// Range writes an interval's ends with enough decimals to tell them apart,
// rounded outwards so that the printed interval holds all that the true one does.
func Range(lower, upper float64) (from, to string) {
	decimals := 2
	if width := upper - lower; width > 0 && width < 0.02 {
		decimals = min(int(math.Ceil(-math.Log10(width)))+1, 6)
	}
	unit := math.Pow10(decimals)
	return Fixed(math.Floor(lower*unit)/unit, decimals), Fixed(math.Ceil(upper*unit)/unit, decimals)
}

func withMinus(number string) string {
	rest, negative := strings.CutPrefix(number, "-")
	if negative && strings.Trim(rest, "0.") != "" {
		return "−" + rest
	}
	return rest
}
