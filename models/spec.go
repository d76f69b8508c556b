package models

import "sandwich/datasets"

// NoPredictors is the entry of Spec.Predictors that asks for the intercept alone.
const NoPredictors = "none"

// Spec chooses a model and its data. A column is given by its name, or else by its number from 1.
type Spec struct {
	// Model is one of List. By default it is chosen to suit the response.
	Model string
	// Where keeps the rows that match each COLUMN=VALUE. Several values of one column are alternatives.
	Where []string
	// Complete names more columns in which a row must have a value, so that models can share their rows.
	Complete []string

	// Formula, such as "y ~ a * b + (1 | g)", replaces Response, Predictors and Exposure.
	Formula string
	// Response defaults to the table's label, or else its last column.
	Response string
	// Positive is the value that a classifier predicts. The default is the larger of two.
	Positive string
	// Predictors default to all usable columns. The one entry "none" means the intercept alone.
	Predictors []string
	Exposure   string
	// Levels order the classes of an ordinal response, from the lowest.
	Levels []string
	// Baseline, as COLUMN=LEVEL, is what a category's effects are stated against. It changes no evidence.
	Baseline []string

	// Prior is one of Priors. The default is indicators for a model that takes it and has no formula, and otherwise effects.
	Prior string
	// PriorScale, unless 0, multiplies the prior sd of every coefficient but the intercept.
	PriorScale float64
	// PriorMean and PriorSD apply to every coefficient, but under effects not to the intercept. A PriorSD of 0 means the default.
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
	// Region is where points could have been seen, as a table of corners. Columns called polygon and ring part
	// several rings, of which a polygon's first is its outside. Outline takes the points' convex hull instead.
	Region  *datasets.Table
	Outline bool
	// Covariates has the points' coordinate columns, and the values that a map's Formula uses.
	Covariates *datasets.Table
	// By parts the points into levels. Fields is SeparateFields (the default) or SharedField.
	By, Fields string
}
