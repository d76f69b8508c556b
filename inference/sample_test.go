package inference_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"sandwich/inference"
)

func TestKeptDrawsHaveThePosteriorsMoments(t *testing.T) {
	// The logarithm of a gamma(2) variable has mean ψ(2) and variance π²/6 − 1.
	density := inference.Func(1, func(grad, z []float64) float64 {
		grad[0] = 2 - math.Exp(z[0])
		return 2*z[0] - math.Exp(z[0])
	})
	for name, settings := range map[string]inference.Settings{"plain": {NoTightening: true}, "annealed": {Tolerance: 0.02}} {
		without, err := inference.Sandwich(t.Context(), density, settings)
		if err != nil {
			t.Fatal(err)
		}
		settings.Keep = 4000
		with, _ := inference.Sandwich(t.Context(), density, settings)
		if with.Interval != without.Interval || len(without.Sample.Weights) != 0 {
			t.Errorf("%s: keeping draws gives %v; without, %v and %d draws", name, with.Interval, without.Interval, len(without.Sample.Weights))
		}
		sample := with.Sample
		if sample.Z.Cols > 4000 || !slices.Equal(sample.Weights, with.Weights[:sample.Z.Cols]) {
			t.Fatalf("%s: the %d draws are not those behind the interval", name, sample.Z.Cols)
		}
		mean, variance := stat.PopMeanVariance(sample.Z.Data, sample.Shares())
		if math.Abs(mean-mathext.Digamma(2)) > 0.06 || math.Abs(variance-(math.Pi*math.Pi/6-1)) > 0.1 {
			t.Errorf("%s: mean %v and variance %v", name, mean, variance)
		}
	}
}

func TestResampleFollowsTheWeights(t *testing.T) {
	weights := inference.Weights{math.Inf(-1), math.Log(3), 0, math.Inf(-1)}
	if got := weights.Resample(8, rand.New(rand.NewPCG(1, 1))); !slices.Equal(got, []int{1, 1, 1, 1, 1, 1, 2, 2}) {
		t.Error(got)
	}
}
