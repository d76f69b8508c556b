package fit

import (
	"math"

	"sandwich/internal/analysis/ranking"
	"sandwich/internal/text/words"
)

// Range is an interval. An end that is unbounded is null.
type Range struct {
	Lower Number `json:"lower"`
	Upper Number `json:"upper"`
}

// RangeOf converts an interval.
func RangeOf(interval ranking.Interval) Range {
	return Range{Number(interval.Lower), Number(interval.Upper)}
}

// Interval converts back. An end that was null is unbounded.
func (r Range) Interval() ranking.Interval {
	interval := ranking.Unknown()
	if r.Lower.Finite() {
		interval.Lower = float64(r.Lower)
	}
	if r.Upper.Finite() {
		interval.Upper = float64(r.Upper)
	}
	return interval
}

const noFigure = "–"

// Text writes the range rounded outwards, and says so when an end is open.
func (r Range) Text(decimals int) string {
	unit := math.Pow10(decimals)
	from, to := words.Fixed(math.Floor(float64(r.Lower)*unit)/unit, decimals), words.Fixed(math.Ceil(float64(r.Upper)*unit)/unit, decimals)
	switch {
	case r.Lower.Finite() && r.Upper.Finite():
		return from + " to " + to
	case r.Lower.Finite():
		return "at least " + from
	case r.Upper.Finite():
		return "at most " + to
	}
	return noFigure
}

// Percent writes a range of probability.
func (r Range) Percent() string {
	if !r.Lower.Finite() {
		return noFigure
	}
	return ranking.Percent(ranking.Interval{Lower: float64(r.Lower), Upper: float64(r.Upper)})
}
