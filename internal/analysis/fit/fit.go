// Package fit sandwiches one model's evidence, and describes what was found.
package fit

import (
	"context"
	"math"
	"slices"
	"time"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/version"
	"sandwich/models"
)

// Check finds what is wrong with settings, and previews the fit.
func Check(table *datasets.Table, s settings.Settings) (Preview, error) {
	p, err := NewPlan(table, s)
	if err != nil {
		return Preview{}, err
	}
	_, err = p.newMapFrame()
	return p.Preview(settings.Fit), err
}

// fitting is one fit in progress.
type fitting struct {
	*Plan
	watcher event.Watcher
	stream  *stream
	joint   models.Joint
	// tuned says that a search chose some of the kernel's values.
	tuned  bool
	result *Result
}

// Run sandwiches one model's evidence.
func Run(ctx context.Context, table *datasets.Table, s settings.Settings, watcher event.Watcher) (*Result, error) {
	p, err := NewPlan(table, s)
	if err != nil {
		return nil, err
	}
	f := &fitting{Plan: p, watcher: watcher, result: &Result{
		Rows: len(p.Data.Rows), Model: p.Data.Info.Name, Names: p.Data.Names(), Outcome: OutcomeOf(p.Data),
		Settings: p.Resolved(), Remarks: advice.OnData(settings.Fit, table, p.Settings, p.Data).Clone(), Version: version.String(),
		Title: p.Title(), Questions: advice.Questions(table, p.Resolved(), p.Data),
	}}
	// The model that a map is set against may cost as much as it does.
	whole := p.Deadline
	if f.hasCostlyNull() {
		p.Deadline = time.Now().Add(p.timeFor(ownShare))
	}
	size, err := f.prepare(ctx)
	if err != nil {
		return nil, err
	}
	share := 1.0
	if slices.Contains(s.Baselines.Words(), "hmc") {
		share = 0.5
	}
	engine := p.EngineFor(size, share)
	if p.Data.Spec.Formula != "" || !p.Data.Info.Kernel {
		engine.Keep = keptDraws
	}
	if watcher.Emit != nil {
		engine.Observe = f.stream.observe
	}
	sandwich, err := inference.Sandwich(ctx, f.joint, engine)
	if err != nil {
		return nil, err
	}
	f.record(sandwich)
	p.Deadline = whole
	if err := f.addBaselines(ctx); err != nil {
		return nil, err
	}
	if err := f.addNull(ctx); err != nil {
		return nil, err
	}
	f.addWords()
	f.result.Seconds = (time.Since(p.Deadline) + p.Engine.MaxTime).Seconds()
	return f.result, nil
}

// prepare builds the density, and tells the watcher what is coming: before a kernel search, which it can then follow.
func (f *fitting) prepare(ctx context.Context) (models.Size, error) {
	frame, err := f.newMapFrame()
	if err != nil {
		return models.Size{}, err
	}
	searches := f.newKernelGrid(f.Data).searches()
	if searches {
		f.announce(frame)
	}
	density, err := f.Build(ctx, f.Data, f.watcher, true)
	if err != nil {
		return models.Size{}, err
	}
	f.joint, f.tuned = density.Joint, density.Tuned
	f.result.Add(density.Remarks)
	if exact, ok := f.joint.(models.Exact); ok {
		f.result.Exact = new(Number(exact.LogEvidence()))
	}
	if !searches {
		f.announce(frame)
	}
	if f.Data.Info.Kernel && !density.Integrated {
		f.result.Settings.LengthScale, f.result.Settings.SignalSD = &density.Kernel.Length, &density.Kernel.SignalSD
	}
	f.stream = newStream(f.watcher, f.Data, f.joint, frame)
	if density.start != nil {
		f.stream.draw(density.start, "bbvi", "chivi")
	}
	return density.Size, nil
}

func (f *fitting) announce(frame *mapFrame) {
	setup := Setup{
		Model: f.result.Model, Rows: f.result.Rows, Order: f.Engine.Order, Tolerance: f.Engine.Tolerance,
		Response: f.result.Outcome.Response, Positive: f.result.Outcome.Positive, Names: f.result.Names,
		Remarks: f.result.Clone(), Exact: f.result.Exact, Minibatch: f.usesMinibatches(),
	}
	if frame != nil {
		setup.Map = frame.layout
	}
	f.watcher.Send("setup", setup)
}

// record writes a finished sandwich into the result.
func (f *fitting) record(sandwich *inference.Result) {
	r := f.result
	r.Methods = map[string]Method{
		"bbvi":  f.variational("bbvi", sandwich.BBVI),
		"chivi": f.variational("chivi", sandwich.CHIVI),
	}
	verdict := f.Verdict(sandwich)
	r.Evidence, r.Plain = EvidenceOf(sandwich.Interval, verdict.Reason()), EvidenceOf(sandwich.Plain, verdict.Finding(sandwich.Plain, true))
	r.Sentence, r.Remedies = sentence(r.Evidence), verdict.Remedies()
	r.Note(verdict.Notes()...)
	r.Warn(verdict.Warnings()...)
	r.Diagnostics = diagnose(sandwich)
	if outcome := f.Data.Info.Outcome; outcome == models.Count || outcome == models.Continuous {
		f.compareFitted(sandwich.BBVI.Q)
	}
	f.addFindings(sandwich)
}

func (f *fitting) variational(name string, fitted inference.Fitted) Method {
	method := f.describe(name, fitted.Q)
	elbo, _ := fitted.Weights.ELBO()
	cubo, _ := fitted.Weights.CUBO(f.Engine.Order)
	method.ELBO, method.CUBO = Number(elbo), Number(cubo)
	method.KHat, method.ESS = Number(fitted.Weights.KHat()), Number(fitted.Weights.ESS(1))
	if fitted.Diverged {
		method.Problem = "It diverged and was stopped, so these figures are of the q that it started from."
	}
	return method
}

// describe summarises a method's final posterior, and draws it.
func (f *fitting) describe(name string, q *inference.Gaussian) Method {
	method := emptyMethod()
	mean, sd := f.joint.Summary(q)
	method.Mean, method.SD = numbers(mean), numbers(sd)
	f.stream.draw(q, name)
	return method
}

func emptyMethod() Method {
	none := Number(math.NaN())
	return Method{ELBO: none, CUBO: none, KHat: none, ESS: none, Mean: []Number{}, SD: []Number{}}
}
