package inference

import "math"

const (
	pilotBatches       = 2       // 64 draws give a variance to about a fifth
	firstPilotStages   = 16      // cheap, and enough to see where the path is steep
	minDraws           = 256     // with fewer, k̂ and the standard errors are too noisy to judge by
	maxDraws           = 1 << 20 // bounds the memory of the weights
	minStages          = 12      // fewer moves do not carry a chain into a tail
	maxStages          = 200_000 // bounds the memory of a schedule
	minEffort          = 8       // the fewest stages × draws in a round, as a multiple of Settings.Draws
	minAveragingEffort = 2       // the same for averaging, whose tails have been looked at already
	minSmoothEffort    = 4       // the same where the margins are wide, and a log-concave posterior with no walls has little tail to hide
	stuckGrowth        = 3       // times the stages after chains were stuck, since what they reach grows slowly
	maxExtrapolation   = 8       // how many times its own stages a pilot is trusted to plan for
	maxSpread          = 0.7     // the sd of log weights above which k̂ often fails by chance
	widthShare         = 0.82    // of the tolerance: a round that aims at this seldom misses it
	budgetShare        = 0.85    // of the time left, since a round's pace is only predicted
	retryGrowth        = 1.5     // a round no larger than a failed one would only fish for luck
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
	sample  Sample
	traces  []trace
	// ends are where some of the chains came to rest, in q's whitened space.
	ends []Matrix
	// stuck is the share of the chains that could not leave a region which q does not cover.
	stuck float64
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
func (r *run) plan(previous round, path pathLength, stuck bool) round {
	stages, draws := math.Inf(1), maxDraws
	for candidate := minDraws; candidate <= maxDraws; candidate *= 2 {
		sd := r.affordableSpread(candidate)
		needed := max(path.squaredLength/(sd*sd), minStages)
		if sd > 0 && needed*float64(candidate) < stages*float64(draws) {
			stages, draws = needed, candidate
		}
	}
	// A short round can miss a long tail altogether, and look all the better for it.
	// So where draws are cheap, a round is larger than its variance asks for.
	effort := minEffort
	switch {
	case path.sir.beta == 1:
		effort = minAveragingEffort
	case stages > minStages && path.sir.beta == 0 && shapeOf(r.density) == LogConcave:
		effort = minSmoothEffort
	}
	if shortfall := float64(effort*r.Draws) / (stages * float64(draws)); shortfall > 1 {
		stages *= math.Sqrt(shortfall)
		draws = int(float64(draws) * math.Sqrt(shortfall))
	}
	before := float64(previous.schedule.size)
	if !previous.pilot {
		// The plan has failed once, perhaps on a heavy tail that the variance does not show.
		stages = max(stages, retryGrowth*before*float64(previous.batches*lanes)/float64(draws))
	}
	if stuck {
		stages, draws = max(stages, stuckGrowth*before), min(draws, previous.batches*lanes)
	}
	if stages > maxExtrapolation*before && before*maxExtrapolation/2 < maxStages {
		return round{schedule: path.schedule(int(before * maxExtrapolation / 2)), batches: pilotBatches, pilot: true}
	}
	if stages > maxStages {
		stages, draws = maxStages, int(min(float64(draws)*stages/maxStages, 16*minDraws))
	}
	return round{schedule: path.schedule(int(math.Ceil(stages))), batches: draws / lanes}
}

// affordableSpread is the largest sd of the log weights at which this many draws
// are tight with room to spare, and pass the checks with ease.
func (r *run) affordableSpread(draws int) float64 {
	low, high := 0.0, maxSpread
	for range 40 {
		if middle := (low + high) / 2; expectedWidth(middle, r.Order, draws) < widthShare*r.Tolerance {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// afford keeps a planned round if there is time for it, at the pace of the one before.
// Otherwise it returns the best round that the remaining time can buy.
func (r *run) afford(wanted round, path pathLength, pace outcome) round {
	budget, needed := budgetShare*r.remaining().Seconds(), pace.seconds(wanted)
	batches := minDraws / lanes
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
	stages := min(max((budget/float64(batches)-pace.perBatch)/perStage, 2), maxStages)
	return round{schedule: path.schedule(int(stages)), batches: batches}
}
