package models

import (
	"cmp"
	"slices"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/family"
	"sandwich/models/internal/field"
	"sandwich/models/internal/frame"
	"sandwich/models/internal/prior"
	"sandwich/models/internal/response"
)

// Suitability is a model, and why it does not suit a response. Why is empty if it does.
type Suitability struct {
	Info
	Why string `json:"why,omitempty"`
}

// Suitable lists the families of regression, with those that suit the Spec's response first, the likeliest at the top.
func Suitable(table *datasets.Table, spec Spec) ([]Suitability, error) {
	d, f := &Data{Spec: spec, table: table}, &frame.Frame{Table: table, Model: "chosen", Complete: spec.Complete}
	var err error
	if f.Rows, err = table.Where(spec.Where...); err != nil {
		return nil, err
	}
	if err := d.selectRows(f, true); err != nil {
		return nil, blameFormula(spec, err)
	}
	matches, err := response.Rank(*f, d.responseRequest())
	list := make([]Suitability, len(matches))
	for k, match := range matches {
		list[k] = Suitability{regressionOf(match.Family).Info, match.Why}
		if err := d.checkTerms(list[k].Info); match.Why == "" && err != nil {
			list[k].Why = err.Error()
		}
	}
	slices.SortStableFunc(list, func(a, b Suitability) int { return min(len(a.Why), 1) - min(len(b.Why), 1) })
	return list, err
}

// prepareDefault chooses the model. A request that has always had an answer keeps it.
func prepareDefault(table *datasets.Table, spec Spec) (*Data, error) {
	var refusal error
	switch {
	case spec.Prior == prior.JZS:
		return prepareModel(table, spec, family.Gaussian.Name)
	case asksForPoints(table, spec):
		return prepareModel(table, spec, cox.Name)
	case spec.Formula == "" && spec.Prior != prior.Effects && len(spec.Levels) == 0:
		d, err := prepareModel(table, spec, indicatorsDefault(table, spec))
		if refusal = err; err == nil || fault.From(err).Field != "response" {
			return d, err
		}
	}
	suitable, err := Suitable(table, spec)
	if err != nil {
		return nil, cmp.Or(refusal, err)
	}
	for _, model := range suitable {
		if spec.Prior == prior.Indicators && model.Name == family.Gaussian.Name {
			model.Info = linear.Info
		}
		if model.Why == "" && (spec.Prior != prior.Indicators || model.Indicators) {
			return prepareModel(table, spec, model.Name)
		}
	}
	return nil, cmp.Or(refusal, fault.Setting("response", "No model suits this response. %s", suitable[len(suitable)-1].Why))
}

func asksForPoints(table *datasets.Table, spec Spec) bool {
	if spec.Formula != "" {
		return strings.HasPrefix(strings.TrimSpace(spec.Formula), "~")
	}
	return spec.Response == "" && (spec.X != "" || spec.Window != nil || spec.Grid != nil || spec.Region != nil || spec.Outline || spec.Covariates != nil || spec.By != "" || datasets.Suggest(table).Model == cox.Name)
}

// indicatorsDefault picks among the models that take the indicators prior.
func indicatorsDefault(table *datasets.Table, spec Spec) string {
	column, err := findResponse(&frame.Frame{Table: table}, spec)
	all, _ := table.Where()
	if err != nil || spec.Positive != "" || column.Kind != datasets.Number || len(frame.Distinct(column, all, 3)) <= 2 {
		return family.Probit.Name
	}
	if suggested := datasets.Suggest(table); spec.Exposure != "" || (suggested.Response == column.Name && suggested.Model == family.Poisson.Name) {
		return family.Poisson.Name
	}
	return linear.Name
}

// chooseModel settles the model and its prior, or its kernel.
func (d *Data) chooseModel(name string) (err error) {
	if d.model, err = findModel(name); err != nil {
		return err
	}
	switch {
	case d.model.Kernel:
		d.Spec.Prior, d.Spec.Kernel = "", cmp.Or(d.Spec.Kernel, Kernels()[0])
		err = field.CheckKernel(d.Spec.Kernel)
	case d.Spec.Prior == "" && d.model.Indicators && d.Spec.Formula == "":
		d.Spec.Prior = prior.Indicators
	case d.Spec.Prior == prior.Indicators && !d.model.Indicators:
		err = fault.Setting("prior", "The indicators prior belongs to probit, logit, poisson and linear, not to %s. Choose the effects prior.", d.model.Name)
	default:
		d.Spec.Prior = cmp.Or(d.Spec.Prior, prior.Effects)
	}
	if d.model == linear && d.Spec.Prior != prior.Indicators {
		d.model = regressionOf(family.Gaussian)
	}
	d.Info, d.Spec.Model = d.model.Info, d.model.Name
	return err
}

// withAlternatives adds to a family's refusal of the response the families that can take it.
func (d *Data) withAlternatives(f *frame.Frame, refusal error) error {
	known := *fault.From(refusal)
	matches, err := response.Rank(*f, d.responseRequest())
	var names []string
	for _, match := range matches[:min(len(matches), 2)] {
		if match.Why == "" {
			names = append(names, match.Family.Name)
		}
	}
	if err != nil || known.Field != "response" || len(names) == 0 {
		return refusal
	}
	known.Message += " It can be fitted by " + words.List(names) + " (--model)."
	return &known
}

// blameFormula moves an error from the settings that a formula replaces to the formula.
func blameFormula(spec Spec, err error) error {
	if err != nil && spec.Formula != "" && slices.Contains([]string{"response", "predictors", "exposure"}, fault.From(err).Field) {
		return frame.Blame("formula", err)
	}
	return err
}
