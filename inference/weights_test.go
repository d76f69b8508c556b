package inference_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"sandwich/inference"
)

func TestCUBOOfLogNormalWeights(t *testing.T) {
	const mean, sd, draws = -1e6, 0.4, 200_000
	random, weights := rand.New(rand.NewPCG(1, 2)), make(inference.Weights, draws)
	for s := range weights {
		weights[s] = mean + sd*random.NormFloat64()
	}
	for _, order := range []float64{0, 0.5, 1, 2, 3} {
		got, gotError := weights.CUBO(order)
		wantError := sd / math.Sqrt(draws)
		if order > 0 {
			wantError = math.Sqrt(math.Expm1(order*order*sd*sd)/draws) / order
		}
		near(t, "CUBO", got, mean+order*sd*sd/2, 4*wantError)
		near(t, "its standard error", gotError, wantError, 0.1*wantError)
	}
	near(t, "ESS", weights.ESS(1)/draws, math.Exp(-sd*sd), 0.01)
}

func TestKHatRecoversAParetoShape(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, shape := range []float64{0.2, 0.5, 0.9} {
		weights := make(inference.Weights, 200_000)
		for s := range weights {
			weights[s] = shape * random.ExpFloat64()
		}
		near(t, "k̂", weights.KHat(), shape, 0.1)
	}
	near(t, "k̂ of equal weights", make(inference.Weights, 500).KHat(), 0, 0)
}
