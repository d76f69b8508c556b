package inference

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// approachMode climbs from z by limited-memory BFGS (Nocedal, 1980), for at most this many
// steps. In many dimensions they cost far less than Newton's, and leave it only the last few.
func approachMode(ctx context.Context, density Density, z []float64, steps int) []float64 {
	const memory = 20
	var history []secant
	grad := make([]float64, len(z))
	value := evaluateAt(density, grad, z)
	for step := 0; step < steps && ctx.Err() == nil; step++ {
		direction := precondition(grad, history)
		gain := floats.Dot(direction, grad) / 2
		if !(gain > newtonTolerance/100) {
			break
		}
		next, moved := lineSearch(density, z, direction, value, gain)
		if !moved {
			break
		}
		last := secant{move: floats.SubTo(direction, next, z), fall: slices.Clone(grad)}
		z, value = next, evaluateAt(density, grad, next)
		floats.Sub(last.fall, grad)
		if last.product = floats.Dot(last.move, last.fall); last.product > 0 {
			history = append(history[max(0, len(history)-memory+1):], last)
		}
	}
	return z
}

// secant is one step, and the fall in the gradient over it.
type secant struct {
	move, fall []float64
	product    float64
}

// precondition multiplies a gradient by the inverse curvature that the history implies.
func precondition(grad []float64, history []secant) []float64 {
	direction, shares := slices.Clone(grad), make([]float64, len(history))
	if len(history) == 0 {
		return direction
	}
	for i, past := range slices.Backward(history) {
		shares[i] = floats.Dot(past.move, direction) / past.product
		floats.AddScaled(direction, -shares[i], past.fall)
	}
	last := history[len(history)-1]
	floats.Scale(last.product/floats.Dot(last.fall, last.fall), direction)
	for i, past := range history {
		floats.AddScaled(direction, shares[i]-floats.Dot(past.fall, direction)/past.product, past.move)
	}
	return direction
}
