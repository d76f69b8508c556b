package models

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"sandwich/datasets"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/design"
	"sandwich/models/internal/family"
	"sandwich/models/internal/field"
	"sandwich/models/internal/formula"
	"sandwich/models/internal/frame"
	"sandwich/models/internal/posterior"
	"sandwich/models/internal/response"
)

type (
	// Pattern is a set of points in a window or a region, on a grid.
	Pattern = field.Pattern
	// Globe is the projection of points that came in degrees.
	Globe = field.Globe
)

// The values of Spec.Fields.
const (
	SharedField    = "shared"
	SeparateFields = "separate"
)

func (d *Data) preparePoints(f *frame.Frame) error {
	s := &d.Spec
	switch {
	case s.Fields != "" && s.Fields != SharedField && s.Fields != SeparateFields:
		return fault.Setting("fields", "The fields must be shared or separate, not %s.", words.Quoted(s.Fields))
	case s.Fields != "" && s.By == "":
		return fault.Setting("by", "Fields are shared or separate among groups of points. Name the column that parts them (--by).")
	case s.By != "":
		s.Fields = cmp.Or(s.Fields, SeparateFields)
	}
	placement := field.Placement{X: s.X, Y: s.Y, By: s.By, Window: s.Window, Grid: s.Grid, Mean: s.Mean, Region: s.Region, Outline: s.Outline, Covariates: s.Covariates}
	pattern, cells, err := field.Place(f, &placement)
	if err != nil {
		return err
	}
	s.X, s.Y, s.By, s.Window, s.Grid = placement.X, placement.Y, placement.By, placement.Window, placement.Grid
	process := &field.Cox{Pattern: pattern, Kernel: s.Kernel, Mean: s.Mean}
	d.Pattern, d.process = pattern, process
	switch {
	case s.Formula != "":
	case s.Covariates != nil:
		s.Formula = "~ ."
	case s.By != "":
		s.Formula = "~ 1"
	default:
		return nil
	}
	onCells := &frame.Frame{Table: cells.Table, Model: f.Model}
	process.Terms, err = d.readTerms(onCells, cells)
	f.Notes, f.Warnings = append(f.Notes, onCells.Notes...), append(f.Warnings, onCells.Warnings...)
	return err
}

// readTerms codes a map's formula over the cells that have any area.
func (d *Data) readTerms(f *frame.Frame, cells *field.Cells) (_ *field.Terms, err error) {
	p := d.Pattern
	if d.formula, err = d.parseMapFormula(f); err != nil {
		return nil, err
	}
	for cell := range p.Cells() {
		if p.Share(cell) > 0 {
			f.Rows = append(f.Rows, cell)
		}
	}
	for _, column := range f.Columns(formula.ColumnsOf(d.formula.Variables()...)) {
		// A fifth of the window is past what a coarse survey of it leaves.
		const far = 0.2
		reach, err := cells.Fill(column)
		if err != nil {
			return nil, err
		}
		if reach > far {
			f.Warn("The covariates leave part of the map bare: some cells take %s from a row %.0f%% of the window away. Give a region that they cover (--region).", words.Quoted(column.Name), 100*reach)
		}
	}
	coded, err := design.New(f, design.Request{Formula: d.formula, Coding: design.Orthonormal, Intercept: true})
	if err != nil {
		return nil, err
	}
	// The formula's columns are the covariates', and none of the points' table.
	d.Formula, d.cells = describeFormula(d.formula), &posterior.Map{Model: posterior.Model{Frame: f, Design: coded}, By: d.Spec.By, Levels: p.Levels}
	d.Formula.Columns = []string{}
	terms := &field.Terms{Covariates: linalg.New(p.Cells(), coded.Width), PriorSD: cmp.Or(d.Spec.PriorSD, 1) * cmp.Or(d.Spec.PriorScale, 1), Separate: d.Spec.Fields == SeparateFields}
	columns := coded.Matrix(f.Rows)
	for i, cell := range f.Rows {
		copy(terms.Covariates.Data[cell*coded.Width:], linalg.Row(columns, i)[1:])
	}
	for _, e := range d.formula.Offsets {
		offset, err := f.Evaluate(e)
		if err == nil {
			err = f.NeedNumbers("formula", offset)
		}
		if err != nil {
			return nil, err
		}
		if terms.Offset == nil {
			terms.Offset = make([]float64, p.Cells())
		}
		for _, cell := range f.Rows {
			terms.Offset[cell] += offset.Values[cell]
		}
	}
	d.describeCells(terms.Offset)
	return terms, d.chooseBaselines(coded)
}

func (d *Data) parseMapFormula(f *frame.Frame) (*formula.Formula, error) {
	parsed, err := parseFormula(f, d.Spec.Formula)
	f.Notes = slices.DeleteFunc(f.Notes, func(note string) bool { return strings.HasSuffix(note, field.IsCoordinate+".") })
	switch {
	case !strings.HasPrefix(strings.TrimSpace(d.Spec.Formula), "~"):
		return nil, fault.Setting("formula", "A map explains where the points are, so its formula has nothing before the ~. Write ~ 1, or ~ a + b with covariates.")
	case err != nil && d.Spec.Covariates == nil:
		return nil, fault.Setting("formula", "%s A map’s terms are needed everywhere, not only at the points, so they come from a second file (--covariates).", fault.From(err).Message)
	case err != nil:
		return nil, err
	case len(parsed.Groups)+len(parsed.Smooths) > 0:
		return nil, fault.Setting("formula", "The cox model takes no group terms or smooths. To compare groups of points, use --by.")
	}
	return parsed, nil
}

// describeCells casts the map as a regression of the cells' counts, so that its effects are told as any others are.
func (d *Data) describeCells(offset []float64) {
	p, counts, exposure := d.Pattern, make([]float64, d.Pattern.Cells()), d.Pattern.LogAreas()
	for level := range slices.Chunk(p.Counts(), p.Cells()) {
		floats.Add(counts, level)
	}
	if offset != nil {
		floats.Add(exposure, offset)
	}
	intensity, written := *family.Poisson, *d.formula
	column := &datasets.Column{Name: "points", Kind: datasets.Number, Values: counts}
	intensity.Scale, intensity.Ratio, written.Response = "log intensity", "intensity ratio", formula.Column(column.Name)
	rows := d.cells.Frame.Rows
	observed := family.Observations{Y: subset.Pick(counts, rows), Offset: subset.Pick(exposure, rows)}
	d.cells.Likelihood = intensity.Bind(observed)
	d.cells.Response = &response.Response{Request: response.Request{Formula: &written}, Observations: observed, Values: column, Source: column}
}
