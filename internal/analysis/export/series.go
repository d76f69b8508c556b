package export

import (
	"cmp"
	"math"
	"slices"

	"sandwich/models"
)

const (
	simulatedColour = "#3d8fc4"
	// categoryShare is how much of a category's width its marks spread over.
	categoryShare = 0.7
	// Past mostLabels categories their names would overprint even on a slant. A longer name than longestName is cut.
	mostLabels, longestName = 30, 18
)

// drawAll draws a result's plots as the run page does.
func drawAll(plots []models.Plot) (drawn []*plot) {
	for _, source := range plots {
		x, y := scalesOf(source)
		p := newPlot(half, source.X.Label, source.Y.Label, x, y)
		p.Title, p.About = source.Title, source.About
		const between = 8 // pixels, or neighbouring names read as one
		p.Slant = source.X.Levels != nil && (longestLabel(x.ticks)+between)*float64(len(x.ticks)) > p.Width
		// The model goes on top.
		for _, role := range []string{"simulated", "data", "model"} {
			for _, series := range source.Series {
				if series.Role == role {
					p.series(styleOf(source, series), placesOf(source, series), series)
				}
			}
		}
		drawn = append(drawn, p)
	}
	return drawn
}

func scalesOf(source models.Plot) (x, y scale) {
	var across, up []float64
	padding := 0.02
	for _, s := range source.Series {
		across, up = append(across, s.X...), slices.Concat(up, s.Y, s.Lower, s.Upper)
		if s.Kind == "bars" {
			up, padding = append(up, 0), 0.6/float64(max(1, len(s.X)-1))
		}
	}
	x, y = linear(extent(across), padding), linear(extent(up), 0.05)
	if levels := source.X.Levels; levels != nil {
		x = scale{span: span{-0.5, float64(len(levels)) - 0.5}}
		for i, level := range levels {
			if name := []rune(level); len(name) > longestName {
				level = string(name[:longestName-1]) + "…"
			}
			if len(levels) <= mostLabels {
				x.ticks = append(x.ticks, tick{float64(i), level})
			}
		}
	}
	return x, y
}

// namesOf lists the names of some of a plot's series, each once.
func namesOf(source models.Plot, wanted func(models.Series) bool) (names []string) {
	for _, s := range source.Series {
		if wanted(s) && !slices.Contains(names, s.Name) {
			names = append(names, s.Name)
		}
	}
	return names
}

// styleOf gives the model's series the colours, and the data those of their namesakes.
func styleOf(source models.Plot, series models.Series) shape {
	style := shape{Label: cmp.Or(series.Name, capitalised(series.Role)), Colour: inkColour, Width: 2}
	index := slices.Index(namesOf(source, func(s models.Series) bool { return s.Role == "model" }), series.Name)
	switch {
	case series.Role == "simulated":
		style.Colour, style.Width, style.Opacity = simulatedColour, 1, 0.5
	case index >= 0 && (series.Role == "model" || series.Name != ""):
		style.Colour, style.Dashed = seriesColours[index%len(seriesColours)], index%2 == 1
		if series.Role == "data" {
			style.Width, style.Dashed = 1, false
		}
	}
	return style
}

// placesOf sets series side by side within a category, and scatters its points so that equal values show.
func placesOf(source models.Plot, series models.Series) []float64 {
	if source.X.Levels == nil {
		return series.X
	}
	names := namesOf(source, func(s models.Series) bool { return s.Kind == "intervals" })
	width, places := categoryShare/float64(max(1, len(names))), slices.Clone(series.X)
	for i := range places {
		if index := slices.Index(names, series.Name); index >= 0 {
			places[i] += width * (float64(index) - float64(len(names)-1)/2)
		}
		if series.Kind == "points" && len(places) > len(source.X.Levels) {
			places[i] += 0.6 * width * (math.Mod(float64(i)*math.Phi, 1) - 0.5)
		} else if series.Kind == "points" {
			places[i] += 0.2 * width
		}
	}
	return places
}

func (p *plot) series(style shape, x []float64, s models.Series) {
	dots := style
	dots.Dots = true
	switch s.Kind {
	case "points":
		crowding := math.Sqrt(float64(len(x)))
		dots.Width, dots.Opacity = min(max(50/crowding, 2.5), 7), min(max(6/crowding, 0.35), 0.85)
		p.line(dots, x, s.Y)
	case "intervals":
		var across, ends []float64
		for i := range s.Lower {
			across, ends = append(across, x[i], x[i], x[i]), append(ends, s.Lower[i], s.Upper[i], math.NaN())
		}
		dots.Width = min(max(p.Width/float64(len(x))/2, 3), 9)
		p.line(shape{Colour: style.Colour, Width: dots.Width / 4}, across, ends)
		p.line(dots, x, s.Y)
	case "bars":
		reach := 0.4
		if len(x) > 1 {
			reach *= x[1] - x[0]
		}
		for i, y := range s.Y {
			p.band(style, []float64{x[i] - reach, x[i] + reach}, []float64{0, 0}, []float64{y, y})
		}
	case "steps":
		// Each value holds until the next x.
		x, s.Y, s.Lower, s.Upper = doubled(x)[1:], doubled(s.Y), doubled(s.Lower), doubled(s.Upper)
		fallthrough
	default:
		if s.Lower != nil {
			p.band(shape{Colour: style.Colour}, x, s.Lower, s.Upper)
		}
		p.line(style, x, s.Y)
	}
}

func doubled(values []float64) (twice []float64) {
	for _, value := range values {
		twice = append(twice, value, value)
	}
	return twice
}
