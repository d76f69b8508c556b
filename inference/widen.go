package inference

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/simd"
)

const (
	maxWidenings    = 8  // directions in one round; the next round finds any more
	maxKeptBatches  = 8  // batches of chains whose ends are looked at, which bounds the memory
	powerIterations = 12 // enough for a direction with several times the variance of the rest
)

// widened returns a wider q if chains that ended at the posterior have strayed far
// along some direction of q's whitened space, and otherwise nil.
//
// This guards against the one failure that the weights cannot show. Where the
// posterior is flat and q is narrow, the chains move in q's small steps and never
// reach most of the mass, so their weights are even, and all too low.
func (q *Gaussian) widened(ends []Matrix, random *rand.Rand) *Gaussian {
	dim, count := q.dim(), len(ends)*lanes
	positions := linalg.New(dim, count)
	for b, end := range ends {
		for i := range dim {
			copy(linalg.Row(positions, i)[b*lanes:], linalg.Row(end, i))
		}
	}
	// Draws from q itself show up to this variance in some direction, by chance (Marchenko and Pastur, 1967).
	chance := math.Pow(1+math.Sqrt(float64(dim)/float64(count)), 2)
	var covariance Matrix
	for range min(dim, maxWidenings) {
		direction, variance := removeWidest(positions, random)
		if !(variance > 3+2*chance) {
			break
		}
		if covariance.Rows == 0 {
			covariance = linalg.Identity(dim)
		}
		simd.Gemm(false, true, variance-chance, column(direction), column(direction), 1, covariance)
	}
	if covariance.Rows == 0 {
		return nil
	}
	return q.reshaped(covariance)
}

// removeWidest finds the direction in which the columns have the largest mean square, by power iteration, and projects it out.
func removeWidest(positions Matrix, random *rand.Rand) (direction []float64, variance float64) {
	direction, along := make([]float64, positions.Rows), make([]float64, positions.Cols)
	fillNormal(along, random)
	for range powerIterations {
		simd.Gemm(false, false, 1, positions, column(along), 0, column(direction))
		floats.Scale(1/floats.Norm(direction, 2), direction)
		simd.Gemm(true, false, 1, positions, column(direction), 0, column(along))
	}
	simd.Gemm(false, true, -1, column(direction), column(along), 1, positions)
	return direction, floats.Dot(along, along) / float64(len(along))
}

// reshaped returns the Gaussian with q's mean, and this covariance in q's whitened
// space, which it overwrites. It returns nil if that is no covariance.
func (q *Gaussian) reshaped(covariance Matrix) *Gaussian {
	// Factorising with the coordinates reversed gives TᵀT, with T lower triangular.
	slices.Reverse(covariance.Data)
	factor, ok := factorise(covariance)
	if !ok {
		return nil
	}
	slices.Reverse(factor.Data)
	result := q.clone()
	result.shear(linalg.Transpose(factor))
	return result
}

// tooNarrow applies the same guard to plain bounds, with a few moves from q.
func (r *run) tooNarrow(q *Gaussian) bool {
	const moves = 10
	ends, name := make([]Matrix, pilotBatches), r.seed.branch(streamProbe)
	parallel.For(len(ends), func(index int) {
		c, angle := newChains(newWeigher(r.working(), q), name.branch(index).open()), quarterTurn/2
		c.resample(make([]float64, lanes), 1, minSIRDraws, func() bool { return true })
		for move := 0; move < moves && r.ctx.Err() == nil; move++ {
			angle = retune(angle, c.move(1, angle, min(leapfrogsFor(angle), 4)))
		}
		ends[index] = c.current.position
	})
	return q.widened(ends, name.open()) != nil
}
