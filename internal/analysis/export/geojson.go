package export

import (
	"cmp"
	"encoding/json"
	"io"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/internal/analysis/fit"
)

// writeGeoJSON writes CHIVI's map as a polygon for each cell in the region: in degrees if the points were, and otherwise in the map's own unit.
func (f *fitRun) writeGeoJSON(w io.Writer) error {
	layout := f.setup.Map
	area := cmp.Or(layout.Area, (layout.X.Max-layout.X.Min)*(layout.Y.Max-layout.Y.Min))
	groups, ratios, unexplained := f.surfaces(f.maps["chivi"]), f.ratios(), f.surfaces(f.unexplained)
	var features []any
	for cell := range groups[0].mean {
		if f.inside(cell) == 0 {
			continue
		}
		properties := map[string]fit.Number{"share_inside": fit.Number(f.inside(cell))}
		set := func(name string, s surface, value float64) {
			if s.group != "" {
				name += ": " + s.group
			}
			properties[name] = fit.Number(value)
		}
		setInterval := func(name string, s surface) {
			for suffix, level := range map[string]float64{"": 0.5, "_lower": 0.025, "_upper": 0.975} {
				set(name+suffix, s, math.Exp(s.mean[cell]+distuv.UnitNormal.Quantile(level)*s.sd[cell]))
			}
		}
		for _, s := range groups {
			setInterval("intensity", s)
			set("log_intensity_sd", s, s.sd[cell])
			set("above_average", s, distuv.UnitNormal.CDF((s.mean[cell]-math.Log(float64(s.total)/area))/s.sd[cell]))
		}
		for _, s := range ratios {
			setInterval("ratio", s)
		}
		for _, s := range unexplained {
			setInterval("unexplained", s)
		}
		geometry := map[string]any{"type": "Polygon", "coordinates": [][][2]float64{cellRing(layout, cell)}}
		features = append(features, map[string]any{"type": "Feature", "geometry": geometry, "properties": properties})
	}
	return json.NewEncoder(w).Encode(map[string]any{"type": "FeatureCollection", "features": features})
}

// cellRing runs anticlockwise. On the globe it lies where its centre does, on either side of the 180th meridian.
func cellRing(layout *fit.MapLayout, cell int) (ring [][2]float64) {
	turns := 0.0
	if layout.Globe != nil {
		turns = math.Round(layout.Globe.Unproject(placeIn(layout, cell, 0.5, 0.5))[0] / 360)
	}
	for _, corner := range [][2]float64{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}} {
		place := layout.Globe.Unproject(placeIn(layout, cell, corner[0], corner[1]))
		ring = append(ring, [2]float64{place[0] - 360*turns, place[1]})
	}
	return ring
}
