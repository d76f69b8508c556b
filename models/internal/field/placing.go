package field

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/datasets"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/frame"
	"sandwich/models/internal/polygon"
)

const (
	maxGridCells = 10_000
	maxGridSide  = 400
	defaultCells = 1024
	// groupCells lets the most levels have a field each, at any length scale.
	groupCells = 460
	// maxLevels is as many maps as can be read side by side.
	maxLevels = 6
)

// Placement says where a table's points are. What is empty takes its default.
type Placement struct {
	X, Y, By string
	Window   []float64
	Grid     []int
	Mean     *float64
	// Region is a table of corners. Outline asks for the points' convex hull instead.
	Region, Covariates *datasets.Table
	Outline            bool
}

type placing struct {
	*frame.Frame
	*Placement
	Pattern *Pattern

	// axes name the columns along the pattern's axes: on the globe, the longitude first.
	axes       [2]string
	geographic bool
	// The region and the window are kept as they were before any projection.
	region      *polygon.Region
	unprojected [4]float64
}

// Place reads the points, leaves in the frame those that it keeps, and fills in the placement.
func Place(f *frame.Frame, placement *Placement) (*Pattern, *Cells, error) {
	d := &placing{Frame: f, Placement: placement}
	if err := d.readPoints(); err != nil {
		return nil, nil, err
	}
	cells, err := d.cells()
	return d.Pattern, cells, err
}

func (d *placing) readPoints() error {
	x, y, err := d.findCoordinates()
	if err != nil {
		return err
	}
	columns := []*datasets.Column{x, y}
	if d.By != "" {
		by, err := d.Find("by", d.By)
		if err != nil {
			return err
		}
		d.By, columns = by.Name, append(columns, by)
	}
	if err := d.KeepComplete(columns); err != nil {
		return err
	}
	if err := cmp.Or(d.NeedNumbers("x", x), d.NeedNumbers("y", y), d.checkWindow()); err != nil {
		return err
	}
	if err := d.placePoints(x, y); err != nil {
		return err
	}
	if d.Pattern.Court {
		d.markMadeShots()
	}
	if err := cmp.Or(d.partLevels(), d.layGrid()); err != nil || d.region == nil {
		return err
	}
	return d.divideRegion()
}

func (d *placing) placePoints(x, y *datasets.Column) (err error) {
	d.X, d.Y, d.axes = x.Name, y.Name, [2]string{x.Name, y.Name}
	d.Pattern = &Pattern{X: subset.Pick(x.Values, d.Rows), Y: subset.Pick(y.Values, d.Rows), XLabel: x.Name, YLabel: y.Name}
	lon, lat, geographic := datasets.Geographic(x, y)
	if d.geographic = geographic; geographic {
		d.axes = [2]string{lon.Name, lat.Name}
	} else if namesShots(x, y) {
		d.placeOnCourt()
	}
	var region []polygon.Polygon
	if d.Region != nil {
		if region, err = d.readRegion(); err != nil {
			return err
		}
	} else if len(d.Window) == 0 {
		d.dropZeros()
	}
	if geographic {
		return d.placeOnGlobe(lon == y, region)
	}
	return d.frame(d.Window, region)
}

// partLevels numbers each point's level of the column By.
func (d *placing) partLevels() error {
	if d.By == "" {
		return nil
	}
	p, by := d.Pattern, d.Column(d.By)
	examples := frame.Distinct(by, d.Rows, maxLevels+1)
	switch {
	case len(examples) > maxLevels:
		return fault.Setting("by", "%s has more than %d values, which is as many maps as can be compared. Keep a few of them, as in --where %s --where %s.",
			words.Quoted(by.Name), maxLevels, "'"+by.Name+"="+by.Text(examples[0])+"'", "'"+by.Name+"="+by.Text(examples[1])+"'")
	case len(examples) == 1:
		return fault.Setting("by", "%s is %s for every point, so there are no groups to compare.", words.Quoted(by.Name), words.Quoted(by.Text(examples[0])))
	}
	for _, row := range examples {
		p.Levels = append(p.Levels, by.Text(row))
	}
	if p.Court {
		d.nameShotLevels()
	}
	for _, row := range d.Rows {
		p.Level = append(p.Level, slices.IndexFunc(examples, func(example int) bool { return by.Values[example] == by.Values[row] }))
	}
	return nil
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

// frame sets the region and the window, by default to the bounding box, and drops the points outside them.
func (d *placing) frame(window []float64, region []polygon.Polygon) error {
	p, given := d.Pattern, len(window) > 0
	if region != nil {
		if err := d.enclose(region); err != nil {
			return err
		}
	}
	switch {
	case given:
	case region != nil:
		window = d.region.Box[:]
	default:
		window = d.boundingBox()
	}
	p.Window, d.unprojected = [4]float64(window), [4]float64(window)
	width, height := p.sides()
	switch {
	case !(width > 0 && height > 0):
		return fault.Setting("window", "The window is x0,x1,y0,y1, and needs x0 below x1 and y0 below y1, which %v does not have.", window)
	case !(width*height > 1e-200 && width*height < 1e200):
		return fault.Setting("window", "The window's size is too extreme to compute with. Change the coordinates' unit.")
	}
	if err := d.keep("window", p.holds); err != nil || region != nil {
		return err
	}
	if !given && !d.doubtStrays() && !d.Outline {
		d.doubtBox()
	}
	if d.Outline {
		return d.outline()
	}
	return nil
}

// keep drops the points that lie outside the window or the region.
func (d *placing) keep(setting string, holds func(polygon.Point) bool) error {
	p := d.Pattern
	var inside []int
	for i, point := range p.points() {
		if holds(point) {
			inside = append(inside, i)
		}
	}
	if len(inside) == 0 {
		return fault.Setting(setting, "No point lies in the %s. They span %v to %v in x, and %v to %v in y.", setting, floats.Min(p.X), floats.Max(p.X), floats.Min(p.Y), floats.Max(p.Y))
	}
	if outside := len(p.X) - len(inside); outside > 0 {
		d.Note("Dropped %s of %s for lying outside the %s.", words.Grouped(outside), words.Count(len(p.X), "point"), setting)
	}
	d.pick(inside)
	return nil
}

func (d *placing) pick(points []int) {
	d.Rows, d.Pattern.X, d.Pattern.Y = subset.Pick(d.Rows, points), subset.Pick(d.Pattern.X, points), subset.Pick(d.Pattern.Y, points)
}

// boundingBox widens a side of no length, since a window needs an area.
func (d *placing) boundingBox() []float64 {
	p := d.Pattern
	box := []float64{floats.Min(p.X), floats.Max(p.X), floats.Min(p.Y), floats.Max(p.Y)}
	if box[1] > box[0] && box[3] > box[2] {
		if !d.Outline {
			d.Note("The window is the points' bounding box. The evidence depends on it, so give the true window if you know it.")
		}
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
		total := float64(defaultCells)
		if d.By != "" {
			total = groupCells
		}
		cells := func(side, other float64) int {
			return min(max(int(math.Round(math.Sqrt(total*side/other)+1e-6)), 1), maxGridSide/2)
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
