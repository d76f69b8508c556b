// Package polygon is the plane geometry of a map's region: what lies inside it, and how much of each cell does.
package polygon

import (
	"cmp"
	"math"
	"slices"
)

// Point is x and y.
type Point = [2]float64

// Ring is a closed path, whose first corner is not repeated at its end.
type Ring []Point

// Polygon is an outer ring, and then its holes.
type Polygon []Ring

// Region is the union of some polygons, which may touch or overlap.
type Region struct {
	Polygons []Polygon
	// Box is x0, x1, y0, y1.
	Box [4]float64
	// bands hold the edges that reach into each of some equal strips of y, so that no question looks at them all.
	bands [][]edge
	// levels are the heights of the corners and of crossings. Between two of them, edges keep their order.
	levels []float64
}

// edge runs upwards, from a to b.
type edge struct {
	a, b          Point
	polygon, ring int
}

func (e edge) at(y float64) float64 {
	return e.a[0] + (e.b[0]-e.a[0])*(y-e.a[1])/(e.b[1]-e.a[1])
}

const (
	cornersPerBand = 16
	// slack, as a share of the region's size, puts a point that rounding left just outside on the boundary.
	slack = 1e-9
)

// New returns the region, or else a place where a ring crosses itself.
func New(polygons []Polygon) (r *Region, crossing *Point) {
	corners := slices.Concat(slices.Concat(polygons...)...)
	r = &Region{Polygons: polygons, Box: Bounds(corners), bands: make([][]edge, 1+len(corners)/cornersPerBand)}
	for p, polygon := range polygons {
		for k, ring := range polygon {
			for i, a := range ring {
				e := edge{a, ring[(i+1)%len(ring)], p, k}
				if r.levels = append(r.levels, a[1]); e.a[1] > e.b[1] {
					e.a, e.b = e.b, e.a
				}
				for band := r.band(e.a[1] - r.margin()); band <= r.band(e.b[1]+r.margin()); band++ {
					r.bands[band] = append(r.bands[band], e)
				}
			}
		}
	}
	for _, edges := range r.bands {
		for i, e := range edges {
			for _, other := range edges[:i] {
				if place, crosses := r.cross(e, other); crosses && e.polygon == other.polygon && e.ring == other.ring {
					return nil, &place
				} else if crosses {
					r.levels = append(r.levels, place[1])
				}
			}
		}
	}
	return r, nil
}

// Bounds returns x0, x1, y0, y1.
func Bounds(points []Point) [4]float64 {
	box := [4]float64{math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)}
	for _, p := range points {
		box = [4]float64{min(box[0], p[0]), max(box[1], p[0]), min(box[2], p[1]), max(box[3], p[1])}
	}
	return box
}

func (r *Region) margin() float64 { return slack * max(r.Box[1]-r.Box[0], r.Box[3]-r.Box[2]) }

func (r *Region) band(y float64) int {
	share := min(max((y-r.Box[2])/cmp.Or(r.Box[3]-r.Box[2], 1), 0), 1)
	return min(int(share*float64(len(r.bands))), len(r.bands)-1)
}

// turn is twice the area of a triangle, positive if its corners run anticlockwise.
func turn(a, b, c Point) float64 { return (b[0]-a[0])*(c[1]-a[1]) - (b[1]-a[1])*(c[0]-a[0]) }

// cross finds where two edges pass through each other. Those that only touch do not.
func (r *Region) cross(e, other edge) (Point, bool) {
	straddles := func(line, ends edge) bool {
		a, b := turn(line.a, line.b, ends.a), turn(line.a, line.b, ends.b)
		return a*b < 0 && min(math.Abs(a), math.Abs(b)) > r.margin()*math.Hypot(line.b[0]-line.a[0], line.b[1]-line.a[1])
	}
	if !straddles(e, other) || !straddles(other, e) {
		return Point{}, false
	}
	before, after := turn(other.a, other.b, e.a), turn(other.a, other.b, e.b)
	return e.along(before / (before - after)), true
}

func (e edge) along(share float64) Point {
	return Point{e.a[0] + share*(e.b[0]-e.a[0]), e.a[1] + share*(e.b[1]-e.a[1])}
}

// Contains counts the boundary as inside.
func (r *Region) Contains(p Point) bool {
	// A band lists its edges polygon by polygon.
	polygon, odd, margin := 0, false, r.margin()
	for _, e := range r.bands[r.band(p[1])] {
		if e.polygon != polygon && odd {
			return true
		}
		polygon = e.polygon
		dx, dy := e.b[0]-e.a[0], e.b[1]-e.a[1]
		nearest := e.along(min(max(((p[0]-e.a[0])*dx+(p[1]-e.a[1])*dy)/(dx*dx+dy*dy), 0), 1))
		if max(math.Abs(nearest[0]-p[0]), math.Abs(nearest[1]-p[1])) <= margin {
			return true
		}
		if e.a[1] <= p[1] && p[1] < e.b[1] && e.at(p[1]) < p[0] {
			odd = !odd
		}
	}
	return odd
}

// Shares returns the part of each cell of a grid that is inside, x fastest. It cuts the region into trapezoids.
func (r *Region) Shares(window [4]float64, grid [2]int) []float64 {
	width, height := (window[1]-window[0])/float64(grid[0]), (window[3]-window[2])/float64(grid[1])
	levels := slices.DeleteFunc(slices.Clone(r.levels), func(y float64) bool { return y < window[2] || y > window[3] })
	for row := range grid[1] + 1 {
		levels = append(levels, window[2]+float64(row)*height)
	}
	slices.Sort(levels)
	levels = slices.Compact(levels)
	shares, odd := make([]float64, grid[0]*grid[1]), make([]bool, len(r.Polygons))
	for i, top := range levels[1:] {
		bottom := levels[i]
		middle, within := (bottom+top)/2, 0
		row := shares[min(int((middle-window[2])/height), grid[1]-1)*grid[0]:][:grid[0]]
		edges := slices.DeleteFunc(slices.Clone(r.bands[r.band(middle)]), func(e edge) bool { return e.a[1] > bottom || e.b[1] < top })
		slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(a.at(middle), b.at(middle)) })
		for _, e := range edges {
			// An edge that leaves the union adds all that is to its left, and one that enters takes it away.
			before := min(within, 1)
			if odd[e.polygon] = !odd[e.polygon]; odd[e.polygon] {
				within++
			} else {
				within--
			}
			if sign := float64(before - min(within, 1)); sign != 0 {
				from, to := (e.at(bottom)-window[0])/width, (e.at(top)-window[0])/width
				for column := range row {
					row[column] += sign * (top - bottom) / height * meanClamped(from-float64(column), to-float64(column))
				}
			}
		}
	}
	for cell, share := range shares {
		if share < slack || share > 1-slack {
			shares[cell] = math.Abs(math.Round(share))
		}
	}
	return shares
}

// meanClamped is the mean of x clamped to [0, 1], as x runs from a to b.
func meanClamped(a, b float64) float64 {
	a, b = min(a, b), max(a, b)
	low, high := min(max(a, 0), 1), min(max(b, 0), 1)
	if low == high {
		return low
	}
	return ((high-low)*(low+high)/2 + max(b-1, 0)) / (b - a)
}

// Area is positive if the ring runs anticlockwise.
func (r Ring) Area() (area float64) {
	for i := 2; i < len(r); i++ {
		area += turn(r[0], r[i-1], r[i]) / 2
	}
	return area
}

// Hull returns the convex hull, anticlockwise, by Andrew's monotone chain.
func Hull(points []Point) (hull Ring) {
	sorted := slices.SortedFunc(slices.Values(points), func(a, b Point) int { return slices.Compare(a[:], b[:]) })
	for range 2 {
		first := len(hull)
		for _, p := range sorted {
			for len(hull) >= first+2 && turn(hull[len(hull)-2], hull[len(hull)-1], p) <= 0 {
				hull = hull[:len(hull)-1]
			}
			hull = append(hull, p)
		}
		hull = hull[:len(hull)-1]
		slices.Reverse(sorted)
	}
	return hull
}
