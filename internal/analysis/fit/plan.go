package fit

import (
	"context"
	"time"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/settings"
	"sandwich/models"
)

// Plan is settings that have been checked against a table.
type Plan struct {
	Settings settings.Settings
	Data     *models.Data
	Engine   inference.Settings
	// Deadline is when the time limit runs out.
	Deadline time.Time
	// size is at the kernel's given values, or where the search for them begins.
	size models.Size
}

// NewPlan checks settings. Rows must also be complete in the further columns named.
func NewPlan(table *datasets.Table, s settings.Settings, complete ...string) (*Plan, error) {
	spec, err := s.Spec()
	if err != nil {
		return nil, err
	}
	p := &Plan{Settings: s, Engine: s.Engine()}
	p.Deadline = time.Now().Add(p.Engine.MaxTime)
	spec.Complete, spec.EveryCoefficient = complete, p.Engine.MeanField
	if p.Data, err = models.Prepare(table, spec); err != nil {
		return nil, err
	}
	p.size, err = p.Data.Size(p.newKernelGrid(p.Data).initial())
	return p, err
}

// Bytes is about the most memory that a fit will take.
func (p *Plan) Bytes() int64 {
	// A search tries two kernels at once, and a shorter length keeps more dimensions.
	const overhead, searching = 16 << 20, 4
	if p.newKernelGrid(p.Data).searches() {
		return searching*p.size.Bytes + overhead
	}
	return p.size.Bytes + overhead
}

// Density is a model that is ready for the engine.
type Density struct {
	Joint  models.Joint
	Size   models.Size
	Kernel models.KernelValues
	// Remarks are on the kernel search, and SearchCut says that the time limit stopped it.
	advice.Remarks
	SearchCut bool
}

// Build makes the density of some data, after a search for its kernel if that is left open.
func (p *Plan) Build(ctx context.Context, data *models.Data, watcher event.Watcher, thorough bool) (d Density, err error) {
	grid := p.newKernelGrid(data)
	if d.Kernel = grid.initial(); grid.searches() {
		if d, err = grid.search(ctx, watcher, time.Until(p.Deadline)/2, thorough); err != nil {
			return d, err
		}
	}
	if d.Size, err = data.Size(d.Kernel); err == nil {
		d.Joint, err = data.Joint(d.Kernel)
	}
	return d, err
}

// EngineFor returns the inference settings for a density of this size, with a share of the time that is left.
func (p *Plan) EngineFor(size models.Size, share float64) inference.Settings {
	// Draws that cost little buy a narrower interval than was asked for.
	const mostDraws, fewestDraws, littleWork = 4096, 512, 1e9
	engine := p.Engine
	engine.MaxTime = max(time.Duration(share*float64(time.Until(p.Deadline))), time.Millisecond)
	for engine.Draws = mostDraws; engine.Draws > fewestDraws && float64(engine.Draws)*size.Work > littleWork; {
		engine.Draws /= 2
	}
	return engine
}

// Verdict judges a sandwich of the plan's model.
func (p *Plan) Verdict(sandwich *inference.Result) advice.Verdict {
	return advice.Verdict{Settings: p.Settings, Engine: p.Engine, Sandwich: sandwich, Minibatch: p.usesMinibatches()}
}

func (p *Plan) usesMinibatches() bool {
	sites := len(p.Data.Rows)
	if pattern := p.Data.Pattern; pattern != nil {
		sites = pattern.Grid[0] * pattern.Grid[1]
	}
	return p.Engine.BatchSize > 0 && p.Engine.BatchSize < sites
}

// Resolved returns the settings with the choices that the data made filled in.
func (p *Plan) Resolved() settings.Settings {
	s, spec := p.Settings, p.Data.Spec
	s.Model = spec.Model
	if p.Data.Pattern == nil {
		s.Response, s.Positive, s.Predictors = settings.Text(spec.Response), settings.Text(spec.Positive), spec.Predictors
	} else {
		s.X, s.Y, s.Grid = settings.Text(spec.X), settings.Text(spec.Y), settings.Numbers{float64(spec.Grid[0]), float64(spec.Grid[1])}
	}
	if p.Data.Info.Kernel {
		s.Kernel = spec.Kernel
	}
	return s
}
