package inference

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
)

// The relative variances within a batch of inner weights at which more work pays.
const (
	recentreVariance   = 0.4
	annealVariance     = 3
	strengthenVariance = 4.5
	// estimatedVariance is the aim for the mean of an Estimator's estimates: well under that of the outer weights.
	estimatedVariance = 0.12
)

const (
	// annealedVariance is the aim for annealed log weights. The mean of a batch then varies less than the outer weights do.
	annealedVariance  = 0.7
	innerPilotBatches = 4
	minInnerStages    = 4
	// maxPull caps a whitened slope, or one draw up a steep wall would throw the centre far from the mass.
	maxPull = 2
	// minAnnealedThetas is how many values of θ a schedule must leave time for: a measure and one round.
	minAnnealedThetas = 600
)

// innerMethod is how z is integrated out at one θ: by the mean weight of a batch of draws.
type innerMethod struct {
	// estimates, if positive, is how many an Estimator makes in place of that batch, of a z that has this length.
	estimates, length int
	// recentre first moves the Gaussian from the mode towards the mean.
	recentre bool
	// schedule has no stages unless the draws are annealed.
	schedule schedule
	// path is what the schedule was laid out on.
	path pathLength
}

// innerBatch is weighted draws of z at one θ. Where z is integrated exactly, it has one weight and no draws.
type innerBatch struct {
	conditional Conditional
	weights     Weights
	// position is whitened by q.
	q        *Gaussian
	position Matrix
	// estimated are the draws, if an estimator made them.
	estimator Estimator
	estimated [][]float64
}

// estimate brings an estimator's draws up to so many. Each is divided by θ's density under its q.
func (b *innerBatch) estimate(count, length int, logQ float64, random *rand.Rand) {
	for b.estimator != nil && len(b.estimated) < count {
		z := make([]float64, length)
		logWeight := b.estimator.Estimate(z, random) - logQ
		if !isFinite(logWeight) {
			logWeight = math.Inf(-1)
		}
		b.estimated, b.weights = append(b.estimated, z), append(b.weights, logWeight)
	}
}

// weigh returns draws whose mean weight is an unbiased estimate of p(x, θ). Once proceed says to stop, it no longer anneals.
func (m innerMethod) weigh(c Conditional, random *rand.Rand, proceed func() bool) innerBatch {
	if !isFinite(logMarginal(c)) || c.Whitened() == nil {
		return innerBatch{conditional: c, weights: Weights{logMarginal(c)}}
	}
	if estimator, ok := c.(Estimator); ok && m.estimates > 0 {
		b := innerBatch{conditional: c, estimator: estimator}
		b.estimate(m.estimates, m.length, 0, random)
		return b
	}
	w := m.weigher(c.Whitened(), random)
	if m.schedule.size > 0 && proceed() {
		chains := newChains(w, random)
		if annealed, ok := m.schedule.anneal(chains, false, proceed); ok {
			return innerBatch{conditional: c, weights: annealed.logWeight, q: w.q, position: chains.current.position}
		}
	}
	b := &batch{position: linalg.New(w.q.dim(), lanes), logWeight: make([]float64, lanes)}
	fillMirrored(b.position, random)
	w.weigh(b, false)
	return innerBatch{conditional: c, weights: b.logWeight, q: w.q, position: b.position}
}

// weigher returns the weigher of a whitened density. To recentre, it takes one step up the ELBO. Many slightly
// skewed terms put the mass well away from the mode, and that offset is most of the weights' variance.
func (m innerMethod) weigher(whitened Density, random *rand.Rand) gaussianWeigher {
	dim := whitened.Dim()
	w := newWeigher(whitened, &Gaussian{mean: make([]float64, dim), scale: slices.Repeat([]float64{1}, dim)})
	if !m.recentre {
		return w
	}
	b := newBatch(dim)
	fillMirrored(b.position, random)
	meanSlope := func() []float64 {
		w.weigh(b, true)
		mean := make([]float64, dim)
		for i := range mean {
			for _, slope := range linalg.Row(b.slope, i) {
				mean[i] += min(max(slope, -maxPull), maxPull) / lanes
			}
		}
		return mean
	}
	first := meanSlope()
	copy(w.q.mean, first)
	second := meanSlope()
	// The second slope gives the curvature along the first, and so the length of both steps.
	square := floats.Dot(first, first)
	length := min(square/(square-floats.Dot(first, second)), 1)
	if !(length > 0) {
		clear(w.q.mean)
		return w
	}
	for i := range w.q.mean {
		between := first[i] + length*(second[i]-first[i])
		w.q.mean[i] = length * (first[i] + between)
	}
	return w
}

// place fills columns of zeros with θ, and under it equally weighted draws of z.
func (b innerBatch) place(draws Matrix, theta []float64, random *rand.Rand) {
	for i, value := range theta {
		floats.AddConst(value, linalg.Row(draws, i))
	}
	z := linalg.View(draws, len(theta), 0, draws.Rows-len(theta), draws.Cols)
	if !isFinite(floats.Max(b.weights)) {
		return
	}
	if b.estimator != nil {
		for k, s := range b.weights.Resample(z.Cols, random) {
			for i, value := range b.estimated[s] {
				z.Data[i*z.Stride+k] = value
			}
		}
		return
	}
	placed := linalg.New(z.Rows, z.Cols)
	if b.q == nil {
		epsilon := linalg.New(z.Rows, z.Cols)
		fillNormal(epsilon.Data, random)
		b.conditional.Place(placed, epsilon)
	} else {
		epsilon := linalg.New(b.q.dim(), z.Cols)
		for k, s := range b.weights.Resample(z.Cols, random) {
			for i, mean := range b.q.mean {
				epsilon.Data[i*z.Cols+k] = mean + b.position.Data[i*lanes+s]
			}
		}
		b.conditional.Place(placed, epsilon)
	}
	for i := range z.Rows {
		copy(linalg.Row(z, i), linalg.Row(placed, i))
	}
}

// chooseInner finds, at the centre of θ, the cheapest method whose weights are even enough.
func (l *levelRun) chooseInner(centre []float64) {
	if l.near.Whitened() == nil {
		return
	}
	if l.typical = l.model.roughly(centre, l.near); !isFinite(logMarginal(l.typical)) {
		l.typical = l.near
	}
	if _, ok := l.typical.(Estimator); ok {
		l.inner = innerMethod{estimates: lanes / 2, length: l.model.Inner}
		variance := l.innerPilot(2).batchVariance()
		if variance > estimatedVariance {
			variance = l.innerPilot(4 * innerPilotBatches).batchVariance()
		}
		if variance < strengthenVariance {
			l.inner.estimates = min(int(variance/estimatedVariance)+1, lanes)
			return
		}
		l.inner.estimates = 0
	}
	if l.innerPilot(innerPilotBatches).batchVariance() < recentreVariance {
		return
	}
	l.inner.recentre = true
	if weights := l.innerPilot(innerPilotBatches); weights.batchVariance() > annealVariance && !l.NoTightening {
		l.planAnnealing(weights)
	}
}

// relativeVariance is the weights' variance over their squared mean. Unlike that of their
// logarithms, it makes little of draws beyond a wall, as averaging does.
func (w Weights) relativeVariance() float64 { return float64(len(w))/max(w.ESS(1), 1) - 1 }

// batchVariance is the mean relative variance within batches.
func (w Weights) batchVariance() (mean float64) {
	for batch := range slices.Chunk(w, lanes) {
		mean += batch.relativeVariance() * float64(len(batch)) / float64(len(w))
	}
	return mean
}

// innerPilot weighs z at the centre of θ, so many times if time allows.
func (l *levelRun) innerPilot(times int) Weights {
	weights := make([]Weights, times)
	parallel.For(times, func(index int) {
		if index == 0 || l.inTime() {
			weights[index] = l.inner.weigh(l.typical, l.seed.branch(streamPilot).branch(index).open(), l.inTime).weights
		}
	})
	return slices.Concat(weights...)
}

// planAnnealing lays out a schedule by pilot rounds at the centre of θ, each longer than the last.
func (l *levelRun) planAnnealing(plain Weights) {
	next := firstSchedule(firstPilotStages, sirStageFor(plain))
	for round := 0; ; round++ {
		began := time.Now()
		traces, weights := make([]trace, pilotBatches), make(Weights, pilotBatches*lanes)
		parallel.For(pilotBatches, func(index int) {
			random := l.seed.branch(streamProbe).branch(round).branch(index).open()
			traces[index], _ = next.anneal(newChains(l.inner.weigher(l.typical.Whitened(), random), random), true, l.inTime)
			copy(weights[index*lanes:], traces[index].logWeight)
		})
		if !l.inTime() {
			return
		}
		l.inner.path = measurePath(next, traces, weights)
		wanted := min(l.inner.path.squaredLength/annealedVariance, maxStages)
		perStage := time.Since(began).Seconds() / pilotBatches / float64(next.size)
		if affordable := budgetShare * l.remaining().Seconds() / (perStage * minAnnealedThetas); !(wanted <= affordable) {
			l.hurried.Store(true)
			wanted = affordable
		}
		if wanted <= maxExtrapolation*float64(next.size) {
			l.inner.schedule = l.inner.path.schedule(max(int(math.Ceil(wanted)), minInnerStages))
			return
		}
		next = l.inner.path.schedule(next.size * maxExtrapolation / 2)
	}
}

// strengthenInner takes the next better method, after a round whose inner weights were too uneven.
func (l *levelRun) strengthenInner() {
	switch size := l.inner.schedule.size; {
	case l.inner.estimates > 0 && l.inner.estimates < lanes:
		l.inner.estimates = min(4*l.inner.estimates, lanes)
	case l.inner.estimates > 0:
		l.inner = innerMethod{recentre: true}
		l.planAnnealing(l.innerPilot(innerPilotBatches))
	case !l.inner.recentre:
		l.inner.recentre = true
	case size == 0:
		l.planAnnealing(l.innerPilot(innerPilotBatches))
	default:
		l.inner.schedule = l.inner.path.schedule(min(2*size, maxStages))
	}
}
