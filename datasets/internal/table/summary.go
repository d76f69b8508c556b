package table

import (
	"math"
	"slices"
)

// Summary holds what one pass over a column's values can tell.
type Summary struct {
	Present        int
	Min, Max, Mean float64
	Whole          bool
	// Distinct counts different values, and stops at 3.
	Distinct int
}

// Summarize passes over a column once.
func Summarize(c *Column) Summary {
	s := Summary{Min: math.Inf(1), Max: math.Inf(-1), Whole: true}
	var seen [3]float64
	// Summing shares of the values cannot overflow, as summing the values can.
	share, sum := 1/float64(max(len(c.Values), 1)), 0.0
	for _, value := range c.Values {
		if math.IsNaN(value) {
			continue
		}
		s.Present++
		sum += value * share
		if value < s.Min {
			s.Min = value
		}
		if value > s.Max {
			s.Max = value
		}
		s.Whole = s.Whole && value == math.Trunc(value)
		if s.Distinct < len(seen) && !slices.Contains(seen[:s.Distinct], value) {
			seen[s.Distinct] = value
			s.Distinct++
		}
	}
	if s.Present > 0 {
		s.Mean = min(max(sum*(float64(len(c.Values))/float64(s.Present)), s.Min), s.Max)
	}
	return s
}

// CountDistinct returns the number of different values in a column.
func CountDistinct(c *Column) int {
	if c.Kind != Number {
		return len(c.Levels)
	}
	values := slices.DeleteFunc(slices.Clone(c.Values), math.IsNaN)
	slices.Sort(values)
	return len(slices.Compact(values))
}
