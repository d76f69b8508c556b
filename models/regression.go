package models

import (
	"cmp"
	"slices"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/design"
	"sandwich/models/internal/family"
	"sandwich/models/internal/field"
	"sandwich/models/internal/frame"
	"sandwich/models/internal/response"
)

func (d *Data) findResponse() (*datasets.Column, error) {
	if ref := cmp.Or(d.Spec.Response, d.table.Label); ref != "" {
		column, err := d.table.Find(ref)
		return column, frame.Blame("response", err)
	}
	return d.table.Columns[len(d.table.Columns)-1], nil
}

func (d *Data) prepareRegression(f *frame.Frame) (err error) {
	source := response.Source{Positive: d.Spec.Positive}
	if source.Values, err = d.findResponse(); err != nil {
		return err
	}
	d.Spec.Response = source.Values.Name
	taken := []*datasets.Column{source.Values}
	if d.Info.Outcome == Count && d.Spec.Exposure != "" {
		if source.Exposure, err = f.Find("exposure", d.Spec.Exposure); err != nil {
			return err
		}
		if source.Exposure == source.Values {
			return fault.Setting("exposure", "%s is the response, so it cannot be the exposure too.", words.Quoted(d.Spec.Response))
		}
		d.Spec.Exposure, taken = source.Exposure.Name, append(taken, source.Exposure)
	}
	predictors, err := d.choosePredictors(f, taken)
	if err != nil {
		return err
	}
	if err := f.KeepComplete(slices.Concat(taken, predictors)); err != nil {
		return err
	}
	observed, err := source.Observe(f, d.model.family)
	if err != nil {
		return err
	}
	d.Spec.Positive, d.terms = source.Positive, slices.Collect(slices.Chunk(predictors, 1))
	source.WarnOfLeaks(f, d.model.family, observed, predictors)
	return d.bind(f, observed)
}

// bind takes the coding and the priors' scales from the frame's rows.
func (d *Data) bind(f *frame.Frame, observed family.Observations) error {
	d.Y, d.Offset, d.likelihood = observed.Y, observed.Offset, d.model.family.Bind(observed)
	if !(d.likelihood.Unit > 1e-140 && d.likelihood.Unit < 1e140) {
		return fault.Setting("response", "The values of %s are constant, or too extreme in size to compute with.", words.Quoted(d.Spec.Response))
	}
	request := design.Request{Terms: d.terms, Coding: design.Standardised}
	if d.Spec.NoStandardize {
		request.Coding = design.Raw
	}
	coded, err := design.New(f, request)
	if d.Design = (&Design{coded}); err == nil && d.Info.Kernel {
		d.process = d.newGP()
	}
	return err
}

func (d *Data) newGP() *field.GP {
	return field.NewGP(d.Spec.Kernel, d.Y, d.Design.Width(), func() inference.Matrix { return d.Design.Matrix(d.Rows) })
}
