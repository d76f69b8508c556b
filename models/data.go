package models

import (
	"cmp"

	"sandwich/datasets"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/fault"
	"sandwich/models/internal/family"
	"sandwich/models/internal/field"
	"sandwich/models/internal/frame"
)

// Data is the part of a table that a model uses, checked and ready.
type Data struct {
	Info Info
	// Spec has the defaults that depend on the table filled in.
	Spec Spec
	// Rows are the table's rows that are used.
	Rows []int
	// Y is the response in each; for a classifier, 1 or 0.
	Y []float64
	// Offset is the log exposure in each, or nil.
	Offset []float64
	// Design codes the predictors. It is nil for points, which have a Pattern.
	Design  *Design
	Pattern *Pattern
	// Notes say what was dropped or assumed, and Warnings what should worry the user.
	Notes, Warnings []string

	model      definition
	table      *datasets.Table
	terms      [][]*datasets.Column
	likelihood *family.Likelihood
	// process is set for a model with a kernel.
	process field.Process
}

// Pattern is a set of points in a rectangular window, on a grid.
type Pattern = field.Pattern

// Prepare picks the rows and columns for a model. It does little arithmetic,
// so it also serves to check a Spec.
func Prepare(table *datasets.Table, spec Spec) (*Data, error) {
	if table.Rows == 0 || len(table.Columns) == 0 {
		return nil, fault.New(fault.Invalid, "The file has no rows of data.")
	}
	d := &Data{Spec: spec, table: table}
	var err error
	if d.model, err = findModel(d.defaultModel()); err != nil {
		return nil, err
	}
	d.Info, d.Spec.Model = d.model.Info, d.model.Name
	f := &frame.Frame{Table: table, Model: d.Info.Name, Complete: spec.Complete}
	if spec.Model == "" {
		f.Note("No model was given, so this is the %s model, which suits the data.", d.Info.Name)
	}
	if err := d.checkPrior(); err != nil {
		return nil, err
	}
	if f.Rows, err = table.Where(spec.Where...); err != nil {
		return nil, err
	}
	if d.Info.Outcome == Points {
		err = d.preparePoints(f)
	} else {
		err = d.prepareRegression(f)
	}
	if err != nil {
		return nil, err
	}
	d.Rows, d.Notes, d.Warnings = f.Rows, f.Notes, f.Warnings
	return d, nil
}

func (d *Data) preparePoints(f *frame.Frame) (err error) {
	s := &d.Spec
	placement := field.Placement{X: s.X, Y: s.Y, Window: s.Window, Grid: s.Grid, Mean: s.Mean}
	d.Pattern, err = field.Place(f, &placement)
	s.X, s.Y, s.Window, s.Grid = placement.X, placement.Y, placement.Window, placement.Grid
	d.process = &field.Cox{Pattern: d.Pattern, Kernel: s.Kernel, Mean: s.Mean}
	return err
}

// Subset returns a regression's data for some of its rows, given as positions
// in Rows. The predictors are coded and scaled anew from those rows alone.
func (d *Data) Subset(positions []int) (*Data, error) {
	if d.Design == nil {
		return nil, fault.Setting("model", "A point pattern has no rows to hold out and predict.")
	}
	part := *d
	f := &frame.Frame{Table: d.table, Model: d.Info.Name, Rows: subset.Pick(d.Rows, positions)}
	err := part.bind(f, d.likelihood.Pick(positions))
	part.Rows, part.Notes, part.Warnings = f.Rows, f.Notes, f.Warnings
	return &part, err
}

// Names labels a regression's coefficients. A model with a kernel has none.
func (d *Data) Names() []string {
	if d.Info.Kernel {
		return []string{}
	}
	return append([]string{"(intercept)"}, d.Design.Names()...)
}

func (d *Data) defaultModel() string {
	spec := d.Spec
	if spec.Model != "" {
		return spec.Model
	}
	suggested := datasets.Suggest(d.table)
	if spec.Response == "" && (spec.X != "" || spec.Window != nil || spec.Grid != nil || suggested.Model == cox.Name) {
		return cox.Name
	}
	response, err := d.findResponse()
	all, _ := d.table.Where()
	switch {
	case err != nil, spec.Positive != "", response.Kind != datasets.Number, len(frame.Distinct(response, all, 3)) <= 2:
		return family.Probit.Name
	case spec.Exposure != "", suggested.Response == response.Name && suggested.Model == family.Poisson.Name:
		return family.Poisson.Name
	}
	return linear.Name
}

func (d *Data) checkPrior() error {
	if err := d.priorChoice().Check(); err != nil || !d.Info.Kernel {
		return err
	}
	d.Spec.Kernel = cmp.Or(d.Spec.Kernel, Kernels()[0])
	return field.CheckKernel(d.Spec.Kernel)
}
