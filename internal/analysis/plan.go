package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// The defaults that do not depend on the data.
const (
	DefaultMaxTime   = 60 * time.Second
	defaultOrder     = 2.0
	defaultTolerance = 0.2
	presetPaper      = "paper"
)

var baselineNames = []string{"laplace", "ep", "hmc"}

// plan is settings that have been checked against a table.
type plan struct {
	settings  Settings
	data      *models.Data
	inference inference.Settings
	baselines []string
	// deadline is when the time limit runs out.
	deadline time.Time
	// size is at the kernel's given values, or where the search for them begins.
	size models.Size
}

// newPlan checks settings. Rows must also be complete in the further columns named.
func newPlan(table *datasets.Table, s Settings, complete ...string) (*plan, error) {
	began, p := time.Now(), &plan{settings: s, baselines: s.Baselines.words()}
	var err error
	if p.inference, err = s.inferenceSettings(); err != nil {
		return nil, err
	}
	p.deadline = began.Add(p.inference.MaxTime)
	for _, name := range p.baselines {
		if err := oneOf("baselines", "A baseline", name, baselineNames...); err != nil {
			return nil, err
		}
	}
	spec, err := s.modelSpec()
	if err != nil {
		return nil, err
	}
	spec.Complete, spec.EveryCoefficient = complete, p.inference.MeanField
	if p.data, err = models.Prepare(table, spec); err != nil {
		return nil, err
	}
	if p.size, err = p.data.Size(p.newLattice(p.data).origin()); err != nil {
		return nil, err
	}
	if unused := s.unused(p.data.Info); len(unused) > 0 {
		p.data.Notes = append(p.data.Notes, fmt.Sprintf("The %s model does not use these settings: %s.", p.data.Info.Name, words.List(unused)))
	}
	return p, nil
}

// engine returns the inference settings for a density of this size, with a share of the time that is left.
func (p *plan) engine(size models.Size, share float64) inference.Settings {
	settings := p.inference
	settings.MaxTime = max(time.Duration(share*float64(time.Until(p.deadline))), time.Millisecond)
	// Draws that cost little buy a narrower interval than was asked for.
	for settings.Draws = 4096; settings.Draws > 512 && float64(settings.Draws)*size.Work > 1e9; {
		settings.Draws /= 2
	}
	return settings
}

func (s Settings) inferenceSettings() (inference.Settings, error) {
	paper := s.Preset == presetPaper
	byPreset := func(best, ofPaper string) string {
		if paper {
			return ofPaper
		}
		return best
	}
	family, start := cmp.Or(s.Family, byPreset("full", "meanfield")), cmp.Or(s.Start, byPreset("laplace", "prior"))
	settings := inference.Settings{
		Order:        valueOr(s.Order, defaultOrder),
		Tolerance:    valueOr(s.Tolerance, defaultTolerance),
		MaxTime:      time.Duration(valueOr(s.MaxTime, Duration(DefaultMaxTime))),
		Seed:         uint64(valueOr(s.Seed, 1)),
		MeanField:    family == "meanfield",
		Cold:         start == "prior",
		Gradient:     inference.Gradient(cmp.Or(s.Gradient, byPreset("path", "score"))),
		RobbinsMonro: paper,
		BatchSize:    valueOr(s.BatchSize, 0),
		Iterations:   valueOr(s.Iterations, 0),
		NoTightening: !valueOr(s.Tighten, !paper),
	}
	if settings.Order == 0 {
		// To the library 0 means the default, but a user who typed it meant 0.
		return settings, fault.Setting("order", "The χ order n must be a number above 1, not 0.")
	}
	return settings, cmp.Or(
		oneOf("preset", "The preset", cmp.Or(s.Preset, "best"), "best", presetPaper),
		oneOf("family", "The family", family, "full", "meanfield"),
		oneOf("start", "The start", start, "laplace", "prior"),
		aboveZero("tolerance", "The tolerance", s.Tolerance),
		aboveZero("max_time", "The time limit", s.MaxTime),
		aboveZero("batch_size", "The batch size", s.BatchSize),
		aboveZero("iterations", "The number of iterations", s.Iterations),
		settings.Validate(),
	)
}

func (s Settings) modelSpec() (models.Spec, error) {
	spec := models.Spec{
		Model: s.Model, Where: s.Where,
		Response: string(s.Response), Positive: string(s.Positive), Predictors: s.Predictors, Exposure: string(s.Exposure),
		PriorMean: valueOr(s.PriorMean, 0), PriorSD: valueOr(s.PriorSD, 0), NoStandardize: s.NoStandardize,
		Kernel: s.Kernel, X: string(s.X), Y: string(s.Y), Window: s.Window, Mean: s.Mean,
	}
	for _, cells := range s.Grid {
		if cells != math.Trunc(cells) {
			return spec, fault.Setting("grid", "The grid takes whole numbers of cells, such as 50x40, not %v.", cells)
		}
		spec.Grid = append(spec.Grid, int(max(min(cells, 1e9), -1e9)))
	}
	return spec, aboveZero("prior_sd", "The prior sd", s.PriorSD)
}

// resolved returns the settings with the choices that the run made filled in.
func (p *plan) resolved(kernel models.KernelValues) Settings {
	s, spec := p.settings, p.data.Spec
	s.Model = spec.Model
	if p.data.Pattern == nil {
		s.Response, s.Positive, s.Predictors = Text(spec.Response), Text(spec.Positive), spec.Predictors
	} else {
		s.X, s.Y, s.Grid = Text(spec.X), Text(spec.Y), Numbers{float64(spec.Grid[0]), float64(spec.Grid[1])}
	}
	if p.data.Info.Kernel {
		s.Kernel, s.LengthScale, s.SignalSD = spec.Kernel, &kernel.Length, &kernel.SignalSD
	}
	return s
}

// unused names the settings that were given but mean nothing to the model.
func (s Settings) unused(model models.Info) []string {
	points := model.Outcome == models.Points
	var names []string
	for _, setting := range []struct {
		name        string
		given, used bool
	}{
		{"response", s.Response != "", !points},
		{"predictors", len(s.Predictors) > 0, !points},
		{"positive", s.Positive != "", model.Outcome == models.Binary},
		{"exposure", s.Exposure != "", model.Outcome == models.Count},
		{"prior sd", s.PriorSD != nil, !model.Kernel},
		{"prior mean", s.PriorMean != nil, !model.Kernel},
		{"kernel", s.Kernel != "", model.Kernel},
		{"length scale", s.LengthScale != nil, model.Kernel},
		{"signal sd", s.SignalSD != nil, model.Kernel},
		{"x", s.X != "", points},
		{"y", s.Y != "", points},
		{"window", len(s.Window) > 0, points},
		{"grid", len(s.Grid) > 0, points},
		{"mean", s.Mean != nil, points},
	} {
		if setting.given && !setting.used {
			names = append(names, setting.name)
		}
	}
	return names
}

func oneOf(field, subject, value string, allowed ...string) error {
	if slices.Contains(allowed, value) {
		return nil
	}
	last := len(allowed) - 1
	return fault.Setting(field, "%s must be %s or %s, not %s.", subject, strings.Join(allowed[:last], ", "), allowed[last], words.Quoted(value))
}

func aboveZero[T int | float64 | Duration](field, subject string, value *T) error {
	if value == nil || *value > 0 {
		return nil
	}
	return fault.Setting(field, "%s must be above 0, not %v.", subject, *value)
}
