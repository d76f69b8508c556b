package inference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/text/fault"
)

// Differences are taken over so many sds.
const (
	fineStencil = 0.1 // enough to drown the error of an inner search
	// coarseStencil is for a marginal with kinks or jumps, as where the inner search changes modes. Fine differences shrink q to a point there.
	coarseStencil = 1
)

const (
	maxOuterSteps  = 60
	maxIdleSteps   = 5 // that gain less than idleGain nats, and still do not converge
	idleGain       = 0.3
	outerTolerance = 0.02 // nats, for each sd of the stencil
	maxOuterMove   = 1.5  // units of θ in one step, or sds if those are wider
	minCurvature   = 0.25 // in whitened space, so that an sd at most doubles in a step
	settledRatio   = 1.6  // the most by which the last step may change a curvature: at a kink it doubles
	maxHalvings    = 8
)

// outerMode is the Laplace approximation to θ's marginal, with the conditional at its mean.
type outerMode struct {
	Approximation
	conditional Conditional
}

// mode climbs θ's marginal by Newton's method.
func (t *TwoLevel) mode(proceed func() bool) (outerMode, error) {
	start, sd := t.Prior()
	here := t.Given(slices.Clone(start), nil)
	if !isFinite(logMarginal(here)) {
		return outerMode{}, fault.New(fault.Invalid, "The model's density is not finite at the first guess of its spreads. Values or a prior of extreme size can cause this.")
	}
	found := t.newton(Independent(start, sd), here, fineStencil, proceed)
	if !found.Converged && proceed() {
		floats.Scale(fineStencil, sd)
		found = t.newton(Independent(found.Q.mean, sd), found.conditional, coarseStencil, proceed)
	}
	return found, nil
}

// newton takes its differences in the space that the last step whitened, so they suit a posterior of any width.
func (t *TwoLevel) newton(q *Gaussian, here Conditional, stencil float64, proceed func() bool) outerMode {
	converged := false
	for step, idle := 0, 0; step < maxOuterSteps && idle < maxIdleSteps && !converged; step++ {
		gradient, curvature, ok := t.differences(q, here, stencil, proceed)
		if !proceed() {
			break
		}
		covariance, settled := tamedInverse(curvature)
		next := q.reshaped(linalg.Clone(covariance))
		if !ok || next == nil {
			q.stretch(slices.Repeat([]float64{-2 * math.Ln2}, q.dim()))
			continue
		}
		move, before, moved := make([]float64, q.dim()), here.LogMarginal(), false
		linalg.Mul(false, false, 1, covariance, column(gradient), 0, column(move))
		if floats.Dot(move, gradient)/2 > outerTolerance*stencil {
			next.mean, here, moved = t.climb(q, here, move)
		}
		if here.LogMarginal() < before+idleGain {
			idle++
		}
		q, converged = next, settled && !moved
	}
	return outerMode{Approximation{Q: q, LogEvidence: here.LogMarginal() + q.logVolume(), Converged: converged}, here}
}

// differences returns the gradient and minus the Hessian at q's mean, in q's whitened space.
func (t *TwoLevel) differences(q *Gaussian, here Conditional, stencil float64, proceed func() bool) (gradient []float64, curvature Matrix, ok bool) {
	// Entry (i, j) of each is the rise over a step along both axes, or along one if j = i.
	// Only a coarse stencil needs the steps back along both, to cancel the skew.
	dim := q.dim()
	forth, back := linalg.New(dim, dim), linalg.New(dim, dim)
	parallel.For(2*dim*dim, func(task int) {
		k, rises, step := task/2, forth, stencil
		if task%2 == 1 {
			rises, step = back, -stencil
		}
		if i, j := k/dim, k%dim; (j == i || (j < i && (step > 0 || stencil == coarseStencil))) && proceed() {
			offset := make([]float64, dim)
			offset[i], offset[j] = step, step
			rises.Data[k] = logMarginal(t.Given(q.at(offset), here)) - here.LogMarginal()
		}
	})
	if !isFinite(floats.Sum(forth.Data) + floats.Sum(back.Data)) {
		return nil, linalg.Identity(dim), false
	}
	mixed := func(rises Matrix, i, j int) float64 {
		return (rises.Data[i*dim+i] + rises.Data[j*dim+j] - rises.Data[i*dim+j]) / (stencil * stencil)
	}
	gradient, curvature = make([]float64, dim), linalg.New(dim, dim)
	for i := range dim {
		gradient[i] = (forth.Data[i*dim+i] - back.Data[i*dim+i]) / (2 * stencil)
		curvature.Data[i*dim+i] = -mixed(forth, i, i) - mixed(back, i, i)
		for j := range i {
			entry := mixed(forth, i, j)
			if stencil == coarseStencil {
				entry = (entry + mixed(back, i, j)) / 2
			}
			curvature.Data[i*dim+j], curvature.Data[j*dim+i] = entry, entry
		}
	}
	return gradient, curvature, true
}

// tamedInverse inverts a whitened curvature, as if it were positive and not too small in every
// direction. It also says whether the curvature is near the identity, as it is at the end of a search.
func tamedInverse(curvature Matrix) (inverse Matrix, settled bool) {
	dim := curvature.Rows
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(dim, curvature.Data), true) {
		return linalg.Identity(dim), false
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	settled = values[0] > 1/settledRatio && values[dim-1] < settledRatio
	for i, value := range values {
		values[i] = 1 / max(math.Abs(value), minCurvature)
	}
	return linalg.Gram(linalg.Transpose(vectors.RawMatrix()), values), settled
}

// climb takes a whitened move from q's mean, shortened until it gains.
func (t *TwoLevel) climb(q *Gaussian, here Conditional, move []float64) (theta []float64, there Conditional, moved bool) {
	excess, end := 1.0, q.at(move)
	for i, sd := range q.SD() {
		excess = max(excess, math.Abs(end[i]-q.mean[i])/(maxOuterMove*max(sd, 1)))
	}
	floats.Scale(1/excess, move)
	for range maxHalvings {
		theta = q.at(move)
		if there = t.Given(theta, here); logMarginal(there) > here.LogMarginal() {
			return theta, there, true
		}
		floats.Scale(0.5, move)
	}
	return q.Mean(), here, false
}
