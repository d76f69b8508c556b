package field

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"sandwich/datasets"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/frame"
)

const (
	maxGridCells = 10_000
	maxGridSide  = 400
	defaultCells = 1024
	// edgeSlack, in cells, puts a point that rounding left just under an edge on it.
	edgeSlack = 1e-9
)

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
}

// Placement says where a table's points are. What is empty takes its default.
type Placement struct {
	X, Y   string
	Window []float64
	Grid   []int
	Mean   *float64
}

type placing struct {
	*frame.Frame
	*Placement
	Pattern *Pattern
}

// Place reads the points, leaves in the frame those that it keeps, and fills in the placement.
func Place(f *frame.Frame, placement *Placement) (*Pattern, error) {
	d := &placing{Frame: f, Placement: placement}
	err := d.readPoints()
	return d.Pattern, err
}

func (d *placing) readPoints() error {
	x, y, err := d.findCoordinates()
	if err != nil {
		return err
	}
	if err := d.KeepComplete([]*datasets.Column{x, y}); err != nil {
		return err
	}
	if err := cmp.Or(d.NeedNumbers("x", x), d.NeedNumbers("y", y), d.checkWindow()); err != nil {
		return err
	}
	d.X, d.Y = x.Name, y.Name
	d.Pattern = &Pattern{X: subset.Pick(x.Values, d.Rows), Y: subset.Pick(y.Values, d.Rows), XLabel: x.Name, YLabel: y.Name}
	if lon, _, ok := datasets.Geographic(x, y); ok {
		err = d.placeOnGlobe(lon == y)
	} else {
		if strings.EqualFold(x.Name, "LOC_X") && strings.EqualFold(y.Name, "LOC_Y") {
			d.placeOnCourt()
		}
		err = d.frame(d.Window)
	}
	if err != nil {
		return err
	}
	if d.Pattern.Court {
		d.markMadeShots()
	}
	return d.layGrid()
}

func (d *placing) findCoordinates() (x, y *datasets.Column, err error) {
	xRef, yRef := d.X, d.Y
	if xRef == "" || yRef == "" {
		suggested := datasets.Suggest(d.Table)
		if suggested.X == "" && len(d.Table.Columns) == 2 {
			suggested.X, suggested.Y = d.Table.Columns[0].Name, d.Table.Columns[1].Name
		}
		xRef, yRef = cmp.Or(xRef, suggested.X), cmp.Or(yRef, suggested.Y)
	}
	switch {
	case xRef == "":
		return nil, nil, fault.Setting("x", "A Cox process needs two columns of coordinates, and none are named like them. Choose x and y (--x, --y).")
	case yRef == "":
		return nil, nil, fault.Setting("y", "A Cox process needs two columns of coordinates. Choose y (--y) as well as x.")
	}
	if x, err = d.Find("x", xRef); err != nil {
		return nil, nil, err
	}
	if y, err = d.Find("y", yRef); err != nil {
		return nil, nil, err
	}
	if x == y {
		return nil, nil, fault.Setting("y", "x and y are both %s. Choose two different columns.", words.Quoted(x.Name))
	}
	return x, y, nil
}

func (d *placing) checkWindow() error {
	if count := len(d.Window); count != 0 && count != 4 {
		return fault.Setting("window", "The window takes four numbers, x0,x1,y0,y1, not %d.", count)
	}
	return nil
}

// frame sets the window, by default to the bounding box, and drops the points outside it.
func (d *placing) frame(window []float64) error {
	p := d.Pattern
	if len(window) == 0 {
		window = d.boundingBox()
	}
	p.Window = [4]float64(window)
	width, height := p.sides()
	switch {
	case !(width > 0 && height > 0):
		return fault.Setting("window", "The window is x0,x1,y0,y1, and needs x0 below x1 and y0 below y1, which %v does not have.", window)
	case !(width*height > 1e-200 && width*height < 1e200):
		return fault.Setting("window", "The window's size is too extreme to compute with. Change the coordinates' unit.")
	}
	var inside []int
	for i := range p.X {
		across, up := (p.X[i]-window[0])/width, (p.Y[i]-window[2])/height
		if min(across, up) >= -1e-12 && max(across, up) <= 1+1e-12 {
			inside = append(inside, i)
		}
	}
	if len(inside) == 0 {
		return fault.Setting("window", "No point lies in the window. They span %v to %v in x, and %v to %v in y.", floats.Min(p.X), floats.Max(p.X), floats.Min(p.Y), floats.Max(p.Y))
	}
	if outside := len(p.X) - len(inside); outside > 0 {
		d.Note("Dropped %s of %s for lying outside the window.", words.Grouped(outside), words.Count(len(p.X), "point"))
	}
	d.Rows, p.X, p.Y = subset.Pick(d.Rows, inside), subset.Pick(p.X, inside), subset.Pick(p.Y, inside)
	return nil
}

// boundingBox widens a side of no length, since a window needs an area.
func (d *placing) boundingBox() []float64 {
	p := d.Pattern
	box := []float64{floats.Min(p.X), floats.Max(p.X), floats.Min(p.Y), floats.Max(p.Y)}
	if box[1] > box[0] && box[3] > box[2] {
		d.Note("The window is the points' bounding box. The evidence depends on it, so give the true window if you know it.")
		return box
	}
	margin := cmp.Or(max(box[1]-box[0], box[3]-box[2])/20, 0.5)
	for side := range slices.Chunk(box, 2) {
		if side[0] == side[1] {
			side[0], side[1] = side[0]-margin, side[1]+margin
		}
	}
	d.Warn("The points enclose no area, so the window reaches %s to each side of them. The evidence depends on that choice: give the true window.", words.Short(margin))
	return box
}

func (d *placing) layGrid() error {
	p, grid := d.Pattern, d.Grid
	width, height := p.sides()
	switch {
	case len(grid) == 0:
		cells := func(side, other float64) int {
			return min(max(int(math.Round(math.Sqrt(defaultCells*side/other)+1e-6)), 1), maxGridSide/2)
		}
		grid = []int{cells(width, height), cells(height, width)}
	case len(grid) == 1:
		grid = []int{grid[0], grid[0]}
	case len(grid) > 2:
		return fault.Setting("grid", "The grid takes two numbers, such as 50x40, not %d.", len(grid))
	}
	p.Grid, d.Grid = [2]int(grid), grid
	switch {
	case min(grid[0], grid[1]) < 1:
		return fault.Setting("grid", "The grid needs at least one cell each way, not %dx%d.", grid[0], grid[1])
	case max(grid[0], grid[1]) > maxGridSide || grid[0]*grid[1] > maxGridCells:
		return fault.Setting("grid", "A grid of %dx%d is too large: the limit is %s cells, and %d along a side. %s would do.", grid[0], grid[1], words.Grouped(maxGridCells), maxGridSide, shrunkGrid(p.Grid, maxGridCells))
	case d.Mean != nil && !(math.Abs(*d.Mean+math.Log(width*height)) < 100):
		return fault.Setting("mean", "A mean log intensity of %v is out of all proportion to these points, which suggest %s.", *d.Mean, words.Short(math.Log(float64(len(p.X))/width/height)))
	}
	return nil
}

func (p *Pattern) sides() (width, height float64) {
	return p.Window[1] - p.Window[0], p.Window[3] - p.Window[2]
}

// counts returns the points in each cell, x fastest. A point on an edge belongs to the higher cell.
func (p *Pattern) counts() []float64 {
	width, height := p.sides()
	index := func(share float64, cells int) int { return min(max(int(share*float64(cells)+edgeSlack), 0), cells-1) }
	counts := make([]float64, p.Grid[0]*p.Grid[1])
	for i := range p.X {
		counts[index((p.Y[i]-p.Window[2])/height, p.Grid[1])*p.Grid[0]+index((p.X[i]-p.Window[0])/width, p.Grid[0])]++
	}
	return counts
}

func (p *Pattern) cellDistance(i, j int) float64 {
	width, height := p.sides()
	across, up := p.Grid[0], p.Grid[1]
	return math.Hypot(float64(i%across-j%across)*width/float64(across), float64(i/across-j/across)*height/float64(up))
}
