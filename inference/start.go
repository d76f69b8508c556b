package inference

import "math"

// startShare is the share of the time limit that the search for a start may use.
const startShare = 0.4

// start finds the q that BBVI and CHIVI both begin from.
func (r *run) start() (*Gaussian, error) {
	switch {
	case r.Initial != nil:
		return r.Initial, nil
	case r.Cold:
		return priorOf(r.density), nil
	}
	if known, ok := r.density.(HasStart); ok {
		return known.Start(), nil
	}
	iteration := 0
	proceed := func(current func() *Gaussian) bool {
		// The early iterations are where the picture changes.
		if iteration++; iteration <= 6 || iteration%3 == 0 {
			r.watchStart(current)
		}
		return r.within(startShare)
	}
	laplace, err := laplace(r.density, proceed)
	if err != nil {
		return nil, err
	}
	latent, ok := r.density.(Latent)
	if !ok {
		return laplace.Q, nil
	}
	trial := r.try(laplace.Q, streamStart, 2)
	if spread := trial.spread(); spread*spread < r.Tolerance/4 {
		return laplace.Q, nil
	}
	// A skewed posterior's mode is far from its mass, and EP's moments are not.
	iteration = 0
	ep := propagate(latent, laplace.Q, 0.01, proceed)
	if !ep.Converged && !(r.try(ep.Q, streamStart, 2).spread() < trial.spread()) {
		return laplace.Q, nil
	}
	return ep.Q, nil
}

// watchStart shows an observer the bounds of a q on the way to the start.
func (r *run) watchStart(current func() *Gaussian) {
	if r.Observe == nil {
		return
	}
	q := current()
	weights := r.try(q, streamWatch, 1)
	update := r.bounds(Starting, weights, weights)
	if math.IsInf(update.CUBO, 0) {
		return
	}
	update.BBVI, update.CHIVI = q, q
	r.report(update)
}
