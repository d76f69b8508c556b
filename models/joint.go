package models

import (
	"cmp"
	"context"
	"math"

	"sandwich/inference"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/field"
	"sandwich/models/internal/latent"
	"sandwich/models/internal/prior"
	"sandwich/models/internal/regression"
)

// Joint is a model's log joint density, log p(x, z).
type Joint interface {
	inference.Density
	// Summary describes a posterior by the mean and sd of each coefficient; for
	// gp, of f at each row; for cox, of the log intensity in each cell.
	Summary(q *inference.Gaussian) (mean, sd []float64)
}

// Exact is a Joint whose evidence has a closed form.
type Exact interface {
	LogEvidence() float64
}

// Predictive is a Joint that can predict the response for new rows.
type Predictive interface {
	// Forecaster prepares for rows coded by the model's Design, with their log
	// exposures or nil. The function that it returns predicts them from a posterior.
	Forecaster(x inference.Matrix, offset []float64) func(q *inference.Gaussian) Forecast
}

type (
	// Forecast holds the posterior of some rows' linear predictors.
	Forecast = latent.Forecast
	// Size is what a Joint will cost, known before it is built.
	Size = latent.Size
	// KernelValues are a kernel's Length and SignalSD.
	KernelValues = field.KernelValues
	// Pilot is a first look at an Integrated model.
	Pilot = field.Pilot
	// Span is where to look for one of a kernel's values.
	Span = field.Span
)

// Kernels returns the kernels' names, the default first.
func Kernels() []string { return field.Kernels() }

// KernelSpans returns where to look for the length and the signal sd, on the data's own scale.
func (d *Data) KernelSpans() (length, signalSD Span) {
	if d.process == nil {
		return d.newGP().Spans()
	}
	return d.process.Spans()
}

// Integrated is a Joint whose kernel's values are integrated out. Every q is over their logarithms.
type Integrated interface {
	Joint
	// Pilot finds the likeliest kernel, from which a sandwich then starts.
	Pilot(ctx context.Context) (Pilot, error)
}

// Mapped is the Joint of a map with a formula.
type Mapped interface {
	// Unexplained is like Summary, for what is left of the log intensity after the intercept and the covariates.
	Unexplained(q *inference.Gaussian) (mean, sd []float64)
}

// Integrate builds the density of a model that has a kernel and a formula, with the values that are nil integrated out.
func (d *Data) Integrate(length, signalSD *float64) (Integrated, error) {
	if d.process == nil || d.Spec.Formula == "" || (length != nil && signalSD != nil) {
		return nil, fault.Setting("formula", "To integrate a kernel’s values out takes a gp or cox model with a formula, and a value that is not given.")
	}
	lengths, sds := d.process.Spans()
	if _, err := d.Size(KernelValues{Length: *cmp.Or(length, &lengths.Centre), SignalSD: *cmp.Or(signalSD, &sds.Centre)}); err != nil {
		return nil, err
	}
	return d.process.Integrated(length, signalSD).(Integrated), nil
}

// Joint builds the density. A model without a kernel ignores the values.
func (d *Data) Joint(values KernelValues) (Joint, error) {
	if _, err := d.Size(values); err != nil {
		return nil, err
	}
	if d.process != nil {
		return d.process.Joint(values), nil
	}
	if d.hasLevels() {
		return d.twoLevelJoint()
	}
	problem := d.problem()
	if d.model == linear {
		return regression.NewConjugate(problem), nil
	}
	if d.Info.Outcome == Continuous && regression.FitsExactly(problem) {
		return nil, fault.Setting("predictors", "The predictors give %s exactly, so there is no noise for the %s model to explain, and its evidence has no limit. Leave out the one that repeats it.", words.Quoted(d.Spec.Response), d.Info.Name)
	}
	return regression.New(problem), nil
}

func (d *Data) problem() regression.Problem {
	block := d.Design.coded.Block
	return regression.Problem{X: block.Matrix(d.Rows), Likelihood: d.likelihood, Prior: d.priorChoice().Coefficients(d.likelihood, block), Dims: d.keptColumns()}
}

// Swamping is how many times too large the prior of the linear model makes its noise variance. For any other model it is 1.
func (d *Data) Swamping() float64 {
	// Past this many operations the check would delay a form, and so many rows outweigh the prior.
	const mostWork = 1e8
	if d.model != linear || float64(len(d.Rows))*math.Pow(float64(d.Design.Width()), 2) > mostWork {
		return 1
	}
	return regression.Swamping(d.problem())
}

// Size returns what Joint would cost, or says why it is past a limit and what would do instead.
func (d *Data) Size(values KernelValues) (Size, error) {
	if d.process != nil {
		if err := field.CheckValues(values); err != nil {
			return Size{}, err
		}
		return d.process.Size(values)
	}
	if d.hasLevels() {
		return d.twoLevelSize()
	}
	rows, dims := len(d.Rows), d.keptColumns()*d.likelihood.Width+len(d.likelihood.Parameters.Names())
	if d.model == linear {
		dims-- // Its rows are merged, and its noise costs nothing.
	}
	return latent.SizeOf(rows, dims, max(rows, d.Design.Width())*(d.Design.Width()+1), 2*float64(rows*dims)), nil
}

func (d *Data) priorChoice() prior.Choice {
	return prior.Choice{Name: d.Spec.Prior, Mean: d.Spec.PriorMean, SD: d.Spec.PriorSD, Scale: d.Spec.PriorScale, NoStandardize: d.Spec.NoStandardize}
}

// keptColumns is the number of directions of the design's columns that z has.
func (d *Data) keptColumns() int {
	if d.Spec.EveryCoefficient || d.likelihood.Width > 1 {
		return d.Design.coded.Columns()
	}
	return min(d.Design.coded.Columns(), len(d.Rows))
}
