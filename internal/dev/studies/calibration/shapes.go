package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
)

// shape is a family of awkward densities, each normalised, so that its log evidence is 0.
type shape struct {
	name string
	draw func(*rand.Rand) inference.Density
}

var shapes = []shape{
	{"skewed (log-gamma, shape 0.3 to 5)", logGamma},
	{"heavy-tailed (Student, 3 to 10 degrees of freedom)", student},
	{"two modes, 1 to 5 sd apart", func(random *rand.Rand) inference.Density { return twoModes(random, 1, 5) }},
	{"two modes, 8 to 20 sd apart", func(random *rand.Rand) inference.Density { return twoModes(random, 8, 20) }},
}

func logGamma(random *rand.Rand) inference.Density {
	power := logUniform(random, 0.3, 5)
	constant, _ := math.Lgamma(power)
	return inference.Func(1+random.IntN(3), func(grad, z []float64) (total float64) {
		for i, value := range z {
			total += power*value - math.Exp(value) - constant
			grad[i] = power - math.Exp(value)
		}
		return total
	})
}

func student(random *rand.Rand) inference.Density {
	dim, freedom := 1+random.IntN(3), logUniform(random, 3, 10)
	power := (freedom + float64(dim)) / 2
	above, _ := math.Lgamma(power)
	below, _ := math.Lgamma(freedom / 2)
	constant := above - below - float64(dim)/2*math.Log(freedom*math.Pi)
	return inference.Func(dim, func(grad, z []float64) float64 {
		square := floats.Dot(z, z)
		floats.ScaleTo(grad, -2*power/(freedom+square), z)
		return constant - power*math.Log1p(square/freedom)
	})
}

func twoModes(random *rand.Rand, nearest, farthest float64) inference.Density {
	dim, share := 1+random.IntN(3), 0.2+0.6*random.Float64()
	left := random.NormFloat64()
	right := left + nearest + (farthest-nearest)*random.Float64()
	return inference.Func(dim, func(grad, z []float64) float64 {
		terms := []float64{math.Log(share) - (z[0]-left)*(z[0]-left)/2, math.Log(1-share) - (z[0]-right)*(z[0]-right)/2}
		mixed := floats.LogSumExp(terms)
		floats.ScaleTo(grad, -1, z)
		grad[0] += math.Exp(terms[0]-mixed)*left + math.Exp(terms[1]-mixed)*right
		return mixed - floats.Dot(z[1:], z[1:])/2 - float64(dim)/2*math.Log(2*math.Pi)
	})
}
