package inference

import (
	"math"
	"time"

	"gonum.org/v1/gonum/floats"
)

const (
	startShare = 0.4 // of the time limit, which leaves the fit and the annealing the larger part
	// priorStartMargin is the nats by which the prior must beat a mode as a start: more than their estimates' noise.
	priorStartMargin = 2.0
	epTolerance      = 0.01 // nats; the fit that follows does the rest
)

// start finds the q that BBVI and CHIVI both begin from.
func (r *run) start() (*Gaussian, error) {
	switch {
	case r.Initial != nil:
		return r.Initial, nil
	case r.Cold:
		return priorOf(r.density), nil
	}
	var err error
	iteration := 0
	r.warm, err = r.warmStart(func(current func() *Gaussian) bool {
		// The early iterations are where the picture changes.
		if iteration++; iteration <= 12 || iteration%3 == 0 {
			r.reportStart(current)
		}
		return r.within(startShare)
	})
	return r.warm, err
}

// warmStart returns the best Gaussian that can be had without sampling.
func (r *run) warmStart(proceed iterate) (*Gaussian, error) {
	if known, ok := r.density.(HasStart); ok {
		return r.bestMode(known.Start()), nil
	}
	laplace, err := laplace(r.density, firstGuess(r.density), proceed)
	if err != nil {
		return nil, err
	}
	if shapeOf(r.density) != LogConcave {
		r.summit, laplace.Q = laplace.Q.Mean(), r.bestMode(laplace.Q)
		// In the neck of a funnel the density is highest, perhaps without limit, but there is no mass.
		margin, prior := priorStartMargin, priorOf(r.density)
		if !laplace.Converged {
			margin = 0
		}
		if r.newMode(prior).logMass > r.newMode(laplace.Q).logMass+margin {
			r.Cold = true
			return prior, nil
		}
	}
	r.surrogate = r.findSurrogate(laplace.Q)
	latent, ok := r.working().(Latent)
	if !ok {
		return laplace.Q, nil
	}
	trial := r.pilotWeights(latent, laplace.Q, streamStart, 2)
	if spread := trial.spread(); spread*spread < r.Tolerance/4 {
		return laplace.Q, nil
	}
	// A skewed posterior's mode is far from its mass, and EP's moments are not.
	ep := propagate(latent, laplace.Q, epTolerance, proceed)
	if !ep.Converged && !(r.pilotWeights(latent, ep.Q, streamStart, 2).estimate() > trial.estimate()-1) {
		return laplace.Q, nil
	}
	return ep.Q, nil
}

// bestMode returns the Gaussian at the heaviest mode, which is q unless a search finds others.
func (r *run) bestMode(q *Gaussian) *Gaussian {
	if shapeOf(r.density) != AnyShape {
		return q
	}
	r.modes, r.moreModes = r.findModes(r.newMode(q))
	return r.modes[0].q
}

// findSurrogate returns the density's stand-in, if it has one whose error would take little of the tolerance.
func (r *run) findSurrogate(q *Gaussian) Density {
	source, ok := r.density.(HasSurrogate)
	if !ok || r.RobbinsMonro || r.minibatches() {
		return nil
	}
	surrogate := source.Surrogate(q)
	if surrogate == nil {
		return nil
	}
	difference := r.pilotWeights(r.density, q, streamStart, 2)
	floats.Sub(difference, r.pilotWeights(surrogate, q, streamStart, 2))
	if difference.spread() > r.affordableSpread(minDraws)/2 {
		return nil
	}
	return surrogate
}

// reportStart shows an observer the bounds of a q on the way to the start.
func (r *run) reportStart(current func() *Gaussian) {
	// On large data a picture costs as much as an iteration, so some are skipped.
	if r.Observe == nil || r.watched > 400*time.Millisecond+time.Since(r.began)/5 {
		return
	}
	defer func(began time.Time) { r.watched += time.Since(began) }(time.Now())
	q := current()
	weights := r.pilotWeights(r.working(), q, streamReport, 1)
	update := r.bounds(Starting, weights, weights)
	if math.IsInf(update.CUBO, 0) {
		return
	}
	update.BBVI, update.CHIVI = q, q
	r.report(update)
}
