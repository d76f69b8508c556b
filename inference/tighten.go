package inference

import (
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/floats"
)

// tighten anneals until the interval is tight or time is up.
// Each round is planned on the one before and reported from its own fresh draws.
func (r *run) tighten(result *Result) {
	proposal := r.proposal(result)
	q, next := proposal.Q, firstRound(proposal.Weights)
	floor := max(result.BBVI.Weights.refutingBound(), result.CHIVI.Weights.refutingBound())
	knownLower, reported := result.Plain.Lower, 0
	for number := 0; r.within(1); number++ {
		current := next
		got := r.anneal(q, current, number)
		if wider := r.widen(q, got, number); wider != nil {
			// The upper ends so far rest on a q that was too narrow.
			result.Checks.Strayed = true
			result.distrust()
			q, next, reported = wider, firstRound(r.pilotWeights(r.working(), wider, streamPilot, r.Draws/lanes/4+pilotBatches)), 0
			continue
		}
		if !current.pilot && len(got.traces) >= pilotBatches {
			interval := judge(got.weights, got.weights, r.Order, r.Tolerance)
			if interval.Upper < floor {
				interval.distrust()
			}
			interval.reconcile(knownLower)
			knownLower, reported = max(knownLower, interval.Lower), current.effort()
			result.consider(interval, got.weights, got.sample, len(current.schedule.beta))
			if interval.Status == Tight {
				return
			}
		}
		if len(got.traces) < current.batches {
			return
		}
		path := measurePath(current.schedule, got.traces, got.weights)
		next = r.afford(r.plan(current, path), path, got)
		if r.hurried.Load() && !next.pilot && next.effort() < int(retryGrowth*float64(reported)) {
			return
		}
	}
}

func firstRound(weights Weights) round {
	return round{schedule: firstSchedule(firstPilotStages, sirStageFor(weights)), batches: pilotBatches, pilot: true}
}

// widen returns a wider q if a round's chains show that this one is too narrow.
func (r *run) widen(q *Gaussian, got outcome, number int) *Gaussian {
	if r.AnnealAsFitted || len(got.ends) == 0 {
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
func (r *run) anneal(q *Gaussian, plan round, number int) outcome {
	began := time.Now()
	var annealing, finishing atomic.Int64
	working, exact := newWeigher(r.working(), q), newWeigher(r.density, q)
	weights, traces := make(Weights, plan.batches*lanes), make([]trace, plan.batches)
	sample := r.newSample(q.dim(), len(weights))
	ends := make([]Matrix, min(plan.batches, maxKeptBatches))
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
		sample.keep(index, q, c.current.position)
		annealed := time.Now()
		if r.surrogate != nil {
			// A last stage, from the surrogate to the density itself, keeps the weights' mean exact.
			copy(c.proposal.position.Data, c.current.position.Data)
			exact.weigh(c.proposal, false)
			floats.Add(logWeight, c.proposal.logWeight)
			floats.Sub(logWeight, c.current.logWeight)
		}
		fixed := time.Since(annealed)
		if index < len(ends) {
			ends[index] = plan.schedule.samplePosterior(c, traces[index].logAngle[len(plan.schedule.beta)-1])
		}
		annealing.Add(int64(time.Since(started) - fixed))
		finishing.Add(int64(fixed))
		return true
	}, func(finished int) Update {
		update := r.bounds(Tightening, weights[:finished*lanes], weights[:finished*lanes])
		update.Stages = len(plan.schedule.beta)
		return update
	})
	perBatch := time.Since(began).Seconds() / float64(plan.batches)
	fixedShare := float64(finishing.Load()) / float64(finishing.Load()+annealing.Load()+1)
	return outcome{
		weights: weights[:finished*lanes], traces: traces[:finished], ends: ends[:min(finished, len(ends))],
		sample:        sample.weighed(weights[:finished*lanes]),
		perEvaluation: perBatch * (1 - fixedShare) / plan.schedule.cost(), perBatch: perBatch * fixedShare,
	}
}
