package inference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const (
	eagerBoostDim    = 12    // above it annealing is tried first, since a mixture gains little on many small skews
	maxBoostDim      = 100   // above it a mixture is worth its cost only for several modes
	maxUncoveredMass = 0.004 // with more, annealing must reach what the mixture does not
	maxStuckShare    = 0.01  // of the chains: what an allowance can make up for
	allowanceFactor  = 8     // the mass that is seen uncovered, or stuck, is only the near edge of all of it
	funnelDistance   = 4     // standard deviations: a skewed posterior keeps its mode within two
	minMixingMoves   = 32    // with fewer, a chain's mean is too noisy to call it stuck
)

// source is what tightening draws from.
type source struct {
	proposal
	// coverage is the last sample of a mixture, and growable says that it has not been boosted.
	coverage coverage
	growable bool
	// averages says that the mixture covers the posterior, so that averaging its weights is enough.
	averages bool
}

// explore looks for mass that the Gaussian fits miss, and holds the plain interval to what it finds.
// It returns the mixture that it built to do so, or the zero source if the posterior calls for none.
func (r *run) explore(result *Result, likelyTight bool) source {
	m, plain := newMixture(r.density.Dim()), &result.Plain
	if !r.guarded() || (r.NoTightening && plain.Status == Unreliable) {
		return source{}
	}
	best := r.proposal(result)
	plain.Checks.Unexplored = r.moreModes
	switch {
	case len(r.modes) > 1:
		for k, mode := range r.modes {
			m.add(mode.q, 1/float64(k+1))
		}
		r.refit(m, r.seed.branch(streamCover).branch(0))
	case r.density.Dim() > maxBoostDim:
		return source{}
	default:
		m.add(best.Q, 1)
	}
	if r.moreModes {
		// There will be no upper end, and the modes in hand are enough for the lower.
		return source{proposal: m, averages: m.dim() <= eagerBoostDim}
	}
	count := len(m.components)
	from := source{proposal: m, coverage: r.cover(m, max(minCoverDraws, r.Draws/2/count), r.seed.branch(streamCover).branch(1)), growable: true}
	if r.vouch(result, from.coverage); r.NoTightening || (likelyTight && plain.Status == Tight) {
		return from
	}
	if from.coverage.uncovered < coveredMass {
		from.coverage = r.cover(m, max(confirmDraws, 2*r.Draws/count), r.seed.branch(streamCover).branch(2))
	}
	if from.averages = from.coverage.uncovered < coveredMass; !from.averages && m.dim() <= eagerBoostDim {
		from = r.boosted(from)
	}
	r.vouch(result, from.coverage)
	return from
}

// vouch distrusts the plain interval unless it has room for the mass
// where CHIVI's weights would be larger than any that its draws had.
func (r *run) vouch(result *Result, c coverage) {
	plain := &result.Plain
	if plain.Status == Unreliable {
		return
	}
	unseen := c.massAbove(result.CHIVI.Q, max(floats.Max(result.CHIVI.Weights), plain.Estimate+math.Ln2))
	if !(allowanceFactor*unseen < plain.Upper-plain.Estimate) {
		plain.Checks.Unexplored = true
		plain.distrust()
	}
}

func (r *run) boosted(from source) source {
	c := r.boost(from.proposal.(*mixture), from.coverage)
	return source{proposal: from.proposal, coverage: c, averages: c.uncovered < maxUncoveredMass && r.within(boostShare)}
}

// guarded reports whether the run must look out for more than a log-concave posterior can hide.
func (r *run) guarded() bool { return shapeOf(r.density) != LogConcave && !r.AnnealAsFitted }

// isFunnel reports whether the density is highest far from where q found its mass.
func (r *run) isFunnel(q *Gaussian) bool {
	sd := q.SD()
	for i, value := range r.summit {
		if len(r.modes) < 2 && math.Abs(value-q.mean[i]) > funnelDistance*sd[i] {
			return true
		}
	}
	return false
}

// stuckShare returns the share of the chains that kept a log weight far above the others', given each
// one's log weights over many moves at the posterior. Such a chain is in a region that q does not
// cover and that is slow to leave. It is then as slow to enter, so annealing has missed some of its mass.
func stuckShare(histories [][]float64) float64 {
	means, variances := make([]float64, len(histories)), make([]float64, len(histories))
	for s, history := range histories {
		means[s], variances[s] = stat.MeanVariance(history, nil)
	}
	slices.Sort(means)
	slices.Sort(variances)
	limit := means[len(means)/2] + 1 + math.Sqrt(variances[len(means)/2])
	free, _ := slices.BinarySearch(means, limit)
	return 1 - float64(free)/float64(len(means))
}
