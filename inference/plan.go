package inference

import "math"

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

// outcome is what a round gave, in as many batches as time allowed.
type outcome struct {
	weights Weights
	traces  []trace
	// ends are where some of the chains came to rest, in q's whitened space.
	ends []Matrix
	// perEvaluation and perBatch are the seconds that the round's work took: its
	// density evaluations, and the fixed cost of leaving a surrogate.
	perEvaluation, perBatch float64
}

// seconds predicts how long another round would take.
func (o outcome) seconds(r round) float64 {
	return float64(r.batches) * (o.perBatch + o.perEvaluation*r.schedule.cost())
}

func (r round) effort() int { return r.schedule.size * r.batches }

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
	before := float64(previous.schedule.size)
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
// Otherwise it returns the best round that the remaining time can buy.
func (r *run) afford(wanted round, path survey, pace outcome) round {
	budget, needed := 0.85*r.remaining().Seconds(), pace.seconds(wanted)
	batches := leastDraws / lanes
	if wanted.pilot {
		// A pilot is of use only if a larger round can follow it.
		needed += 2 * pace.seconds(round{schedule: wanted.schedule, batches: batches})
	}
	if needed <= budget {
		return wanted
	}
	r.hurried.Store(true)
	if !wanted.pilot {
		batches = max(batches, int(float64(wanted.batches)*budget/needed))
	}
	perStage := pace.perEvaluation * wanted.schedule.cost() / float64(wanted.schedule.size)
	stages := min(max((budget/float64(batches)-pace.perBatch)/perStage, 2), mostStages)
	return round{schedule: path.schedule(int(stages)), batches: batches}
}
