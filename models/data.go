package models

import (
	"sandwich/datasets"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/fault"
	"sandwich/models/internal/design"
	"sandwich/models/internal/family"
	"sandwich/models/internal/field"
	"sandwich/models/internal/formula"
	"sandwich/models/internal/frame"
	"sandwich/models/internal/posterior"
	"sandwich/models/internal/response"
)

// Data is the part of a table that a model uses, checked and ready.
type Data struct {
	Info Info
	// Spec has the defaults that depend on the table filled in.
	Spec Spec
	// Rows are the table's rows that are used.
	Rows []int
	// Y is the response in each, as the formula gives it; for a classifier, 1 or 0; for classes, their number from 0.
	Y []float64
	// Offset is the log exposure in each, or the formula's offset, or nil.
	Offset []float64
	// Formula is a regression's response and terms, however they were asked for, or those of a map that has any.
	Formula *Formula
	// Design codes the predictors. It is nil for points, which have a Pattern.
	Design  *Design
	Pattern *Pattern
	// Notes say what was dropped or assumed, and Warnings what should worry the user.
	Notes, Warnings []string
	// Leaks are the predictors that alone give the response away.
	Leaks []string

	model      definition
	table      *datasets.Table
	formula    *formula.Formula
	response   *response.Response
	likelihood *family.Likelihood
	baselines  design.Baselines
	// baseClass is the class that a multinomial's effects are stated against.
	baseClass int
	// process is set for a model with a kernel.
	process field.Process
	// cells is set for a map with a formula.
	cells *posterior.Map
}

// Prepare picks the rows and columns for a model. It does little arithmetic,
// so it also serves to check a Spec.
func Prepare(table *datasets.Table, spec Spec) (*Data, error) {
	if table.Rows == 0 || len(table.Columns) == 0 {
		return nil, fault.New(fault.Invalid, "The file has no rows of data.")
	}
	if err := (&Data{Spec: spec}).priorChoice().Check(); err != nil {
		return nil, err
	}
	var d *Data
	var err error
	if spec.Model == "" {
		d, err = prepareDefault(table, spec)
	} else {
		d, err = prepareModel(table, spec, spec.Model)
	}
	return d, blameFormula(spec, err)
}

func prepareModel(table *datasets.Table, spec Spec, name string) (d *Data, err error) {
	d = &Data{Spec: spec, table: table}
	if err := d.chooseModel(name); err != nil {
		return nil, err
	}
	f := &frame.Frame{Table: table, Model: d.Info.Name, Complete: spec.Complete}
	if spec.Model == "" {
		f.Note("No model was given, so this is the %s model, which suits the data.", d.Info.Name)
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

// Subset returns a regression's data for some of its rows, given as positions
// in Rows. The predictors are coded and scaled anew from those rows alone.
func (d *Data) Subset(positions []int) (*Data, error) {
	if d.Design == nil {
		return nil, fault.Setting("model", "A point pattern has no rows to hold out and predict.")
	}
	part := *d
	f := &frame.Frame{Table: d.table, Model: d.Info.Name, Rows: subset.Pick(d.Rows, positions)}
	err := part.bind(f, d.likelihood.Pick(positions))
	part.baselines = nil
	part.Rows, part.Notes, part.Warnings = f.Rows, f.Notes, f.Warnings
	return &part, err
}

// Names labels a regression's coefficients. A model with a kernel has none.
func (d *Data) Names() []string {
	if d.Info.Kernel {
		return []string{}
	}
	if d.likelihood.Width == 1 {
		return d.Design.coded.Names()
	}
	var names []string
	for _, column := range d.Design.coded.Names() {
		for _, contrast := range design.ContrastNames(d.likelihood.Classes) {
			names = append(names, column+" on "+d.Spec.Response+contrast)
		}
	}
	return names
}
