package simd

import (
	"fmt"
	"math"
	"testing"
)

// Run these on one core, as gonum would otherwise use all:
//
//	go test -run '^$' -bench . -cpu 1 ./internal/numeric/simd

// BenchmarkGemm times each path beside gonum. A shape is m×n×k, for an m×n result.
func BenchmarkGemm(b *testing.B) {
	type shape struct {
		name           string
		transA, transB bool
		m, n, k        int
	}
	var shapes []shape
	for _, d := range []int{9, 34, 55, 208, 501, 1600} {
		shapes = append(shapes, shape{"predictor", false, false, 256, 32, d}, shape{"gradient", true, false, d, 32, 256})
	}
	shapes = append(shapes,
		shape{"kronecker", false, false, 40, 1600, 22}, shape{"kronecker", false, false, 50, 32, 27},
		shape{"vector", false, false, 256, 1, 208}, shape{"vectorT", true, false, 208, 1, 256},
		shape{"tall", false, false, 1600, 32, 1600}, shape{"tallT", true, false, 1600, 32, 1600},
		shape{"square", false, false, 1000, 1000, 1000}, shape{"squareTN", true, false, 1000, 1000, 1000},
		shape{"squareNT", false, true, 1000, 1000, 1000})
	for _, s := range shapes {
		b.Run(fmt.Sprintf("%s_%dx%dx%d", s.name, s.m, s.n, s.k), func(b *testing.B) {
			left, right, result := operands(newSource(), s.transA, s.transB, s.m, s.n, s.k, 0)
			timed := func(gemm func(bool, bool, float64, Matrix, Matrix, float64, Matrix)) func(*testing.B) {
				return func(b *testing.B) {
					for b.Loop() {
						gemm(s.transA, s.transB, 1, left, right, 0, result)
					}
					b.ReportMetric(2*float64(s.m*s.n*s.k)*float64(b.N)/float64(b.Elapsed()), "GFLOPS")
				}
			}
			b.Run("gonum", timed(gonumGemm))
			eachPath(b, timed(Gemm))
		})
	}
}

// benchmarkTerms times a kernel beside the scalar code for it, on a block of 256 rows by 32 draws.
func benchmarkTerms(b *testing.B, x []float64, scalar, kernel func(value, slope, x []float64)) {
	value, slope := make([]float64, len(x)), make([]float64, len(x))
	timed := func(f func(value, slope, x []float64)) func(*testing.B) {
		return func(b *testing.B) {
			for b.Loop() {
				f(value, slope, x)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(x)), "ns/term")
		}
	}
	b.Run("scalar", timed(scalar))
	eachPath(b, timed(kernel))
}

func block() []float64 { return normals(newSource(), 256*32, 2) }

// The scalar probit and logit are the textbook formulas, with no care for the tails.

func BenchmarkProbitTerms(b *testing.B) {
	benchmarkTerms(b, block(), func(value, slope, x []float64) {
		for i, v := range x {
			p := math.Erfc(-v/math.Sqrt2) / 2
			value[i], slope[i] = math.Log(p), math.Exp(-v*v/2)/(math.Sqrt2*math.SqrtPi*p)
		}
	}, LogPhi)
}

func BenchmarkLogitTerms(b *testing.B) {
	benchmarkTerms(b, block(), func(value, slope, x []float64) {
		for i, v := range x {
			odds := math.Exp(-v)
			value[i], slope[i] = -math.Log1p(odds), odds/(1+odds)
		}
	}, LogSigmoid)
}

func withoutSlope(f func(dst, x []float64)) func(value, slope, x []float64) {
	return func(value, _, x []float64) { f(value, x) }
}

func BenchmarkExp(b *testing.B) { benchmarkTerms(b, block(), withoutSlope(expGo), withoutSlope(Exp)) }

func BenchmarkSoftplus(b *testing.B) {
	benchmarkTerms(b, block(), withoutSlope(softplusGo), withoutSlope(Softplus))
}

func BenchmarkLog(b *testing.B) {
	x := block()
	Exp(x, x)
	benchmarkTerms(b, x, withoutSlope(logGo), withoutSlope(Log))
}
