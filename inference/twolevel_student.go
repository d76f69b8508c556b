package inference

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

// outerDegrees of freedom give CHIVI's q over θ tails that are heavier than any spread's, so that its
// CUBO is finite. Four also give the radius a distribution function that is quick to invert.
const outerDegrees = 4

// outerQ is a q over θ: a Gaussian, or the Student that is closest to it.
type outerQ struct {
	*Gaussian
	student bool
}

// squaredScale shrinks the Student to about the size at which its χ² divergence from the Gaussian is least.
func (q outerQ) squaredScale() float64 { return 1 - 1/float64(q.dim()+3) }

// profile returns the log density as a function of the squared whitened radius.
func (q outerQ) profile() func(square float64) float64 {
	dim, volume := float64(q.dim()), q.logVolume()
	if !q.student {
		return func(square float64) float64 { return -volume - square/2 }
	}
	width := outerDegrees * q.squaredScale()
	above, _ := math.Lgamma((outerDegrees + dim) / 2)
	below, _ := math.Lgamma(outerDegrees / 2)
	peak := above - below - dim/2*math.Log(width/2) - volume
	return func(square float64) float64 { return peak - (outerDegrees+dim)/2*math.Log1p(square/width) }
}

// pull is minus twice the slope of the profile.
func (q outerQ) pull(square float64) float64 {
	if !q.student {
		return 1
	}
	return (outerDegrees + float64(q.dim())) / (outerDegrees*q.squaredScale() + square)
}

// radius is the Student's whitened radius at a quantile.
func (q outerQ) radius(quantile float64) float64 {
	// With x = r²/(r² + width), the distribution function is xᵃ(1 + a(1 − x)). Its logarithm
	// is concave in log x, so Newton's method climbs to the root from below.
	a := float64(q.dim()) / 2
	target := math.Log(min(max(quantile, 1e-16), 1-1e-16))
	logX := (target - math.Log1p(a)) / a
	for range 60 {
		rest := -math.Expm1(logX)
		step := (target - a*logX - math.Log1p(a*rest)) * (1 + a*rest) / (a * (a + 1) * rest)
		if logX += step; step < -1e-9*logX {
			break
		}
	}
	return math.Sqrt(outerDegrees * q.squaredScale() / math.Expm1(-logX))
}

// outerDraw is a value of θ, and the log density of the q that it came from.
type outerDraw struct {
	theta []float64
	logQ  float64
}

// draw returns one draw.
func (q outerQ) draw(random *rand.Rand) outerDraw {
	if q.student {
		return q.stratified(2, random)[0]
	}
	whitened := make([]float64, q.dim())
	fillNormal(whitened, random)
	return outerDraw{q.at(whitened), q.profile()(floats.Dot(whitened, whitened))}
}

// stratified returns an even number of draws of the Student. Each alone is a fair draw, so their mean
// weight is unbiased, but together they cover q evenly: they come in opposite pairs, with one radius
// from each stratum and directions from a randomly shifted Kronecker sequence.
func (q outerQ) stratified(count int, random *rand.Rand) []outerDraw {
	dim, profile := q.dim(), q.profile()
	cube, strides, whitened := make([]float64, dim), kroneckerStrides(dim), make([]float64, dim)
	for i := range cube {
		cube[i] = random.Float64()
	}
	draws, shift := make([]outerDraw, 0, count), random.Float64()
	for pair := range count / 2 {
		for i := range cube {
			_, cube[i] = math.Modf(cube[i] + strides[i])
			whitened[i] = mathext.NormalQuantile(max(cube[i], 1e-16))
		}
		radius := q.radius((float64(pair) + shift) / float64(count/2))
		floats.Scale(radius/floats.Norm(whitened, 2), whitened)
		for range 2 {
			draws = append(draws, outerDraw{q.at(whitened), profile(radius * radius)})
			floats.Scale(-1, whitened)
		}
	}
	return draws
}

// kroneckerStrides are the powers of 1/φ, where φ^(dim+1) = φ + 1: the golden ratio of that many dimensions.
func kroneckerStrides(dim int) []float64 {
	phi := 1.5
	for range 6 {
		power := math.Pow(phi, float64(dim))
		phi -= (power*phi - phi - 1) / (float64(dim+1)*power - 1)
		phi = math.Pow(1+phi, 1/float64(dim+1))
	}
	strides, stride := make([]float64, dim), 1.0
	for i := range strides {
		stride /= phi
		strides[i] = stride
	}
	return strides
}
