package inference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/simd"
)

const (
	maxPoolRounds   = 12
	stepsPerRound   = 6
	poolDrawsPerDim = 8
	poolRate        = 0.6  // of a natural-gradient step
	maxPoolStep     = 0.4  // in sds, or in the logarithm of one
	poolDepth       = 300  // nats under the best draw, below which all draws are alike
	basePoolESS     = 40   // the effective draws that a fit wants,
	poolESSPerValue = 4    // and as many more for each of q's own parameters
	maxPoolDraws    = 4096 // from one round of tightening
)

// fitTwoLevel fits both q's to θ's marginal, and returns the conditional at its mode.
func (r *run) fitTwoLevel(model *TwoLevel) (bbvi, chivi Fitted, near Conditional, err error) {
	mode, err := model.mode(func() bool { return r.within(startShare) })
	if err != nil {
		return Fitted{}, Fitted{}, nil, err
	}
	if r.MeanField || r.Cold || r.RobbinsMonro || r.Gradient != Path || r.Iterations > 0 || r.Initial != nil {
		// These settings ask for the ordinary optimiser, which pays for many gradients.
		r.density = knownStart{marginal{model, mode.conditional, func() bool { return r.within(fitShare) }}, mode.Q}
		bbvi, chivi, err = r.fit()
		return bbvi, chivi, mode.conditional, err
	}
	below, above := outerQ{mode.Q.clone(), false}, outerQ{mode.Q.clone(), true}
	dim := model.Dim()
	var drawn pool
	for round := 0; round < maxPoolRounds; round++ {
		draws := above.stratified(max(lanes, poolDrawsPerDim*dim), r.seed.branch(streamFit).branch(round).open())
		values := make([]float64, len(draws))
		parallel.For(len(draws), func(s int) {
			if r.within(fitShare) {
				values[s] = logMarginal(model.Given(draws[s].theta, mode.conditional))
			}
		})
		if !r.within(fitShare) {
			break
		}
		drawn.add(above, draws, values)
		var ess float64
		for range stepsPerRound {
			update := Update{Stage: Fitting, BBVI: below.Gaussian, CHIVI: above.Gaussian}
			update.ELBO, _ = drawn.step(below, 0)
			if update.CUBO, ess = drawn.step(above, r.Order); r.Observe != nil {
				r.report(update)
			}
		}
		if ess > float64(basePoolESS+poolESSPerValue*dim*(dim+3)/2) {
			break
		}
	}
	return Fitted{Q: below.Gaussian}, Fitted{Q: above.Gaussian}, mode.conditional, r.ctx.Err()
}

type knownStart struct {
	marginal
	start *Gaussian
}

func (k knownStart) Start() *Gaussian { return k.start }

// pool is every θ at which the marginal has been evaluated. An evaluation costs a factorisation,
// so each step of a fit reuses them all, as draws from the mixture of the q's that they came
// from (adaptive multiple importance sampling: Cornuet, Marin, Mira and Robert, 2012).
type pool struct {
	thetas  [][]float64
	logP    []float64
	sources []outerQ
	counts  []float64
	// logMixture is the mixture's log density at each θ.
	logMixture []float64
}

func (p *pool) add(source outerQ, draws []outerDraw, logP []float64) {
	for _, draw := range draws {
		p.thetas = append(p.thetas, draw.theta)
	}
	p.logP = append(p.logP, logP...)
	p.sources, p.counts = append(p.sources, outerQ{source.clone(), source.student}), append(p.counts, float64(len(draws)))
	p.logMixture = slices.Repeat([]float64{math.Inf(-1)}, len(p.thetas))
	for k, q := range p.sources {
		_, squares := p.whitened(q)
		profile, logShare := q.profile(), math.Log(p.counts[k]/float64(len(p.thetas)))
		for s, square := range squares {
			p.logMixture[s] = floats.LogSumExp([]float64{p.logMixture[s], logShare + profile(square)})
		}
	}
}

// whitened returns the draws in q's whitened space, and their squared radii.
func (p *pool) whitened(q outerQ) (Matrix, []float64) {
	thetas := linalg.New(q.dim(), len(p.thetas))
	for s, theta := range p.thetas {
		for i, value := range theta {
			thetas.Data[i*thetas.Stride+s] = value
		}
	}
	whitened, squares := q.whiten(thetas), make([]float64, thetas.Cols)
	simd.AddProducts(squares, whitened, whitened)
	return whitened, squares
}

// step moves q along the natural score gradient of the ELBO, at order 0, or of the CUBO. It returns
// that bound before the move, and the effective number of draws behind it.
func (p *pool) step(q outerQ, order float64) (bound, ess float64) {
	whitened, squares := p.whitened(q)
	profile, lowest := q.profile(), floats.Max(p.logP)-poolDepth
	if !isFinite(lowest) {
		return math.NaN(), 0
	}
	// Under the weights toQ, the pool stands for draws of q.
	toQ, logWeights := make(Weights, len(squares)), make([]float64, len(squares))
	for s, square := range squares {
		logQ := profile(square)
		toQ[s], logWeights[s] = logQ-p.logMixture[s], max(p.logP[s], lowest)-logQ
	}
	shares, scores := Sample{Weights: toQ}.Shares(), make([]float64, len(squares))
	if order == 0 {
		bound, ess = floats.Dot(shares, logWeights), toQ.ESS(1)
		floats.AddConst(-bound, logWeights)
		floats.MulTo(scores, shares, logWeights)
	} else {
		tilted := Weights(floats.AddScaledTo(make([]float64, len(toQ)), toQ, order, logWeights))
		bound = (floats.LogSumExp(tilted) - floats.LogSumExp(toQ)) / order
		ess = Weights(floats.AddTo(scores, toQ, logWeights)).ESS(1)
		power := order
		for enough := toQ.ESS(1) / 8; tilted.ESS(1) < enough && power > 1e-3; {
			power *= 0.7
			floats.AddScaledTo(tilted, toQ, power, logWeights)
		}
		// The score has mean 0 under q, so taking that mean off leaves no noise once q is exact.
		simd.Axpby(scores, 1/max(power, 1), Sample{Weights: tilted}.Shares(), -1/max(power, 1), shares)
	}
	for s, square := range squares {
		scores[s] *= poolRate * q.pull(square)
	}
	q.follow(whitened, scores)
	return bound, ess
}

// follow moves the mean by Σ scoreₛ εₛ and the covariance by Σ scoreₛ εₛεₛᵀ, in whitened space and within limits.
func (q *Gaussian) follow(whitened Matrix, scores []float64) {
	dim := q.dim()
	d, outer := newDirection(dim, true), linalg.Gram(linalg.Transpose(whitened), scores)
	simd.Gemm(false, false, 1, whitened, column(scores), 0, column(d.mean))
	d.shear = d.shear[:0]
	for i := range dim {
		d.stretch[i], d.shear = outer.Data[i*dim+i]/2, append(d.shear, linalg.Row(outer, i)[:i]...)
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
