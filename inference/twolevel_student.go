package inference

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/simd"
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
	whitened := make([]float64, q.dim())
	if fillNormal(whitened, random); q.student {
		floats.Scale(q.radius(random.Float64())/floats.Norm(whitened, 2), whitened)
	}
	return outerDraw{q.at(whitened), q.profile()(floats.Dot(whitened, whitened))}
}

// outerMixture is several q's with their shares. Tightening adds to CHIVI's where one leaves mass uncovered.
type outerMixture struct {
	parts  []outerQ
	shares []float64
}

func (q outerQ) alone() *outerMixture { return &outerMixture{[]outerQ{q}, []float64{1}} }

// placed is where some values of θ stand in one part of a mixture.
type placed struct {
	whitened Matrix
	// squares are their squared radii, and responsibility the chances that the part drew them.
	squares, responsibility []float64
}

// locate returns the mixture's log density at each θ, and where they stand in each part.
func (m *outerMixture) locate(thetas [][]float64) (logQ []float64, in []placed) {
	points := linalg.New(m.parts[0].dim(), len(thetas))
	for s, theta := range thetas {
		for i, value := range theta {
			points.Data[i*points.Stride+s] = value
		}
	}
	logQ, in = slices.Repeat([]float64{math.Inf(-1)}, len(thetas)), make([]placed, len(m.parts))
	for k, q := range m.parts {
		in[k] = placed{q.whiten(points), make([]float64, len(thetas)), make([]float64, len(thetas))}
		simd.AddProducts(in[k].squares, in[k].whitened, in[k].whitened)
		profile, logShare := q.profile(), math.Log(m.shares[k])
		for s, square := range in[k].squares {
			in[k].responsibility[s] = logShare + profile(square)
			logQ[s] = max(logQ[s], in[k].responsibility[s])
		}
	}
	total := make([]float64, len(thetas))
	for _, part := range in {
		floats.Sub(part.responsibility, logQ)
		simd.Exp(part.responsibility, part.responsibility)
		floats.Add(total, part.responsibility)
	}
	for _, part := range in {
		floats.Div(part.responsibility, total)
	}
	simd.Log(total, total)
	floats.Add(logQ, total)
	return logQ, in
}

// whiten returns the whitened draws that the columns of z stand for.
func (q *Gaussian) whiten(z Matrix) Matrix {
	whitened := linalg.Clone(z)
	for i, mean := range q.mean {
		floats.AddConst(-mean, linalg.Row(whitened, i))
	}
	linalg.SolveColumns(true, q.Root(), whitened)
	return whitened
}

// stratified returns an even number of draws from a mixture of Students. One picked at random is a fair draw, so their
// mean weight is unbiased, but together they cover q evenly: they come in opposite pairs, with one part and radius
// from each stratum, and directions from a randomly shifted Kronecker sequence.
func (m *outerMixture) stratified(count int, random *rand.Rand) []outerDraw {
	dim := m.parts[0].dim()
	cube, strides, whitened := make([]float64, dim), kroneckerStrides(dim), make([]float64, dim)
	for i := range cube {
		cube[i] = random.Float64()
	}
	thetas, shift := make([][]float64, 0, count), random.Float64()
	for pair := range count / 2 {
		for i := range cube {
			_, cube[i] = math.Modf(cube[i] + strides[i])
			whitened[i] = mathext.NormalQuantile(max(cube[i], 1e-16))
		}
		k, quantile := 0, (float64(pair)+shift)/float64(count/2)
		for ; k < len(m.parts)-1 && quantile >= m.shares[k]; k++ {
			quantile -= m.shares[k]
		}
		floats.Scale(m.parts[k].radius(quantile/m.shares[k])/floats.Norm(whitened, 2), whitened)
		for range 2 {
			thetas = append(thetas, m.parts[k].at(whitened))
			floats.Scale(-1, whitened)
		}
	}
	logQ, _ := m.locate(thetas)
	draws := make([]outerDraw, len(thetas))
	for s, theta := range thetas {
		draws[s] = outerDraw{theta, logQ[s]}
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
