package json

import (
	"iter"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"sandwich/datasets/internal/format"
	"sandwich/internal/text/fault"
)

// eachPolygon visits the polygons of a feature or geometry, each an array of rings.
func eachPolygon(item gjson.Result, visit func(rings gjson.Result)) {
	if geometry := item.Get("geometry"); geometry.Exists() {
		item = geometry
	}
	switch item.Get("type").Str {
	case "Polygon":
		visit(item.Get("coordinates"))
	case "MultiPolygon":
		for rings := range elements(item.Get("coordinates")) {
			visit(rings)
		}
	default:
		for part := range elements(item.Get("geometries")) {
			eachPolygon(part, visit)
		}
	}
}

// corner is a position in a ring of a polygon. Both count from 1, and the first ring is the outer edge.
type corner struct {
	polygon, ring int
	x, y          gjson.Result
}

// corners steps through those of every polygon in the features.
func corners(features iter.Seq[gjson.Result]) iter.Seq[corner] {
	return func(yield func(corner) bool) {
		at, more := corner{}, true
		for feature := range features {
			eachPolygon(feature, func(rings gjson.Result) {
				at.polygon, at.ring = at.polygon+1, 0
				for ring := range elements(rings) {
					at.ring++
					for position := range elements(ring) {
						at.x, at.y = position.Get("0"), position.Get("1")
						more = more && yield(at)
					}
				}
			})
		}
	}
}

// openPolygons reads a row for each corner, as the table of a region.
func openPolygons(file *format.File, list jsonRows, crs gjson.Result) (format.Source, error) {
	found, outside := format.Source{Native: true}, 0
	for at := range corners(list.rows) {
		if found.RowsAtMost++; beyondDegrees(at.x, at.y) {
			outside++
		}
	}
	if found.RowsAtMost == 0 {
		return found, fault.New(fault.Invalid, "The JSON holds no points or polygons, so it has no rows of data.")
	}
	file.Note("The file holds polygons and no points, so each row is a corner. It can serve as the region of a map.")
	xName, yName := coordinateNames(file, crs, 2*outside > found.RowsAtMost)
	found.Columns = []format.Column{{Name: "polygon"}, {Name: "ring"}, {Name: xName}, {Name: yName}}
	found.Scan = func(visit format.Visitor) error {
		line, counted := 1, 0
		for at := range corners(list.rows) {
			if start := at.x.Index; start > counted && start <= len(list.text) {
				line, counted = line+strings.Count(list.text[counted:start], "\n"), start
			}
			if !visit(line, []string{strconv.Itoa(at.polygon), strconv.Itoa(at.ring), jsonCell(at.x), jsonCell(at.y)}) {
				break
			}
		}
		return nil
	}
	return found, nil
}
