package json

import (
	"math"

	"github.com/tidwall/gjson"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/format"
)

// openGeoJSON reads point features: their properties, and then their position.
func openGeoJSON(file *format.File, list jsonRows) (format.Source, error) {
	file.Reading.Format = "geojson"
	points, outside := 0, 0
	for feature := range list.rows {
		if x, y, ok := featurePoint(feature); ok {
			if points++; math.Abs(x.Float()) > 360 || math.Abs(y.Float()) > 90 {
				outside++
			}
		}
	}
	// The standard demands degrees, but older files hold projected metres.
	xName, yName := "longitude", "latitude"
	if 2*outside > points {
		xName, yName = "x", "y"
		file.Note("The coordinates are too large to be degrees, so they are named x and y and taken as they are.")
	}
	list.cells = func(feature gjson.Result, set func(name, value string)) bool {
		x, y, ok := featurePoint(feature)
		if !ok {
			return false
		}
		objectCells(feature.Get("properties"), func(name, value string) {
			if name == xName || name == yName {
				name = "properties." + name
			}
			set(name, value)
		})
		set(xName, jsonCell(x))
		set(yName, jsonCell(y))
		return true
	}
	return openJSONObjects(file, list)
}

// featurePoint also accepts a MultiPoint of one point, as GIS programs export.
func featurePoint(feature gjson.Result) (x, y gjson.Result, ok bool) {
	geometry := feature.Get("geometry")
	position := geometry.Get("coordinates")
	switch kind := geometry.Get("type").Str; {
	case kind == "MultiPoint" && !position.Get("1").Exists():
		position = position.Get("0")
	case kind != "Point":
		return x, y, false
	}
	x, y = position.Get("0"), position.Get("1")
	return x, y, cell.IsNumber(jsonCell(x)) && cell.IsNumber(jsonCell(y))
}
