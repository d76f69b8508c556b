package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/dev/shapes"
)

// own makes problems of normalised densities, whose log evidence is 0. Half are moved away from the
// origin and the unit scale, where a run begins. The engine is told nothing of their shape.
func own(draw func(*rand.Rand) shapes.Density) func(*rand.Rand) problem {
	return func(random *rand.Rand) problem {
		density := draw(random)
		if random.IntN(2) == 0 {
			shift, scale := drawCoefficients(random, density.Dim, 1), make([]float64, density.Dim)
			for i := range scale {
				scale[i] = logUniform(random, 0.3, 10)
			}
			density = shapes.Moved(density, shift, scale)
		}
		return problem{dim: density.Dim, density: inference.Func(density.Dim, density.Log)}
	}
}

func logUniformInt(random *rand.Rand, low, high int) int {
	return int(logUniform(random, float64(low), float64(high+1)))
}

func standardNormal(dim int) shapes.Density { return shapes.Normal(1, make([]float64, dim)...) }

// hidden turns a density among up to so many more dimensions, which are Gaussian.
func hidden(random *rand.Rand, density shapes.Density, extra int) shapes.Density {
	return shapes.Rotated(shapes.Product(density, standardNormal(random.IntN(extra+1))), random)
}

func skewed(random *rand.Rand) shapes.Density {
	return shapes.Power(shapes.LogGamma(logUniform(random, 0.3, 5)), logUniformInt(random, 1, 6))
}

// manySkewed has enough skew in all that no Gaussian is tight.
func manySkewed(fewestDims, mostDims int) func(*rand.Rand) shapes.Density {
	return func(random *rand.Rand) shapes.Density {
		dim := logUniformInt(random, fewestDims, mostDims)
		return shapes.Rotated(shapes.Power(shapes.LogGamma(float64(dim)/logUniform(random, 2, 15)), dim), random)
	}
}

func student(random *rand.Rand) shapes.Density {
	return shapes.Student(logUniformInt(random, 1, 10), logUniform(random, 3, 10))
}

func heavyProduct(random *rand.Rand) shapes.Density {
	product := shapes.Power(shapes.Student(1, choose(random, 1, logUniform(random, 1, 3))), 1+random.IntN(3))
	return hidden(random, product, choose(random, 0, 3))
}

func ridge(random *rand.Rand) shapes.Density {
	length, width, bend := logUniform(random, 1, 2.5), logUniform(random, 0.3, 1), logUniform(random, 0.1, 1.5)
	wave := shapes.Ridge(length, width, func(x float64) (float64, float64) { return 2 * math.Sin(bend*x), 2 * bend * math.Cos(bend*x) })
	banana := shapes.Banana(length, width, bend)
	return hidden(random, choose(random, banana, banana, wave, shapes.Ring(width/5)), choose(random, 0, 3))
}

// modes is a kind of mixture. Each further mode lies in any direction from the first, at a distance counted in its sd.
type modes struct {
	most, fewestDims, mostDims int
	nearest, farthest          float64
	// ratio is the most by which a mode is wider or narrower than the first.
	ratio float64
}

func (m modes) draw(random *rand.Rand) shapes.Density {
	dim, sd := logUniformInt(random, m.fewestDims, m.mostDims), logUniform(random, 0.1, 1)
	first := drawCoefficients(random, dim, 1)
	parts, weights := []shapes.Density{shapes.Normal(sd, first...)}, []float64{1}
	for range 1 + random.IntN(m.most-1) {
		way := drawCoefficients(random, dim, 1)
		floats.AddScaledTo(way, first, sd*logUniform(random, m.nearest, m.farthest)/floats.Norm(way, 2), way)
		parts, weights = append(parts, shapes.Normal(sd*logUniform(random, 1/m.ratio, m.ratio), way...)), append(weights, logUniform(random, 0.1, 10))
	}
	return shapes.Mixture(weights, parts...)
}

func farModes(fewestDims, mostDims int, ratio float64) func(*rand.Rand) shapes.Density {
	return modes{most: 5, fewestDims: fewestDims, mostDims: mostDims, nearest: 8, farthest: 40, ratio: ratio}.draw
}

func spikeAndSlab(random *rand.Rand) shapes.Density {
	dim := logUniformInt(random, 1, 10)
	spike := shapes.Normal(logUniform(random, 0.01, 0.3), make([]float64, dim)...)
	return shapes.Mixture([]float64{1, logUniform(random, 0.1, 10)}, spike, standardNormal(dim))
}

func schools(random *rand.Rand, centred bool) shapes.Density {
	errors := shapes.SchoolErrors[:4+random.IntN(5)]
	effects, between := slices.Clone(errors), logUniform(random, 1, 20)
	for j, sd := range errors {
		effects[j] = 5 + math.Hypot(sd, between)*random.NormFloat64()
	}
	density, _ := shapes.Schools(effects, errors, centred)
	return density
}

func funnel(random *rand.Rand) shapes.Density {
	return choose(random, shapes.Funnel(logUniformInt(random, 2, 10), logUniform(random, 1, 3)), schools(random, true))
}

func nonCentred(random *rand.Rand) shapes.Density { return schools(random, false) }

func compound(random *rand.Rand) shapes.Density {
	pair := shapes.Mixture([]float64{1, 1}, shapes.Normal(0.3, -2), shapes.Normal(0.3, 2.2))
	return choose(random,
		shapes.Power(shapes.Banana(2, 0.5, logUniform(random, 0.2, 1)), 3+random.IntN(3)),
		shapes.Power(shapes.Student(1, logUniform(random, 1, 4)), 6+random.IntN(15)),
		shapes.Power(pair, 6+random.IntN(5)),
		shapes.Funnel(20+random.IntN(30), 2),
		shapes.Product(choose(random, shapes.Banana(2, 0.5, 1), shapes.Student(2, 1)), standardNormal(logUniformInt(random, 20, 200))))
}

// needle has a second mode whose hill is a speck, which neither a start nor a draw is likely to land on.
func needle(random *rand.Rand) shapes.Density {
	dim := 2 + random.IntN(9)
	return shapes.Mixture([]float64{1, 1}, standardNormal(dim), shapes.Normal(0.01, drawCoefficients(random, dim, 5)...))
}
