package settings

import (
	"strconv"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models"
)

type points struct {
	X          Text     `json:"x,omitempty" value:"COL" label:"Across (x)" auto:"found by name" for:"points" shared:"different coordinates" help:"The points’ first coordinate."`
	Y          Text     `json:"y,omitempty" value:"COL" label:"Up (y)" auto:"found by name" for:"points" shared:"different coordinates" help:"Their second coordinate, in the same unit."`
	Window     Numbers  `json:"window,omitempty" value:"X0,X1,Y0,Y1" label:"Window" auto:"the bounding box" for:"points" shared:"different windows" help:"Where points could have been seen: x0, x1, y0, y1."`
	Region     *File    `json:"region,omitempty" value:"FILE" keywords:"outline,corners:" label:"Region" auto:"the whole window" for:"points" shared:"different regions" help:"Where points could have been seen: GeoJSON polygons, a table of one ring’s corners, the word outline for the points’ convex hull, or 'corners:0 0,4 0,2 3'."`
	Covariates *File    `json:"covariates,omitempty" value:"FILE" label:"Covariates" for:"points" help:"A table with the points’ coordinate columns, and values there that the formula can use."`
	By         Text     `json:"by,omitempty" value:"COL" label:"Compare groups by" for:"points" shared:"differently grouped points" trait:"by {}" help:"A column that parts the points into two to six groups, each with a map."`
	Fields     string   `json:"fields,omitempty" value:"NAME" label:"The groups’ patterns" choices:"separate=Separate,shared=Shared" auto:"separate" for:"points" own:"{} fields|" help:"Whether each group has a pattern of its own. The result has the Bayes factor against the other choice."`
	Grid       Numbers  `json:"grid,omitempty" value:"50x40" label:"Grid" auto:"about 1,000 cells" for:"points" own:"grid {}|" help:"Cells across and up, such as 50x40."`
	Mean       *float64 `json:"mean,omitempty" value:"MEAN" label:"Mean log intensity" auto:"log(points / area)" for:"points" own:"mean {}|default mean" help:"The level that the surface varies about."`
}

// The regions that name no file: the points' convex hull, and the start of a list of corners.
const (
	Outline = "outline"
	corners = "corners:"
)

// place hands a Spec the region and the covariates.
func (p points) place(spec *models.Spec) (err error) {
	if p.Covariates != nil {
		spec.Covariates = p.Covariates.Table
	}
	if p.Region == nil {
		return nil
	}
	spec.Region, spec.Outline = p.Region.Table, p.Region.Name == Outline
	if list, ok := strings.CutPrefix(p.Region.Name, corners); ok {
		spec.Region, err = readCorners(list)
	}
	return err
}

func readCorners(list string) (*datasets.Table, error) {
	table := &datasets.Table{Columns: []*datasets.Column{{Name: "x", Kind: datasets.Number}, {Name: "y", Kind: datasets.Number}}}
	for corner := range strings.SplitSeq(list, ",") {
		coordinates := strings.Fields(corner)
		for axis, column := range table.Columns {
			const largest = 1e99
			value, err := 0.0, strconv.ErrSyntax
			if len(coordinates) == len(table.Columns) {
				value, err = strconv.ParseFloat(coordinates[axis], 64)
			}
			if err != nil || !(value > -largest && value < largest) {
				return nil, fault.Setting("region", "Each corner is two numbers with a space between, as in 'corners:0 0,4 0,2 3', and %s is not.", words.Quoted(corner))
			}
			column.Values = append(column.Values, value)
		}
		table.Rows++
	}
	return table, nil
}
