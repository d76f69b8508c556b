package export

import (
	"bytes"
	"encoding/base64"
	"html/template"
	"image"
	"image/color"
	"image/png"
	"math"

	"sandwich/internal/analysis/fit"
	"sandwich/internal/text/words"
)

// colourScale is evenly spaced stops, each 0xRRGGBB.
type colourScale []uint32

// The perceptual scales of Smith and van der Walt, as on the dashboard.
var (
	magma   = colourScale{0x000004, 0x1c1044, 0x4f127b, 0x812581, 0xb5367a, 0xe55064, 0xfb8761, 0xfec287, 0xfcfdbf}
	viridis = colourScale{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}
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

// picture is a map with one pixel a cell, and the proportions to show it in.
type picture struct {
	Label  string
	Source template.URL
	Aspect float64
}

// key is the legend of a colour scale.
type key struct {
	Low, High string
	Source    template.URL
}

func (c colourScale) paint(label string, layout fit.MapLayout, values []fit.Number, s span) picture {
	across, up := layout.X.Cells, layout.Y.Cells
	canvas := image.NewNRGBA(image.Rect(0, 0, across, up))
	for cell, value := range values {
		canvas.SetNRGBA(cell%across, up-1-cell/across, c.at(s.share(float64(value))))
	}
	// Two predictors have no common unit, so only a place has true proportions.
	aspect := 1.25
	if layout.Kind == "intensity" {
		aspect = math.Round(1000*(layout.X.Max-layout.X.Min)/(layout.Y.Max-layout.Y.Min)) / 1000
	}
	return picture{label, inline(canvas), aspect}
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
