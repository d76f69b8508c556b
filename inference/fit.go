package inference

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
)

// Fitted is one method's approximation to the posterior.
type Fitted struct {
	Q *Gaussian
	// Diverged says that the optimiser ran away and was stopped. Q is then where it started.
	Diverged bool
	// Weights are from fresh draws of Q. Fit leaves them empty.
	Weights Weights
}

const (
	fitShare     = 0.6   // of the time limit, which leaves time to measure the fit
	paperSteps   = 2000  // as in the paper, and the most from any start
	minColdSteps = 150   // far from the posterior a step's expected gain means little
	minWarmSteps = 8     // enough to show that a good start needs no more
	maxWarmSteps = 120   // past this, annealing gains more for the same work
	stepsToJudge = 24    // the running averages behind a step's expected gain need this many
	gainShare    = 0.002 // of the log weights' variance: a smaller gain changes little for tightening
)

// fit runs BBVI and CHIVI side by side, on the same random numbers.
func (r *run) fit() (bbvi, chivi Fitted, err error) {
	r.reportStart(func() *Gaussian { return priorOf(r.density) })
	start, err := r.start()
	if err != nil {
		return Fitted{}, Fitted{}, err
	}
	if r.MeanField {
		start = start.meanField()
	}
	methods := [2]*optimiser{r.newOptimiser(start, 0), r.newOptimiser(start, r.Order)}
	for _, method := range methods {
		method.apart = r.minibatches() && !r.RobbinsMonro
	}
	draws, rows := r.seed.branch(streamFit).open(), r.seed.branch(streamRows).open()
	least, most := r.stepLimits()
	for step := 1; step <= most && r.within(fitShare); step++ {
		r.weighStep(methods, draws, rows)
		if r.Observe != nil {
			update := r.bounds(Fitting, methods[0].logWeights(), methods[1].logWeights())
			update.BBVI, update.CHIVI = methods[0].q, methods[1].q
			r.report(update)
		}
		parallel.For(len(methods), func(m int) { methods[m].advance() })
		r.chiviDiverged = methods[1].diverged
		if methods[0].diverged || (step >= least && r.converged(methods, step)) {
			break
		}
	}
	var fitted [2]Fitted
	for m, method := range methods {
		fitted[m] = Fitted{Q: method.q, Diverged: method.diverged}
		if method.diverged {
			fitted[m].Q = start
		}
	}
	return fitted[0], fitted[1], r.ctx.Err()
}

// stepLimits returns the fewest and the most steps to take.
func (r *run) stepLimits() (least, most int) {
	switch {
	case r.Iterations > 0:
		return r.Iterations, r.Iterations
	case r.RobbinsMonro || r.minibatches():
		return paperSteps, paperSteps
	case r.Cold || r.MeanField || r.Initial != nil || r.Gradient != Path:
		return minColdSteps, paperSteps
	}
	return minWarmSteps, maxWarmSteps
}

// converged reports whether more steps would be wasted. It looks at absolute nats
// only, since a small relative change in a large evidence can still be many nats.
func (r *run) converged(methods [2]*optimiser, step int) bool {
	for _, method := range methods {
		if method.diverged {
			continue
		}
		spread := method.logWeights().spread()
		nearlyExact := spread*spread < r.Tolerance/50
		worthwhile := gainShare * min(max(spread*spread, r.Tolerance), 2)
		if !nearlyExact && (step < stepsToJudge || method.stepper.gain() > worthwhile) {
			return false
		}
	}
	return true
}

// weighStep draws and weighs one step's batches for both methods.
func (r *run) weighStep(methods [2]*optimiser, draws, rows *rand.Rand) {
	densities := [2]Density{r.working(), r.working()}
	if r.minibatches() {
		densities[0] = r.minibatch(rows)
		densities[1] = densities[0]
		if methods[0].apart {
			densities[1] = r.minibatch(rows)
		}
	}
	for h, b := range methods[0].batches {
		if r.RobbinsMonro {
			fillNormal(b.position.Data, draws)
		} else {
			fillMirrored(b.position, draws)
		}
		copy(methods[1].batches[h].position.Data, b.position.Data)
	}
	parallel.For(4, func(task int) {
		method, half := methods[task%2], task/2
		if !method.diverged {
			newWeigher(densities[half], method.q).weigh(method.batches[half], method.gradient != Score)
		}
	})
}

// fillMirrored draws pairs ±ε. Far from the mode the steep slope then cancels out of the scale's gradient.
func fillMirrored(position Matrix, random *rand.Rand) {
	for i := range position.Rows {
		row := linalg.Row(position, i)
		fillNormal(row[:lanes/2], random)
		floats.ScaleTo(row[lanes/2:], -1, row[:lanes/2])
	}
}

func (r *run) minibatches() bool {
	rows, ok := r.density.(Subsampled)
	return ok && r.BatchSize > 0 && r.BatchSize < rows.Rows()
}

// minibatch picks rows without replacement, by Floyd's method.
func (r *run) minibatch(random *rand.Rand) Density {
	all := r.density.(Subsampled)
	rows, taken := make([]int, 0, r.BatchSize), make(map[int]bool, r.BatchSize)
	for last := all.Rows() - r.BatchSize; last < all.Rows(); last++ {
		row := random.IntN(last + 1)
		if taken[row] {
			row = last
		}
		taken[row] = true
		rows = append(rows, row)
	}
	return all.Subsample(rows)
}
