package datasets

import (
	"math"
	"strings"
)

var (
	longitudeWords  = newWordSet("lon long lng longitude longitud decimallongitude")
	latitudeWords   = newWordSet("lat latitude latitud decimallatitude")
	coordinateWords = newWordSet("coord coords coordinate coordinates xcoord ycoord gps")
	lengthWords     = newWordSet("m km ft metres meters feet utm")

	// axisNames are the usual names of a pair of plane coordinates, best first.
	axisNames = [][2]wordSet{
		{newWordSet("locx"), newWordSet("locy")},
		{newWordSet("easting eastings east utmx utme"), newWordSet("northing northings north utmy utmn")},
		{
			newWordSet("x xm xkm xft gx xcoord xcoordinate coordx coordinatex xpos posx xposition pointx xloc xutm"),
			newWordSet("y ym ykm yft gy ycoord ycoordinate coordy coordinatey ypos posy yposition pointy yloc yutm"),
		},
	}
)

// coordinates returns the columns that locate each row, or nils.
func coordinates(t *Table) (x, y *Column) {
	first := func(named func(string) bool) *Column {
		for _, column := range t.Columns {
			if column.Kind == Number && named(column.Name) {
				return column
			}
		}
		return nil
	}
	pairs := [][2]func(string) bool{
		{axisNames[0][0].isName, axisNames[0][1].isName},
		{longitudeWords.isName, latitudeWords.isName},
		{longitudeWords.inName, latitudeWords.inName},
	}
	for _, names := range axisNames[1:] {
		pairs = append(pairs, [2]func(string) bool{names[0].isName, names[1].isName})
	}
	for _, pair := range pairs {
		if x, y = first(pair[0]), first(pair[1]); x != nil && y != nil && x != y && !isIndicator(y) {
			return x, y
		}
	}
	if len(t.Columns) == 2 && t.Reading.HeaderLine < 0 {
		if x, y = t.Columns[0], t.Columns[1]; x.Kind == Number && y.Kind == Number && !isIndicator(y) {
			return x, y
		}
	}
	return nil, nil
}

// isIndicator reports whether a column codes two classes, as a response named y does.
func isIndicator(c *Column) bool {
	s := summarize(c)
	return s.distinct == 2 && s.whole && s.max-s.min <= 2 && s.present > 2
}

// Geographic reports whether two columns are longitude and latitude in
// degrees, in either order, and which is which. The names must say so and the
// values must agree, so columns named only x and y are never degrees.
func Geographic(x, y *Column) (lon, lat *Column, ok bool) {
	if x == nil || y == nil || x == y || x.Kind != Number || y.Kind != Number {
		return nil, nil, false
	}
	switch {
	case longitudeWords.inName(x.Name) && latitudeWords.inName(y.Name):
		lon, lat = x, y
	case longitudeWords.inName(y.Name) && latitudeWords.inName(x.Name):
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
func mostlyWithin(c *Column, low, high float64) bool {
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

// isTownSizedCoordinate reports whether a column named as a coordinate, with
// no unit of length, varies only in its decimals, as degrees across a town do.
func isTownSizedCoordinate(c *Column) bool {
	s := summarize(c)
	return coordinateWords.inName(c.Name) && !lengthWords.inName(c.Name) && !s.whole && s.max-s.min < 0.75
}

// guessLongitude orders two such columns by where people live. It returns
// nils for points near the origin, which are likelier a unit square.
func guessLongitude(x, y *Column) (lon, lat *Column) {
	if strings.Contains(strings.ToLower(y.Name), "x") && !strings.Contains(strings.ToLower(x.Name), "x") {
		x, y = y, x
	}
	a, b := summarize(x).mean, summarize(y).mean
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
