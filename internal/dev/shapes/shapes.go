// Package shapes has densities of awkward shape whose integral is 1, and ways to combine them
// that keep it so. They share no code with the engine, which tests and studies try on them.
package shapes

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Density is a normalised density. Log returns its logarithm at z, and overwrites grad with the gradient.
type Density struct {
	Dim int
	Log func(grad, z []float64) float64
}

var logRootTwoPi = math.Log(2*math.Pi) / 2

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

// Normal is a Gaussian with the same sd in every direction.
func Normal(sd float64, mean ...float64) Density {
	constant := -float64(len(mean)) * (logRootTwoPi + math.Log(sd))
	return Density{len(mean), func(grad, z []float64) float64 {
		total := constant
		for i, value := range z {
			grad[i] = (mean[i] - value) / (sd * sd)
			total += grad[i] * (value - mean[i]) / 2
		}
		return total
	}}
}

// LogGamma is the density of the logarithm of a gamma variable: exponential on the left, and far steeper on the right.
func LogGamma(shape float64) Density {
	constant := logGamma(shape)
	return Density{1, func(grad, z []float64) float64 {
		gamma := math.Exp(z[0])
		grad[0] = shape - gamma
		return shape*z[0] - gamma - constant
	}}
}

// Student is the multivariate Student density. With one degree of freedom it is Cauchy's.
func Student(dim int, freedom float64) Density {
	power := (freedom + float64(dim)) / 2
	constant := logGamma(power) - logGamma(freedom/2) - float64(dim)/2*math.Log(freedom*math.Pi)
	return Density{dim, func(grad, z []float64) float64 {
		square := floats.Dot(z, z)
		floats.ScaleTo(grad, -2*power/(freedom+square), z)
		return constant - power*math.Log1p(square/freedom)
	}}
}

// Ridge is x ~ N(0, length²) and y ~ N(curve(x), width²).
func Ridge(length, width float64, curve func(x float64) (y, slope float64)) Density {
	constant := -2*logRootTwoPi - math.Log(length*width)
	return Density{2, func(grad, z []float64) float64 {
		y, slope := curve(z[0])
		along, across := z[0]/length, (z[1]-y)/width
		grad[0], grad[1] = -along/length+across*slope/width, -across/width
		return constant - (along*along+across*across)/2
	}}
}

// Banana is the ridge along y = bend · x².
func Banana(length, width, bend float64) Density {
	return Ridge(length, width, func(x float64) (float64, float64) { return bend * x * x, 2 * bend * x })
}

// Ring lies around the unit circle: the logarithm of the radius is N(0, width²).
func Ring(width float64) Density {
	return Density{2, func(grad, z []float64) float64 {
		square := floats.Dot(z, z) + 1e-12 // A run starts at the origin, where the density must not be 0.
		away := math.Log(square) / 2 / width
		floats.ScaleTo(grad, -(away/width+2)/square, z)
		return -away*away/2 - 3*logRootTwoPi - math.Log(width*square)
	}}
}

// Funnel is Neal's (2003): v ~ N(0, sd²), and each other coordinate is N(0, eᵛ).
func Funnel(dim int, sd float64) Density {
	return Density{dim, func(grad, z []float64) float64 {
		v, precision, rest := z[0], math.Exp(-z[0]), float64(dim-1)
		square := precision * floats.Dot(z[1:], z[1:])
		floats.ScaleTo(grad, -precision, z)
		grad[0] = -v/(sd*sd) + (square-rest)/2
		return -(v*v/(sd*sd)+square+rest*v)/2 - float64(dim)*logRootTwoPi - math.Log(sd)
	}}
}

// Mixture mixes densities of one dimension, in proportion to their weights.
func Mixture(weights []float64, parts ...Density) Density {
	return Density{parts[0].Dim, func(grad, z []float64) float64 {
		total, own := math.Inf(-1), make([]float64, len(z))
		clear(grad)
		for k, part := range parts {
			term := math.Log(weights[k]/floats.Sum(weights)) + part.Log(own, z)
			total = floats.LogSumExp([]float64{total, term})
			share := math.Exp(term - total)
			floats.Scale(1-share, grad)
			floats.AddScaled(grad, share, own)
		}
		return total
	}}
}

// Product makes its factors independent, each with coordinates of its own.
func Product(factors ...Density) Density {
	dim := 0
	for _, factor := range factors {
		dim += factor.Dim
	}
	return Density{dim, func(grad, z []float64) (total float64) {
		for _, factor := range factors {
			total += factor.Log(grad[:factor.Dim], z[:factor.Dim])
			grad, z = grad[factor.Dim:], z[factor.Dim:]
		}
		return total
	}}
}

// Power is the product of count copies.
func Power(factor Density, count int) Density {
	return Product(slices.Repeat([]Density{factor}, count)...)
}

// Moved stretches each coordinate by its scale, and then shifts it.
func Moved(density Density, shift, scale []float64) Density {
	logVolume := 0.0
	for _, s := range scale {
		logVolume += math.Log(s)
	}
	return Density{density.Dim, func(grad, z []float64) float64 {
		point := floats.SubTo(make([]float64, len(z)), z, shift)
		floats.Div(point, scale)
		value := density.Log(grad, point)
		floats.Div(grad, scale)
		return value - logVolume
	}}
}

// Rotation is a random rotation after which every coordinate mixes with many others. Its
// layers of plane rotations, arranged as in a fast Fourier transform, cost far less than a matrix.
type Rotation []planeRotation

type planeRotation struct {
	i, j     int
	sin, cos float64
}

// NewRotation draws a Rotation.
func NewRotation(dim int, random *rand.Rand) (rotation Rotation) {
	order := random.Perm(dim)
	for gap := 1; gap < dim; gap *= 2 {
		for i := range dim - gap {
			if i&gap == 0 {
				sin, cos := math.Sincos(2 * math.Pi * random.Float64())
				rotation = append(rotation, planeRotation{order[i], order[i+gap], sin, cos})
			}
		}
	}
	return rotation
}

// Apply rotates z in place.
func (r Rotation) Apply(z []float64) {
	for _, t := range r {
		z[t.i], z[t.j] = t.cos*z[t.i]-t.sin*z[t.j], t.sin*z[t.i]+t.cos*z[t.j]
	}
}

// Rotated turns a density at random.
func Rotated(density Density, random *rand.Rand) Density {
	forth := NewRotation(density.Dim, random)
	var back Rotation
	for _, t := range slices.Backward(forth) {
		back = append(back, planeRotation{t.i, t.j, -t.sin, t.cos})
	}
	return Density{density.Dim, func(grad, z []float64) float64 {
		z = slices.Clone(z)
		forth.Apply(z)
		value := density.Log(grad, z)
		back.Apply(grad)
		return value
	}}
}
