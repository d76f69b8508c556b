package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"sandwich/inference"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
)

const (
	regimeDefault = "default settings"
	// worstTruth is the largest quadrature error of a problem that is kept.
	worstTruth = 1e-3
)

// trial is how one interval fared.
type trial struct {
	family, regime, status string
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

// tryModel runs one random problem through the same code as `sandwich fit`.
// Only with timed may it be starved of time, which makes its numbers depend on the machine.
func tryModel(seed uint64, index int, timed bool) (trial, error) {
	random := rand.New(rand.NewPCG(seed, uint64(index)*0x9e3779b97f4a7c15))
	var result trial
	p := drawProblem(random)
	for ; !(p.truth.Error < worstTruth) || math.IsNaN(p.truth.Log); result.redrawn++ {
		p = drawProblem(random)
	}
	p.asked.Seed = new(random.Int64N(1e6))
	result.family, result.regime = p.family, drawRegime(random, &p.asked, timed)
	result.detail = fmt.Sprintf("problem %d, %d × %d: %s", index, p.table.Rows, len(p.table.Columns), settings.CommandLine(settings.Fit, "FILE", p.asked))
	fit, err := fit.Run(context.Background(), p.table, p.asked, event.Watcher{})
	if err != nil {
		return result, fmt.Errorf("%s: %w", result.detail, err)
	}
	evidence := fit.Evidence
	result.status, result.miss = evidence.Status, missBy(p.truth.Log, float64(evidence.Lower), float64(evidence.Upper))
	result.detail += fmt.Sprintf("\n    %s [%.4f, %.4f], truth %.4f, %d stages, %.1f s", evidence.Status, evidence.Lower, evidence.Upper, p.truth.Log, fit.Diagnostics.Stages, fit.Seconds)
	return result, nil
}

// drawRegime changes the inference settings, and names the change.
func drawRegime(random *rand.Rand, s *settings.Settings, timed bool) string {
	order := 1.1 + 2.9*random.Float64()
	switch pick := random.Float64(); {
	case pick < 0.35:
		return regimeDefault
	case pick < 0.45:
		s.Preset, s.Start, s.Tighten = choose(random, "best", "paper"), choose(random, "laplace", "prior"), new(true)
		s.Family = choose(random, "meanfield", "meanfield", "full")
		return "mean field, a cold start or the paper's steps, then tightened"
	case pick < 0.55:
		s.Order = new(1.1 + 0.2*random.Float64())
		return "n from 1.1 to 1.3"
	case pick < 0.65:
		s.Order = &order
		return "n from 1.1 to 4"
	case pick < 0.80:
		s.Order, s.Preset = &order, "paper"
		return "preset paper, n from 1.1 to 4"
	case pick < 0.92 || !timed:
		s.Order, s.Iterations, s.Tighten = &order, new(int(logUniform(random, 1, 40))), new(false)
		s.Start, s.Family = choose(random, "laplace", "prior"), choose(random, "full", "meanfield")
		return "starved: under 40 steps, no tightening"
	}
	s.Order, s.MaxTime = &order, new(settings.Duration(logUniform(random, 1e6, 30e6)))
	s.Tolerance = new(0.02)
	return "starved: 1 to 30 ms for a tolerance of 0.02"
}

// tryShape runs one awkward density through the library.
func tryShape(seed uint64, index int) (trial, error) {
	random := rand.New(rand.NewPCG(^seed, uint64(index)*0x9e3779b97f4a7c15))
	shape := shapes[index%len(shapes)]
	asked := inference.Settings{Seed: random.Uint64(), Order: choose(random, 2, 1.1+2.9*random.Float64()), MaxTime: 10 * time.Second}
	result, err := inference.Sandwich(context.Background(), shape.draw(random), asked)
	if err != nil {
		return trial{}, fmt.Errorf("shape %d: %w", index, err)
	}
	return trial{
		family: shape.name, status: string(result.Status), miss: missBy(0, result.Lower, result.Upper),
		detail: fmt.Sprintf("shape %d, %s, n %.2f\n    %s [%.4f, %.4f], %d stages, %+v", index, shape.name, asked.Order, result.Status, result.Lower, result.Upper, result.Stages, result.Checks),
	}, nil
}
