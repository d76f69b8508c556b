package inference_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"sandwich/inference"
)

// A count of 3 is Poisson, and its rate has a unit exponential prior. With z the
// log rate, the evidence is exactly 1/16, whose logarithm is −2.77.
func ExampleSandwich() {
	density := inference.Func(1, func(grad, z []float64) float64 {
		rate := math.Exp(z[0])
		grad[0] = 4 - 2*rate
		return 4*z[0] - 2*rate - math.Log(6)
	})
	result, err := inference.Sandwich(context.Background(), density, inference.Settings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, about %.1f\n", result.Status, result.Estimate)
	fmt.Println(result.Lower < math.Log(1.0/16) && math.Log(1.0/16) < result.Upper)
	// Output:
	// tight, about -2.8
	// true
}
