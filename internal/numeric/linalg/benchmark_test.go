package linalg

import (
	"fmt"
	"math"
	"testing"
)

// Run these with: go test -run '^$' -bench . -cpu 1,2 ./internal/numeric/linalg

func bySize(b *testing.B, body func(b *testing.B, n int)) {
	for _, n := range []int{9, 55, 501, 1600, 2500} {
		b.Run(fmt.Sprint(n), func(b *testing.B) { body(b, n) })
	}
}

// benchmarkInPlace times a method that overwrites its matrix, with the copy that it needs.
func benchmarkInPlace(b *testing.B, input func(n int) Matrix, method func(Matrix)) {
	bySize(b, func(b *testing.B, n int) {
		a := Clone(input(n))
		work := Clone(a)
		for b.Loop() {
			copy(work.Data, a.Data)
			method(work)
		}
	})
}

func triangle(n int) Matrix { return randomLower(n, n) }

// covariance is the Ornstein-Uhlenbeck kernel on a line, which has full rank.
func covariance(n int) Matrix {
	k := New(n, n)
	for i := range k.Data {
		k.Data[i] = math.Exp(-5 * math.Abs(float64(i/n-i%n)) / float64(n))
	}
	return k
}

func BenchmarkCholesky(b *testing.B) {
	benchmarkInPlace(b, covariance, func(a Matrix) { Cholesky(a) })
}

func BenchmarkPivotedCholesky(b *testing.B) {
	benchmarkInPlace(b, covariance, func(a Matrix) { PivotedCholesky(a, 0) })
}

func BenchmarkInvertLower(b *testing.B) { benchmarkInPlace(b, triangle, InvertLower) }

func BenchmarkGramOfTriangle(b *testing.B) {
	bySize(b, func(b *testing.B, n int) {
		l := triangle(n)
		for b.Loop() {
			Gram(l, nil)
		}
	})
}

func BenchmarkMulLower(b *testing.B) {
	for _, trans := range []bool{false, true} {
		b.Run(fmt.Sprint("trans=", trans), func(b *testing.B) {
			bySize(b, func(b *testing.B, n int) {
				l, draws, dst := Clone(triangle(n)), Clone(random(n, 32)), New(n, 32)
				for b.Loop() {
					MulLower(dst, trans, l, draws)
				}
			})
		})
	}
}

func BenchmarkTall581012x55(b *testing.B) {
	a, l := random(581012, 55), triangle(55)
	weights := Row(random(1, a.Rows), 0)
	b.Run("Gram", func(b *testing.B) {
		for b.Loop() {
			Gram(a, weights)
		}
	})
	b.Run("RowNorms", func(b *testing.B) {
		for b.Loop() {
			RowNorms(a, l)
		}
	})
}
