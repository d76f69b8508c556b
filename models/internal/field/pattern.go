package field

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"sandwich/models/internal/polygon"
)

// edgeSlack, in cells, puts a point that rounding left just under an edge on it.
const edgeSlack = 1e-9

// Pattern is a set of points in a rectangular window, on a grid.
type Pattern struct {
	X, Y []float64
	// Window is x0, x1, y0, y1, in the same units as X and Y.
	Window [4]float64
	Grid   [2]int
	// XLabel and YLabel name the axes.
	XLabel, YLabel string
	// Unit is "ft" on a court, "km" after projection, and otherwise empty.
	Unit string
	// Court says that the points are basketball shots. Made is then 1 or 0 for each, if the file says.
	Court bool
	Made  []int
	// Globe is the projection of points that came in degrees.
	Globe *Globe
	// Region has the rings around where points could have been seen: anticlockwise, but clockwise around a hole.
	// Inside is the share of each cell that they enclose, x fastest. Both are nil if the region is the window.
	Region [][][2]float64
	Inside []float64
	// Levels name the groups that the points are parted into, if any, and Level numbers each point's.
	Levels []string
	Level  []int
	// ByPlayer says that the levels are players' names, and ByOutcome that they are made and missed shots.
	ByPlayer, ByOutcome bool
	Doubt               *Doubt
}

func (p *Pattern) sides() (width, height float64) {
	return p.Window[1] - p.Window[0], p.Window[3] - p.Window[2]
}

func (p *Pattern) points() []polygon.Point {
	points := make([]polygon.Point, len(p.X))
	for i, x := range p.X {
		points[i] = polygon.Point{x, p.Y[i]}
	}
	return points
}

// Cells is the number of cells in the grid.
func (p *Pattern) Cells() int { return p.Grid[0] * p.Grid[1] }

// layers is the number of intensities: one for each level.
func (p *Pattern) layers() int { return max(len(p.Levels), 1) }

// Share is the part of a cell that lies in the region.
func (p *Pattern) Share(cell int) float64 {
	if p.Inside == nil {
		return 1
	}
	return p.Inside[cell]
}

// Area is that of the region, within the window.
func (p *Pattern) Area() float64 {
	width, height := p.sides()
	if p.Inside == nil {
		return width * height
	}
	return width * height * floats.Sum(p.Inside) / float64(p.Cells())
}

// LogAreas has that of each cell's part inside the region. One with no such part gets too little to count.
func (p *Pattern) LogAreas() []float64 {
	const nothing = 1e-30
	width, height := p.sides()
	logs := make([]float64, p.Cells())
	for cell := range logs {
		logs[cell] = math.Log(width * height / float64(len(logs)) * max(p.Share(cell), nothing))
	}
	return logs
}

// holds reports whether a place is in the window.
func (p *Pattern) holds(place polygon.Point) bool {
	width, height := p.sides()
	across, up := (place[0]-p.Window[0])/width, (place[1]-p.Window[2])/height
	return min(across, up) >= -1e-12 && max(across, up) <= 1+1e-12
}

// cellOf numbers the cells x fastest. A place on an edge belongs to the higher one.
func (p *Pattern) cellOf(place polygon.Point) int {
	width, height := p.sides()
	index := func(share float64, cells int) int { return min(max(int(share*float64(cells)+edgeSlack), 0), cells-1) }
	return index((place[1]-p.Window[2])/height, p.Grid[1])*p.Grid[0] + index((place[0]-p.Window[0])/width, p.Grid[0])
}

// Counts returns the points in each cell, of one level after another.
func (p *Pattern) Counts() []float64 {
	counts := make([]float64, p.layers()*p.Cells())
	for i, x := range p.X {
		counts[p.levelOf(i)*p.Cells()+p.cellOf(polygon.Point{x, p.Y[i]})]++
	}
	return counts
}

// Totals returns the number of points of each level, or of all if there are no levels.
func (p *Pattern) Totals() []int {
	totals := make([]int, p.layers())
	for i := range p.X {
		totals[p.levelOf(i)]++
	}
	return totals
}

func (p *Pattern) levelOf(point int) int {
	if p.Level == nil {
		return 0
	}
	return p.Level[point]
}

func (p *Pattern) cellDistance(i, j int) float64 {
	width, height := p.sides()
	across, up := p.Grid[0], p.Grid[1]
	return math.Hypot(float64(i%across-j%across)*width/float64(across), float64(i/across-j/across)*height/float64(up))
}
