package field

import (
	"math"
	"slices"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/polygon"
)

// maxCorners keeps the search for crossings to about a second.
const maxCorners = 200_000

// coordinatesIn finds the coordinates of a second table, in the order of the pattern's axes. They are
// the columns named as the points' are, or else those named like coordinates, or else the last two.
func (d *placing) coordinatesIn(table *datasets.Table, setting string) (xs, ys []float64, names []string, err error) {
	named := func(name string) *datasets.Column {
		if i := slices.IndexFunc(table.Columns, func(c *datasets.Column) bool { return strings.EqualFold(c.Name, name) }); i >= 0 {
			return table.Columns[i]
		}
		return nil
	}
	x, y := named(d.axes[0]), named(d.axes[1])
	if x == nil || y == nil {
		suggested, count := datasets.Suggest(table), len(table.Columns)
		if x, y = named(suggested.X), named(suggested.Y); (x == nil || y == nil) && setting == "region" && count >= 2 {
			x, y = table.Columns[count-2], table.Columns[count-1]
		}
		if lon, lat, ok := datasets.Geographic(x, y); ok && d.geographic {
			x, y = lon, lat
		}
	}
	if x == nil || y == nil || x.Kind != datasets.Number || y.Kind != datasets.Number {
		return nil, nil, nil, fault.Setting(setting, "The file for the %s needs two columns of coordinates, named as the points’ are: %s.", setting, words.QuotedList(d.axes[:]))
	}
	xs, ys = slices.Clone(x.Values), slices.Clone(y.Values)
	if d.Pattern.Court && namesShots(x, y) {
		toFeet(xs, ys)
	}
	return xs, ys, []string{x.Name, y.Name}, nil
}

// readRegion takes a table of corners. Columns called polygon and ring, as GeoJSON gives, part several rings.
func (d *placing) readRegion() ([]polygon.Polygon, error) {
	table := d.Region
	if table.Rows > maxCorners {
		return nil, fault.Setting("region", "The region has %s corners, past the limit of %s. Simplify it.", words.Grouped(table.Rows), words.Grouped(maxCorners))
	}
	xs, ys, _, err := d.coordinatesIn(table, "region")
	if err != nil {
		return nil, err
	}
	changes := func(name string) func(row int) bool {
		column, err := table.Find(name)
		return func(row int) bool { return row == 0 || (err == nil && column.Text(row) != column.Text(row-1)) }
	}
	newPolygon, newRing := changes("polygon"), changes("ring")
	var polygons []polygon.Polygon
	for row := range table.Rows {
		if !(math.Abs(xs[row]+ys[row]) < 1e100) {
			return nil, fault.Setting("region", "The region’s corner on line %s lacks a coordinate.", words.Grouped(table.Line(row)))
		}
		if newPolygon(row) {
			polygons = append(polygons, nil)
		}
		rings := &polygons[len(polygons)-1]
		if newPolygon(row) || newRing(row) {
			*rings = append(*rings, nil)
		}
		(*rings)[len(*rings)-1] = append((*rings)[len(*rings)-1], polygon.Point{xs[row], ys[row]})
	}
	for _, rings := range polygons {
		for k, ring := range rings {
			if ring = slices.Compact(ring); len(ring) > 1 && ring[0] == ring[len(ring)-1] {
				ring = ring[:len(ring)-1]
			}
			if rings[k] = ring; len(ring) < 3 {
				return nil, fault.Setting("region", "A ring needs at least three corners, and the one at %s has %d.", placeText(ring[0]), len(ring))
			}
		}
	}
	if len(polygons) == 0 {
		return nil, fault.Setting("region", "The region has no corners.")
	}
	return polygons, nil
}

// placeText has enough digits for a place to be found in the file.
func placeText(p polygon.Point) string {
	text := func(x float64) string { return strings.TrimSuffix(strings.TrimRight(words.Fixed(x, 5), "0"), ".") }
	return "(" + text(p[0]) + ", " + text(p[1]) + ")"
}

// enclose sets the region, and leaves out the points beyond it.
func (d *placing) enclose(polygons []polygon.Polygon) error {
	region, crossing := polygon.New(polygons)
	if crossing != nil {
		return fault.Setting("region", "The region’s boundary crosses itself at %s. List each ring’s corners in order around it.", placeText(*crossing))
	}
	if box := region.Box; !slices.ContainsFunc(polygons, func(p polygon.Polygon) bool { return polygon.Hull(p[0]).Area() > 1e-12*(box[1]-box[0])*(box[3]-box[2]) }) {
		return fault.Setting("region", "The region has no area: its corners lie on one line.")
	}
	d.region = region
	return d.keep("region", region.Contains)
}

// outline makes the points' convex hull the region.
func (d *placing) outline() error {
	hull := polygon.Hull(d.Pattern.points())
	if len(hull) < 3 {
		return fault.Setting("region", "The points lie on one line, so they have no outline. Give the window or a region’s file.")
	}
	d.Note("The region is the points’ outline, their convex hull. It is a little smaller than the ground that was searched, so give the true region if you know it.")
	return d.enclose([]polygon.Polygon{{hull}})
}

// divideRegion finds how much of each cell is inside, and hands the pattern its rings.
func (d *placing) divideRegion() error {
	p := d.Pattern
	if p.Inside = d.region.Shares(d.unprojected, p.Grid); slices.Max(p.Inside) == 0 {
		return fault.Setting("region", "No part of the region lies in the window.")
	}
	for _, rings := range d.region.Polygons {
		for k, ring := range rings {
			placed := make([][2]float64, len(ring))
			for i, corner := range ring {
				placed[i] = p.Globe.project(corner)
			}
			if (ring.Area() > 0) != (k == 0) {
				slices.Reverse(placed)
			}
			p.Region = append(p.Region, placed)
		}
	}
	return nil
}

// doubtBox warns where the points leave more of their bounding box empty than uniform ones would.
func (d *placing) doubtBox() {
	// For n uniform points the hull misses a share of about (8/3) log n / n (Rényi and Sulanke, 1963), with an sd near 2√(log n) / n.
	const sds, leastExcess = 4, 0.1
	p, n := d.Pattern, float64(len(d.Pattern.X))
	width, height := p.sides()
	missed, expected := 1-polygon.Hull(p.points()).Area()/width/height, 8*math.Log(n)/3/n
	if n < 10 || missed == 1 || missed < expected+max(leastExcess, sds*2*math.Sqrt(math.Log(n))/n) {
		return
	}
	d.doubt(Doubt{}, "The points fill only %.0f%% of their bounding box, where chance would fill about %.0f%%. The empty corners count as evidence of an uneven intensity. If no point could have been seen there, give the region (--region FILE), or use the points’ outline (--region outline).",
		100*(1-missed), 100*(1-expected))
}
