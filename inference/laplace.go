package inference

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/text/fault"
)

// Approximation is a Gaussian fit to a posterior, with a log evidence of unknown error.
type Approximation struct {
	Q           *Gaussian
	LogEvidence float64
	Converged   bool
	// sites are those of EP.
	sites *sites
}

const (
	maxNewtonSteps  = 200  // a steep wall takes dozens; more means that there is no mode
	quasiNewtonDim  = 400  // where a Newton step starts to cost as much as a hundred gradients
	newtonTolerance = 1e-7 // the gain, in nats, below which the search ends
	convergedGain   = 1e-3 // rounding in a large log density can end the search this far short
)

// Laplace returns the Gaussian with the posterior's mode and curvature, found by
// Newton's method with a line search. For a TwoLevel that is the mode of θ's marginal.
func Laplace(ctx context.Context, density Density) (Approximation, error) {
	if model := levelsOf(density); model != nil {
		mode, err := model.mode(func() bool { return ctx.Err() == nil })
		return mode.Approximation, err
	}
	z := firstGuess(density)
	if dim := len(z); dim >= quasiNewtonDim {
		z = approachMode(ctx, density, z, dim/2)
	}
	return laplace(density, z, func(func() *Gaussian) bool { return ctx.Err() == nil })
}

// iterate is called after each step of a start's search with a way to get the q so far. It returns false to stop.
type iterate func(current func() *Gaussian) bool

// firstGuess is the prior's mean or the origin, whichever has the higher density.
func firstGuess(density Density) []float64 {
	mean, origin := priorOf(density).Mean(), make([]float64, density.Dim())
	if slices.Equal(mean, origin) || evaluateAt(density, nil, mean) >= evaluateAt(density, nil, origin) {
		return mean
	}
	return origin
}

func laplace(density Density, z []float64, proceed iterate) (Approximation, error) {
	grad, scale := make([]float64, len(z)), priorOf(density).SD()
	var last func() Approximation
	for step := 0; ; step++ {
		value := evaluateAt(density, grad, z)
		factor, ok := factorise(curvatureAt(density, z, scale))
		if !ok || !isFinite(value) || !isFinite(floats.Sum(grad)) {
			if last != nil {
				return last(), nil
			}
			return Approximation{}, fault.New(fault.Invalid, "The model's density is not finite where the search for its mode began. Values or a prior of extreme size can cause this.")
		}
		direction := slices.Clone(grad)
		linalg.SolveLower(false, factor, direction)
		gain := floats.Dot(direction, direction) / 2
		linalg.SolveLower(true, factor, direction)

		next, moved := z, false
		if gain > newtonTolerance && step < maxNewtonSteps {
			next, moved = lineSearch(density, z, direction, value, gain)
		}
		at := z
		last = func() Approximation {
			q := fromPrecisionFactor(at, factor)
			return Approximation{Q: q, LogEvidence: value + q.logVolume(), Converged: gain < convergedGain}
		}
		if !moved || !proceed(func() *Gaussian { return fromPrecisionFactor(z, linalg.Clone(factor)) }) {
			return last(), nil
		}
		z = next
	}
}

// lineSearch halves the Newton step until it gains a fair share of what it promised.
func lineSearch(density Density, z, direction []float64, value, gain float64) ([]float64, bool) {
	next := make([]float64, len(z))
	for length := 1.0; length > 1e-18; length /= 2 {
		floats.AddScaledTo(next, z, length, direction)
		if evaluateAt(density, nil, next) > value+0.01*length*gain {
			return next, true
		}
	}
	return z, false
}

// factorise returns the Cholesky factor of a curvature, with its diagonal raised
// as far as it takes where the density is not concave, or rounding hides that it is.
func factorise(curvature Matrix) (Matrix, bool) {
	for ridge := 0.0; ridge < 1e6; ridge = max(1e-14, ridge*8) {
		factor := linalg.Clone(curvature)
		for i := range factor.Rows {
			diagonal := &factor.Data[i*factor.Stride+i]
			if *diagonal == 0 {
				*diagonal = 1
			}
			*diagonal += ridge * math.Abs(*diagonal)
		}
		if linalg.Cholesky(factor) {
			return factor, true
		}
	}
	return Matrix{}, false
}

// curvatureAt returns minus the Hessian. Finite differences step by a fraction
// of scale, and update it to the widths that they find.
func curvatureAt(density Density, z, scale []float64) Matrix {
	if curved, ok := density.(Curved); ok {
		return curved.Curvature(z)
	}
	dim := len(z)
	curvature := linalg.New(dim, dim)
	point, above, below := slices.Clone(z), make([]float64, dim), make([]float64, dim)
	for i := range dim {
		step := max(1e-4*scale[i], 1e-10*math.Abs(z[i]))
		point[i] = z[i] + step
		evaluateAt(density, above, point)
		point[i] = z[i] - step
		evaluateAt(density, below, point)
		point[i] = z[i]
		for j := range dim {
			half := (below[j] - above[j]) / (4 * step)
			curvature.Data[i*dim+j] += half
			curvature.Data[j*dim+i] += half
		}
		if diagonal := curvature.Data[i*dim+i]; diagonal > 0 {
			scale[i] = min(10*scale[i], 1/math.Sqrt(diagonal))
		}
	}
	return curvature
}
