package inference

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
)

// direction is a change of q, in its own whitened space.
type direction struct {
	mean []float64
	// stretch is the change in the logarithm of each axis's length.
	stretch []float64
	// shear is the strict lower triangle of the scale's change, row by row; empty for a diagonal scale.
	shear []float64
}

func newDirection(dim int, triangular bool) direction {
	d := direction{mean: make([]float64, dim), stretch: make([]float64, dim)}
	if triangular {
		d.shear = make([]float64, dim*(dim-1)/2)
	}
	return d
}

func (d direction) parts() [3][]float64 { return [3][]float64{d.mean, d.stretch, d.shear} }

func (d direction) finite() bool {
	return isFinite(floats.Dot(d.mean, d.mean) + floats.Dot(d.stretch, d.stretch) + floats.Dot(d.shear, d.shear))
}

// estimate sets d to Σ weightₛ · (the chosen gradient at draw s). The sign is that of
// an ascent of log w for Path and Reparam, and of log q for Score.
func (d direction) estimate(b *batch, weights []float64, gradient Gradient) {
	dim := b.position.Rows
	memory := scratch.Borrow(dim * lanes)
	defer memory.Return()
	pull := memory.Matrix(dim, lanes)
	// Each estimator pulls the mean by a vector, and the scale by its outer product with ε plus a multiple of I.
	identity, total := 0.0, floats.Sum(weights)
	switch gradient {
	case Path:
		copy(pull.Data, b.slope.Data)
	case Reparam:
		simd.Axpby(pull.Data, 1, b.slope.Data, -1, b.position.Data)
		identity = total
	case Score:
		copy(pull.Data, b.position.Data)
		identity = -total
	}
	for i := range dim {
		row := linalg.Row(pull, i)
		for s, weight := range weights {
			if row[s] *= weight; weight == 0 {
				row[s] = 0 // The slope of a draw with no weight may be infinite.
			}
		}
		d.mean[i] = floats.Sum(row)
		if gradient == Path && total > 0 {
			// The mean pull is zero at the optimum. Left in, it widens a q that is
			// off centre instead of moving it, and that can feed on itself.
			floats.AddScaled(row, -d.mean[i]/total, weights)
		}
		d.stretch[i] = floats.Dot(row, linalg.Row(b.position, i)) + identity
	}
	if len(d.shear) > 0 {
		d.estimateShear(pull, b.position)
	}
}

// estimateShear averages the outer product's two triangles, which have the same expectation.
func (d direction) estimateShear(pull, position Matrix) {
	dim := pull.Rows
	memory := scratch.Borrow(dim * dim)
	defer memory.Return()
	outer := memory.Matrix(dim, dim)
	simd.Gemm(false, true, 1, position, pull, 0, outer)
	next := 0
	for i := range dim {
		for j := range i {
			d.shear[next] = (outer.Data[i*dim+j] + outer.Data[j*dim+i]) / 2
			next++
		}
	}
}

// rescale applies the scale's part of d to q.
func (d direction) rescale(q *Gaussian) {
	if len(d.shear) == 0 {
		q.stretch(d.stretch)
		return
	}
	t, next := linalg.New(q.dim(), q.dim()), 0
	for i := range q.dim() {
		row := linalg.Row(t, i)
		next += copy(row[:i], d.shear[next:])
		row[i] = math.Exp(d.stretch[i])
	}
	q.shear(t)
}

// temper lowers the power of the weights until an eighth of the draws count.
// Far from the posterior one draw would otherwise steer each step alone. Very
// far from it the power is 0, and CHIVI travels as BBVI does.
func temper(logWeights Weights, order float64) float64 {
	return logWeights.largestPower(0.02, order, float64(len(logWeights))/8)
}
