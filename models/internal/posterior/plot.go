package posterior

import (
	"math"
	"slices"
)

// Plot is a picture of some series, for a page or a report to draw.
type Plot struct {
	Title  string   `json:"title"`
	About  string   `json:"about"`
	X      Axis     `json:"x"`
	Y      Axis     `json:"y"`
	Series []Series `json:"series"`
}

// Axis is of numbers, or else of Levels, which stand at 0, 1, 2 and so on.
type Axis struct {
	Label  string   `json:"label"`
	Levels []string `json:"levels,omitempty"`
}

// Series is some points. Those with one name belong together.
type Series struct {
	Name string `json:"name"`
	// Kind is line, intervals, points, steps or bars. Role is model, data or simulated.
	Kind string    `json:"kind"`
	Role string    `json:"role"`
	X    []float64 `json:"x"`
	Y    []float64 `json:"y"`
	// Lower and Upper hold 95%.
	Lower []float64 `json:"lower,omitempty"`
	Upper []float64 `json:"upper,omitempty"`
}

func (s *Series) add(x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }

func (s *Series) addBand(x, middle, lower, upper float64) {
	s.add(x, middle)
	s.Lower, s.Upper = append(s.Lower, min(lower, upper)), append(s.Upper, max(lower, upper))
}

// tidy drops empty series, and the digits that no picture could show.
func (p Plot) tidy() Plot {
	p.Series = slices.DeleteFunc(p.Series, func(s Series) bool { return len(s.X) == 0 })
	for _, s := range p.Series {
		for _, values := range [][]float64{s.X, s.Y, s.Lower, s.Upper} {
			shorten(values)
		}
	}
	return p
}

// shorten keeps five digits of each value, and more where that is needed to tell the values apart.
func shorten(values []float64) {
	for i, value := range values {
		values[i] = finite(value)
	}
	if len(values) == 0 {
		return
	}
	span := slices.Max(values) - slices.Min(values)
	for i, value := range values {
		if power := math.Pow(10, 4-math.Floor(math.Log10(min(math.Abs(value), span)))); power >= 1 && power < 1e22 {
			values[i] = math.Round(value*power) / power
		}
	}
}
