package field

import (
	"cmp"
	"math"
	"slices"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/polygon"
)

// IsCoordinate is why "." in a formula leaves a coordinate out.
const IsCoordinate = "it is a coordinate"

// Cells is the covariates on the grid.
type Cells struct {
	// Table has a row for each cell, x fastest. Its values are there once Fill has been asked for them.
	Table *datasets.Table

	pattern *Pattern
	source  *datasets.Table
	// places are those of the source's rows.
	places []polygon.Point
}

// cells reads the covariates' places. Without a file, the cells' own coordinates are the only covariates.
func (d *placing) cells() (*Cells, error) {
	p := d.Pattern
	c := &Cells{Table: &datasets.Table{Rows: p.Cells()}, pattern: p, source: d.Covariates}
	if c.source == nil {
		for axis, name := range d.axes {
			column := &datasets.Column{Name: name, Kind: datasets.Number, LeftOut: IsCoordinate}
			for cell := range p.Cells() {
				column.Values = append(column.Values, centre(d.unprojected, p.Grid, cell)[axis])
			}
			c.Table.Columns = append(c.Table.Columns, column)
		}
		return c, nil
	}
	xs, ys, coordinates, err := d.coordinatesIn(c.source, "covariates")
	if err != nil {
		return nil, err
	}
	for row, x := range xs {
		if p.Globe != nil {
			x = p.Globe.Longitude + math.Remainder(x-p.Globe.Longitude, 360)
		}
		c.places = append(c.places, p.Globe.project(polygon.Point{x, ys[row]}))
	}
	if !slices.ContainsFunc(c.places, p.holds) {
		return nil, fault.Setting("covariates", "No row of the covariates lies in the window. Their coordinates must be in the same unit as the points’.")
	}
	for _, source := range c.source.Columns {
		column := *source
		if column.Values = nil; slices.Contains(coordinates, column.Name) {
			column.LeftOut = IsCoordinate
		}
		c.Table.Columns = append(c.Table.Columns, &column)
	}
	return c, nil
}

func centre(window [4]float64, grid [2]int, cell int) polygon.Point {
	return polygon.Point{
		window[0] + (window[1]-window[0])*(float64(cell%grid[0])+0.5)/float64(grid[0]),
		window[2] + (window[3]-window[2])*(float64(cell/grid[0])+0.5)/float64(grid[1]),
	}
}

// Fill gives each cell the mean of a column's rows in it, or their commonest level, or else the value of the nearest
// row. It returns the distance from which a cell in the region had to take one, as a share of the window's longer side.
func (c *Cells) Fill(column *datasets.Column) (reach float64, err error) {
	if c.source == nil {
		return 0, nil
	}
	p, source := c.pattern, c.source.Columns[slices.Index(c.Table.Columns, column)]
	var known []int
	found := make([][]float64, p.Cells())
	for row, place := range c.places {
		if math.IsNaN(place[0] + place[1] + source.Values[row]) {
			continue
		}
		if known = append(known, row); p.holds(place) {
			found[p.cellOf(place)] = append(found[p.cellOf(place)], source.Values[row])
		}
	}
	if len(known) == 0 {
		return 0, fault.Setting("covariates", "%s has no values.", words.Quoted(column.Name))
	}
	if slices.ContainsFunc(found, func(values []float64) bool { return values == nil }) {
		slices.SortStableFunc(known, func(a, b int) int { return cmp.Compare(c.places[a][0], c.places[b][0]) })
	}
	column.Values = make([]float64, len(found))
	for cell, values := range found {
		if values != nil {
			column.Values[cell] = typical(values, source.Kind == datasets.Number)
			continue
		}
		row, distance := c.nearest(known, centre(p.Window, p.Grid, cell))
		if column.Values[cell] = source.Values[row]; p.Share(cell) > 0 {
			reach = max(reach, distance/max(p.sides()))
		}
	}
	return reach, nil
}

// typical is the mean of numbers, and the commonest of levels.
func typical(values []float64, numbers bool) (value float64) {
	if numbers {
		// Measuring from the first keeps a constant exact.
		for _, one := range values {
			value += one - values[0]
		}
		return values[0] + value/float64(len(values))
	}
	counts, most := map[float64]int{}, 0
	for _, level := range values {
		if counts[level]++; counts[level] > most || (counts[level] == most && level < value) {
			value, most = level, counts[level]
		}
	}
	return value
}

// nearest looks outwards along x, by which the rows are sorted. A tie goes to the earlier row.
func (c *Cells) nearest(rows []int, to polygon.Point) (best int, distance float64) {
	first, _ := slices.BinarySearchFunc(rows, to[0], func(row int, x float64) int { return cmp.Compare(c.places[row][0], x) })
	least := math.Inf(1)
	for _, step := range []int{1, -1} {
		for i := first + min(step, 0); i >= 0 && i < len(rows); i += step {
			dx, dy := c.places[rows[i]][0]-to[0], c.places[rows[i]][1]-to[1]
			if dx*dx > least {
				break
			}
			// The conversions keep arm64 from fusing one product into the sum, which would break ties otherwise.
			if square := float64(dx*dx) + float64(dy*dy); square < least || (square == least && rows[i] < best) {
				best, least = rows[i], square
			}
		}
	}
	return best, math.Sqrt(least)
}
