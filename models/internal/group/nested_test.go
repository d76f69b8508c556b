package group

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sandwich/inference"
	"sandwich/models/internal/family"
	"sandwich/models/internal/prior"
)

// nested has clusters of two groups, each with one Poisson count.
func nested(counts []float64) Problem {
	ones := column(slices.Repeat([]float64{1}, len(counts)))
	return Problem{
		Likelihood: familyNamed("poisson").Bind(family.Observations{Y: counts}), X: ones, Fixed: prior.Gaussian{Mean: []float64{0}, SD: []float64{1}},
		Terms: []Term{termOf(ones, len(counts)/2, false, func(i int) int { return i / 2 }), termOf(ones, len(counts), false, func(i int) int { return i })},
	}
}

// smoothed convolves values on a grid with a normal density, which is scaled to sum to 1 there.
func smoothed(values []float64, step, sd float64) []float64 {
	reach := min(int(6*sd/step), len(values)/2)
	kernel, out := make([]float64, 2*reach+1), make([]float64, len(values))
	for k := range kernel {
		kernel[k] = math.Exp(-square(float64(k-reach)*step/sd) / 2)
	}
	floats.Scale(1/floats.Sum(kernel), kernel)
	padded := slices.Concat(slices.Repeat(values[:1], reach), values, make([]float64, reach))
	for k := range out {
		out[k] = floats.Dot(kernel, padded[k:][:len(kernel)])
	}
	return out
}

// nestedEvidence is by quadrature over both sds, the intercept, a cluster's effect and a group's.
func nestedEvidence(counts []float64) float64 {
	const step, sdStep = 0.05, 0.1
	grid, times := floats.Span(make([]float64, 481), -14, 10), map[[2]float64]float64{}
	for pair := range slices.Chunk(counts, 2) {
		times[[2]float64{min(pair[0], pair[1]), max(pair[0], pair[1])}]++
	}
	var terms []float64
	for groupSD := sdStep / 2; groupSD < 4; groupSD += sdStep {
		chances := map[float64][]float64{}
		for _, y := range slices.Compact(slices.Sorted(slices.Values(counts))) {
			for _, eta := range grid {
				chances[y] = append(chances[y], math.Exp(y*eta-math.Exp(eta))/math.Gamma(y+1))
			}
			chances[y] = smoothed(chances[y], step, groupSD)
		}
		for clusterSD := sdStep / 2; clusterSD < 4; clusterSD += sdStep {
			byIntercept := make([]float64, len(grid))
			for pair, count := range times {
				both := smoothed(floats.MulTo(make([]float64, len(grid)), chances[pair[0]], chances[pair[1]]), step, clusterSD)
				for k := 200; k < 360; k++ {
					byIntercept[k] += count * math.Log(both[k])
				}
			}
			for k := 200; k < 360; k++ {
				terms = append(terms, byIntercept[k]-(grid[k]*grid[k]+logTwoPi)/2-groupSD-clusterSD)
			}
		}
	}
	return floats.LogSumExp(terms) + math.Log(step*sdStep*sdStep)
}

func TestNestedCountsAgainstQuadrature(t *testing.T) {
	counts := slices.Repeat([]float64{0, 1, 0, 3, 7, 3}, 15)
	result, err := inference.Sandwich(t.Context(), build(t, nested(counts)), inference.Settings{Seed: 1, MaxTime: 10 * time.Minute})
	if err != nil {
		t.Fatal(err)
	}
	if truth := nestedEvidence(counts); result.Status != inference.Tight || result.Lower > truth || result.Upper < truth || result.Stages > 0 {
		t.Errorf("%+v after %d stages, for a truth of %v", result.Interval, result.Stages, truth)
	}
}

func TestMovingTowardsTheMeanEvensTheWeights(t *testing.T) {
	m, random := build(t, nested(slices.Repeat([]float64{0, 0, 0, 2, 7, 3}, 30))), rand.New(rand.NewPCG(6, 6))
	variance := func(c inference.Conditional) float64 {
		weights := make([]float64, 1000)
		for s := range weights {
			weights[s] = c.(inference.Estimator).Estimate(make([]float64, m.Inner), random)
		}
		return stat.Variance(weights, nil)
	}
	theta := []float64{0.6, -0.4}
	if before, after := variance(m.Given(theta, nil)), variance(m.Rough(theta, m.Given([]float64{0.5, -0.2}, nil))); after > 0.6*before {
		t.Errorf("the variance went from %v to %v", before, after)
	}
}
