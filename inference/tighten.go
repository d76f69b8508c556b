package inference

import (
	"math"
	"time"

	"gonum.org/v1/gonum/floats"
)

const (
	pilotBatches     = 2
	firstPilotStages = 16
	// leastDraws is the fewest annealed draws that a round plans to report from.
	leastDraws  = 256
	mostDraws   = 1 << 20
	leastStages = 12
	// leastEffort is the fewest stages × draws in a round, as a multiple of Settings.Draws.
	leastEffort = 8
	// mostStages bounds the memory of a schedule.
	mostStages = 200_000
	// pilotReach is how many times its own stages a pilot is trusted to plan for.
	pilotReach = 8
)

// round is one set of annealed draws.
type round struct {
	schedule schedule
	batches  int
	// pilot rounds tune themselves as they go. They are shown, but never reported.
	pilot bool
}

func (r round) cost() float64 { return r.schedule.cost() * float64(r.batches) }

// tighten anneals from the better q until the interval is tight or time is up.
// Each round is planned on the one before and reported from its own fresh draws.
func (r *run) tighten(result *Result) {
	q := result.CHIVI.Q
	if result.BBVI.Weights.spread() < result.CHIVI.Weights.spread() {
		q = result.BBVI.Q
	}
	next := round{schedule: firstSchedule(firstPilotStages), batches: pilotBatches, pilot: true}
	knownLower, last := result.Plain.Lower, false
	for number := 0; r.within(1); number++ {
		current, began := next, time.Now()
		weights, traces := r.anneal(q, current, number)
		if !current.pilot && len(traces) >= pilotBatches {
			interval := judge(weights, weights, r.Order, r.Tolerance)
			interval.reconcile(knownLower)
			knownLower = max(knownLower, interval.Lower)
			result.consider(interval, weights, len(current.schedule.beta))
			if interval.Status == Tight {
				return
			}
		}
		if last || len(traces) < current.batches {
			return
		}
		path, pace := newSurvey(current.schedule, traces, weights), current.cost()/time.Since(began).Seconds()
		next, last = r.afford(r.plan(current, path), path, pace)
	}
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
func (r *run) anneal(q *Gaussian, plan round, number int) (Weights, []trace) {
	working, exact := newWeigher(r.working(), q), newWeigher(r.density, q)
	weights, traces := make(Weights, plan.batches*lanes), make([]trace, plan.batches)
	finished := r.gather(plan.batches, func(index int) (ok bool) {
		random := r.seed.branch(streamTighten).branch(number).branch(index).open()
		if !r.within(1) {
			return false
		}
		c := newChains(working, random)
		if traces[index], ok = plan.schedule.anneal(c, plan.pilot, func() bool { return r.within(1) }); !ok {
			return false
		}
		logWeight := weights[index*lanes:][:lanes]
		copy(logWeight, traces[index].logWeight)
		if r.surrogate != nil {
			// A last stage, from the surrogate to the density itself, keeps the weights' mean exact.
			floats.Sub(logWeight, c.current.logWeight)
			exact.weigh(c.current, false)
			floats.Add(logWeight, c.current.logWeight)
		}
		return true
	}, func(finished int) Update {
		update := r.bounds(Tightening, weights[:finished*lanes], weights[:finished*lanes])
		update.Stages = len(plan.schedule.beta)
		return update
	})
	return weights[:finished*lanes], traces[:finished]
}

// plan returns the cheapest round that should be tight, or a longer pilot if that is too far to extrapolate.
func (r *run) plan(previous round, path survey) round {
	stages, draws := math.Inf(1), mostDraws
	for candidate := leastDraws; candidate <= mostDraws; candidate *= 2 {
		sd := r.affordableSpread(candidate)
		needed := max(path.difficulty/(sd*sd), leastStages)
		if sd > 0 && needed*float64(candidate) < stages*float64(draws) {
			stages, draws = needed, candidate
		}
	}
	// A short round can miss a long tail altogether, and look all the better for it.
	// So where draws are cheap, a round is larger than its variance asks for.
	if shortfall := leastEffort * float64(r.Draws) / (stages * float64(draws)); shortfall > 1 {
		stages *= math.Sqrt(shortfall)
		draws = int(float64(draws) * math.Sqrt(shortfall))
	}
	before := float64(len(previous.schedule.beta))
	if !previous.pilot {
		// The plan has failed once, perhaps on a heavy tail that the variance does not show.
		stages = max(stages, 1.5*before*float64(previous.batches*lanes)/float64(draws))
	}
	if stages > pilotReach*before && before*pilotReach/2 < mostStages {
		return round{schedule: path.schedule(int(before * pilotReach / 2)), batches: pilotBatches, pilot: true}
	}
	if stages > mostStages {
		stages, draws = mostStages, int(min(float64(draws)*stages/mostStages, 16*leastDraws))
	}
	return round{schedule: path.schedule(int(math.Ceil(stages))), batches: draws / lanes}
}

// affordableSpread is the largest sd of the log weights at which this many draws
// are tight with room to spare, and pass the checks with ease.
func (r *run) affordableSpread(draws int) float64 {
	low, high := 0.0, 0.7
	for range 40 {
		if middle := (low + high) / 2; expectedWidth(middle, r.Order, draws) < 0.82*r.Tolerance {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// afford keeps a planned round if there is time for it, at the pace of the one before.
// Otherwise it returns the best last round that the remaining time can buy.
func (r *run) afford(wanted round, path survey, pace float64) (next round, last bool) {
	budget := 0.85 * pace * r.remaining().Seconds()
	needed := wanted.cost()
	if wanted.pilot {
		// A pilot is of use only if a larger round can follow it.
		needed *= 1 + 2*leastDraws/(pilotBatches*lanes)
	}
	if needed <= budget {
		return wanted, false
	}
	r.hurried.Store(true)
	batches := leastDraws / lanes
	if !wanted.pilot {
		batches = max(batches, int(float64(wanted.batches)*budget/needed))
	}
	perStage := wanted.schedule.cost() / float64(len(wanted.schedule.beta))
	stages := min(max(budget/float64(batches)/perStage, 2), mostStages)
	return round{schedule: path.schedule(int(stages)), batches: batches}, true
}
