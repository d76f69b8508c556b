package fit

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"sandwich/inference"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/ranking"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/fault"
	"sandwich/models"
)

// Null sets a model against the same one without its predictors. A log evidence means little until it is set against another.
type Null struct {
	// Label names the simpler model.
	Label          string `json:"label"`
	LogBayesFactor Range  `json:"log_bayes_factor"`
	// Factor is the Bayes factor as text, and Grade its strength for whichever side it is on.
	Factor   string `json:"factor"`
	Grade    string `json:"grade"`
	Sentence string `json:"sentence"`
}

// The null model's interval only has to grade a factor, so it gets a small part of the effort.
const (
	nullDraws     = 256
	nullTolerance = 0.5
)

// ownShare of the time limit goes to a model whose null is as costly as itself.
const ownShare = 0.6

func (f *fitting) hasCostlyNull() bool {
	s, label := f.nullSettings()
	return f.Data.Pattern != nil && label != "" && settings.Or(s.SignalSD, 1) != 0 && *f.Settings.WithDefaults().NullModel
}

// nullSettings keep the group terms and offsets, unless the group terms are all that there is to test.
func (p *Plan) nullSettings() (s settings.Settings, label string) {
	s, formula := p.Resolved().ByBestMethod(), p.Data.Formula
	s.Order, s.Tolerance = nil, new(max(p.Engine.Tolerance, nullTolerance))
	if p.Data.Pattern != nil {
		return p.mapNull(s)
	}
	rest := slices.DeleteFunc(slices.Clone(formula.Terms), advice.IsPredictor)
	isGroup := func(term models.Term) bool { return term.Kind == models.GroupTerm }
	switch grouped := slices.ContainsFunc(rest, isGroup); {
	case len(rest) < len(formula.Terms) && grouped:
		label = "the group terms alone"
	case len(rest) < len(formula.Terms):
		label = "no predictors"
	case grouped:
		rest, label = slices.DeleteFunc(rest, isGroup), "no group terms"
	}
	if p.Data.Info.Kernel {
		s.Model = ""
	}
	return s.WithTerms(formula, rest), label
}

// addNull fails only if the run is cancelled: the fit stands without it.
func (f *fitting) addNull(ctx context.Context) error {
	s, label := f.nullSettings()
	if label == "" || !*f.Settings.WithDefaults().NullModel || !f.result.Evidence.Lower.Finite() {
		return nil
	}
	if time.Now().After(f.Deadline) {
		f.result.Note("No time was left for the Bayes factor against " + label + ".")
		return nil
	}
	f.watcher.Say("Fitting the model with " + label)
	null, err := f.boundNull(ctx, s)
	if err != nil {
		f.result.Note(fmt.Sprintf("There is no Bayes factor against %s. %s", label, fault.From(err).Message))
		return ctx.Err()
	}
	factor := Range{f.result.Evidence.Lower, f.result.Evidence.Upper}.Interval().Minus(null)
	sentence := factor.Say("this model", "the one with "+label)
	if rival := map[string]string{sharedField: separateFields, separateFields: sharedField}[label]; rival != "" {
		sentence = factor.Say(rival, label)
	} else if factor.Least() < 0 {
		sentence = factor.Say("this one", "the model with "+label)
		if f.Data.Formula != nil && len(advice.VaryingTerms(f.table, f.Data)) > 1 {
			sentence += " Taken together its predictors cost more than they explain, though some may matter alone."
		}
	}
	f.result.Null = &Null{Label: label, LogBayesFactor: RangeOf(factor), Factor: factor.FactorText(), Grade: factor.Grade(), Sentence: sentence}
	if f.tuned {
		f.result.Null.Sentence += " The kernel was tuned on these data, so that is no true Bayes factor."
	}
	if f.Data.Pattern == nil {
		return nil
	}
	if finding := mapFinding(f.Data, label, factor); finding != "" {
		// With no formula a map has no effects, and this is all that it finds.
		f.result.Findings = cmp.Or(f.result.Findings, &models.Findings{
			Effects: []models.Effect{}, Spreads: []models.Spread{}, Categories: []models.Category{}, Plots: []models.Plot{}, Checks: []models.Check{},
		})
		f.result.Sentences = slices.Insert(f.result.Sentences, 0, finding)
	}
	return nil
}

func (f *fitting) boundNull(ctx context.Context, s settings.Settings) (bounds ranking.Interval, err error) {
	var columns []string
	if f.Data.Formula != nil {
		columns = f.Data.Formula.Columns
	}
	p, err := NewPlan(f.table, s, columns...)
	if err != nil {
		return bounds, err
	}
	if mismatch := p.Data.Measure().Mismatch(f.result.Outcome.Measure); mismatch != "" {
		return bounds, fmt.Errorf("The two cannot be compared: %s.", mismatch)
	}
	if p.Deadline, p.Kernels = f.Deadline, AlwaysIntegrate; f.tuned {
		p.Kernels = AlwaysSearch
	}
	density, err := p.Build(ctx, p.Data, event.Watcher{}, false)
	if err != nil {
		return bounds, err
	}
	if exact, ok := density.Joint.(models.Exact); ok {
		return ranking.Interval{Lower: exact.LogEvidence(), Upper: exact.LogEvidence()}, nil
	}
	engine := p.EngineFor(density.Size, 1)
	engine.Draws = nullDraws
	if _, hasEP := density.Joint.(inference.Latent); hasEP {
		engine.Iterations = 1 // With so few coefficients, the start is as good as a fit.
	}
	sandwich, err := inference.Sandwich(ctx, density.Joint, engine)
	if err != nil {
		return bounds, err
	}
	return Range{Number(sandwich.Lower), Number(sandwich.Upper)}.Interval(), nil
}
