package json

import (
	"cmp"
	"iter"
	"math"
	"regexp"
	"slices"

	"github.com/tidwall/gjson"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
)

// isFeature needs a geometry, because a plain record may have "type": "Feature" too.
func isFeature(item gjson.Result) bool {
	geometry := item.Get("geometry")
	return geometry.Get("coordinates").IsArray() ||
		item.Get("type").Str == "Feature" && (geometry.IsObject() || geometry.Raw == "null" && item.Get("properties").Exists())
}

// isGeoJSON recognises a collection, a feature or a bare geometry.
func isGeoJSON(root gjson.Result) bool {
	switch root.Get("type").Str {
	case "FeatureCollection":
		return root.Get("features").IsArray()
	case "GeometryCollection":
		return root.Get("geometries").IsArray()
	case "Point", "MultiPoint", "Polygon", "MultiPolygon":
		return root.Get("coordinates").IsArray()
	}
	return isFeature(root)
}

// features takes the features out of any collections among some items.
func features(items iter.Seq[gjson.Result]) iter.Seq[gjson.Result] {
	return func(yield func(gjson.Result) bool) {
		for item := range items {
			inner := slices.Values([]gjson.Result{item})
			if item.Get("type").Str == "FeatureCollection" {
				inner = elements(item.Get("features"))
			}
			for feature := range inner {
				if !yield(feature) {
					return
				}
			}
		}
	}
}

// eachPoint visits the points of a feature or geometry, and reports whether visit wanted them all.
func eachPoint(item gjson.Result, visit func(x, y gjson.Result) bool) bool {
	if geometry := item.Get("geometry"); geometry.Exists() {
		item = geometry
	}
	positions := slices.Values([]gjson.Result{item.Get("coordinates")})
	switch item.Get("type").Str {
	case "Point":
	case "MultiPoint":
		positions = elements(item.Get("coordinates"))
	default:
		for part := range elements(item.Get("geometries")) {
			if !eachPoint(part, visit) {
				return false
			}
		}
		return true
	}
	for position := range positions {
		if x, y := position.Get("0"), position.Get("1"); cell.IsNumber(jsonCell(x)) && cell.IsNumber(jsonCell(y)) && !visit(x, y) {
			return false
		}
	}
	return true
}

func beyondDegrees(x, y gjson.Result) bool {
	return math.Abs(x.Float()) > 360 || math.Abs(y.Float()) > 90
}

// inDegrees matches the names of geographic systems: OGC's, and the EPSG's codes for them.
var inDegrees = regexp.MustCompile(`(?i)CRS:?(?:84|83|27)h?$|WGS ?84$|\b(?:4\d\d\d|6318|6668|6706|7844|9057)$`)

// coordinateNames tells degrees from a plane. The standard now demands degrees, but that of 2008 let a file name its system.
func coordinateNames(file *format.File, crs gjson.Result, tooLarge bool) (x, y string) {
	switch system := cmp.Or(crs.Get("properties.name").String(), crs.Get("properties.code").String()); {
	case system != "" && !inDegrees.MatchString(system):
		file.Note("The file's coordinate system, %s, is not in degrees, so the coordinates are named x and y and taken as they are.", note.Quoted(system))
	case tooLarge:
		file.Note("The coordinates are too large to be degrees, so they are named x and y and taken as they are.")
	default:
		return "longitude", "latitude"
	}
	return "x", "y"
}

// openGeoJSON reads a row for each point: its feature's properties, and then its position.
func openGeoJSON(file *format.File, list jsonRows, crs gjson.Result) (format.Source, error) {
	file.Reading.Format, list.rows = "geojson", features(list.rows)
	points, outside, largest, copied := 0, 0, 0, 0
	for feature := range list.rows {
		before := points
		eachPoint(feature, func(x, y gjson.Result) bool {
			if points++; beyondDegrees(x, y) {
				outside++
			}
			return true
		})
		largest, copied = max(largest, points-before), copied+(points-before)*len(feature.Get("properties").Raw)
	}
	if points == 0 {
		return openPolygons(file, list, crs)
	}
	if copied > table.MaxBytes {
		return format.Source{}, table.ErrTooManyBytes()
	}
	if largest > 1 {
		file.Note("A feature with several points gives a row for each, with the feature's properties.")
	}
	xName, yName := coordinateNames(file, crs, 2*outside > points)
	if xName == "x" && 2*outside <= points {
		table.Revised(file.Table, table.CoordinateSystem)
	}
	list.records = func(feature gjson.Result, set func(name, value string), end func() bool) (found bool) {
		// The properties may stand after the points, and are looked up only once.
		properties := feature.Get("properties")
		eachPoint(feature, func(x, y gjson.Result) bool {
			if found = true; properties.IsObject() {
				flatten(properties, "", func(name, value string) {
					if name == xName || name == yName {
						name = "properties." + name
					}
					set(name, value)
				})
			}
			set(xName, jsonCell(x))
			set(yName, jsonCell(y))
			return end()
		})
		return found
	}
	return openJSONObjects(file, list)
}
