package export

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sandwich/internal/analysis/fit"
)

const (
	inkColour  = "#1c2128"
	bandColour = "#e9b949"
	// The plotting area, in the units of the template's viewBox.
	plotWidth, plotHeight = 780, 280
)

// span is a least and a greatest value.
type span [2]float64

func finite(value float64) bool { return fit.Number(value).Finite() }

// extent is the span of the finite values. It is never empty, so that it can be divided by.
func extent(values []float64) span {
	values = slices.DeleteFunc(slices.Clone(values), func(value float64) bool { return !finite(value) })
	if len(values) == 0 {
		return span{0, 1}
	}
	low, high := slices.Min(values), slices.Max(values)
	if least := 1e-9 * max(1, math.Abs(low)); high-low < least {
		return span{low - least, high + least}
	}
	return span{low, high}
}

// share is how far along the span a value lies, from 0 to 1 inside it.
func (s span) share(value float64) float64 { return (value - s[0]) / (s[1] - s[0]) }

type tick struct {
	At    float64
	Label string
}

type scale struct {
	span
	ticks []tick
}

// linear is a scale over a span, widened by a share of itself on each side.
func linear(s span, padding float64) scale {
	margin := padding * (s[1] - s[0])
	s = span{s[0] - margin, s[1] + margin}
	return scale{s, ticksOver(s, 5)}
}

// ticksOver returns round values that cut a span into about so many parts.
func ticksOver(s span, parts float64) []tick {
	rough := (s[1] - s[0]) / parts
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, growth := range []float64{2, 2.5, 2} {
		if step*math.Sqrt2 < rough {
			step *= growth
		}
	}
	var ticks []tick
	for i := range int(2 * parts) {
		if at := (math.Ceil(s[0]/step) + float64(i)) * step; at <= s[1] {
			ticks = append(ticks, tick{at, tickLabel(at, 13)})
		}
	}
	return ticks
}

func tickLabel(value float64, digits int) string {
	if value == 0 {
		return "0"
	}
	return strings.ReplaceAll(strconv.FormatFloat(value, 'g', digits, 64), "-", "−")
}

// plot is lines and bands over two axes, ready for the template's SVG.
type plot struct {
	XName, YName   string
	XTicks, YTicks []tick
	Bands, Lines   []shape
	x, y           scale
}

type shape struct {
	Label, Path, Colour string
	Dashed              bool
}

func newPlot(xName, yName string, x, y scale) *plot {
	p := &plot{XName: xName, YName: yName, x: x, y: y}
	for _, t := range x.ticks {
		p.XTicks = append(p.XTicks, tick{math.Round(plotWidth * x.share(t.At)), t.Label})
	}
	for _, t := range y.ticks {
		p.YTicks = append(p.YTicks, tick{math.Round(plotHeight * (1 - y.share(t.At))), t.Label})
	}
	return p
}

// at writes a point. One far outside the frame is brought nearer, where renderers stay accurate.
func (p *plot) at(x, y float64) string {
	return fmt.Sprintf("%.1f %.1f", plotWidth*p.x.share(x), plotHeight*(1-min(max(p.y.share(y), -50), 50)))
}

// line joins the points, with a gap at each that is not finite.
func (p *plot) line(label string, x, y []float64, colour string, dashed bool) {
	var path strings.Builder
	for i := range x {
		switch {
		case !finite(y[i]):
		case i > 0 && finite(y[i-1]):
			path.WriteString("L" + p.at(x[i], y[i]))
		default:
			path.WriteString("M" + p.at(x[i], y[i]))
		}
	}
	p.Lines = append(p.Lines, shape{label, path.String(), colour, dashed})
}

// band shades between two curves, wherever both are finite.
func (p *plot) band(x, lower, upper []float64, colour string) {
	var path strings.Builder
	for i := 1; i < len(x); i++ {
		if finite(lower[i-1] + lower[i] + upper[i-1] + upper[i]) {
			fmt.Fprintf(&path, "M%sL%sL%sL%sZ", p.at(x[i-1], lower[i-1]), p.at(x[i], lower[i]), p.at(x[i], upper[i]), p.at(x[i-1], upper[i-1]))
		}
	}
	p.Bands = append(p.Bands, shape{Path: path.String(), Colour: colour})
}
