package compare

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"sandwich/inference"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/ranking"
	"sandwich/internal/numeric/parallel"
)

const (
	// mostInFull is the most subsets that are all fitted in full. Among so few, each matters to some term's Bayes factor.
	mostInFull     = 32
	roughTolerance = 1.0
	// safetyMargin keeps a model in the running although its rough upper end is
	// this far short. Among thousands of rough intervals, a few miss by a little.
	safetyMargin = 1.0
	// realProbability is the share at which a model is fitted in full whatever its width.
	realProbability = 0.01
	// idleSlack is how much doubt about the total evidence, as a share of it, the rough bounds may leave.
	idleSlack = 0.01
	// mostPromoted bounds the full fits that serve only to narrow probabilities.
	mostPromoted = 256
	// finestShare of the tolerance is the narrowest interval that is tried for, to part two leaders.
	finestShare = 0.05
	// partingWork is the most arithmetic, a second or two's worth, that one such try may plan on.
	partingWork = 1e11
	// spareShare of the tolerance is aimed for unasked, for Bayes factors good to a few
	// per cent, wherever that takes no more arithmetic than spareWork, a few hundredths of a second's.
	spareShare, spareWork = 0.15, 3e9
	// leadersShown is how many models an event lists.
	leadersShown = 20
)

// race spends effort on the models that need it, round by round. Each round is
// chosen from the finished ones before it, so the number of cores changes nothing.
type race struct {
	*candidateSet
	watcher  event.Watcher
	engine   inference.Settings
	began    time.Time
	deadline time.Time

	// lock guards the rest, the candidates and the watcher, while a round runs.
	lock     sync.Mutex
	hurried  bool
	progress event.Progress
	shown    time.Time
}

func newRace(set *candidateSet, watcher event.Watcher, began time.Time) *race {
	engine, first := set.shared.Engine(), map[string]*candidate{}
	for _, c := range set.candidates {
		c.measurement, c.duplicateOf = unmeasured(), first[c.key]
		first[c.key] = cmp.Or(c.duplicateOf, c)
	}
	return &race{candidateSet: set, watcher: watcher, engine: engine, began: began, deadline: began.Add(engine.MaxTime)}
}

// entry is a candidate's part in a round.
type entry struct {
	*candidate
	next effort
}

func (r *race) run(ctx context.Context) {
	if !r.startsRough() {
		r.round(ctx, "Fitting the candidates", r.everyone(r.inFull()))
	} else {
		r.round(ctx, "Rough bounds for every subset", r.everyone(effort{rough, max(roughTolerance, r.engine.Tolerance)}))
	}
	for ctx.Err() == nil {
		message, entries := "Fitting the contenders in full", r.contenders()
		if len(entries) == 0 {
			message, entries = "Tightening the leaders, which overlap", r.overlapping()
		}
		if len(entries) == 0 && time.Now().Before(r.deadline) {
			message, entries = "Narrowing the Bayes factors", r.cheapToNarrow()
		}
		if len(entries) == 0 {
			return
		}
		if time.Now().After(r.deadline) {
			r.hurried = true
			return
		}
		r.round(ctx, message, entries)
	}
}

func (r *race) startsRough() bool { return len(r.optional) > 0 && len(r.candidates) > mostInFull }

func (r *race) inFull() effort { return effort{full, r.engine.Tolerance} }

// distinct returns the candidates that are to be fitted: each model once.
func (r *race) distinct() []*candidate {
	return slices.DeleteFunc(slices.Clone(r.candidates), func(one *candidate) bool { return one.failure != nil || one.duplicateOf != nil })
}

// everyone puts the models with a kernel last, where they can have the time that the quick ones leave.
func (r *race) everyone(next effort) []entry {
	var quick, slow []entry
	for _, one := range r.distinct() {
		if one.info.Kernel && !one.lacksField() {
			slow = append(slow, entry{one, next})
		} else {
			quick = append(quick, entry{one, next})
		}
	}
	return append(quick, slow...)
}

// weight is the log of the evidence times the prior odds.
func (c *candidate) weight() ranking.Interval { return c.bounds().Shift(c.logPrior) }

func weightsOf(candidates []*candidate) []ranking.Interval {
	weights := make([]ranking.Interval, len(candidates))
	for i, c := range candidates {
		weights[i] = c.weight()
	}
	return weights
}

func highestLower(candidates []*candidate) float64 {
	highest := math.Inf(-1)
	for _, one := range candidates {
		highest = max(highest, one.Lower)
	}
	return highest
}

// contenders are the roughly bounded models that could win, or whose width matters to the probabilities.
func (r *race) contenders() []entry {
	candidates := r.distinct()
	bar, total := highestLower(candidates), ranking.Total(weightsOf(candidates)).Lower
	doubt := func(one *candidate) float64 {
		return math.Exp(one.weight().Upper-total) - math.Exp(one.weight().Lower-total)
	}
	pending := slices.DeleteFunc(slices.Clone(candidates), func(one *candidate) bool { return one.effort.kind >= full })
	slices.SortStableFunc(pending, func(a, b *candidate) int { return cmp.Compare(doubt(a), doubt(b)) })
	room := mostPromoted - (len(candidates) - len(pending))
	var entries []entry
	slack := 0.0
	for i, one := range pending {
		slack += doubt(one)
		couldWin, likely := one.Upper+safetyMargin >= bar, one.weight().Upper-total >= math.Log(realProbability)
		if couldWin || likely || (slack > idleSlack && len(pending)-i <= room) {
			entries = append(entries, entry{one, r.inFull()})
		}
	}
	// Should time run out, the likeliest have had their turn.
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(b.Lower, a.Lower) })
	return entries
}

// overlapping are the leaders that a narrower interval could part, and for which one is affordable.
// Each round at least halves the width aimed for, so a true tie soon reaches the floor.
func (r *race) overlapping() []entry {
	leaders := r.distinct()
	bar := highestLower(leaders)
	leaders = slices.DeleteFunc(leaders, func(one *candidate) bool { return one.Upper < bar || one.Status == inference.Unreliable })
	if len(leaders) < 2 || r.engine.NoTightening {
		return nil
	}
	var entries []entry
	for _, one := range leaders {
		width := min(one.bounds().Width(), one.effort.tolerance)
		aim := max(width/3, finestShare*r.engine.Tolerance, math.Sqrt(one.annealingWork()/partingWork))
		if aim <= width/2 {
			entries = append(entries, entry{one, effort{closer, aim}})
		}
	}
	return entries
}

// cheapToNarrow are the models of a small comparison that a little more work would make much narrower.
func (r *race) cheapToNarrow() (entries []entry) {
	if len(r.candidates) > mostInFull || r.engine.NoTightening || r.shared.Tolerance != nil {
		return nil
	}
	for _, one := range r.distinct() {
		aim := max(spareShare*r.engine.Tolerance, math.Sqrt(one.annealingWork()/spareWork))
		if one.effort.kind == full && one.Status == inference.Tight && aim <= one.bounds().Width()/2 {
			entries = append(entries, entry{one, effort{closer, aim}})
		}
	}
	return entries
}

func (r *race) round(ctx context.Context, message string, entries []entry) {
	watched := len(r.candidates) <= leadersShown && r.watcher.Pictures
	r.each(ctx, message, len(entries), r.deadline, func(i int, allowed time.Duration) {
		one := entries[i]
		first := !one.fitted()
		// The first few get a lower bound however late it is.
		if allowed <= 0 && (i >= leadersShown || !first) {
			r.change(func() { r.hurried = true })
			return
		}
		t := trial{settings: one.refitSettings(), key: one.key, kernels: one.kernelRule(), effort: one.next, allowed: allowed}
		if watched && first {
			t.observe = func(update inference.Update) {
				// On the way to the start, both curves can be far below the evidence.
				if update.Stage != inference.Starting {
					r.change(func() { one.live = &update })
				}
			}
		}
		measured, err := r.measure(ctx, t)
		r.change(func() { r.record(one, measured, err) })
	})
}

func (r *race) record(one entry, measured measurement, err error) {
	one.effort, one.live, r.hurried = one.next, nil, r.hurried || measured.hurried
	if err == nil {
		one.take(measured)
	} else if !one.fitted() {
		one.failure = err
	}
	if len(r.optional) > 0 {
		return
	}
	for _, other := range r.candidates {
		if other.duplicateOf == one.candidate {
			other.measurement, other.effort, other.failure = one.measurement, one.effort, one.failure
		}
	}
}

// each runs several tasks at once. It tells each its fair share of the time left, so that a hard one cannot starve the rest.
func (r *race) each(ctx context.Context, message string, count int, deadline time.Time, task func(i int, allowed time.Duration)) {
	// Most tasks need far less than their share, so among many, one may take more.
	const ample = 2 * time.Second
	if message != r.progress.Message {
		r.progress = event.Progress{Message: message}
		r.watcher.Say(message)
	}
	r.progress.Total += count
	var started atomic.Int64
	atOnce := r.atOnce()
	parallel.For(atOnce, func(int) {
		for i := int(started.Add(1)) - 1; i < count && ctx.Err() == nil; i = int(started.Add(1)) - 1 {
			left, turns := time.Until(deadline), (count-i+atOnce-1)/atOnce
			task(i, max(left/time.Duration(turns), min(left/4, ample)))
			r.change(func() { r.progress.Done++ })
		}
	})
}

// change edits the race under its lock, and now and then shows the watcher where it stands.
// The pauses grow with the race's age, so that even a long one sends a few hundred events.
func (r *race) change(edit func()) {
	r.lock.Lock()
	defer r.lock.Unlock()
	edit()
	if r.watcher.Emit == nil || time.Since(r.shown) < 60*time.Millisecond+time.Since(r.began)/50 {
		return
	}
	r.watcher.Send("progress", r.progress)
	if r.watcher.Pictures && r.progress.Message != sweeping {
		var leaders Leaders
		leaders.Models, leaders.Standing = r.rank(r.order(), leadersShown)
		r.watcher.Send("leaders", leaders)
	}
	r.shown = time.Now()
}
