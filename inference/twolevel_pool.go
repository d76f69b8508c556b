package inference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/simd"
)

const (
	poolRate       = 0.6  // of a natural-gradient step
	maxPoolStep    = 0.4  // in sds, or in the logarithm of one
	poolDepth      = 300  // nats under the best draw, below which all draws are alike
	maxPoolDraws   = 4096 // from one round of tightening
	poolRefitSteps = 16
	maxOuterParts  = 8
	newPartShare   = 0.15
	minPartShare   = 0.02 // keeps covered what one round's draws happened to miss
	newPartScale   = 0.7  // of the part that it is split from
)

// pool is every θ at which the marginal has been evaluated. An evaluation costs a factorisation,
// so each step of a fit reuses them all, as draws from the mixture of the q's that they came
// from (adaptive multiple importance sampling: Cornuet, Marin, Mira and Robert, 2012).
type pool struct {
	thetas [][]float64
	logP   []float64
	// sources has a count of draws in place of each share, and logSource is its normalised log density at each θ.
	sources   outerMixture
	logSource []float64
}

func (p *pool) add(source *outerMixture, draws []outerDraw, logP []float64) {
	for _, draw := range draws {
		p.thetas = append(p.thetas, draw.theta)
	}
	p.logP = append(p.logP, logP...)
	for k, q := range source.parts {
		p.sources.parts = append(p.sources.parts, outerQ{q.clone(), q.student})
		p.sources.shares = append(p.sources.shares, source.shares[k]*float64(len(draws)))
	}
	p.logSource, _ = p.sources.locate(p.thetas)
	floats.AddConst(-math.Log(float64(len(p.thetas))), p.logSource)
}

// step moves q along the natural score gradient of the ELBO, at order 0, or of the CUBO. It returns
// that bound before the move, and the effective number of the pool's draws.
func (p *pool) step(q *outerMixture, order float64) (bound, ess float64) {
	lowest := floats.Max(p.logP) - poolDepth
	if !isFinite(lowest) {
		return math.NaN(), 0
	}
	// Under the weights toQ, the pool stands for draws of q.
	logQ, in := q.locate(p.thetas)
	toQ, logWeights := Weights(floats.SubTo(make([]float64, len(logQ)), logQ, p.logSource)), make([]float64, len(logQ))
	for s, logP := range p.logP {
		logWeights[s] = max(logP, lowest) - logQ[s]
	}
	shares, scores := Sample{Weights: toQ}.Shares(), make([]float64, len(logQ))
	ess = Weights(floats.AddTo(scores, toQ, logWeights)).ESS(1)
	if order == 0 {
		bound = floats.Dot(shares, logWeights)
		floats.AddConst(-bound, logWeights)
		floats.MulTo(scores, shares, logWeights)
	} else {
		tilted := Weights(floats.AddScaledTo(make([]float64, len(toQ)), toQ, order, logWeights))
		bound = (floats.LogSumExp(tilted) - floats.LogSumExp(toQ)) / order
		power := order
		for enough := min(toQ.ESS(1)/8, MinESS); tilted.ESS(1) < enough && power > 1e-3; {
			power *= 0.7
			floats.AddScaledTo(tilted, toQ, power, logWeights)
		}
		// The score has mean 0 under q, so taking that mean off leaves no noise once q is exact.
		simd.Axpby(scores, 1/max(power, 1), Sample{Weights: tilted}.Shares(), -1/max(power, 1), shares)
	}
	for k, part := range q.parts {
		own := floats.MulTo(in[k].responsibility, in[k].responsibility, scores)
		floats.Scale(poolRate/q.shares[k], own)
		total := floats.Sum(own)
		for s, square := range in[k].squares {
			own[s] *= part.pull(square)
		}
		// A part that is to gain much of the mass would overshoot, if its step were scaled by the share that it has now.
		floats.Scale(1/(1+max(total, 0)), own)
		part.follow(in[k].whitened, own, total/(1+max(total, 0)))
		q.shares[k] = max(q.shares[k]*(1+total), minPartShare)
	}
	floats.Scale(1/floats.Sum(q.shares), q.shares)
	return bound, ess
}

// refit fits q to true weights, which show what the fit's few draws missed and the error of the approximate marginal.
// With grow it first gives q a new part. It returns the relative variance to expect of the weights.
func (p *pool) refit(q *outerMixture, last *weighed, grow bool) float64 {
	if len(p.thetas) > maxPoolDraws {
		*p = pool{}
	}
	logP := slices.Clone(last.weights[:len(last.draws)])
	for s, draw := range last.draws {
		logP[s] += draw.logQ
	}
	p.add(q, last.draws, logP)
	if grow && len(q.parts) < maxOuterParts {
		q.split(last.draws[floats.MaxIdx(last.weights[:len(logP)])].theta)
	}
	var cubo float64
	for range poolRefitSteps {
		cubo, _ = p.step(q, 2)
	}
	return math.Expm1(2 * (cubo - Weights(floats.SubTo(make([]float64, len(p.logP)), p.logP, p.logSource)).logMean()))
}

// split adds a part at θ, with the shape of the one that is nearest to it.
func (m *outerMixture) split(theta []float64) {
	_, in := m.locate([][]float64{theta})
	nearest := 0
	for k := range in {
		if in[k].responsibility[0] > in[nearest].responsibility[0] {
			nearest = k
		}
	}
	part := m.parts[nearest].clone()
	copy(part.mean, theta)
	part.stretch(slices.Repeat([]float64{math.Log(newPartScale)}, part.dim()))
	floats.Scale(1-newPartShare, m.shares)
	m.parts, m.shares = append(m.parts, outerQ{part, true}), append(m.shares, newPartShare)
}

// follow moves the mean by Σ scoreₛ εₛ and the covariance by Σ scoreₛ εₛεₛᵀ − total·I, in whitened space and within limits.
func (q *Gaussian) follow(whitened Matrix, scores []float64, total float64) {
	dim := q.dim()
	d, outer := newDirection(dim, true), linalg.Gram(linalg.Transpose(whitened), scores)
	simd.Gemm(false, false, 1, whitened, column(scores), 0, column(d.mean))
	d.shear = d.shear[:0]
	for i := range dim {
		d.stretch[i], d.shear = (outer.Data[i*dim+i]-total)/2, append(d.shear, linalg.Row(outer, i)[:i]...)
	}
	if !d.finite() {
		return
	}
	for _, part := range d.parts() {
		floats.Scale(min(1, maxPoolStep/floats.Norm(part, 2)), part)
	}
	q.shift(d.mean)
	d.rescale(q)
}
