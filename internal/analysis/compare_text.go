package analysis

import (
	"fmt"

	"sandwich/internal/ranking"
	"sandwich/internal/words"
)

const noFigure = "–"

// String writes the range rounded outwards, and says so when an end is open.
func (r Range) String() string {
	from, to := words.Range(float64(r.Lower), float64(r.Upper))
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

// Percent writes a probability.
func (n Number) Percent() string {
	if n >= 0.001 && n <= 0.999 {
		return fmt.Sprintf("%.1f%%", 100*n)
	}
	return Range{n, n}.Percent()
}

// Bounds is the model's interval for its log evidence.
func (m RankedModel) Bounds() Range { return Range{m.Evidence.Lower, m.Evidence.Upper} }

// State is the evidence's status, or else why there is none.
func (m RankedModel) State() string {
	switch {
	case m.Error != "":
		return "failed"
	case !m.Evidence.Lower.Finite():
		return "not fitted"
	}
	return m.Evidence.Status
}
