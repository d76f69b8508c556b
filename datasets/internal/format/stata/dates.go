package stata

import (
	"fmt"
	"math"
	"strings"
	"time"

	"sandwich/datasets/internal/format/raw"
)

// Stata counts days, milliseconds and periods from the start of 1960.
const (
	firstYear = 1960
	to1970    = 3653 * raw.SecondsADay
)

// dateWriter returns nil unless the display format is of a date. Years (%ty) stay numbers.
func dateWriter(display string) func(float64) string {
	unit := strings.TrimLeft(display, "%-")
	if strings.HasPrefix(unit, "d") {
		unit = "td"
	}
	switch unit[:min(len(unit), 2)] {
	case "td":
		return func(days float64) string { return raw.Date(days*raw.SecondsADay - to1970) }
	case "tc":
		return func(ms float64) string { return raw.DateTime(ms/1000 - to1970) }
	case "tC":
		return func(ms float64) string { return raw.DateTime(withoutLeapSeconds(ms/1000 - to1970)) }
	case "tw":
		return period(52, "%.0f-W%02.0f")
	case "tm":
		return period(12, "%.0f-%02.0f")
	case "tq":
		return period(4, "%.0f-Q%.0f")
	case "th":
		return period(2, "%.0f-H%.0f")
	}
	return nil
}

func period(aYear float64, layout string) func(float64) string {
	return func(count float64) string {
		years := math.Floor(count / aYear)
		return fmt.Sprintf(layout, firstYear+years, math.Floor(count-years*aYear)+1)
	}
}

// afterLeapSeconds lists the months, as YYYYMM, that began just after a leap second.
var afterLeapSeconds = []int{
	197207, 197301, 197401, 197501, 197601, 197701, 197801, 197901, 198001, 198107, 198207, 198307, 198507, 198801,
	199001, 199101, 199207, 199307, 199407, 199601, 199707, 199901, 200601, 200901, 201207, 201507, 201701,
}

func withoutLeapSeconds(seconds float64) float64 {
	for _, month := range afterLeapSeconds {
		if seconds < float64(time.Date(month/100, time.Month(month%100), 1, 0, 0, 0, 0, time.UTC).Unix()) {
			break
		}
		seconds--
	}
	return seconds
}
