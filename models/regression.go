package models

import (
	"slices"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/design"
	"sandwich/models/internal/family"
	"sandwich/models/internal/field"
	"sandwich/models/internal/formula"
	"sandwich/models/internal/frame"
	"sandwich/models/internal/response"
)

func (d *Data) prepareRegression(f *frame.Frame) (err error) {
	if err := d.selectRows(f, d.Info.Outcome == Count); err != nil {
		return err
	}
	if err := d.checkTerms(d.Info); err != nil {
		return err
	}
	if !d.Info.Kernel {
		if err := d.priorChoice().Suits(d.model.family, d.formula); err != nil {
			return err
		}
	}
	if d.response, err = response.Observe(f, d.model.family, d.responseRequest()); err != nil {
		return d.withAlternatives(f, err)
	}
	d.Formula = describeFormula(d.formula)
	predictors := formula.ColumnsOf(slices.Concat(slices.Concat(d.formula.Terms...), d.formula.Smooths)...)
	d.Spec.Response, d.Spec.Positive, d.Spec.Predictors = d.response.Source.Name, d.response.Positive, predictors
	if len(predictors) == 0 {
		d.Spec.Predictors = []string{NoPredictors}
	}
	d.Leaks = d.response.WarnOfLeaks(f, d.model.family, f.Columns(predictors))
	if d.Info.Outcome == Count && slices.Max(d.response.Y) == 0 {
		f.Warn("Every count is 0. The evidence is right, but the data say only that the rate is low, so the effects come from the prior.")
	}
	if err := d.bind(f, d.response.Observations); err != nil {
		return err
	}
	return d.chooseBaselines(d.Design.coded)
}

// selectRows reads the formula, and keeps the rows that have all that it needs.
func (d *Data) selectRows(f *frame.Frame, withExposure bool) (err error) {
	if d.formula, err = d.readFormula(f, withExposure); err != nil {
		return err
	}
	if d.formula.Response == nil {
		return fault.Setting("formula", "The formula needs a response before the ~, as in y ~ a + b.")
	}
	if err := f.KeepComplete(f.Columns(formula.ColumnsOf(slices.Concat(d.formula.Left(), d.formula.Variables())...))); err != nil {
		return err
	}
	if d.formula.Weights != nil {
		return response.DropUnweighted(f, d.formula.Weights)
	}
	if d.Spec.Formula == "" && len(d.formula.Offsets) > 0 {
		return response.NeedWithin(f, "exposure", "An exposure", f.Column(d.Spec.Exposure), family.Positive)
	}
	return nil
}

func (d *Data) responseRequest() response.Request {
	return response.Request{Formula: d.formula, Positive: d.Spec.Positive, Levels: d.Spec.Levels}
}

// checkTerms refuses what a model has no place for.
func (d *Data) checkTerms(model Info) error {
	f := d.formula
	plain := len(f.Left()) == 1 && len(f.Offsets) == 0
	switch {
	case len(f.Groups)+len(f.Smooths) > 0 && !model.Groups && !model.Indicators:
		return fault.Setting("formula", "The %s model takes no group terms or smooths.", model.Name)
	case len(f.Offsets) > 0 && model.Outcome == Classes && !model.Ordered:
		return fault.Setting("formula", "The %s model takes no offset, since it has a predictor for each class.", model.Name)
	case model.Kernel && (!plain || slices.ContainsFunc(f.Terms, func(t formula.Term) bool { return len(t) > 1 })):
		return fault.Setting("formula", "The %s model finds interactions by itself, and takes no trials, weights or offsets. Write y ~ a + b.", model.Name)
	case model == linear.Info && (!plain || f.Response.Name() == ""):
		return fault.Setting("prior", "Under the indicators prior the linear model takes a plain column as its response, with no weights or offsets. Choose the effects prior.")
	}
	return nil
}

// bind takes the coding and the priors' scales from the frame's rows.
func (d *Data) bind(f *frame.Frame, observed family.Observations) error {
	d.Y, d.Offset, d.likelihood = observed.Y, observed.Offset, d.model.family.Bind(observed)
	if !(d.likelihood.Unit > 1e-140 && d.likelihood.Unit < 1e140) {
		return fault.Setting("response", "The values of %s are constant, or too extreme in size to compute with.", words.Quoted(d.Spec.Response))
	}
	coded, err := design.New(f, design.Request{Formula: d.formula, Coding: d.priorChoice().Coding(), Intercept: !d.Info.Ordered, Weights: observed.Weights})
	if err != nil {
		return err
	}
	if coded.Width*d.likelihood.Width > datasets.MaxColumns {
		return fault.Setting("predictors", "%s for each of %d classes is past the limit of %s coefficients. Leave some predictors out.", words.Count(coded.Width, "column"), len(observed.Classes), words.Grouped(datasets.MaxColumns))
	}
	for _, group := range coded.Groups {
		if len(group.Levels) == len(f.Rows) && observed.Weights == nil && (d.Info.Outcome == Continuous || d.Info.Ordered || (d.Info.Outcome == Binary && observed.Trials == nil)) {
			f.Warn("Each row is a group of its own in %s, so the data cannot tell the groups' spread from the rows' own noise. The evidence is right, but the split between them comes from the prior.", words.Quoted(group.Name))
		}
	}
	if d.Design = (&Design{coded}); d.Info.Kernel {
		d.process = d.newGP()
	}
	return nil
}

func (d *Data) newGP() *field.GP {
	return field.NewGP(d.Spec.Kernel, d.Y, d.Design.Width(), func() inference.Matrix { return d.Design.Matrix(d.Rows) })
}
