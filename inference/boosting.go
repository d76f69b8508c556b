package inference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
)

const (
	boostShare      = 0.7   // of the time limit, which leaves time to use the mixture
	coveredMass     = 0.001 // left uncovered, it is far below the margin of any interval
	maxGenerations  = 30    // twice what it takes to reach maxComponents, since some new ones die
	maxComponents   = 64    // a step costs the square of their number
	componentDims   = 1200  // bounds components × dimensions: in many dimensions, annealing gains more
	minCoverDraws   = 128   // from each component, which is enough to find the next place to grow
	confirmDraws    = 1024  // from each component, since the end of a thin ridge is seldom hit
	trialComponents = 4     // tried on the frontier of a mixture that seems to cover
	refitSteps      = 16    // a generation; later ones carry on
	minShare        = 1e-5  // a component that sinks to this is dropped
	maxNewShare     = 0.2   // since one draw is a poor guide to the mass around it
)

// boost is variational boosting (Guo and others, 2016; Miller, Foti and Adams, 2017). From a sample
// of the mixture, it adds components where that falls short and refits them all, until it covers the
// posterior or can grow no more. Draws seldom reach far past the last component, so that it covers
// is believed only if it still does after more components have been tried on its frontier.
func (r *run) boost(m *mixture, c coverage) coverage {
	room := min(maxComponents, componentDims/m.dim())
	for generation := range maxGenerations {
		count, covered := len(m.components), generation > 0 && c.uncovered < coveredMass
		if count >= room || !isFinite(c.logEvidence) || !r.within(boostShare) {
			break
		}
		seed := r.seed.branch(streamBoost).branch(generation)
		m.grow(c, min(1+count/2, room-count))
		r.refit(m, seed.branch(0))
		count = len(m.components)
		if c = r.cover(m, max(minCoverDraws, r.Draws/2/count), seed.branch(1)); c.uncovered < coveredMass || count >= room {
			c = r.cover(m, max(confirmDraws, 2*r.Draws/count), seed.branch(2))
		}
		if covered && c.uncovered < coveredMass {
			break
		}
	}
	return c
}

// grow centres up to count new components on the frontier, each shaped as the one that drew it.
func (m *mixture) grow(c coverage, count int) {
	centres := linalg.New(lanes, m.dim())
	for s, draw := range c.frontier {
		copy(linalg.Row(centres, s), columnOf(c.z[draw/lanes], draw%lanes))
	}
	z, wanted := linalg.Transpose(centres), len(m.components)+count
	if c.uncovered < coveredMass {
		wanted = min(wanted, len(m.components)+trialComponents)
	}
	sampled := c.sampler.locate(z)
	defer sampled.memory.Return()
	for s, draw := range c.frontier {
		now := m.locate(z)
		// A draw that an earlier new component has covered needs none of its own.
		covered := c.logDensity[draw]-now.logDensity[s] < min(c.limit, c.logWeight[draw]-math.Ln2)
		if now.memory.Return(); covered || len(m.components) == wanted {
			continue
		}
		parent := c.sampler.components[floats.MaxIdx(columnOf(sampled.responsibility, s))]
		q := parent.q.clone()
		copy(q.mean, linalg.Row(centres, s))
		// This share would give the mixture the posterior's density at the new centre.
		share := math.Exp(c.logDensity[draw] - c.logEvidence + parent.logVolume)
		m.add(q, min(max(share, c.mass[draw]), maxNewShare))
	}
}

// refit moves every component by CHIVI's steps at n = 2, with the whole mixture as the q in the weights.
func (r *run) refit(m *mixture, seed stream) {
	optimisers, logMeans := make([]*optimiser, len(m.components)), make([]float64, len(m.components))
	for k, c := range m.components {
		optimisers[k] = Settings{Gradient: Path, Iterations: refitSteps}.newOptimiser(c.q, 2)
	}
	for step := 0; step < refitSteps && r.within(boostShare); step++ {
		w, moved := mixtureWeigher{m, r.working()}, slices.Clone(m.components)
		parallel.For(len(optimisers), func(k int) {
			o, random := optimisers[k], seed.branch(step).branch(k).open()
			for _, b := range o.batches {
				w.drawComponent(b, k, random)
				w.weigh(b, true)
				// The optimiser works in the component's whitened space, not in each draw's frame.
				for i := range b.position.Data {
					b.position.Data[i] *= b.frames[i%lanes].scale
					b.slope.Data[i] /= b.frames[i%lanes].scale
				}
			}
			logMeans[k] = o.logWeights().estimate()
			if o.advance(); !o.diverged {
				moved[k] = m.component(o.q.clone(), moved[k].share)
			}
		})
		m.components = moved
		m.reweigh(logMeans)
	}
	m.components = slices.DeleteFunc(m.components, func(c component) bool { return c.share < 1.5*minShare })
	m.normalise()
}

// reweigh takes a step of EM on the shares, from the log of each component's mean weight.
// It is half a step, and a bounded one, because those means are noisy.
func (m *mixture) reweigh(logMeans []float64) {
	masses := slices.Clone(logMeans)
	for k, c := range m.components {
		masses[k] += math.Log(c.share)
	}
	logEvidence := floats.LogSumExp(masses)
	if !isFinite(logEvidence) {
		return
	}
	for k, c := range m.components {
		m.components[k].share = max(c.share*math.Exp(min(max((logMeans[k]-logEvidence)/2, -1), 1)), minShare)
	}
	m.normalise()
}
