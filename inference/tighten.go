package inference

import (
	"slices"
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/floats"
)

const (
	// So many rounds of averaging may fail before the run anneals. Among steep walls that is far slower.
	mixturePatience, wallPatience = 2, 4
	wallPilotDraws                = 64 // in each weight: a mean of fewer hides much of their variance
	wallCaution                   = 2  // times a pilot's variance, since it seldom has the rare large weights from where two walls meet
)

// tighten anneals, or averages, until the interval is tight or time is up.
// Each round is planned on the one before and reported from its own fresh draws.
func (r *run) tighten(result *Result, from source) {
	var next round
	patience := mixturePatience
	if from.proposal == nil {
		best := r.proposal(result)
		from.proposal, next = best.Q, firstRound(best.Weights)
		if w := r.followWalls(best); w != nil {
			from, patience = source{proposal: w, averages: true}, wallPatience
			next = round{schedule: averaging(wallPilotDraws), batches: pilotBatches, pilot: true}
		}
	} else {
		next = r.firstRoundFrom(from)
	}
	floor := max(result.BBVI.Weights.refutingBound(), result.CHIVI.Weights.refutingBound())
	knownLower, reported := result.Plain.Lower, 0
	for number := 0; r.within(1); number++ {
		current := next
		got := r.anneal(from.proposal, current, number)
		if wider := r.widen(from.proposal, got, number); wider != nil {
			// The upper ends so far rest on a q that was too narrow.
			result.Checks.Strayed = true
			result.distrust()
			from.proposal = wider
			next, reported = r.firstRoundFrom(from), 0
			continue
		}
		stuck := got.stuck > maxStuckShare
		if !current.pilot && len(got.traces) >= pilotBatches {
			interval := judge(got.weights, got.weights, r.Order, r.Tolerance)
			if interval.allow(allowanceFactor*got.stuck, r.Tolerance); from.averages {
				interval.allow(allowanceFactor*from.coverage.uncovered, r.Tolerance)
			}
			// More work cannot find modes that the search did not.
			done := r.moreModes && interval.Status == Tight
			interval.Checks.Unexplored = stuck || r.moreModes
			if interval.Upper < floor || interval.Checks.Unexplored {
				interval.distrust()
			}
			if stuck {
				// Less work than this cannot have reached that mass either.
				result.Checks.Unexplored = true
				result.distrust()
			}
			interval.reconcile(knownLower)
			knownLower, reported = max(knownLower, interval.Lower), current.effort()
			if result.consider(interval, got.weights, got.sample, current.schedule.stages()); result.Interval == interval {
				result.Averaged = current.schedule.averaged()
			}
			if done || interval.Status == Tight {
				return
			}
		}
		if len(got.traces) < current.batches {
			return
		}
		if !current.pilot && from.averages {
			// Weights that are again and again more uneven than planned have a tail that the proposal's samples missed.
			if patience--; patience == 0 && !r.hurried.Load() {
				if w, ok := from.proposal.(*walled); ok {
					from.proposal = w.q
				}
				from.averages = false
				next, reported = r.firstRoundFrom(from), 0
				continue
			}
		}
		if stuck && from.growable {
			from = r.boosted(from)
			next, reported = r.firstRoundFrom(from), 0
			continue
		}
		path := measurePath(current.schedule, got.traces, got.weights)
		if _, ok := from.proposal.(*walled); ok && current.pilot {
			path.squaredLength *= wallCaution
		}
		next = r.afford(r.plan(current, path, stuck), path, got)
		if r.hurried.Load() && !next.pilot && next.effort() < int(retryGrowth*float64(reported)) {
			return
		}
	}
}

func firstRound(weights Weights) round {
	return round{schedule: firstSchedule(firstPilotStages, sirStageFor(weights)), batches: pilotBatches, pilot: true}
}

func (r *run) firstRoundFrom(from source) round {
	if from.averages {
		return round{schedule: averaging(firstPilotStages), batches: pilotBatches, pilot: true}
	}
	return firstRound(r.pilotWeights(r.working(), from.proposal, streamPilot, r.Draws/lanes/4+pilotBatches))
}

// widen returns a wider q if a round's chains show that this one is too narrow.
func (r *run) widen(from proposal, got outcome, number int) *Gaussian {
	q, ok := from.(*Gaussian)
	if !ok || r.AnnealAsFitted || len(got.ends) == 0 {
		return nil
	}
	return q.widened(got.ends, r.seed.branch(streamWiden).branch(number).open())
}

// consider takes a later round's interval, unless time left it worse than what the result has.
func (result *Result) consider(interval Interval, weights Weights, sample Sample, stages int) {
	if result.Upper < interval.Lower {
		result.distrust()
	}
	if result.Plain.Upper < interval.Lower {
		result.Plain.distrust()
	}
	if interval.Status == Tight || result.Status == Unreliable || interval.Upper-interval.Lower < result.Upper-result.Lower {
		result.Interval, result.Weights, result.Sample, result.Stages = interval, weights, sample, stages
	}
}

// anneal runs a round's batches, or as many as time allows.
func (r *run) anneal(q proposal, plan round, number int) outcome {
	began := time.Now()
	var annealing, finishing atomic.Int64
	working, exact := q.weigher(r.working()), q.weigher(r.density)
	weights, traces := make(Weights, plan.batches*lanes), make([]trace, plan.batches)
	sample := r.newSample(working.dim(), len(weights))
	ends := make([]Matrix, min(plan.batches, maxKeptBatches))
	histories, stages := make([][][]float64, len(ends)), plan.schedule.stages()
	moves, checkMixing := min(2+stages/16, maxPosteriorMoves), r.guarded() && !plan.pilot && stages > 0
	if checkMixing {
		moves = max(stages/2, minMixingMoves)
	} else if stages == 0 {
		ends = nil
	}
	finished := r.runBatches(plan.batches, func(index int) (ok bool) {
		random := r.seed.branch(streamTighten).branch(number).branch(index).open()
		if !r.within(1) {
			return false
		}
		c, started := newChains(working, random), time.Now()
		if traces[index], ok = plan.schedule.anneal(c, plan.pilot, func() bool { return r.within(1) }); !ok {
			return false
		}
		logWeight := weights[index*lanes:][:lanes]
		copy(logWeight, traces[index].logWeight)
		sample.keep(index, working, c.current)
		annealed := time.Now()
		if r.surrogate != nil {
			// A last stage, from the surrogate to the density itself, keeps the weights' mean exact.
			copy(c.proposal.position.Data, c.current.position.Data)
			c.proposal.frames = c.current.frames
			exact.weigh(c.proposal, false)
			floats.Add(logWeight, c.proposal.logWeight)
			floats.Sub(logWeight, c.current.logWeight)
		}
		fixed := time.Since(annealed)
		if index < len(ends) {
			histories[index] = c.samplePosterior(moves, traces[index].logAngle[len(plan.schedule.beta)-1], func() bool { return r.within(1) })
			ends[index] = c.current.position
		}
		annealing.Add(int64(time.Since(started) - fixed))
		finishing.Add(int64(fixed))
		return true
	}, func(finished int) Update {
		update := r.bounds(Tightening, weights[:finished*lanes], weights[:finished*lanes])
		update.Stages, update.Averaged = stages, plan.schedule.averaged()
		return update
	})
	stuck := 0.0
	if checkMixing && finished > 0 {
		stuck = stuckShare(slices.Concat(histories...))
	}
	perBatch := time.Since(began).Seconds() / float64(plan.batches)
	fixedShare := float64(finishing.Load()) / float64(finishing.Load()+annealing.Load()+1)
	return outcome{
		weights: weights[:finished*lanes], traces: traces[:finished], ends: ends[:min(finished, len(ends))],
		stuck:         stuck,
		sample:        sample.weighed(weights[:finished*lanes]),
		perEvaluation: perBatch * (1 - fixedShare) / plan.schedule.cost(), perBatch: perBatch * fixedShare,
	}
}
