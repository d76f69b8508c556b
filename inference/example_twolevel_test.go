package inference_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/inference"
)

// The eight schools (Rubin, 1981): each school's effect z is measured with a known error, and
// the effects are N(μ, τ²). μ is N(0, 5²) and τ is half-Cauchy(5). The log evidence is −31.311.
func ExampleTwoLevel() {
	measured := []float64{28, 8, -3, 7, -1, 1, 18, 12}
	errors := []float64{15, 10, 16, 11, 9, 11, 10, 18}
	model := &inference.TwoLevel{
		Start: []float64{0, 1}, // θ is μ and log τ.
		Inner: len(measured),
		Given: func(theta []float64, near inference.Conditional) inference.Conditional {
			mu, tau := theta[0], math.Exp(theta[1])
			// The last term is the Jacobian of log τ.
			logPrior := distuv.Normal{Sigma: 5}.LogProb(mu) + math.Log(2/(5*math.Pi*(1+tau*tau/25))) + theta[1]
			return inference.Condition(inference.Func(len(measured), func(grad, z []float64) float64 {
				logp := logPrior
				for j, effect := range z {
					logp += distuv.Normal{Mu: mu, Sigma: tau}.LogProb(effect) + distuv.Normal{Mu: effect, Sigma: errors[j]}.LogProb(measured[j])
					grad[j] = (mu-effect)/(tau*tau) + (measured[j]-effect)/(errors[j]*errors[j])
				}
				return logp
			}), near)
		},
	}
	result, err := inference.Sandwich(context.Background(), model, inference.Settings{Seed: 1, Tolerance: 0.1, Keep: 4000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, about %.1f\n", result.Status, result.Estimate)

	// The draws have a row for each of θ, and then for each of z.
	draws := result.Sample.Z
	first := draws.Data[2*draws.Stride:][:draws.Cols]
	fmt.Printf("the first school's effect is about %.0f\n", floats.Dot(first, result.Sample.Shares()))
	// Output:
	// tight, about -31.3
	// the first school's effect is about 6
}
