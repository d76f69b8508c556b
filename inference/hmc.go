package inference

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/simd"
	"sandwich/internal/text/fault"
)

// Sampled summarises the draws of Hamiltonian Monte Carlo.
type Sampled struct {
	// Moments has the draws' mean and covariance.
	Moments *Gaussian
	// RHat is the largest split R̂ of the whitened coordinates and the log
	// weight, and ESS their smallest effective sample size.
	RHat, ESS float64
	Draws     int
}

const (
	hmcBatches = 2  // 64 chains give R̂ and the effective sample size with little noise
	hmcWarmUp  = 60 // moves; only the step size adapts, since q has whitened the space
	// Moves come in blocks, whose number doubles until the chains agree.
	hmcBlock     = 75
	hmcMaxBlocks = 32
	hmcGoodRHat  = 1.02 // stricter than the 1.05 at which a result is doubted
)

// HMC samples the posterior with 64 chains, in the space that q whitens. It adapts
// the step size during a warm-up, and runs longer until the chains agree. If the
// context ends after the first 150 moves, it returns what it has.
func HMC(ctx context.Context, density Density, q *Gaussian, seed uint64) (Sampled, error) {
	density, err := exactDensity(ctx, density, q)
	if err != nil {
		return Sampled{}, err
	}
	var groups [hmcBatches]*chains
	for g := range groups {
		groups[g] = newChains(newWeigher(density, q), stream(seed).branch(streamHMC).branch(g).open())
		groups[g].resample(make([]float64, lanes), 1, minSIRDraws, func() bool { return true })
	}
	angle := warmUp(ctx, groups)
	sums := newDrawSums(q.dim())
	var result Sampled
	for blocks := 2; blocks <= hmcMaxBlocks; blocks *= 2 {
		for len(sums.blocks) < blocks && ctx.Err() == nil {
			sums.sampleBlock(ctx, groups, angle)
		}
		if len(sums.blocks) < blocks {
			break
		}
		if result.RHat, result.ESS = sums.splitRHat(); result.RHat < hmcGoodRHat {
			break
		}
	}
	if result.ESS == 0 && ctx.Err() != nil {
		return Sampled{}, ctx.Err()
	}
	result.Draws = sums.draws
	if result.Moments = sums.moments(q); result.Moments == nil {
		return Sampled{}, fault.New(fault.Invalid, "The HMC chains did not move, so they say nothing of the posterior.")
	}
	return result, nil
}

// warmUp returns the average tuned angle of its second half.
func warmUp(ctx context.Context, groups [hmcBatches]*chains) float64 {
	angle, logSum := 0.5, 0.0
	acceptance := make([]float64, len(groups))
	for move := 0; move < hmcWarmUp && ctx.Err() == nil; move++ {
		parallel.For(len(groups), func(g int) { acceptance[g] = groups[g].move(1, angle, leapfrogsFor(angle)) })
		angle = min(retune(angle, stat.Mean(acceptance, nil)), quarterTurn/2)
		if move >= hmcWarmUp/2 {
			logSum += math.Log(angle)
		}
	}
	return math.Exp(logSum / (hmcWarmUp / 2))
}

// drawSums keeps sums over the draws, so that the draws themselves need no room.
type drawSums struct {
	dim, draws int
	sum        []float64
	outer      Matrix
	blocks     []blockSums
	// centre is subtracted from the log weights, whose size would swamp their variance.
	centre float64
}

// blockSums has a row for each coordinate and one for the log weight, and a column for each chain.
type blockSums struct{ values, squares Matrix }

func newDrawSums(dim int) *drawSums {
	return &drawSums{dim: dim, sum: make([]float64, dim), outer: linalg.New(dim, dim)}
}

func (t *drawSums) sampleBlock(ctx context.Context, groups [hmcBatches]*chains, angle float64) {
	if t.draws == 0 {
		t.centre = floats.Max(groups[0].current.logWeight)
	}
	block := blockSums{linalg.New(t.dim+1, hmcBatches*lanes), linalg.New(t.dim+1, hmcBatches*lanes)}
	draws := linalg.New(t.dim+1, hmcBatches*lanes)
	positions := linalg.View(draws, 0, 0, t.dim, draws.Cols)
	for range hmcBlock {
		if ctx.Err() != nil {
			return
		}
		parallel.For(len(groups), func(g int) {
			c := groups[g]
			c.move(1, angle*(0.7+0.5*c.random.Float64()), leapfrogsFor(angle))
			for i := range t.dim {
				copy(linalg.Row(draws, i)[g*lanes:], linalg.Row(c.current.position, i))
			}
			copy(linalg.Row(draws, t.dim)[g*lanes:], c.current.logWeight)
		})
		floats.AddConst(-t.centre, linalg.Row(draws, t.dim))
		simd.Axpby(block.values.Data, 1, block.values.Data, 1, draws.Data)
		for i, value := range draws.Data {
			block.squares.Data[i] += value * value
		}
		for i := range t.sum {
			t.sum[i] += floats.Sum(linalg.Row(draws, i))
		}
		linalg.Mul(false, true, 1, positions, positions, 1, t.outer)
		t.draws += draws.Cols
	}
	t.blocks = append(t.blocks, block)
}

// splitRHat returns split R̂ (Gelman and others, Bayesian Data Analysis, third edition).
// With so many chains, the spread of their means gives the effective sample size directly.
func (t *drawSums) splitRHat() (rHat, ess float64) {
	const count = 2 * hmcBatches * lanes
	length := float64(len(t.blocks) / 2 * hmcBlock)
	rHat, ess = 1, length*count
	for i := range t.dim + 1 {
		means, squares := make([]float64, count), make([]float64, count)
		for b, block := range t.blocks {
			half := b / (len(t.blocks) / 2) * count / 2
			floats.AddScaled(means[half:half+count/2], 1/length, linalg.Row(block.values, i))
			floats.AddScaled(squares[half:half+count/2], 1/length, linalg.Row(block.squares, i))
		}
		within := (floats.Sum(squares) - floats.Dot(means, means)) / count * length / (length - 1)
		between := stat.Variance(means, nil)
		if i == t.dim && within < 1e-12 {
			continue // The log weight of an exact q is constant.
		}
		pooled := within*(length-1)/length + between
		rHat, ess = max(rHat, math.Sqrt(pooled/within)), min(ess, count*pooled/between)
	}
	return rHat, ess
}

// moments carries the draws' mean and covariance from q's whitened space back to z.
func (t *drawSums) moments(q *Gaussian) *Gaussian {
	mean := slices.Clone(t.sum)
	floats.Scale(1/float64(t.draws), mean)
	covariance := linalg.New(t.dim, t.dim)
	for i := range t.dim {
		for j := range t.dim {
			covariance.Data[i*t.dim+j] = t.outer.Data[i*t.dim+j]/float64(t.draws) - mean[i]*mean[j]
		}
	}
	centred := q.clone()
	centred.shift(mean)
	return centred.reshaped(covariance)
}
