package export

import (
	"bytes"
	"encoding/base64"
	"html/template"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strings"

	"sandwich/internal/analysis/fit"
	"sandwich/internal/text/words"
)

// colourScale is evenly spaced stops, each 0xRRGGBB.
type colourScale []uint32

// The perceptual scales of Smith and van der Walt, as on the dashboard.
var (
	magma   = colourScale{0x000004, 0x1c1044, 0x4f127b, 0x812581, 0xb5367a, 0xe55064, 0xfb8761, 0xfec287, 0xfcfdbf}
	viridis = colourScale{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}
	// diverging is ColorBrewer's purple to green.
	diverging = colourScale{0x762a83, 0xaf8dc3, 0xe7d4e8, 0xf7f7f7, 0xd9f0d3, 0x7fbf7b, 0x1b7837}
)

func (c colourScale) at(share float64) color.NRGBA {
	if math.IsNaN(share) {
		return color.NRGBA{}
	}
	place := min(max(share, 0), 1) * float64(len(c)-1)
	below := min(int(place), len(c)-2)
	channel := func(shift int) uint8 {
		from, to := float64(c[below]>>shift&0xff), float64(c[below+1]>>shift&0xff)
		return uint8(math.Round(from + (place-float64(below))*(to-from)))
	}
	return color.NRGBA{channel(16), channel(8), channel(0), 0xff}
}

// key is the legend of a colour scale.
type key struct {
	Low, High string
	Source    template.URL
}

// Beyond this ratio of its sides a map would be a hairline, so it is stretched.
const thinnest = 12

// paint draws a map with one pixel a cell.
func (c colourScale) paint(label string, layout fit.MapLayout, values []float64, s span) *plot {
	across, up := layout.X.Cells, layout.Y.Cells
	canvas := image.NewNRGBA(image.Rect(0, 0, across, up))
	for cell, value := range values {
		canvas.SetNRGBA(cell%across, up-1-cell/across, c.at(s.share(value)))
	}
	// Two predictors have no common unit, so only a place has true proportions.
	area := half
	if layout.Kind != "probability" {
		aspect := min(max((layout.Y.Max-layout.Y.Min)/(layout.X.Max-layout.X.Min), 1.0/thinnest), thinnest)
		area = size{math.Round(half.Width / max(1, aspect)), math.Round(half.Width * min(1, aspect))}
	}
	xName, yName := axisName(layout.X, layout.Unit), axisName(layout.Y, layout.Unit)
	if layout.Globe != nil {
		xName, yName = "Longitude (°)", "Latitude (°)"
	}
	low, high := layout.Globe.Unproject([2]float64{layout.X.Min, layout.Y.Min}), layout.Globe.Unproject([2]float64{layout.X.Max, layout.Y.Max})
	p := newPlot(area, xName, yName, mapScale(span{low[0], high[0]}, area.Width), mapScale(span{low[1], high[1]}, area.Height))
	p.Title, p.Image = label, inline(canvas)
	for _, ring := range layout.Region {
		var xs, ys []float64
		for _, corner := range slices.Concat(ring, ring[:1]) {
			corner = layout.Globe.Unproject(corner)
			xs, ys = append(xs, corner[0]), append(ys, corner[1])
		}
		p.line(shape{Colour: inkColour, Width: 1}, xs, ys)
	}
	return p
}

func axisName(axis fit.Axis, unit string) string {
	if unit == "" || strings.Contains(axis.Label, "("+unit+")") {
		return axis.Label
	}
	return axis.Label + " (" + unit + ")"
}

func mapScale(s span, length float64) scale {
	const pixelsATick = 80
	return scale{s, ticksOver(s, max(2, math.Round(length/pixelsATick)))}
}

// spansACategory reports whether a predictor along a map's side has no values between its two.
func spansACategory(layout fit.MapLayout) bool {
	twoValued := func(values []fit.Number) bool { return len(slices.Compact(slices.Sorted(slices.Values(values)))) <= 2 }
	return layout.Kind == "probability" && (twoValued(layout.Points.X) || twoValued(layout.Points.Y))
}

func (c colourScale) key(s span) *key {
	const steps = 128
	strip := image.NewNRGBA(image.Rect(0, 0, steps, 1))
	for i := range steps {
		strip.SetNRGBA(i, 0, c.at(float64(i)/(steps-1)))
	}
	return &key{words.Short(s[0]), words.Short(s[1]), inline(strip)}
}

func inline(canvas image.Image) template.URL {
	var encoded bytes.Buffer
	_ = png.Encode(&encoded, canvas) // A buffer takes every write, and the image has a size.
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(encoded.Bytes()))
}
