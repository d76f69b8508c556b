package inference

import (
	"math"
	"math/rand/v2"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
)

// lanes is the number of draws evaluated together. Each such batch has its own
// random stream, so the numbers do not depend on which core takes it.
const lanes = 32

// stream names a sequence of random numbers.
type stream uint64

// The streams that branch from a run's seed.
const (
	streamReport = iota
	streamStart
	streamFit
	streamRows
	streamPilot
	streamMeasure
	streamTighten
	streamHMC
	streamWiden
	streamProbe
	streamModes
	streamCover
	streamBoost
	streamWalls
)

// branch derives an unrelated stream, by SplitMix64's mixing function.
func (s stream) branch(index int) stream {
	x := uint64(s) + (uint64(index)+1)*0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return stream(x ^ x>>31)
}

func (s stream) open() *rand.Rand { return rand.New(rand.NewPCG(uint64(s), uint64(s.branch(0)))) }

func fillNormal(dst []float64, random *rand.Rand) {
	for i := range dst {
		dst[i] = random.NormFloat64()
	}
}

// batch is a set of draws in q's whitened space, with their log weights.
type batch struct {
	position Matrix
	// slope is the gradient of the log weight in whitened space, with q held fixed.
	slope     Matrix
	logWeight []float64
	// frames says whose whitened space each draw is in, when q is a mixture.
	frames [lanes]frame
}

func newBatch(dim int) *batch {
	return &batch{position: linalg.New(dim, lanes), slope: linalg.New(dim, lanes), logWeight: make([]float64, lanes)}
}

// proposal is a q to draw from and to anneal from.
type proposal interface {
	weigher(density Density) weigher
}

// weigher computes log w = log p(x, z) − log q(z).
type weigher interface {
	dim() int
	// draw fills b with fresh draws from q and weighs them, without slopes.
	draw(b *batch, random *rand.Rand)
	// weigh fills the log weights of b at its positions, and its slopes if asked.
	weigh(b *batch, withSlope bool)
	// place turns b's positions into draws of z.
	place(z Matrix, b *batch)
	// reframe may describe the same draws in other whitened spaces, slopes and all.
	reframe(b *batch, random *rand.Rand)
}

type gaussianWeigher struct {
	density   Density
	q         *Gaussian
	logVolume float64
}

func newWeigher(density Density, q *Gaussian) gaussianWeigher {
	return gaussianWeigher{density, q, q.logVolume()}
}

func (q *Gaussian) weigher(density Density) weigher { return newWeigher(density, q) }

func (w gaussianWeigher) dim() int                 { return w.q.dim() }
func (w gaussianWeigher) place(z Matrix, b *batch) { w.q.place(z, b.position) }
func (gaussianWeigher) reframe(*batch, *rand.Rand) {}

func (w gaussianWeigher) weigh(b *batch, withSlope bool) {
	dim := b.position.Rows
	memory := scratch.Borrow((dim + 1) * lanes)
	defer memory.Return()
	z, squares := memory.Matrix(dim, lanes), memory.Matrix(1, lanes).Data
	w.q.place(z, b.position)
	if withSlope {
		w.density.LogDensity(b.logWeight, &b.slope, z)
		w.q.multiply(z, false, b.slope)
		simd.Axpby(b.slope.Data, 1, z.Data, 1, b.position.Data)
	} else {
		w.density.LogDensity(b.logWeight, nil, z)
	}
	clear(squares)
	simd.AddProducts(squares, b.position, b.position)
	for s, square := range squares {
		b.logWeight[s] += w.logVolume + square/2
		if !isFinite(b.logWeight[s]) {
			b.logWeight[s] = math.Inf(-1)
		}
	}
}

func (w gaussianWeigher) draw(b *batch, random *rand.Rand) {
	fillNormal(b.position.Data, random)
	w.weigh(b, false)
}

// adopt copies the chosen draws of another batch over its own.
func (b *batch) adopt(other *batch, chosen *[lanes]bool) {
	for s, take := range chosen {
		if !take {
			continue
		}
		b.logWeight[s], b.frames[s] = other.logWeight[s], other.frames[s]
		for i := s; i < len(b.position.Data); i += lanes {
			b.position.Data[i], b.slope.Data[i] = other.position.Data[i], other.slope.Data[i]
		}
	}
}
