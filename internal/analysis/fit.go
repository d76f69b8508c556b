package analysis

import (
	"context"
	"math"
	"slices"
	"time"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/models"
)

func checkFit(table *datasets.Table, settings Settings) (Cost, error) {
	p, err := newPlan(table, settings)
	if err != nil {
		return Cost{}, err
	}
	if _, err := p.newCanvas(); err != nil {
		return Cost{}, err
	}
	return p.cost(), nil
}

func (p *plan) cost() Cost {
	const overhead = 16 << 20
	bytes := p.size.Bytes
	if p.newLattice(p.data).searches() {
		// A shorter length keeps more dimensions, and two points are tried at once.
		bytes *= 4
	}
	return Cost{Bytes: bytes + overhead}
}

// Fit sandwiches one model's evidence.
func Fit(ctx context.Context, table *datasets.Table, settings Settings, watcher Watcher) (*Result, error) {
	p, err := newPlan(table, settings)
	if err != nil {
		return nil, err
	}
	return p.fit(ctx, watcher)
}

// fitting is one fit in progress.
type fitting struct {
	*plan
	watcher Watcher
	stream  *stream
	joint   models.Joint
	result  *Result
}

func (p *plan) fit(ctx context.Context, watcher Watcher) (*Result, error) {
	f := &fitting{plan: p, watcher: watcher, result: &Result{
		Rows: len(p.data.Rows), Model: p.data.Info.Name, Names: p.data.Names(), Outcome: outcomeOf(p.data),
		Notes: append([]string{}, p.data.Notes...), Warnings: append([]string{}, p.data.Warnings...),
	}}
	size, err := f.prepare(ctx)
	if err != nil {
		return nil, err
	}
	share := 1.0
	if slices.Contains(p.baselines, "hmc") {
		share = 0.5
	}
	engine := p.engine(size, share)
	if watcher.Emit != nil {
		engine.Observe = f.stream.observe
	}
	sandwich, err := inference.Sandwich(ctx, f.joint, engine)
	if err != nil {
		return nil, err
	}
	f.record(sandwich)
	if err := f.addBaselines(ctx); err != nil {
		return nil, err
	}
	f.result.Seconds = (time.Since(p.deadline) + p.inference.MaxTime).Seconds()
	return f.result, nil
}

// prepare builds the density, after the kernel search if there is one, and tells the watcher what is coming.
func (f *fitting) prepare(ctx context.Context) (models.Size, error) {
	canvas, err := f.newCanvas()
	if err != nil {
		return models.Size{}, err
	}
	lattice := f.newLattice(f.data)
	kernel := lattice.origin()
	if lattice.searches() {
		f.announce(canvas)
		found, err := lattice.search(ctx, f.watcher, time.Until(f.deadline)/2, true)
		if err != nil {
			return models.Size{}, err
		}
		kernel = found.values
		f.result.Notes = append(f.result.Notes, found.note)
		f.result.Warnings = append(f.result.Warnings, found.warnings...)
	}
	if f.joint, err = f.data.Joint(kernel); err != nil {
		return models.Size{}, err
	}
	if exact, ok := f.joint.(models.Exact); ok {
		f.result.Exact = new(Number(exact.LogEvidence()))
	}
	if !lattice.searches() {
		f.announce(canvas)
	}
	f.result.Settings = f.resolved(kernel)
	f.stream = newStream(f.watcher, f.data, f.joint, canvas)
	return f.data.Size(kernel)
}

func (f *fitting) announce(canvas *canvas) {
	setup := Setup{
		Model: f.result.Model, Rows: f.result.Rows, Order: f.inference.Order, Tolerance: f.inference.Tolerance,
		Response: f.result.Outcome.Response, Positive: f.result.Outcome.Positive, Names: f.result.Names,
		Notes: slices.Clone(f.result.Notes), Warnings: slices.Clone(f.result.Warnings), Exact: f.result.Exact,
		Minibatch: f.usesMinibatches(),
	}
	if canvas != nil {
		setup.Map = canvas.layout
	}
	f.watcher.send("setup", setup)
}

func (p *plan) usesMinibatches() bool {
	sites := len(p.data.Rows)
	if pattern := p.data.Pattern; pattern != nil {
		sites = pattern.Grid[0] * pattern.Grid[1]
	}
	return p.inference.BatchSize > 0 && p.inference.BatchSize < sites
}

// record writes a finished sandwich into the result.
func (f *fitting) record(sandwich *inference.Result) {
	r := f.result
	r.Methods = map[string]Method{
		"bbvi":  f.variational("bbvi", sandwich.BBVI),
		"chivi": f.variational("chivi", sandwich.CHIVI),
	}
	verdict := verdict{plan: f.plan, sandwich: sandwich}
	r.Evidence, r.Plain = verdict.evidence(), verdict.plainEvidence()
	r.Sentence, r.Remedies = sentence(r.Evidence), verdict.remedies()
	r.Notes = append(r.Notes, verdict.notes()...)
	r.Warnings = append(r.Warnings, verdict.warnings()...)
	r.Diagnostics = diagnose(sandwich)
	if outcome := f.data.Info.Outcome; outcome == models.Count || outcome == models.Continuous {
		f.compareFitted(sandwich.BBVI.Q, sandwich.Status != inference.Unreliable)
	}
}

func (f *fitting) variational(name string, fitted inference.Fitted) Method {
	method := f.describe(name, fitted.Q)
	elbo, _ := fitted.Weights.ELBO()
	cubo, _ := fitted.Weights.CUBO(f.inference.Order)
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

func numbers(values []float64) []Number {
	converted := make([]Number, len(values))
	for i, value := range values {
		converted[i] = Number(value)
	}
	return converted
}
