package inference

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/simd"
)

const (
	searchEffort   = 2   // gradients in a round of the search, over Settings.Draws, so that it costs about as much as measuring
	searchDims     = 30  // in more, a start so seldom lands on a narrower mode's hill that more starts gain little
	waveBatches    = 2   // climb side by side, between looks at what is left to spend
	farthestStart  = 300 // standard deviations of a mode; the starts are spread evenly in the logarithm up to this
	farthestPrior  = 10  // the same, for the starts around the prior
	maxAscentSteps = 40  // enough to tell which hill a start is on; Newton's method does the rest
	maxFalseLeads  = 4   // Newton searches that may find nothing new, as all do on a curved ridge
	maxModes       = 32  // past this, there are too many to believe that all were found
	negligibleMode = 12  // nats below the heaviest mode, which leaves room for a poor estimate of the mass
)

// mode is a local maximum of the density, with a Gaussian fitted there.
type mode struct {
	q *Gaussian
	// height is the log density at the mode, and logMass a rough importance estimate from q.
	height, logMass float64
}

func (r *run) newMode(q *Gaussian) mode {
	return mode{q, evaluateAt(r.working(), nil, q.mean), r.pilotWeights(r.working(), q, streamStart, pilotBatches).estimate()}
}

// findModes climbs from dispersed starts, and again from around what that finds, until nothing
// is new. It returns the modes that hold any mass, heaviest first, and whether it was cut short.
func (r *run) findModes(first mode) (modes []mode, cutShort bool) {
	modes = []mode{first}
	for round, searched := 0, 0; searched < len(modes); round++ {
		if len(modes) > maxModes || !r.within(startShare) {
			return heaviest(modes), true
		}
		fresh := modes[searched:]
		searched = len(modes)
		modes = r.addModes(modes, r.climbAround(fresh, r.seed.branch(streamModes).branch(round)))
		if !slices.ContainsFunc(heaviest(modes), func(m mode) bool { return slices.Contains(modes[searched:], m) }) {
			break
		}
	}
	return heaviest(modes), len(modes) > maxModes || !r.within(startShare)
}

func heaviest(modes []mode) []mode {
	modes = slices.SortedStableFunc(slices.Values(modes), func(a, b mode) int { return cmp.Compare(b.logMass, a.logMass) })
	least := modes[0].logMass - negligibleMode
	return slices.DeleteFunc(modes, func(m mode) bool { return m.logMass < least })
}

// climbAround climbs from batches of starts until it has used its share of
// gradients. So where climbing is quick, it tries many more starts.
func (r *run) climbAround(modes []mode, seed stream) (peaks []peak) {
	prior, proceed := priorOf(r.density), func() bool { return r.within(startShare) }
	budget := searchEffort * r.Draws * min(searchDims, r.density.Dim()) / r.density.Dim()
	for first := 0; (budget > 0 || first < len(modes)) && proceed(); first += waveBatches {
		var found [waveBatches][]peak
		var steps [waveBatches]int
		parallel.For(waveBatches, func(i int) {
			m := modes[(first+i)%len(modes)]
			found[i], steps[i] = ascend(r.working(), m.q, disperse(m.q, prior, seed.branch(first+i).open()), proceed)
			found[i] = slices.DeleteFunc(found[i], func(p peak) bool { return p.isAt(m) })
		})
		for i := range found {
			peaks, budget = append(peaks, found[i]...), budget-(1+steps[i])*lanes
		}
	}
	return peaks
}

// disperse returns a batch of starts of four sorts, on many scales: around q, around the prior, along one axis from q,
// and at q's mirror images. The first two come in opposite pairs, so that no half of the space goes without.
func disperse(q, prior *Gaussian, random *rand.Rand) Matrix {
	dim := q.dim()
	whitened, z, fromPrior := linalg.New(dim, lanes), linalg.New(dim, lanes), linalg.New(dim, lanes)
	fillMirrored(whitened, random)
	var scale [lanes]float64
	for s := range lanes / 2 {
		scale[s] = math.Pow([]float64{farthestStart, farthestPrior}[s%2], random.Float64())
		scale[s+lanes/2] = scale[s]
	}
	for i := range dim {
		floats.Mul(linalg.Row(whitened, i), scale[:])
	}
	q.place(z, whitened)
	prior.place(fromPrior, whitened)
	for s := range lanes {
		axis, flipChance := random.IntN(dim), []float64{1, random.Float64()}[random.IntN(2)]
		for i, mean := range q.mean {
			switch start := &z.Data[i*lanes+s]; {
			case s%8 == 6 && i != axis:
				*start = mean
			case s%8 == 7 && random.Float64() < flipChance:
				*start = 2*prior.mean[i] - mean
			case s%8 == 7:
				*start = mean
			case s%2 == 1:
				*start = fromPrior.Data[i*lanes+s]
			}
		}
	}
	return z
}

// peak is where an ascent ended.
type peak struct {
	z      []float64
	height float64
}

// ascend climbs from each column of z, in the metric that q whitens, with the step
// lengths of Barzilai and Borwein (1988). It needs no Hessian, and works on a whole batch.
func ascend(density Density, q *Gaussian, z Matrix, proceed func() bool) (peaks []peak, steps int) {
	dim := q.dim()
	current, trial := newBatch(dim), newBatch(dim) // Here their positions are z, and their log weights log p.
	grad, step := linalg.New(dim, lanes), linalg.New(dim, lanes)
	evaluate := func(b *batch) {
		density.LogDensity(b.logWeight, &grad, b.position)
		q.multiply(b.slope, false, grad)
	}
	current.position = z
	evaluate(current)
	rate, square, overlap := slices.Repeat([]float64{1}, lanes), make([]float64, lanes), make([]float64, lanes)
	for climbing := true; climbing && steps < maxAscentSteps && proceed(); steps++ {
		clear(square)
		simd.AddProducts(square, current.slope, current.slope)
		for s := range rate {
			rate[s] = min(rate[s], farthestStart*math.Sqrt(float64(dim)/square[s]))
		}
		q.multiply(step, true, current.slope)
		for i, value := range current.position.Data {
			trial.position.Data[i] = value + rate[i%lanes]*step.Data[i]
		}
		evaluate(trial)
		clear(overlap)
		simd.AddProducts(overlap, current.slope, trial.slope)
		var higher [lanes]bool
		climbing = false
		for s := range rate {
			higher[s] = trial.logWeight[s] > current.logWeight[s]
			climbing = climbing || (isFinite(square[s]) && square[s]*max(rate[s], 1) > convergedGain)
			switch fall := 1 - overlap[s]/square[s]; {
			case !higher[s]:
				rate[s] /= 4
			case fall > 0.1:
				rate[s] /= fall
			default:
				rate[s] *= 10
			}
		}
		current.adopt(trial, &higher)
	}
	for s, ends := 0, linalg.Transpose(current.position); s < lanes; s++ {
		if isFinite(current.logWeight[s]) {
			peaks = append(peaks, peak{linalg.Row(ends, s), current.logWeight[s]})
		}
	}
	return peaks, steps
}

// addModes runs Newton's method from each peak that is not on a known mode's hill, the highest first.
func (r *run) addModes(modes []mode, peaks []peak) []mode {
	slices.SortStableFunc(peaks, func(a, b peak) int { return cmp.Compare(b.height, a.height) })
	known := func(p peak) bool {
		return slices.ContainsFunc(modes, p.isAt) || slices.ContainsFunc(modes, func(m mode) bool { return p.risesTo(m, r.working()) })
	}
	falseLeads := 0
	for _, p := range peaks {
		if falseLeads == maxFalseLeads || len(modes) > maxModes || !r.within(startShare) {
			break
		}
		if known(p) {
			continue
		}
		found, err := laplace(r.working(), p.z, func(func() *Gaussian) bool { return r.within(startShare) })
		if err != nil || !found.Converged || known(peak{found.Q.mean, found.LogEvidence - found.Q.logVolume()}) {
			falseLeads++
			continue
		}
		modes = append(modes, r.newMode(found.Q))
	}
	return modes
}

// isAt reports whether the peak is within a standard deviation of the mode, and about as high as that implies.
func (p peak) isAt(m mode) bool {
	offset := floats.SubTo(make([]float64, len(p.z)), p.z, m.q.mean)
	linalg.SolveLower(true, m.q.Root(), offset)
	return floats.Norm(offset, 2) < 1 && math.Abs(p.height-m.height+0.25) < 0.5
}

// risesTo reports whether the straight way up to the mode has no dip: the hill-valley test (Ursem, 1999).
func (p peak) risesTo(m mode, density Density) bool {
	z, heights := linalg.New(len(p.z), lanes), make([]float64, lanes)
	for i, from := range p.z {
		floats.Span(linalg.Row(z, i), from, m.q.mean[i])
	}
	density.LogDensity(heights, nil, z)
	for s := 1; s < lanes; s++ {
		if !(heights[s] > floats.Max(heights[:s])-0.1) {
			return false
		}
	}
	return true
}
