package sheet

import (
	"math"
	"regexp"
	"strings"
	"time"

	"sandwich/datasets/internal/cell"
)

// Style is what a cell's number format says that its number stands for.
type Style byte

// The styles. A moment and a duration are stored as days.
const (
	Plain Style = iota
	Moment
	Duration
)

var (
	// elapsed is [h], [mm] or [ss]: a unit that does not wrap round.
	elapsed = regexp.MustCompile(`\[(?:h+|m+|s+)\]`)
	// literals are a format's quoted text, escaped and padding characters, colours, locales and conditions.
	literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general|standard|e[+-]`)
)

// StyleOf judges a number format by its code or, if that is "", by its built-in
// number (ECMA-376 part 1, 18.8.30).
func StyleOf(id int, code string) Style {
	if code == "" {
		switch {
		case id >= 45 && id <= 47:
			return Duration
		case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58, id >= 71 && id <= 81:
			return Moment
		}
		return Plain
	}
	code = strings.ToLower(code)
	switch letters := literals.ReplaceAllString(code, ""); {
	case elapsed.MatchString(code):
		return Duration
	case strings.ContainsAny(letters, "#?") || strings.Contains(strings.ReplaceAll(letters, "s.0", "s"), ".0"), strings.HasPrefix(letters, "0"):
		return Plain
	case strings.ContainsAny(letters, "ydh"):
		return Moment
	case strings.Contains(letters, "s"):
		// Minutes and seconds without hours are a time taken, not a time of day.
		return Duration
	case strings.Contains(letters, "m"):
		return Moment
	}
	return Plain
}

const (
	secondsInDay = 24 * 60 * 60
	// lastDay is 31 December 9999, after which spreadsheets show no date.
	lastDay = 2_958_465
	// falseLeapDay is 29 February 1900, which never was, but which spreadsheets count.
	falseLeapDay = 60
)

// Number returns the text of a stored number. from1904 says which day the workbook counts from.
func (c *Cells) Number(value float64, style Style, from1904 bool) string {
	if style == Duration {
		c.hasDurations = true
		return cell.Format(math.Round(value*secondsInDay*1000) / 1000)
	}
	if style == Plain || !(value >= 0 && value <= lastDay) {
		return cell.Format(value)
	}
	start := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		start = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if value < falseLeapDay {
		start = start.AddDate(0, 0, 1)
	}
	seconds := int64(math.Round(value * secondsInDay))
	switch moment := time.Unix(start.Unix()+seconds, 0).UTC(); {
	case value < 1:
		return moment.Format(time.TimeOnly)
	case seconds%secondsInDay == 0:
		return moment.Format(time.DateOnly)
	default:
		return moment.Format(time.DateTime)
	}
}
