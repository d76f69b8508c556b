package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
)

func gonumGemm(transA, transB bool, alpha float64, a, b Matrix, beta float64, c Matrix) {
	op := func(trans bool) blas.Transpose {
		if trans {
			return blas.Trans
		}
		return blas.NoTrans
	}
	blas64.Gemm(op(transA), op(transB), alpha, a, b, beta, c)
}

// operands returns random matrices for c[m×n] = op(a)[m×k]·op(b)[k×n].
func operands(source *rand.Rand, transA, transB bool, m, n, k, gap int) (a, b, c Matrix) {
	stored := func(trans bool, rows, cols int) Matrix {
		if trans {
			rows, cols = cols, rows
		}
		return padded(source, rows, cols, gap)
	}
	return stored(transA, m, k), stored(transB, k, n), stored(false, m, n)
}

func TestGemmMatchesGonum(t *testing.T) {
	// Every tile's height and width, then shapes that cross each block size.
	var shapes [][3]int
	for m := range 14 {
		for n := range 36 {
			shapes = append(shapes, [3]int{m, n, (m + 3*n) % 11})
		}
	}
	shapes = append(shapes, [][3]int{{256, 32, 55}, {55, 32, 256}, {401, 71, 30}, {31, 133, 530}, {203, 1, 301},
		{1, 203, 301}, {3, 32, 2101}, {140, 9, 140}}...)
	eachPath(t, func(t *testing.T) {
		source := newSource()
		for _, s := range shapes {
			for variant := range 8 {
				transA, transB, gap := variant&1 != 0, variant&2 != 0, variant/4*3
				alpha, beta := []float64{1, -0.7}[source.IntN(2)], []float64{0, 1, 1.3}[source.IntN(3)]
				a, b, got := operands(source, transA, transB, s[0], s[1], s[2], gap)
				want := got
				want.Data = slices.Clone(got.Data)
				gonumGemm(transA, transB, alpha, a, b, beta, want)
				Gemm(transA, transB, alpha, a, b, beta, got)
				if mismatch(got.Data, want.Data, 1e-12) {
					t.Fatalf("shape %v, transposes %v and %v, alpha %v, beta %v, gap %d", s, transA, transB, alpha, beta, gap)
				}
			}
		}
	})
}

func TestGemmKeepsBadNumbersInTheirOwnDraw(t *testing.T) {
	eachPath(t, func(t *testing.T) {
		a, b, c := operands(newSource(), false, false, 7, 11, 5, 0)
		b.Data[3], b.Data[10] = math.NaN(), math.Inf(1)
		for i := range c.Data {
			c.Data[i] = math.NaN() // a beta of 0 must ignore it
		}
		Gemm(false, false, 1, a, b, 0, c)
		for i, v := range c.Data {
			if math.IsNaN(v) != (i%11 == 3) || math.IsInf(v, 0) != (i%11 == 10) {
				t.Fatalf("entry (%d, %d) is %v", i/11, i%11, v)
			}
		}
	})
}

func TestColumnSumsAndTranspose(t *testing.T) {
	eachPath(t, func(t *testing.T) {
		source := newSource()
		for _, rows := range []int{0, 1, 4, 7, 300} {
			for cols := range 70 {
				a, b := padded(source, rows, cols, 1), padded(source, rows, cols, 2)
				sums, products := normals(source, cols+8, 1), normals(source, cols+8, 1)
				flipped := padded(source, cols, rows, 3)
				wantSums, wantProducts, wantFlipped := slices.Clone(sums), slices.Clone(products), slices.Clone(flipped.Data)
				for i := range rows {
					for j, v := range a.Data[i*a.Stride:][:cols] {
						wantSums[j] += v
						wantProducts[j] += v * b.Data[i*b.Stride+j]
						wantFlipped[j*flipped.Stride+i] = v
					}
				}
				AddRows(sums, a)
				AddProducts(products, a, b)
				Transpose(flipped, a)
				if mismatch(sums, wantSums, 1e-13) || mismatch(products, wantProducts, 1e-13) {
					t.Fatalf("%d×%d: got %v and %v, want %v and %v", rows, cols, sums, products, wantSums, wantProducts)
				}
				if mismatch(flipped.Data, wantFlipped, 0) {
					t.Fatalf("%d×%d: wrong transpose", rows, cols)
				}
			}
		}
	})
}
