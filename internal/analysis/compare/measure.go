package compare

import (
	"context"
	"fmt"
	"hash/fnv"
	"math"
	"slices"
	"time"

	"sandwich/inference"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/ranking"
	"sandwich/internal/analysis/settings"
	"sandwich/models"
)

// effort is how hard a model is worked on.
type effort struct {
	kind effortKind
	// tolerance is the width to aim for.
	tolerance float64
}

type effortKind int

const (
	// rough takes few draws, and anneals only if the checks demand it.
	rough effortKind = iota + 1
	// full is what `fit` would do.
	full
	// closer goes past the tolerance, to part two leaders.
	closer
)

const roughDraws = 256

// measurement is the outcome of one fit.
type measurement struct {
	inference.Interval
	// finding says what the checks saw.
	finding string
	kernel  models.KernelValues
	// integrated says that the kernel's open values were integrated out, and tuned that they were searched for.
	integrated, tuned bool
	size              models.Size
	// difficulty is the variance of the log weights times the annealing stages, which stays about the same as those grow.
	difficulty float64
	hurried    bool
	// searchCut says that time stopped the kernel search, so the model may do better than it did.
	searchCut bool
	remarks   advice.Remarks
}

func unmeasured() measurement {
	unknown := ranking.Unknown()
	return measurement{Interval: inference.Interval{Lower: unknown.Lower, Upper: unknown.Upper, Estimate: math.NaN(), Status: inference.Unreliable}}
}

func (m measurement) bounds() ranking.Interval {
	return ranking.Interval{Lower: m.Lower, Upper: m.Upper}
}

func (m measurement) fitted() bool { return !math.IsInf(m.Lower, -1) }

// annealingWork is about the arithmetic that narrows the interval to one nat. A
// width w takes 1/w² of it. Unlike a clock it is the same on every machine.
func (m measurement) annealingWork() float64 {
	const evaluations = 500
	return evaluations * m.difficulty * m.size.Work
}

// refitSettings fit the candidate's model again, without another search for its kernel.
func (c *candidate) refitSettings() settings.Settings {
	s := c.settings
	if c.info.Kernel && c.fitted() && !c.integrated {
		s.LengthScale, s.SignalSD = &c.kernel.Length, &c.kernel.SignalSD
	}
	return s
}

// kernelRule has a later fit measure the same thing as the first.
func (c *candidate) kernelRule() fit.KernelRule {
	switch {
	case c.integrated:
		return fit.AlwaysIntegrate
	case c.tuned:
		return fit.AlwaysSearch
	}
	return fit.IntegrateIfTime
}

// take keeps the better of two measurements whole. To intersect them would add up their chances of a miss.
func (c *candidate) take(next measurement) {
	old := c.measurement
	old.remarks.Add(next.remarks)
	next.remarks = old.remarks
	next.searchCut, next.tuned = next.searchCut || old.searchCut, next.tuned || old.tuned
	next.hurried = next.hurried || next.searchCut
	refuted := next.bounds().Clears(old.bounds()) || old.bounds().Clears(next.bounds())
	higher := old.Status == inference.Unreliable && next.Lower > old.Lower
	if refuted || higher || next.bounds().Width() < old.bounds().Width() {
		c.measurement = next
	}
}

// trial is one fit to be made.
type trial struct {
	settings settings.Settings
	// key, with the effort and the user's seed, fixes the draws.
	key     string
	kernels fit.KernelRule
	effort  effort
	allowed time.Duration
	observe func(inference.Update)
}

// measure sandwiches one model on the shared rows. A panic fails that model alone.
func (set *candidateSet) measure(ctx context.Context, t trial) (m measurement, err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("The fit broke down: %v.", value)
		}
	}()
	t.settings.MaxTime = new(settings.Duration(max(t.allowed, time.Millisecond)))
	p, err := fit.NewPlan(set.table, t.settings, set.columns...)
	if err != nil {
		return m, err
	}
	p.Kernels = t.kernels
	density, err := p.Build(ctx, p.Data, event.Watcher{}, t.effort.kind != rough)
	if err != nil {
		return m, err
	}
	m.kernel, m.size, m.searchCut = density.Kernel, density.Size, density.SearchCut
	m.remarks.Note(density.Notes...)
	// What would mend one fit is for the comparison to say.
	m.remarks.Warn(slices.DeleteFunc(density.Advice, func(w advice.Warning) bool { return w.Remedy != nil })...)
	m.integrated, m.tuned = density.Integrated, density.Tuned
	sandwich, err := inference.Sandwich(ctx, density.Joint, t.engine(p.EngineFor(m.size, 1)))
	if err != nil {
		return m, err
	}
	if !fit.Number(sandwich.Lower).Finite() {
		return m, fmt.Errorf("No bound on its evidence was found.")
	}
	judge := p.Verdict(sandwich)
	m.Interval, m.hurried = sandwich.Interval, sandwich.Hurried || m.searchCut
	m.difficulty = sandwich.Checks.Gap * float64(max(sandwich.Stages, 1)*max(sandwich.Averaged, 1))
	m.remarks.Warn(judge.Warnings()...)
	if m.Status == inference.Unreliable {
		m.finding = judge.Finding(m.Interval, sandwich.Stages+sandwich.Averaged == 0)
	}
	return m, nil
}

func (t trial) engine(engine inference.Settings) inference.Settings {
	hash := fnv.New64a()
	fmt.Fprint(hash, engine.Seed, " ", t.key, " ", t.effort.kind, " ", float32(t.effort.tolerance))
	engine.Seed, engine.Tolerance, engine.Observe = hash.Sum64(), t.effort.tolerance, t.observe
	if t.effort.kind == rough {
		engine.Draws = roughDraws
	}
	return engine
}
