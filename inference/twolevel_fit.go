package inference

import "sandwich/internal/numeric/parallel"

const (
	maxPoolRounds   = 12
	stepsPerRound   = 6
	poolDrawsPerDim = 8
	basePoolESS     = 40 // the effective draws that a fit wants,
	poolESSPerValue = 4  // and as many more for each of q's own parameters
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
		draws := above.alone().stratified(max(lanes, poolDrawsPerDim*dim), r.seed.branch(streamFit).branch(round).open())
		values := make([]float64, len(draws))
		parallel.For(len(draws), func(s int) {
			if r.within(fitShare) {
				values[s] = logMarginal(model.Given(draws[s].theta, mode.conditional))
			}
		})
		if !r.within(fitShare) {
			break
		}
		drawn.add(above.alone(), draws, values)
		var ess float64
		for range stepsPerRound {
			update := Update{Stage: Fitting, BBVI: below.Gaussian, CHIVI: above.Gaussian}
			update.ELBO, _ = drawn.step(below.alone(), 0)
			if update.CUBO, ess = drawn.step(above.alone(), r.Order); r.Observe != nil {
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
