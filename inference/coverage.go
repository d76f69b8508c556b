package inference

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/simd"
)

const (
	wideCopies    = 5  // of the largest component, which reach 243 times as far as it does
	wideRatio     = 3  // between one copy and the next, so that their draws overlap
	wideDrawShare = 16 // a copy gets this fraction of a component's draws: it only has to notice mass
	maxLogWeight  = 3  // nats above the evidence, past which averaging a few dozen draws no longer evens a weight out
)

// coverage is an importance sample of the posterior, which shows where a mixture falls short of it.
type coverage struct {
	// sampler drew the batches of z.
	sampler *mixture
	z       []Matrix
	// These have a number for each draw: log p, log p/q for the mixture q, and its share of the posterior.
	logDensity, logWeight, mass []float64
	logEvidence                 float64
	// uncovered is the mass of the outliers, whose log weights pass a limit far above those of the posterior's bulk.
	limit, uncovered float64
	// frontier is a batch's worth of draws: the outliers with most mass, and then those that come nearest to being outliers.
	frontier []int
}

// cover draws so many from every component, which looks hardest at the small ones on the
// frontier, and a few from ever wider copies of the largest, which find mass that lies thinly spread.
func (r *run) cover(m *mixture, draws int, seed stream) coverage {
	batches := draws / lanes
	c := coverage{sampler: m.withWideCopies()}
	var from []int
	for k := range c.sampler.components {
		if k == len(m.components) {
			batches = max(1, batches/wideDrawShare)
		}
		from, c.sampler.components[k].share = append(from, slices.Repeat([]int{k}, batches)...), float64(batches)
	}
	c.sampler.normalise()
	draws, w := len(from)*lanes, mixtureWeigher{c.sampler, r.working()}
	c.z, c.logDensity, c.logWeight, c.mass = make([]Matrix, len(from)), make([]float64, draws), make([]float64, draws), make([]float64, draws)
	parallel.For(len(from), func(index int) {
		b, z := newBatch(m.dim()), linalg.New(m.dim(), lanes)
		w.drawComponent(b, from[index], seed.branch(index).open())
		w.place(z, b)
		r.working().LogDensity(b.logWeight, nil, z)
		sampled, own := c.sampler.locate(z), m.locate(z)
		defer sampled.memory.Return()
		defer own.memory.Return()
		for s, logDensity := range b.logWeight {
			if !isFinite(logDensity) {
				logDensity = math.Inf(-1)
			}
			draw := index*lanes + s
			c.logDensity[draw], c.logWeight[draw], c.mass[draw] = logDensity, logDensity-own.logDensity[s], logDensity-sampled.logDensity[s]
		}
		c.z[index] = z
	})
	c.logEvidence, c.mass = Weights(c.mass).logMean(), Sample{Weights: c.mass}.Shares()
	c.findOutliers()
	return c
}

func (m *mixture) withWideCopies() *mixture {
	widened := &mixture{slices.Clone(m.components), m.freedom}
	wide := m.components[floats.MaxIdx(m.shares())].q
	for range wideCopies {
		wide = wide.clone()
		wide.stretch(slices.Repeat([]float64{math.Log(wideRatio)}, m.dim()))
		widened.components = append(widened.components, m.component(wide, 0))
	}
	return widened
}

// findOutliers puts the limit a nat and two standard deviations above the posterior's median log
// weight. It takes that deviation from the lower side, where the outliers cannot inflate it.
func (c *coverage) findOutliers() {
	if !isFinite(c.logEvidence) {
		c.uncovered = 1
		return
	}
	sorted, masses := slices.Clone(c.logWeight), slices.Clone(c.mass)
	stat.SortWeighted(sorted, masses)
	median, low := stat.Quantile(0.5, stat.Empirical, sorted, masses), stat.Quantile(0.16, stat.Empirical, sorted, masses)
	c.limit = min(median+1+2*(median-low), c.logEvidence+maxLogWeight)
	for draw, logWeight := range c.logWeight {
		if logWeight > c.limit {
			c.uncovered += c.mass[draw]
		}
		if logWeight >= median && c.mass[draw] > minShare/10 {
			c.frontier = append(c.frontier, draw)
		}
	}
	slices.SortFunc(c.frontier, func(a, b int) int {
		return cmp.Or(cmp.Compare(min(c.logWeight[b], c.limit), min(c.logWeight[a], c.limit)), cmp.Compare(c.mass[b], c.mass[a]))
	})
	c.frontier = c.frontier[:min(len(c.frontier), lanes)]
}

// massAbove returns the share of the posterior in which a Gaussian q has log weights above a limit.
func (c coverage) massAbove(q *Gaussian, limit float64) (mass float64) {
	whitening, logVolume := c.sampler.component(q, 1), q.logVolume()
	whitened, spare, squares := linalg.New(q.dim(), lanes), linalg.New(q.dim(), lanes), make([]float64, lanes)
	for index, z := range c.z {
		whitening.whiten(whitened, spare, z)
		clear(squares)
		simd.AddProducts(squares, whitened, whitened)
		for s, square := range squares {
			if draw := index*lanes + s; c.logDensity[draw]+logVolume+square/2 > limit {
				mass += c.mass[draw]
			}
		}
	}
	return mass
}
