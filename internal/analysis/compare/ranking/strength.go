package ranking

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"sandwich/internal/text/words"
)

// The grades of Kass and Raftery, "Bayes Factors" (1995).
const (
	BareMention = "not worth more than a bare mention"
	Positive    = "positive"
	Strong      = "strong"
	VeryStrong  = "very strong"
)

// Strength grades a log Bayes factor of 0 or more. The published limits, 2, 6 and 10, are for twice the log.
func Strength(logFactor float64) string {
	switch {
	case logFactor > 5:
		return VeryStrong
	case logFactor > 3:
		return Strong
	case logFactor > 1:
		return Positive
	}
	return BareMention
}

var superscripts = strings.NewReplacer("0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹")

// Factor writes the Bayes factor of a finite log of 0 or more, however large.
// It rounds down to three digits, so that "at least" stays true.
func Factor(logFactor float64) string {
	exponent, fraction := math.Modf(logFactor / math.Ln10)
	digits := math.Floor(100 * math.Pow(10, fraction))
	switch {
	case exponent < 2:
		return words.Short(digits * math.Pow(10, exponent-2))
	case exponent < 6:
		return words.Grouped(int(digits * math.Pow10(int(exponent)-2)))
	}
	return fmt.Sprintf("%.2f × 10%s", digits/100, superscripts.Replace(strconv.FormatFloat(exponent, 'f', 0, 64)))
}

// Percent writes a range of probability, rounded outwards. It never shows a certainty.
func Percent(p Interval) string {
	from, to := math.Floor(1000*p.Lower)/10, math.Ceil(1000*p.Upper)/10
	switch {
	case to <= 0.1:
		return "< 0.1%"
	case from >= 99.9:
		return "> 99.9%"
	}
	return fmt.Sprintf("%.1f–%.1f%%", from, to)
}
