package fit

import (
	"context"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// Plan is settings that have been checked against a table.
type Plan struct {
	Settings settings.Settings
	Data     *models.Data
	Engine   inference.Settings
	// Deadline is when the time limit runs out.
	Deadline time.Time
	Kernels  KernelRule
	// size is at the kernel's given values, or where the search for them begins.
	size  models.Size
	table *datasets.Table
}

// NewPlan checks settings. Rows must also be complete in the further columns named.
func NewPlan(table *datasets.Table, s settings.Settings, complete ...string) (*Plan, error) {
	began := time.Now()
	data, s, err := advice.Prepare(table, s, complete...)
	if err != nil {
		return nil, err
	}
	p := &Plan{Settings: s, Data: data, Engine: s.Engine(), table: table}
	p.Deadline = began.Add(p.Engine.MaxTime)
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
	// Integrated says that the kernel's open values are integrated out, and Tuned that they were searched for.
	Integrated, Tuned bool
	// start is a first guess at the posterior of integrated values, or nil.
	start *inference.Gaussian
	// Remarks are on the kernel search, and SearchCut says that the time limit stopped it.
	advice.Remarks
	SearchCut bool
}

// Build makes the density of some data, with the open values of its kernel integrated out or searched for.
func (p *Plan) Build(ctx context.Context, data *models.Data, watcher event.Watcher, thorough bool) (d Density, err error) {
	if p.mayIntegrate(data) {
		if d, err = p.integrate(ctx, data, watcher); err != nil || d.Integrated {
			return d, err
		}
	}
	grid, whyTuned := p.newKernelGrid(data), d.Remarks
	if d.Kernel = grid.initial(); grid.searches() {
		if d, err = grid.search(ctx, watcher, p.timeFor(0.5), thorough); err != nil {
			return d, err
		}
		d.Add(whyTuned)
	}
	if d.Size, err = data.Size(d.Kernel); err == nil {
		d.Joint, err = data.Joint(d.Kernel)
	}
	return d, err
}

// timeFor is a share of the time that is left.
func (p *Plan) timeFor(share float64) time.Duration {
	return time.Duration(share * float64(time.Until(p.Deadline)))
}

// EngineFor returns the inference settings for a density of this size, with a share of the time that is left.
func (p *Plan) EngineFor(size models.Size, share float64) inference.Settings {
	// Draws that cost little buy a narrower interval than was asked for.
	// The second half of the most narrows it least, so that is drawn only where it takes no time to speak of, or the fit takes far longer.
	const mostDraws, fewestDraws, littleWork, unnoticedWork = 4096, 512, 1e9, 2e8
	engine := p.Engine
	engine.MaxTime = max(p.timeFor(share), time.Millisecond)
	if engine.Draws = mostDraws; mostDraws*size.Work > unnoticedWork && !engine.RobbinsMonro {
		engine.Draws /= 2
	}
	for engine.Draws > fewestDraws && float64(engine.Draws)*size.Work > littleWork {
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
		sites = pattern.Cells() * len(pattern.Totals())
	}
	return p.Engine.BatchSize > 0 && p.Engine.BatchSize < sites
}

// Resolved returns the settings with the choices that the data made filled in.
func (p *Plan) Resolved() settings.Settings { return advice.Resolved(p.Settings, p.Data) }

// Preview is what can be said of a run before it starts.
type Preview struct {
	// Title says what sets the run apart, for its name.
	Title string `json:"title"`
	// Settings have the run's own choices filled in.
	Settings settings.Settings `json:"settings"`
	Rows     int               `json:"rows"`
	advice.Remarks
	// Bytes is the peak memory, not counting the table.
	Bytes int64 `json:"-"`
}

// Preview describes the plan as a run of some kind.
func (p *Plan) Preview(kind settings.Kind) Preview {
	return Preview{Title: p.Title(), Settings: p.Resolved(), Rows: len(p.Data.Rows), Remarks: advice.OnData(kind, p.table, p.Settings, p.Data).Clone(), Bytes: p.Bytes()}
}

// Title is the model in a few words: its terms, its family, and the settings that are not the defaults.
func (p *Plan) Title() string {
	s := p.Settings.For(p.Data.Info)
	s.Positive, s.Exposure = "", ""
	if s.Fields == models.SeparateFields {
		s.Fields = ""
	}
	return strings.Join(append([]string{p.Subject()}, s.Traits()...), ", ")
}

// Subject is the formula, cut short if it is long.
func (p *Plan) Subject() string {
	const longest = 60
	subject := "points"
	if formula := p.Data.Formula; formula != nil {
		subject = formula.Text
		for shown := len(formula.Terms) - 1; shown > 0 && utf8.RuneCountInString(subject) > longest; shown = min(shown-1, longest/4) {
			subject = fmt.Sprintf("%s + %s more", formula.With(formula.Terms[:shown]), words.Grouped(len(formula.Terms)-shown))
		}
	}
	if p.Data.Pattern != nil && p.Data.Formula != nil {
		return strings.TrimSuffix("points "+subject, " ~ 1")
	}
	return subject
}
