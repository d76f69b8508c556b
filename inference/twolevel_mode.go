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

const (
	maxOuterSteps  = 60
	stencilStep    = 0.1  // in sds: wide enough to drown the error of an inner search
	outerTolerance = 2e-3 // nats
	maxOuterMove   = 1.5  // units of θ in one step, or sds if those are wider
	minCurvature   = 0.25 // in whitened space, so that an sd at most doubles in a step
	settledRatio   = 3    // the most by which the last step may change a curvature
	maxHalvings    = 8
)

// outerMode is the Laplace approximation to θ's marginal, with the conditional at its mean.
type outerMode struct {
	Approximation
	conditional Conditional
}

// mode climbs θ's marginal by Newton's method. Its differences are taken in the space that the
// last step whitened, so they suit a posterior of any width.
func (t *TwoLevel) mode(proceed func() bool) (outerMode, error) {
	q, here := Independent(t.Prior()), t.Given(slices.Clone(t.Start), nil)
	if !isFinite(logMarginal(here)) {
		return outerMode{}, fault.New(fault.Invalid, "The model's density is not finite at the first guess of its spreads. Values or a prior of extreme size can cause this.")
	}
	converged := false
	for step := 0; step < maxOuterSteps && !converged; step++ {
		gradient, curvature, ok := t.differences(q, here, proceed)
		if !proceed() {
			break
		}
		covariance, settled := tamedInverse(curvature)
		next := q.reshaped(linalg.Clone(covariance))
		if !ok || next == nil {
			q.stretch(slices.Repeat([]float64{-2 * math.Ln2}, q.dim()))
			continue
		}
		move := make([]float64, q.dim())
		linalg.Mul(false, false, 1, covariance, column(gradient), 0, column(move))
		moved := false
		if floats.Dot(move, gradient)/2 > outerTolerance {
			next.mean, here, moved = t.climb(q, here, move)
		}
		q, converged = next, settled && !moved
	}
	return outerMode{Approximation{Q: q, LogEvidence: here.LogMarginal() + q.logVolume(), Converged: converged}, here}, nil
}

// differences returns the gradient and minus the Hessian at q's mean, in q's whitened space.
func (t *TwoLevel) differences(q *Gaussian, here Conditional, proceed func() bool) (gradient []float64, curvature Matrix, ok bool) {
	// Entry (i, j) of rises is for a step along both axes, or along one if j = i. The last row is for steps back.
	dim := q.dim()
	rises := linalg.New(dim+1, dim)
	parallel.For(len(rises.Data), func(k int) {
		i, j, offset := k/dim, k%dim, make([]float64, dim)
		if j > i || !proceed() {
			return
		}
		if offset[j] = -stencilStep; i < dim {
			offset[i], offset[j] = stencilStep, stencilStep
		}
		rises.Data[k] = logMarginal(t.Given(q.at(offset), here)) - here.LogMarginal()
	})
	if !isFinite(floats.Sum(rises.Data)) {
		return nil, linalg.Identity(dim), false
	}
	gradient, curvature = make([]float64, dim), linalg.New(dim, dim)
	for i := range dim {
		forth, back := rises.Data[i*dim+i], rises.Data[dim*dim+i]
		gradient[i] = (forth - back) / (2 * stencilStep)
		curvature.Data[i*dim+i] = -(forth + back) / (stencilStep * stencilStep)
		for j := range i {
			mixed := (forth + rises.Data[j*dim+j] - rises.Data[i*dim+j]) / (stencilStep * stencilStep)
			curvature.Data[i*dim+j], curvature.Data[j*dim+i] = mixed, mixed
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
	settled = values[0] > 1.0/settledRatio && values[dim-1] < settledRatio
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
