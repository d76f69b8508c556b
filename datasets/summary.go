package datasets

import (
	"math"
	"slices"
)

// summary holds what one pass over a column's values can tell.
type summary struct {
	present        int
	min, max, mean float64
	whole          bool
	// distinct counts different values, and stops at 3.
	distinct int
}

func summarize(c *Column) summary {
	s := summary{min: math.Inf(1), max: math.Inf(-1), whole: true}
	var seen [3]float64
	// Summing shares of the values cannot overflow, as summing the values can.
	share, sum := 1/float64(max(len(c.Values), 1)), 0.0
	for _, value := range c.Values {
		if math.IsNaN(value) {
			continue
		}
		s.present++
		sum += value * share
		if value < s.min {
			s.min = value
		}
		if value > s.max {
			s.max = value
		}
		s.whole = s.whole && value == math.Trunc(value)
		if s.distinct < len(seen) && !slices.Contains(seen[:s.distinct], value) {
			seen[s.distinct] = value
			s.distinct++
		}
	}
	if s.present > 0 {
		s.mean = min(max(sum*(float64(len(c.Values))/float64(s.present)), s.min), s.max)
	}
	return s
}

// countDistinct returns the number of different values in a column.
func countDistinct(c *Column) int {
	if c.Kind != Number {
		return len(c.Levels)
	}
	values := slices.DeleteFunc(slices.Clone(c.Values), math.IsNaN)
	slices.Sort(values)
	return len(slices.Compact(values))
}
