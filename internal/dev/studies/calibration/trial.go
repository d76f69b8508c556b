package main

import (
	"cmp"
	"context"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"time"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/dev/truth"
)

const (
	regimeDefault = "default settings"
	// worstTruth is the largest quadrature error of a problem that is kept.
	worstTruth = 1e-3
	// ampleTime is a limit that no run should reach, so that a loaded machine gives the same numbers.
	ampleTime = 20 * time.Minute
)

// problem has a known log evidence. It is a table and a model for it, or else a density.
type problem struct {
	dim     int
	truth   truth.Integral
	table   *datasets.Table
	asked   settings.Settings
	density inference.Density
}

// trial is how one interval fared.
type trial struct {
	regime, status string
	dim            int
	// miss is how far the truth lies outside the interval; 0 if it is inside.
	miss float64
	// redrawn counts the problems passed over because their quadrature did not settle.
	redrawn int
	detail  string
}

func missBy(truth, lower, upper float64) float64 {
	if math.IsNaN(upper) {
		upper = math.Inf(1)
	}
	return max(lower-truth, truth-upper, 0)
}

// try draws one problem of a kind and runs it. Its numbers depend on no other problem or kind.
// Only with timed may a run be starved of time, which makes its verdict depend on the machine.
func (s section) try(k kind, seed uint64, index int, timed bool) ([]trial, error) {
	name := fnv.New64()
	fmt.Fprint(name, k.name, index)
	random, trials := rand.New(rand.NewPCG(seed, name.Sum64())), make([]trial, k.repeats)
	p := k.draw(random)
	for ; !(p.truth.Error < worstTruth) || math.IsNaN(p.truth.Log); trials[0].redrawn++ {
		p = k.draw(random)
	}
	for i := range trials {
		t, asked, began := &trials[i], p.asked, time.Now()
		asked.Seed, asked.MaxTime = new(random.Int64N(1e6)), new(settings.Duration(cmp.Or(s.limit, ampleTime)))
		asked.NullModel = new(false)
		t.regime, t.dim = drawRegime(random, &asked, s.varied, timed), p.dim
		t.detail = fmt.Sprintf("%s, problem %d, %d dimensions: %s", k.name, index, p.dim, settings.CommandLine(settings.Fit, "FILE", asked))
		status, lower, upper, err := p.run(asked)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", t.detail, err)
		}
		t.status, t.miss = status, missBy(p.truth.Log, lower, upper)
		t.detail += fmt.Sprintf("\n    %s [%.4f, %.4f], truth %.4f, %.1f s", status, lower, upper, p.truth.Log, time.Since(began).Seconds())
	}
	return trials, nil
}

// run takes a table through the code of `sandwich fit`, and a density through the library.
func (p problem) run(asked settings.Settings) (status string, lower, upper float64, err error) {
	if p.density == nil {
		result, err := fit.Run(context.Background(), p.table, asked, event.Watcher{})
		if err != nil {
			return "", 0, 0, err
		}
		return result.Evidence.Status, float64(result.Evidence.Lower), float64(result.Evidence.Upper), nil
	}
	engine := inference.Settings{Seed: uint64(*asked.Seed), MaxTime: time.Duration(*asked.MaxTime)}
	if asked.Order != nil {
		engine.Order = *asked.Order
	}
	result, err := inference.Sandwich(context.Background(), p.density, engine)
	if err != nil {
		return "", 0, 0, err
	}
	return string(result.Status), result.Lower, result.Upper, nil
}

// drawRegime changes the inference settings, and names the change.
func drawRegime(random *rand.Rand, s *settings.Settings, varied, timed bool) string {
	order, pick := 1.1+2.9*random.Float64(), random.Float64()
	// With all of the paper's 2,000 steps every time, its runs would take most of the study.
	paperSteps := logUniformInt(random, 100, 2000)
	if !varied {
		pick *= 0.55
	}
	switch {
	case pick < 0.35:
		return regimeDefault
	case pick < 0.45:
		s.Order = new(1.1 + 0.2*random.Float64())
		return "n from 1.1 to 1.3"
	case pick < 0.55:
		s.Order = &order
		return "n from 1.1 to 4"
	case pick < 0.65:
		s.Preset, s.Start, s.Tighten = choose(random, "best", "paper"), choose(random, "laplace", "prior"), new(true)
		if s.Family = choose(random, "meanfield", "meanfield", "full"); s.Preset == "paper" {
			s.Iterations = &paperSteps
		}
		return "mean field, a cold start or the paper's steps, then tightened"
	case pick < 0.80:
		s.Order, s.Preset, s.Iterations = &order, "paper", &paperSteps
		return "preset paper, 100 to 2,000 steps, n from 1.1 to 4"
	case pick < 0.92 || !timed:
		s.Order, s.Iterations, s.Tighten = &order, new(int(logUniform(random, 1, 40))), new(false)
		s.Start, s.Family = choose(random, "laplace", "prior"), choose(random, "full", "meanfield")
		return "starved: under 40 steps, no tightening"
	}
	s.Order, s.MaxTime = &order, new(settings.Duration(logUniform(random, 1e6, 30e6)))
	s.Tolerance = new(0.02)
	return "starved: 1 to 30 ms for a tolerance of 0.02"
}
