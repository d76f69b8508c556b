package raw

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"sandwich/datasets/internal/cell"
)

// SecondsADay ignores leap seconds, as the formats do.
const SecondsADay = 24 * 60 * 60

// Number writes the shortest text that gives back a number stored in 32 or 64
// bits, so that a single-precision 1.1 is not 1.10000002. NaN is "".
func Number(value float64, bits int) string {
	switch {
	case math.IsNaN(value):
		return ""
	case math.Abs(value) < 1e15 && value == math.Trunc(value):
		return strconv.FormatInt(int64(value), 10)
	case bits == 64:
		return cell.Format(value)
	}
	return strconv.FormatFloat(value, 'g', -1, bits)
}

// farthest bounds the seconds of a date or duration: 30,000 years, far inside what time.Time holds.
const farthest = 1e12

// Date writes the day that lies a number of seconds after 1970.
func Date(seconds float64) string { return moment(seconds, time.DateOnly) }

// DateTime writes the same with the time of day, to the millisecond.
func DateTime(seconds float64) string { return moment(seconds, time.DateTime+".999") }

func moment(seconds float64, layout string) string {
	if !(math.Abs(seconds) < farthest) {
		return Number(seconds, 64)
	}
	return time.UnixMilli(int64(math.Round(1000 * seconds))).UTC().Format(layout)
}

// Clock writes a time of day or a duration, whose hours may pass 24.
func Clock(seconds float64) string {
	if !(math.Abs(seconds) < farthest) {
		return Number(seconds, 64)
	}
	sign, ms := "", int64(math.Round(1000*seconds))
	if ms < 0 {
		sign, ms = "-", -ms
	}
	return strings.TrimSuffix(fmt.Sprintf("%s%02d:%02d:%02d.%03d", sign, ms/3_600_000, ms/60_000%60, ms/1000%60, ms%1000), ".000")
}
