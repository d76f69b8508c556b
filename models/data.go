package models

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"sandwich/datasets"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// Spec chooses a model and its data. A column is given by its name, or else by its number from 1.
type Spec struct {
	// Model is one of List. By default it is chosen to suit the response.
	Model string
	// Where keeps the rows that match each COLUMN=VALUE. Several values of one column are alternatives.
	Where []string
	// Complete names more columns in which a row must have a value, so that models can share their rows.
	Complete []string

	// Response defaults to the table's label, or else its last column.
	Response string
	// Positive is the value that a classifier predicts. The default is the larger of two.
	Positive string
	// Predictors default to all usable columns. The one entry "none" means the intercept alone.
	Predictors []string
	Exposure   string
	// PriorMean and PriorSD apply to every coefficient. A PriorSD of 0 means the model's default.
	PriorMean, PriorSD float64
	NoStandardize      bool
	// EveryCoefficient keeps z the coefficients themselves when they outnumber the rows, as a
	// mean field over them needs. Otherwise z is only the directions that the data touch.
	EveryCoefficient bool

	// Kernel is se (the default), exponential, matern32 or matern52.
	Kernel string

	// X and Y are the coordinates of points. By default they are found by their names.
	X, Y string
	// Window is x0, x1, y0, y1. The default is the points' bounding box.
	Window []float64
	// Grid is the number of cells across and up. The default is about a thousand near-square cells.
	Grid []int
	// Mean is the prior mean of the log intensity. The default is log(points / area).
	Mean *float64
}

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
	predictors []*datasets.Column
	geometry   *geometry
	modes      modeCache
}

// Prepare picks the rows and columns for a model. It does little arithmetic,
// so it also serves to check a Spec.
func Prepare(table *datasets.Table, spec Spec) (*Data, error) {
	if table.Rows == 0 || len(table.Columns) == 0 {
		return nil, fault.New(fault.Invalid, "The file has no rows of data.")
	}
	d := &Data{Spec: spec, table: table}
	var err error
	if d.model, err = findModel(cmp.Or(spec.Model, d.defaultModel())); err != nil {
		return nil, err
	}
	d.Info, d.Spec.Model = d.model.Info, d.model.Name
	if spec.Model == "" {
		d.note("No model was given, so this is the %s model, which suits the data.", d.Info.Name)
	}
	if err := d.checkPrior(); err != nil {
		return nil, err
	}
	if d.Rows, err = matchingRows(table, spec.Where); err != nil {
		return nil, err
	}
	if d.Info.Outcome == Points {
		err = d.preparePoints()
	} else {
		err = d.prepareRegression()
	}
	if err != nil {
		return nil, err
	}
	return d, nil
}

// Joint builds the density. A model without a kernel ignores the values.
func (d *Data) Joint(values KernelValues) (Joint, error) {
	if _, err := d.Size(values); err != nil {
		return nil, err
	}
	return d.model.build(d, values)
}

// Size returns what Joint would cost, or says why it is past a limit and what would do instead.
func (d *Data) Size(values KernelValues) (Size, error) {
	if d.Info.Kernel {
		if err := values.check(); err != nil {
			return Size{}, err
		}
	}
	if d.model.size != nil {
		return d.model.size(d, values)
	}
	rows, dims := len(d.Rows), d.regressionDims()
	return sizeOf(rows, dims, max(rows, d.Design.Width())*(d.Design.Width()+1), 2*float64(rows*dims)), nil
}

// Subset returns a regression's data for some of its rows, given as positions
// in Rows. The predictors are coded and scaled anew from those rows alone.
func (d *Data) Subset(positions []int) (*Data, error) {
	if d.Design == nil {
		return nil, fault.Setting("model", "A point pattern has no rows to hold out and predict.")
	}
	part := &Data{
		Info: d.Info, Spec: d.Spec, model: d.model, table: d.table, predictors: d.predictors,
		Rows: subset.Pick(d.Rows, positions), Y: subset.Pick(d.Y, positions), Offset: subset.Pick(d.Offset, positions),
	}
	return part, part.prepareDesign()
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
	switch {
	case err != nil, spec.Positive != "", response.Kind != datasets.Number, len(distinct(response, allRows(d.table), 3)) <= 2:
		return probit.Name
	case spec.Exposure != "", suggested.Response == response.Name && suggested.Model == poisson.Name:
		return poisson.Name
	}
	return linear.Name
}

func (d *Data) checkPrior() error {
	switch spec := d.Spec; {
	case spec.PriorSD != 0 && !(spec.PriorSD >= 1e-12 && spec.PriorSD <= 1e12):
		return fault.Setting("prior_sd", "The prior sd must be a positive number from 1e-12 to 1e12, not %v.", spec.PriorSD)
	case !(math.Abs(spec.PriorMean) <= 1e12):
		return fault.Setting("prior_mean", "The prior mean must be a number from −1e12 to 1e12, not %v.", spec.PriorMean)
	case !d.Info.Kernel:
		return nil
	}
	d.Spec.Kernel = cmp.Or(d.Spec.Kernel, squaredExponential)
	return checkKernel(d.Spec.Kernel)
}

// find looks a column up, and blames the setting that named it if it is not there.
func (d *Data) find(field, ref string) (*datasets.Column, error) {
	column, err := d.table.Find(ref)
	return column, blame(field, err)
}

func blame(field string, err error) error {
	if known, ok := errors.AsType[*fault.Error](err); ok {
		return &fault.Error{Code: known.Code, Field: field, Message: known.Message}
	}
	return err
}

func (d *Data) note(format string, args ...any) {
	d.Notes = append(d.Notes, fmt.Sprintf(format, args...))
}

func (d *Data) warn(format string, args ...any) {
	d.Warnings = append(d.Warnings, fmt.Sprintf(format, args...))
}

// place names a row for a message.
func (d *Data) place(row int) string {
	return fmt.Sprintf("row %s (line %s of the file)", words.Grouped(row+1), words.Grouped(d.table.Line(row)))
}

func filled(count int, value float64) []float64 { return slices.Repeat([]float64{value}, count) }
