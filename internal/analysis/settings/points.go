package settings

type points struct {
	X          Text     `json:"x,omitempty" value:"COL" label:"Across (x)" auto:"found by name" for:"points" shared:"different coordinates" help:"The points’ first coordinate."`
	Y          Text     `json:"y,omitempty" value:"COL" label:"Up (y)" auto:"found by name" for:"points" shared:"different coordinates" help:"Their second coordinate, in the same unit."`
	Window     Numbers  `json:"window,omitempty" value:"X0,X1,Y0,Y1" label:"Window" auto:"the bounding box" for:"points" shared:"different windows" help:"Where points could have been seen: x0, x1, y0, y1."`
	Region     *File    `json:"region,omitempty" value:"FILE" keywords:"outline" label:"Region" auto:"the whole window" for:"points" shared:"different regions" help:"Where points could have been seen: GeoJSON polygons, a table of one ring’s corners, or the word outline for the points’ convex hull."`
	Covariates *File    `json:"covariates,omitempty" value:"FILE" label:"Covariates" for:"points" help:"A table with the points’ coordinate columns, and values there that the formula can use."`
	Grid       Numbers  `json:"grid,omitempty" value:"50x40" label:"Grid" auto:"about 1,000 cells" for:"points" own:"grid {}|" help:"Cells across and up, such as 50x40."`
	Mean       *float64 `json:"mean,omitempty" value:"MEAN" label:"Mean log intensity" auto:"log(points / area)" for:"points" own:"mean {}|default mean" help:"The level that the surface varies about."`
}
