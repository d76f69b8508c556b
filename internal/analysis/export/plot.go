package export

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"sandwich/internal/analysis/fit"
)

const (
	inkColour  = "#1c2128"
	bandColour = "#e9b949"
)

// size is that of a plotting area, in pixels at the report's full width.
type size struct{ Width, Height float64 }

// A plot takes the page's width, or shares it with another.
var (
	wide = size{880, 280}
	half = size{400, 250}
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

// plot is an image, bands, lines and dots over two axes, ready for the template's SVG.
type plot struct {
	size
	Title, About   string
	XName, YName   string
	XTicks, YTicks []tick
	// Slant is for the names of categories that are too long to stand side by side.
	Slant        bool
	Image        template.URL
	Bands, Lines []shape
	x, y         scale
}

// shape is a path. Dots are lines of no length, with round ends.
type shape struct {
	Label, Path, Colour string
	Dashed, Dots        bool
	Width, Opacity      float64
}

func newPlot(area size, xName, yName string, x, y scale) *plot {
	p := &plot{size: area, XName: xName, YName: yName, x: x, y: y}
	for _, t := range x.ticks {
		p.XTicks = append(p.XTicks, tick{math.Round(p.Width * x.share(t.At)), t.Label})
	}
	for _, t := range y.ticks {
		p.YTicks = append(p.YTicks, tick{math.Round(p.Height * (1 - y.share(t.At))), t.Label})
	}
	return p
}

// letterWidth is about that of a digit in a tick's label, in pixels.
const letterWidth = 7

func longestLabel(ticks []tick) float64 {
	longest := 0
	for _, t := range ticks {
		longest = max(longest, utf8.RuneCountInString(t.Label))
	}
	return float64(letterWidth * longest)
}

// Left is the room for the y axis's labels and name.
func (p *plot) Left() float64 { return longestLabel(p.YTicks) + 34 }

// Below is the room for the x axis's labels and name.
func (p *plot) Below() float64 {
	if p.Slant {
		return 0.8*longestLabel(p.XTicks) + 40
	}
	return 48
}

// ViewBox holds the plotting area and its axes.
func (p *plot) ViewBox() string {
	const above, right = 10, 20
	return fmt.Sprint(-p.Left(), -above, p.Left()+p.Width+right, above+p.Height+p.Below())
}

// Legend has each label once.
func (p *plot) Legend() []shape {
	var entries []shape
	for _, s := range slices.Concat(p.Lines, p.Bands) {
		if s.Label != "" && !slices.ContainsFunc(entries, func(entry shape) bool { return entry.Label == s.Label && entry.Colour == s.Colour }) {
			entries = append(entries, s)
		}
	}
	return entries
}

// at writes a point. One far outside the frame is brought nearer, where renderers stay accurate.
func (p *plot) at(x, y float64) string {
	return fmt.Sprintf("%.1f %.1f", p.Width*p.x.share(x), p.Height*(1-min(max(p.y.share(y), -50), 50)))
}

// line joins the points, with a gap at each that is not finite.
func (p *plot) line(style shape, x, y []float64) {
	var path strings.Builder
	for i := range x {
		switch {
		case !finite(y[i]):
		case style.Dots:
			path.WriteString("M" + p.at(x[i], y[i]) + "h0")
		case i > 0 && finite(y[i-1]):
			path.WriteString("L" + p.at(x[i], y[i]))
		default:
			path.WriteString("M" + p.at(x[i], y[i]))
		}
	}
	style.Path, style.Width, style.Opacity = path.String(), cmp.Or(style.Width, 1.5), cmp.Or(style.Opacity, 1)
	p.Lines = append(p.Lines, style)
}

// band shades between two curves, wherever both are finite.
func (p *plot) band(style shape, x, lower, upper []float64) {
	var path strings.Builder
	for i := 1; i < len(x); i++ {
		if finite(lower[i-1] + lower[i] + upper[i-1] + upper[i]) {
			fmt.Fprintf(&path, "M%sL%sL%sL%sZ", p.at(x[i-1], lower[i-1]), p.at(x[i], lower[i]), p.at(x[i], upper[i]), p.at(x[i-1], upper[i-1]))
		}
	}
	style.Path = path.String()
	p.Bands = append(p.Bands, style)
}
