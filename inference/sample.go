package inference

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
)

const (
	easySampleNumbers = 1 << 22 // 32 MB, which more than fairSampleDraws are not worth passing
	fairSampleDraws   = 1024    // put the ends of a 95% interval within a twelfth of an sd
	maxSampleNumbers  = 1 << 24 // 128 MB
	minSampleDraws    = 256     // whatever their size: fewer give no usable quantiles
)

// Sample is weighted draws from the posterior.
type Sample struct {
	// Z has a column for each draw.
	Z Matrix
	// Weights has a log weight for each draw.
	Weights Weights
}

// Shares returns the draws' weights, scaled to sum to 1.
func (s Sample) Shares() []float64 {
	if len(s.Weights) == 0 {
		return nil
	}
	shares := s.Weights.powers(1)
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}

// SampleSize is the most draws of this many numbers that a run keeps when Settings.Keep asks for wanted.
func SampleSize(dim, wanted int) int {
	return min(wanted, max(easySampleNumbers/dim, fairSampleDraws), max(maxSampleNumbers/dim, minSampleDraws))
}

// newSample makes room for the first of so many draws, in whole batches.
func (r *run) newSample(dim, draws int) Sample {
	kept := min((SampleSize(dim, r.Keep)+lanes-1)/lanes*lanes, draws)
	return Sample{Z: linalg.New(dim, kept)}
}

// keep stores a batch if there is room for it.
func (s Sample) keep(index int, w weigher, b *batch) {
	if index*lanes < s.Z.Cols {
		w.place(linalg.View(s.Z, 0, index*lanes, s.Z.Rows, lanes), b)
	}
}

// weighed returns the draws that were both kept and finished, with their weights.
func (s Sample) weighed(weights Weights) Sample {
	count := min(len(weights), s.Z.Cols)
	if count < s.Z.Cols {
		s.Z = linalg.Clone(linalg.View(s.Z, 0, 0, s.Z.Rows, count))
	}
	return Sample{Z: s.Z, Weights: slices.Clone(weights[:count])}
}

// Resample returns the indices of count equally weighted draws, by systematic resampling.
func (w Weights) Resample(count int, random *rand.Rand) []int {
	chosen := make([]int, count)
	if len(w) == 0 || math.IsInf(floats.Max(w), -1) {
		return chosen
	}
	running := w.powers(1)
	floats.CumSum(running, running)
	step, offset, index := running[len(w)-1]/float64(count), random.Float64(), 0
	for k := range chosen {
		for index < len(w)-1 && running[index] <= (float64(k)+offset)*step {
			index++
		}
		chosen[k] = index
	}
	return chosen
}
