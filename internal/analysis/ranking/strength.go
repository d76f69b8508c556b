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
func Factor(logFactor float64) string { return factorTo(3, math.Floor, logFactor) }

func factorTo(digits int, round func(float64) float64, logFactor float64) string {
	exponent, rest := math.Modf(logFactor / math.Ln10)
	lead := round(math.Pow(10, rest)*math.Pow10(digits-1)) / math.Pow10(digits-1)
	if lead >= 10 {
		lead, exponent = 1, exponent+1
	}
	switch {
	case exponent < 2:
		return words.Short(lead * math.Pow(10, exponent))
	case exponent < 6:
		return words.Grouped(int(math.Round(lead * math.Pow(10, exponent))))
	}
	return fmt.Sprintf("%.*f × 10%s", digits-1, lead, superscripts.Replace(strconv.FormatFloat(exponent, 'f', 0, 64)))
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

// The grades that a reader is shown in place of a bare mention, and when the bounds allow none.
const (
	Inconclusive = "inconclusive"
	Open         = "open"
)

// conclusive is the least Bayes factor that is taken to tell two models apart.
const conclusive = 3

// Least is the end of a log Bayes factor that is nearer to 0, or 0 if it holds that.
func (a Interval) Least() float64 { return max(a.Lower, min(a.Upper, 0)) }

// Grade says how strongly a log Bayes factor speaks for whichever side it is on, from its cautious end.
func (a Interval) Grade() string {
	switch least := math.Abs(a.Least()); {
	case least >= math.Log(conclusive):
		return Strength(least)
	case math.IsInf(a.Width(), 0):
		return Open
	}
	return Inconclusive
}

// closeWidth is the widest log Bayes factor that is given as one figure, of two digits.
const closeWidth = 0.1

// FactorText writes the Bayes factor of a log: as one figure if it is known closely, and else from its cautious end.
func (a Interval) FactorText() string {
	switch {
	case a.Width() <= closeWidth && a.clearOfThresholds():
		middle := (a.Lower + a.Upper) / 2
		return "about " + fraction(middle, factorTo(2, math.Round, math.Abs(middle)))
	case a.Lower > 0:
		return "at least " + fraction(a.Lower, Factor(a.Lower))
	case a.Upper < 0:
		return "at most " + fraction(a.Upper, Factor(-a.Upper))
	case math.IsInf(a.Width(), 0):
		return "unknown"
	}
	return words.Short(math.Exp(a.Lower)) + " to " + words.Short(math.Exp(a.Upper))
}

// clearOfThresholds reports whether no rounding of the factor could suggest another grade than its own.
func (a Interval) clearOfThresholds() bool {
	const rounding = 0.05
	farthest := max(a.Upper, -a.Lower) + rounding
	return Interval{farthest, farthest}.Grade() == a.Grade()
}

// fraction writes a Bayes factor below 1 as one over another, which is easier to read than a row of zeros.
func fraction(logFactor float64, text string) string {
	switch {
	case logFactor >= 0 || text == "1":
		return text
	case strings.Contains(text, "×"):
		return "1/(" + text + ")"
	}
	return "1/" + text
}

// Say puts the log Bayes factor of one model against another into a sentence, the likelier model first.
func (a Interval) Say(first, second string) string {
	least, grade := a.Least(), a.Grade()
	if least < 0 {
		return Interval{-a.Upper, -a.Lower}.Say(second, first)
	}
	ratio := fmt.Sprintf("data are %s times as probable under %s as under %s", a.FactorText(), first, second)
	switch {
	case grade == Open:
		return fmt.Sprintf("The Bayes factor of %s against %s is not bounded, so it settles nothing.", first, second)
	case least == 0:
		return fmt.Sprintf("Inconclusive: the Bayes factor of %s against %s is %s.", first, second, a.FactorText())
	case grade == Inconclusive:
		return fmt.Sprintf("Inconclusive: the %s, and it takes %d to tell models apart.", ratio, conclusive)
	}
	return fmt.Sprintf("The %s: %s evidence.", ratio, grade)
}
