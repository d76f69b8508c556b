package inference

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/simd"
)

const (
	steepSpread   = 10   // the sd of log weights above which walls are so steep that annealing needs thousands of stages
	wallVariance  = 0.25 // of a site's η under q. It is low because EP is far too narrow where many rows make one wall
	maxWalls      = 64   // with more, they seldom stand apart as a product of histograms needs
	maxWallDim    = 200  // above it, finding a wall costs more than weighing its slices
	wallSlices    = 4    // through different draws, since where one wall stands depends on the others
	sliceDraws    = 512  // to pick those from, since most draws of a Gaussian lie beyond some wall
	wallReach     = 8    // standard deviations of q, each way
	wallCells     = 3*lanes - 1
	cellWidth     = 2.0 * wallReach / wallCells
	settledWidth  = 1.6  // the largest root mean square along a wall at which the reach takes in the long tail
	clearErrors   = 3    // standard errors make a correlation clear. One that is only noise would blur two walls
	minWallPasses = 3    // one widens q, the next finds its correlations, and the third uses both
	maxWallPasses = 6    // each can triple q's width
	normalShare   = 0.05 // of each histogram's draws are left as q made them, so that nothing q reaches is lost
	wallTrial     = 2048 // draws show whether averaging will do: it will if MinESS of them count
)

// walled is a Gaussian q that has the posterior's own marginals along a few orthogonal directions of its whitened
// space. A rare category that separates the response puts a wall in the posterior, with the prior's long tail on
// its other side, and no Gaussian fits both. Its draws can be averaged, but not annealed.
type walled struct {
	q *Gaussian
	// directions has a unit row for each wall, and masses a row that sums to 1, with a number for each cell.
	directions, masses Matrix
}

// followWalls returns a proposal whose weights are even enough to average, or nil if the
// best Gaussian's weights show no steep walls, or those walls cannot be followed.
func (r *run) followWalls(best Fitted) *walled {
	density, ok := r.working().(Latent)
	if !ok || r.guarded() || r.AnnealAsFitted || density.Dim() > maxWallDim || best.Weights.spread() < steepSpread || sirStageFor(best.Weights) == (sirStage{}) {
		return nil
	}
	// Walls make the fit's gradients so noisy that the start is the better guide to all other directions.
	q, proceed := cmp.Or(r.warm, best.Q), func() bool { return r.within(lateStartShare) }
	for pass := 0; pass < maxWallPasses && q != nil; pass++ {
		directions, seed := wallDirections(density, q, proceed), r.seed.branch(streamWalls).branch(pass)
		if directions.Rows == 0 {
			return nil
		}
		w := newWalled(density, q, directions, drawWhitened(q.weigher(density), sliceDraws, seed.branch(0)), seed.open())
		trial, settled := drawWhitened(w.weigher(density), wallTrial, seed.branch(1)), false
		if q, settled = w.matched(trial); !settled || pass < minWallPasses-1 {
			continue
		}
		switch weights := trial.Weights; {
		case weights.ESS(0.5) < 2*MinESS:
			// Most of the weights are uneven, and not just a few that another pass may cover.
			return nil
		case weights.ESS(1) >= MinESS && weights.estimate() > best.Weights.refutingBound()-missingMass:
			return w
		}
	}
	return nil
}

// drawWhitened leaves its draws in the proposal's whitened space.
func drawWhitened(from weigher, draws int, seed stream) Sample {
	sample := Sample{linalg.New(from.dim(), draws), make(Weights, draws)}
	parallel.For(draws/lanes, func(index int) {
		b := newBatch(from.dim())
		from.draw(b, seed.branch(index).open())
		copy(sample.Weights[index*lanes:], b.logWeight)
		for i := range from.dim() {
			copy(linalg.Row(sample.Z, i)[index*lanes:], linalg.Row(b.position, i))
		}
	})
	return sample
}

func cellEdges() []float64 { return floats.Span(make([]float64, wallCells+1), -wallReach, wallReach) }

// newWalled makes each histogram from its conditionals, given a few of the draws. Where those
// differ, their root mean square is wider than their mean, as a proposal should be.
func newWalled(density Density, q *Gaussian, directions Matrix, draws Sample, random *rand.Rand) *walled {
	w, weigher := &walled{q, directions, linalg.New(directions.Rows, wallCells)}, newWeigher(density, q)
	chosen := draws.Weights.Resample(wallSlices, random)
	parallel.For(directions.Rows, func(k int) {
		masses := linalg.Row(w.masses, k)
		for _, s := range chosen {
			shares := weigher.slice(columnOf(draws.Z, s), linalg.Row(directions, k)).Shares()
			for cell := range masses {
				// A cell takes from both its edges, or one that a wall cuts could get nothing.
				masses[cell] = math.Hypot(masses[cell], shares[cell]+shares[cell+1])
			}
		}
		floats.Scale(1/floats.Sum(masses), masses)
	})
	return w
}

// slice weighs the cells' edges by the density, on the line through a point of whitened space.
func (w gaussianWeigher) slice(point, direction []float64) (edges Sample) {
	b := newBatch(len(point))
	floats.AddScaled(point, -floats.Dot(point, direction), direction)
	for along := range slices.Chunk(cellEdges(), lanes) {
		for i, value := range point {
			floats.AddConst(value, floats.ScaleTo(linalg.Row(b.position, i), direction[i], along))
		}
		w.weigh(b, false)
		for s, edge := range along {
			edges.Weights = append(edges.Weights, b.logWeight[s]-edge*edge/2)
		}
	}
	return edges
}

// matched returns the Gaussian with the histograms' moments and the trial's clear
// correlations, or nil. It also says whether q was already wide enough.
func (w *walled) matched(trial Sample) (q *Gaussian, settled bool) {
	count, centres := w.directions.Rows, cellEdges()[1:]
	floats.AddConst(-cellWidth/2, centres)
	along, shares, noise := linalg.New(count, trial.Z.Cols), trial.Shares(), 1/math.Sqrt(trial.Weights.ESS(1))
	simd.Gemm(false, false, 1, w.directions, trial.Z, 0, along)
	floats.Scale(float64(len(shares)), shares) // gonum takes weights for counts.
	means, sds, excess, settled := make([]float64, count), make([]float64, count), linalg.New(count, count), true
	for k := range count {
		means[k], sds[k] = stat.PopMeanStdDev(centres, linalg.Row(w.masses, k))
		excess.Data[k*count+k], settled = sds[k]*sds[k]-1, settled && math.Hypot(means[k], sds[k]) < settledWidth
		for j := range k {
			if correlation := stat.Correlation(linalg.Row(along, j), linalg.Row(along, k), shares); math.Abs(correlation) > clearErrors*noise {
				excess.Data[j*count+k], excess.Data[k*count+j] = correlation*sds[j]*sds[k], correlation*sds[j]*sds[k]
			}
		}
	}
	step, half, covariance := make([]float64, w.q.dim()), linalg.New(count, w.q.dim()), linalg.Identity(w.q.dim())
	simd.Gemm(true, false, 1, w.directions, column(means), 0, column(step))
	simd.Gemm(false, false, 1, excess, w.directions, 0, half)
	simd.Gemm(true, false, 1, w.directions, half, 1, covariance)
	q = w.q.clone()
	q.shift(step)
	return q.reshaped(covariance), settled
}

// wallDirections picks the site whose η varies most, takes its direction out of q, and so on while that is a wall.
// It returns none if there are too many.
func wallDirections(density Latent, q *Gaussian, proceed func() bool) Matrix {
	directions, rest := Matrix{Cols: q.dim(), Stride: q.dim()}, Correlated(q.mean, q.Root())
	_, variance := density.Marginals(q)
	none := make([]float64, len(variance))
	_, offset := density.Combine(none, none)
	for directions.Rows < q.dim() && floats.Max(variance) > wallVariance {
		if directions.Rows == maxWalls || !proceed() {
			return Matrix{}
		}
		one, direction := make([]float64, len(variance)), make([]float64, q.dim())
		one[floats.MaxIdx(variance)] = 1
		_, loadings := density.Combine(none, one)
		floats.Sub(loadings, offset)
		rest.multiply(column(direction), false, column(loadings))
		for k := range directions.Rows {
			floats.AddScaled(direction, -floats.Dot(direction, linalg.Row(directions, k)), linalg.Row(directions, k))
		}
		floats.Scale(1/floats.Norm(direction, 2), direction)
		directions.Rows, directions.Data = directions.Rows+1, append(directions.Data, direction...)
		// Under a q whose mean is this step, the mean of each η is how far the step moves it.
		rest.multiply(column(rest.mean), true, column(direction))
		moved, _ := density.Marginals(rest)
		for i := range variance {
			variance[i] -= moved[i] * moved[i]
		}
	}
	return directions
}

type walledWeigher struct {
	gaussianWeigher
	directions, masses Matrix
}

func (w *walled) weigher(density Density) weigher {
	return walledWeigher{newWeigher(density, w.q), w.directions, w.masses}
}

// along returns where each draw lies in each direction.
func (w walledWeigher) along(b *batch) Matrix {
	along := linalg.New(w.directions.Rows, lanes)
	simd.Gemm(false, false, 1, w.directions, b.position, 0, along)
	return along
}

func (w walledWeigher) draw(b *batch, random *rand.Rand) {
	fillNormal(b.position.Data, random)
	steps := w.along(b)
	for i, from := range steps.Data {
		if steps.Data[i] = 0; random.Float64() >= normalShare {
			masses := linalg.Row(w.masses, i/lanes)
			cell := pick(wallCells, func(cell int) float64 { return masses[cell] }, random)
			steps.Data[i] = (float64(cell)+random.Float64())*cellWidth - wallReach - from
		}
	}
	simd.Gemm(true, false, 1, w.directions, steps, 1, b.position)
	w.weigh(b, false)
}

// weigh gives no slopes, since nothing moves these draws.
func (w walledWeigher) weigh(b *batch, _ bool) {
	w.gaussianWeigher.weigh(b, false)
	for i, place := range w.along(b).Data {
		ratio := normalShare
		if cell := (place + wallReach) / cellWidth; cell >= 0 && cell < wallCells {
			ratio += (1 - normalShare) * linalg.Row(w.masses, i/lanes)[int(cell)] / cellWidth / distuv.UnitNormal.Prob(place)
		}
		b.logWeight[i%lanes] -= math.Log(ratio)
	}
}
