package field

import (
	"cmp"
	"math"
	"slices"

	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/polygon"
)

// kmPerDegree is along a meridian of a sphere with the Earth's mean radius.
const kmPerDegree = 6371.0088 * math.Pi / 180

// placeOnGlobe frames points given in degrees, then projects them to kilometres
// about the window's centre. The projection is equirectangular, so the window stays a rectangle.
func (d *placing) placeOnGlobe(latitudeFirst bool, region []polygon.Polygon) error {
	p, window := d.Pattern, slices.Clone(d.Window)
	if latitudeFirst {
		p.X, p.Y, p.XLabel, p.YLabel = p.Y, p.X, p.YLabel, p.XLabel
		if len(window) > 0 {
			window = slices.Concat(window[2:], window[:2])
		}
	}
	for i, latitude := range p.Y {
		if math.Abs(latitude) > 90 || math.Abs(p.X[i]) > 360 {
			return fault.Setting("y", "Longitude %v and latitude %v, in %s, are not on the globe.", p.X[i], latitude, d.Place(d.Rows[i]))
		}
	}
	west := westernmost(p.X)
	if region != nil {
		if box := polygon.Bounds(slices.Concat(slices.Concat(region...)...)); max(-box[2], box[3]) > 90 || max(-box[0], box[1]) > 360 {
			return fault.Setting("region", "The points are in degrees, so the region must be too, and it reaches %s.", placeText(polygon.Point{box[1], box[3]}))
		}
		west = unwrap(region)
	}
	if len(window) > 0 {
		if west = window[0]; window[1] < west {
			window[1] += 360
		}
		if window[1]-west > 360 || window[2] < -90 || window[3] > 90 {
			return fault.Setting("window", "With longitude and latitude the window is in degrees too, and %v is not on the globe.", d.Window)
		}
	}
	for i, longitude := range p.X {
		p.X[i] = longitude - 360*math.Floor((longitude-west)/360+1e-12)
	}
	for _, ring := range slices.Concat(region...) {
		shift(ring, 360*math.Ceil((west-polygon.Bounds(ring)[1])/360))
	}
	if err := d.frame(window, region); err != nil {
		return err
	}
	d.project()
	return nil
}

// unwrap joins up the rings that cross the 180th meridian, brings them all to one side of it, and returns where they begin.
func unwrap(region []polygon.Polygon) (west float64) {
	var longitudes []float64
	rings := slices.Concat(region...)
	for _, ring := range rings {
		last, turns := ring[0][0], 0.0
		for i := range ring {
			// An edge that goes right round is meant to.
			if step := ring[i][0] - last; math.Abs(step) != 360 {
				turns += math.RoundToEven(step / 360)
			}
			last, ring[i][0] = ring[i][0], ring[i][0]-360*turns
			longitudes = append(longitudes, ring[i][0])
		}
	}
	first, west := westernmost(longitudes), math.Inf(1)
	for _, ring := range rings {
		shift(ring, 360*math.Ceil((first-polygon.Bounds(ring)[1])/360))
		west = min(west, polygon.Bounds(ring)[0])
	}
	return west
}

func shift(ring polygon.Ring, degrees float64) {
	for i := range ring {
		ring[i][0] += degrees
	}
}

// westernmost returns the longitude just east of the widest empty stretch, so
// that points on both sides of the 180th meridian stay together.
func westernmost(longitudes []float64) float64 {
	around := func(longitude float64) float64 { return longitude - 360*math.Floor(longitude/360) }
	sorted := slices.SortedFunc(slices.Values(longitudes), func(a, b float64) int { return cmp.Compare(around(a), around(b)) })
	west, widest := sorted[0], around(sorted[0])+360-around(sorted[len(sorted)-1])
	for i, longitude := range sorted[1:] {
		if gap := around(longitude) - around(sorted[i]); gap > widest {
			west, widest = longitude, gap
		}
	}
	return west
}

// Globe is a projection to kilometres east and north of a place.
type Globe struct {
	Longitude float64 `json:"longitude"`
	Latitude  float64 `json:"latitude"`
	// East and North are the kilometres in a degree.
	East  float64 `json:"east"`
	North float64 `json:"north"`
}

// project leaves a point as it is if there is no globe.
func (g *Globe) project(p polygon.Point) polygon.Point {
	if g == nil {
		return p
	}
	return polygon.Point{(p[0] - g.Longitude) * g.East, (p[1] - g.Latitude) * g.North}
}

// Unproject returns the longitude and latitude of a place on the map, or the place itself if there is no globe.
func (g *Globe) Unproject(p [2]float64) [2]float64 {
	if g == nil {
		return p
	}
	return [2]float64{g.Longitude + p[0]/g.East, g.Latitude + p[1]/g.North}
}

func (d *placing) project() {
	p := d.Pattern
	longitude, latitude := (p.Window[0]+p.Window[1])/2, (p.Window[2]+p.Window[3])/2
	shrink := func(latitude float64) float64 { return math.Cos(latitude * math.Pi / 180) }
	distortion := max(math.Abs(shrink(p.Window[2])/shrink(latitude)-1), math.Abs(shrink(p.Window[3])/shrink(latitude)-1))
	p.Globe = &Globe{longitude, latitude, kmPerDegree * shrink(latitude), kmPerDegree}
	for i, point := range p.points() {
		point = p.Globe.project(point)
		p.X[i], p.Y[i] = point[0], point[1]
	}
	low, high := p.Globe.project(polygon.Point{p.Window[0], p.Window[2]}), p.Globe.project(polygon.Point{p.Window[1], p.Window[3]})
	p.Window = [4]float64{low[0], high[0], low[1], high[1]}
	d.Note("Longitude (%s) and latitude (%s) are projected to kilometres east and north of %s°, %s°. The length scale is in kilometres.",
		words.Quoted(p.XLabel), words.Quoted(p.YLabel), words.Fixed(math.Remainder(longitude, 360), 3), words.Fixed(latitude, 3))
	if distortion > 0.25 {
		d.Warn("The window spans so much latitude that east–west distances at its edge are off by %.0f%%. A smaller region, or coordinates projected beforehand, would be truer.", 100*distortion)
	}
	p.Unit, p.XLabel, p.YLabel = "km", "East", "North"
}
