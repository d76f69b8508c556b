package main

import (
	"math"
	"math/big"
)

// The approximations interpolate their functions at Chebyshev nodes, which comes
// close to the least possible error. Coefficients are in rising order of power.
var (
	// exp(r) for |r| ≤ log(2)/2.
	expCoefficients, _ = interpolate(bigExp, 11, 0, func(u float64) float64 { return 0.347 * u })
	// 2·atanh(s)/s as a function of s², for |s| ≤ 0.2.
	atanhCoefficients, _ = interpolate(atanhRatio, 7, 0, func(u float64) float64 { return 0.0201 * (1 + u) })
	// Φ(-a)·exp(a²/2) for all a ≥ 0.
	tailNumerator, tailDenominator = interpolate(scaledTail, 9, 10, func(u float64) float64 { return 3.7 * (1 + u) / (1 - u) })
)

const precision = 512

func exact(x float64) *big.Float       { return new(big.Float).SetPrec(precision).SetFloat64(x) }
func plus(a, b *big.Float) *big.Float  { return exact(0).Add(a, b) }
func minus(a, b *big.Float) *big.Float { return exact(0).Sub(a, b) }
func times(a, b *big.Float) *big.Float { return exact(0).Mul(a, b) }
func over(a, b *big.Float) *big.Float  { return exact(0).Quo(a, b) }

// series sums the terms that start at 1 and grow by x·ratio(k) for k = 1, 2, ….
func series(x *big.Float, ratio func(k float64) (top, bottom float64)) *big.Float {
	sum, term := exact(1), exact(1)
	for k := 1.0; k < 400; k++ {
		top, bottom := ratio(k)
		term = over(times(times(term, x), exact(top)), exact(bottom))
		sum = plus(sum, term)
	}
	return sum
}

func bigExp(x *big.Float) *big.Float {
	return series(x, func(k float64) (float64, float64) { return 1, k })
}

func atanhRatio(square *big.Float) *big.Float {
	return times(exact(2), series(square, func(k float64) (float64, float64) { return 2*k - 1, 2*k + 1 }))
}

// scaledTail returns Φ(-a)·exp(a²/2): by its power series near 0, and by
// Laplace's continued fraction further out.
func scaledTail(a *big.Float) *big.Float {
	halfPi := series(exact(1), func(k float64) (float64, float64) { return k, 2*k + 1 })
	sqrt2Pi := exact(0).Sqrt(times(exact(4), halfPi))
	if a.Cmp(exact(5)) < 0 {
		square := times(a, a)
		odd := times(a, series(square, func(k float64) (float64, float64) { return 1, 2*k + 1 }))
		return minus(over(bigExp(over(square, exact(2))), exact(2)), over(odd, sqrt2Pi))
	}
	fraction := a
	for k := 400.0; k > 0; k-- {
		fraction = plus(a, over(exact(k), fraction))
	}
	return over(exact(1), times(sqrt2Pi, fraction))
}

// interpolate returns polynomials of the given degrees, with q(0) = 1, whose
// ratio p/q equals f at the Chebyshev nodes as node maps them from (-1, 1).
func interpolate(f func(*big.Float) *big.Float, degreeP, degreeQ int, node func(float64) float64) (p, q []float64) {
	n := degreeP + 1 + degreeQ
	equations := make([][]*big.Float, n)
	for i := range equations {
		// Rounding the node hides any difference between machines' cosines.
		x := exact(float64(float32(node(math.Cos(math.Pi * (float64(i) + 0.5) / float64(n))))))
		y := f(x)
		// p(x) - y·(q(x) - 1) = y
		equations[i] = append(powers(exact(1), x, degreeP+1), powers(times(minus(exact(0), y), x), x, degreeQ)...)
		equations[i] = append(equations[i], y)
	}
	solution := solve(equations)
	return solution[:degreeP+1], append([]float64{1}, solution[degreeP+1:]...)
}

// powers returns count terms: first, first·x, first·x² and so on.
func powers(first, x *big.Float, count int) []*big.Float {
	terms := make([]*big.Float, count)
	for i := range terms {
		terms[i], first = first, times(first, x)
	}
	return terms
}

// solve does Gauss-Jordan elimination on rows that end in their right-hand side.
// At this precision it needs no pivoting.
func solve(rows [][]*big.Float) []float64 {
	for k, pivot := range rows {
		for i, row := range rows {
			if i == k {
				continue
			}
			factor := over(row[k], pivot[k])
			for j := range row {
				row[j] = minus(row[j], times(factor, pivot[j]))
			}
		}
	}
	solution := make([]float64, len(rows))
	for i, row := range rows {
		solution[i], _ = over(row[len(rows)], row[i]).Float64()
	}
	return solution
}
