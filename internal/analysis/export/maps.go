package export

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sandwich/internal/analysis/fit"
)

// surface is one group's part of a posterior, with NaN outside the region.
type surface struct {
	// group is empty for points that are not grouped.
	group    string
	total    int
	mean, sd []float64
}

func (f *fitRun) isSpatial() bool {
	return f.setup.Map != nil && f.setup.Map.Kind == "intensity" && len(f.maps["chivi"].Mean) > 0
}

// surfaces returns none for a posterior that has no values.
func (f *fitRun) surfaces(posterior fit.Posterior) (all []surface) {
	layout := f.setup.Map
	cells := layout.X.Cells * layout.Y.Cells
	for group := range len(posterior.Mean) / cells {
		s := surface{total: layout.Points.Total}
		if layout.Groups != nil {
			s.group, s.total = layout.Groups[group].Name, layout.Groups[group].Total
		}
		for cell := range cells {
			mean, sd := float64(posterior.Mean[group*cells+cell]), float64(posterior.SD[group*cells+cell])
			if f.inside(cell) == 0 {
				mean, sd = math.NaN(), math.NaN()
			}
			s.mean, s.sd = append(s.mean, mean), append(s.sd, sd)
		}
		all = append(all, s)
	}
	return all
}

// inside is the share of a cell that lies in the region.
func (f *fitRun) inside(cell int) float64 {
	if len(f.setup.Map.Inside) == 0 {
		return 1
	}
	return float64(f.setup.Map.Inside[cell])
}

// ratios set each group against the last, as log ratios of their intensities, each a share of its own total.
func (f *fitRun) ratios() (ratios []surface) {
	if f.setup.Map.Shared || f.setup.Map.Groups == nil {
		return nil
	}
	groups := f.surfaces(f.maps["chivi"])
	last := groups[len(groups)-1]
	for _, group := range groups[:len(groups)-1] {
		ratio := surface{group: group.group + " / " + last.group}
		for cell, mean := range group.mean {
			ratio.mean = append(ratio.mean, mean-last.mean[cell]-math.Log(float64(group.total)/float64(last.total)))
			ratio.sd = append(ratio.sd, math.Hypot(group.sd[cell], last.sd[cell]))
		}
		ratios = append(ratios, ratio)
	}
	return ratios
}

// placeIn returns a place in a cell, by its shares of the way across and up it.
func placeIn(layout *fit.MapLayout, cell int, across, up float64) [2]float64 {
	along := func(axis fit.Axis, cells float64) float64 {
		return axis.Min + cells*(axis.Max-axis.Min)/float64(axis.Cells)
	}
	return [2]float64{along(layout.X, float64(cell%layout.X.Cells)+across), along(layout.Y, float64(cell/layout.X.Cells)+up)}
}

// mapTable has a row for each method, group and cell in the region, placed by the cell's centre.
func (f *fitRun) mapTable() table {
	layout := f.setup.Map
	if layout == nil {
		return table{}
	}
	quantity := "probability"
	if layout.Kind == "intensity" {
		quantity = "log_intensity"
	}
	t := newTable("maps", "Maps", fmt.Sprintf("method x_name y_name x y %s_mean %[1]s_sd", quantity))
	if layout.Globe != nil {
		t.columns = append(t.columns, "longitude", "latitude")
	}
	if layout.Groups != nil {
		t.columns = append(t.columns, "group")
	}
	for _, m := range methods {
		for _, s := range f.surfaces(f.maps[m.name]) {
			for cell, mean := range s.mean {
				centre := placeIn(layout, cell, 0.5, 0.5)
				row := []any{m.name, layout.X.Label, layout.Y.Label, centre[0], centre[1], mean, s.sd[cell]}
				if degrees := layout.Globe.Unproject(centre); layout.Globe != nil {
					row = append(row, math.Remainder(degrees[0], 360), degrees[1])
				}
				if layout.Groups != nil {
					row = append(row, s.group)
				}
				if f.inside(cell) > 0 {
					t.add(row...)
				}
			}
		}
	}
	return t
}

// pictures draws the final maps: each group's, or without groups each method's.
func (f *fitRun) pictures(layout fit.MapLayout) []section {
	mean, sd := "Probability of "+f.Outcome.Positive, "Uncertainty: the sd of the probability"
	if layout.Kind == "intensity" {
		mean, sd = "Log intensity, per square "+cmp.Or(layout.Unit, "unit"), "Uncertainty: the sd of the log intensity"
	}
	shown := f.surfaces(f.maps["chivi"])
	if layout.Groups == nil {
		shown = nil
		for _, m := range methods {
			for _, s := range f.surfaces(f.maps[m.name]) {
				s.group = m.label
				shown = append(shown, s)
			}
		}
	}
	means, sds := func(s surface) []float64 { return s.mean }, func(s surface) []float64 { return s.sd }
	return []section{
		magma.section(mean, layout, shown, means),
		diverging.section("Log ratio of the groups’ intensities, each as a share of its own total", layout, f.ratios(), means),
		diverging.section("Unexplained: the log intensity, less what the covariates give", layout, f.surfaces(f.unexplained), means),
		viridis.section(sd, layout, shown, sds),
	}
}

// section draws some maps on one scale. A diverging one has 0 in the middle.
func (c colourScale) section(title string, layout fit.MapLayout, surfaces []surface, values func(surface) []float64) section {
	var all []float64
	for _, s := range surfaces {
		all = append(all, values(s)...)
	}
	ends := extent(all)
	if reach := max(-ends[0], ends[1]); slices.Equal(c, diverging) {
		ends = span{-reach, reach}
	}
	drawn := section{Title: title, Key: c.key(ends)}
	for _, s := range surfaces {
		drawn.Plots = append(drawn.Plots, c.paint(s.group, layout, values(s), ends))
	}
	return drawn
}
