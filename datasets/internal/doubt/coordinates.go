package doubt

import (
	"math"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/table"
)

var (
	longitudeWords  = cell.NewVocabulary("lon long lng longitude longitud decimallongitude")
	latitudeWords   = cell.NewVocabulary("lat latitude latitud decimallatitude")
	coordinateWords = cell.NewVocabulary("coord coords coordinate coordinates xcoord ycoord gps")
	lengthWords     = cell.NewVocabulary("m km ft metres meters feet utm")

	// axisNames are the usual names of a pair of plane coordinates, best first.
	axisNames = [][2]cell.Vocabulary{
		{cell.NewVocabulary("locx"), cell.NewVocabulary("locy")},
		{cell.NewVocabulary("easting eastings east utmx utme"), cell.NewVocabulary("northing northings north utmy utmn")},
		{
			cell.NewVocabulary("x xm xkm xft gx xcoord xcoordinate coordx coordinatex xpos posx xposition pointx xloc xutm"),
			cell.NewVocabulary("y ym ykm yft gy ycoord ycoordinate coordy coordinatey ypos posy yposition pointy yloc yutm"),
		},
	}
)

// Coordinates returns the columns that locate each row, or nils.
func Coordinates(t *table.Table) (x, y *table.Column) {
	first := func(named func(string) bool) *table.Column {
		for _, column := range t.Columns {
			if column.Kind == table.Number && named(column.Name) {
				return column
			}
		}
		return nil
	}
	pairs := [][2]func(string) bool{
		{axisNames[0][0].IsName, axisNames[0][1].IsName},
		{longitudeWords.IsName, latitudeWords.IsName},
		{longitudeWords.InName, latitudeWords.InName},
	}
	for _, names := range axisNames[1:] {
		pairs = append(pairs, [2]func(string) bool{names[0].IsName, names[1].IsName})
	}
	for _, pair := range pairs {
		if x, y = first(pair[0]), first(pair[1]); x != nil && y != nil && x != y && !isIndicator(y) {
			return x, y
		}
	}
	if len(t.Columns) == 2 && t.Reading.HeaderLine < 0 {
		if x, y = t.Columns[0], t.Columns[1]; x.Kind == table.Number && y.Kind == table.Number && !isIndicator(y) {
			return x, y
		}
	}
	return nil, nil
}

// isIndicator reports whether a column codes two classes, as a response named y does.
func isIndicator(c *table.Column) bool {
	s := table.Summarize(c)
	return s.Distinct == 2 && s.Whole && s.Max-s.Min <= 2 && s.Present > 2
}

// Geographic reports whether two columns are longitude and latitude in
// degrees, in either order, and which is which. The names must say so and the
// values must agree, so columns named only x and y are never degrees.
func Geographic(x, y *table.Column) (lon, lat *table.Column, ok bool) {
	if x == nil || y == nil || x == y || x.Kind != table.Number || y.Kind != table.Number {
		return nil, nil, false
	}
	switch {
	case longitudeWords.InName(x.Name) && latitudeWords.InName(y.Name):
		lon, lat = x, y
	case longitudeWords.InName(y.Name) && latitudeWords.InName(x.Name):
		lon, lat = y, x
	case isTownSizedCoordinate(x) && isTownSizedCoordinate(y):
		if lon, lat = guessLongitude(x, y); lon == nil {
			return nil, nil, false
		}
	default:
		return nil, nil, false
	}
	if !mostlyWithin(lon, -180, 360) || !mostlyWithin(lat, -90, 90) {
		return nil, nil, false
	}
	return lon, lat, true
}

// mostlyWithin forgives a few wild values: one typo must not turn degrees into metres.
func mostlyWithin(c *table.Column, low, high float64) bool {
	inside, outside := 0, 0
	for _, value := range c.Values {
		if value >= low && value <= high {
			inside++
		} else if !math.IsNaN(value) {
			outside++
		}
	}
	return inside > 0 && outside*100 <= inside
}

// townDegrees is about 80 km, and less than the side of a unit square.
const townDegrees = 0.75

// isTownSizedCoordinate reports whether a column named as a coordinate, with
// no unit of length, varies only in its decimals, as degrees across a town do.
func isTownSizedCoordinate(c *table.Column) bool {
	s := table.Summarize(c)
	return coordinateWords.InName(c.Name) && !lengthWords.InName(c.Name) && !s.Whole && s.Max-s.Min < townDegrees
}

// guessLongitude orders two such columns by where people live. It returns
// nils for points near the origin, which are likelier a unit square.
func guessLongitude(x, y *table.Column) (lon, lat *table.Column) {
	if strings.Contains(strings.ToLower(y.Name), "x") && !strings.Contains(strings.ToLower(x.Name), "x") {
		x, y = y, x
	}
	a, b := table.Summarize(x).Mean, table.Summarize(y).Mean
	inhabited := func(latitude float64) bool { return latitude > -56 && latitude < 71 }
	switch inEuropeIfSwapped := a > 40 && inhabited(a) && b > -25 && b < 20; {
	case math.Hypot(a, b) < 5:
		return nil, nil
	case !inhabited(b) && inhabited(a), inEuropeIfSwapped:
		return y, x
	default:
		return x, y
	}
}
