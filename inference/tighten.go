package inference

import (
	"cmp"
	"slices"
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/floats"
)

// tighten anneals until the interval is tight or time is up.
// Each round is planned on the one before and reported from its own fresh draws.
func (r *run) tighten(result *Result) {
	q, weights := r.origin(result)
	next := round{schedule: firstSchedule(firstPilotStages, jumpFor(weights)), batches: pilotBatches, pilot: true}
	knownLower, reported := result.Plain.Lower, 0
	for number := 0; r.within(1); number++ {
		current := next
		got := r.anneal(q, current, number)
		if !current.pilot && len(got.traces) >= pilotBatches {
			interval := judge(got.weights, got.weights, r.Order, r.Tolerance)
			interval.reconcile(knownLower)
			knownLower, reported = max(knownLower, interval.Lower), current.effort()
			result.consider(interval, got.weights, len(current.schedule.beta))
			if interval.Status == Tight {
				return
			}
		}
		if len(got.traces) < current.batches {
			return
		}
		path := newSurvey(current.schedule, got.traces, got.weights)
		next = r.afford(r.plan(current, path), path, got)
		// Repeating a round no larger than the last would only fish for a lucky one.
		if r.hurried.Load() && !next.pilot && next.effort() < reported*3/2 {
			return
		}
	}
}

// origin returns the q to anneal from, with weights of its own: the one whose weights are most even.
func (r *run) origin(result *Result) (*Gaussian, Weights) {
	candidates := []Fitted{result.CHIVI, result.BBVI}
	if result.CHIVI.Weights.reach() < 1 || jumpFor(result.CHIVI.Weights) != (jump{}) {
		// On a hard posterior the gradients are so noisy that the fit may have spoilt its start.
		candidates = append(candidates, Fitted{Q: r.initial, Weights: r.try(r.working(), r.initial, streamPilot, len(result.CHIVI.Weights)/lanes)})
	}
	best := slices.MaxFunc(candidates, func(a, b Fitted) int {
		return cmp.Or(cmp.Compare(a.Weights.reach(), b.Weights.reach()), cmp.Compare(a.Weights.ESS(0.5), b.Weights.ESS(0.5)))
	})
	return best.Q, best.Weights
}

// consider takes a later round's interval, unless time left it worse than what the result has.
func (result *Result) consider(interval Interval, weights Weights, stages int) {
	if result.Upper < interval.Lower {
		result.distrust()
	}
	if result.Plain.Upper < interval.Lower {
		result.Plain.distrust()
	}
	if interval.Status == Tight || result.Status == Unreliable || interval.Upper-interval.Lower < result.Upper-result.Lower {
		result.Interval, result.Weights, result.Stages = interval, weights, stages
	}
}

// anneal runs a round's batches, or as many as time allows.
func (r *run) anneal(q *Gaussian, plan round, number int) outcome {
	began := time.Now()
	var annealing, finishing atomic.Int64
	working, exact := newWeigher(r.working(), q), newWeigher(r.density, q)
	weights, traces := make(Weights, plan.batches*lanes), make([]trace, plan.batches)
	finished := r.gather(plan.batches, func(index int) (ok bool) {
		random := r.seed.branch(streamTighten).branch(number).branch(index).open()
		if !r.within(1) {
			return false
		}
		c, started := newChains(working, random), time.Now()
		if traces[index], ok = plan.schedule.anneal(c, plan.pilot, func() bool { return r.within(1) }); !ok {
			return false
		}
		annealed, logWeight := time.Now(), weights[index*lanes:][:lanes]
		copy(logWeight, traces[index].logWeight)
		if r.surrogate != nil {
			// A last stage, from the surrogate to the density itself, keeps the weights' mean exact.
			floats.Sub(logWeight, c.current.logWeight)
			exact.weigh(c.current, false)
			floats.Add(logWeight, c.current.logWeight)
		}
		annealing.Add(int64(annealed.Sub(started)))
		finishing.Add(int64(time.Since(annealed)))
		return true
	}, func(finished int) Update {
		update := r.bounds(Tightening, weights[:finished*lanes], weights[:finished*lanes])
		update.Stages = len(plan.schedule.beta)
		return update
	})
	perBatch := time.Since(began).Seconds() / float64(plan.batches)
	fixedShare := float64(finishing.Load()) / float64(finishing.Load()+annealing.Load()+1)
	return outcome{
		weights: weights[:finished*lanes], traces: traces[:finished],
		perEvaluation: perBatch * (1 - fixedShare) / plan.schedule.cost(), perBatch: perBatch * fixedShare,
	}
}
