package linalg

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

// sizes straddle the leaf, band, panel and task sizes.
var sizes = []int{1, 2, 9, 16, 17, 33, 65, 130, 421}

// random returns a view with gaps between its rows, so that strides are tested too.
func random(rows, cols int) Matrix {
	source := rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
	a := New(rows, cols+3)
	for i := range a.Data {
		a.Data[i] = source.NormFloat64()
	}
	return View(a, 0, 1, rows, cols)
}

// randomLower is well conditioned and has a positive diagonal.
func randomLower(rows, cols int) Matrix {
	l := random(rows, cols)
	floats.Scale(0.5/math.Sqrt(float64(cols)), l.Data)
	for i := range cols {
		row := Row(l, i)
		row[i] = 1 + math.Abs(row[i])
		clear(row[i+1:])
	}
	return l
}

// product is gonum's op(a)·op(b).
func product(transA, transB bool, a, b Matrix) Matrix {
	op := map[bool]blas.Transpose{false: blas.NoTrans, true: blas.Trans}
	rows, _ := shape(transA, a)
	_, cols := shape(transB, b)
	c := New(rows, cols)
	blas64.Gemm(op[transA], op[transB], 1, a, b, 0, c)
	return c
}

func wantClose(t *testing.T, got, want Matrix) {
	t.Helper()
	if got.Rows != want.Rows || got.Cols != want.Cols {
		t.Fatalf("got %d×%d, want %d×%d", got.Rows, got.Cols, want.Rows, want.Cols)
	}
	for i := range want.Rows {
		for j, w := range Row(want, i) {
			if g := Row(got, i)[j]; !(math.Abs(g-w) <= 1e-11*(1+math.Abs(w))) {
				t.Fatalf("%d×%d: entry (%d, %d) is %v, want %v", want.Rows, want.Cols, i, j, g, w)
			}
		}
	}
}

func column(x []float64) Matrix { return Matrix{Rows: len(x), Cols: 1, Stride: 1, Data: x} }

func TestMulMatchesGonum(t *testing.T) {
	for _, s := range [][3]int{{3, 5, 2}, {401, 530, 37}} {
		a, b := random(s[0], s[2]), random(s[2], s[1])
		want := product(false, false, a, b)
		for transA, left := range map[bool]Matrix{false: a, true: Transpose(a)} {
			for transB, right := range map[bool]Matrix{false: b, true: Transpose(b)} {
				c := Clone(want)
				Mul(transA, transB, 3, left, right, -2, c)
				wantClose(t, c, want)
			}
		}
	}
}

func TestMulLowerAndRowNormsMatchGonum(t *testing.T) {
	for _, n := range sizes {
		for _, extra := range []int{0, 29} {
			l := randomLower(n+extra, n)
			for _, trans := range []bool{false, true} {
				rows, depth := shape(trans, l)
				b, got := random(depth, 32), random(rows, 32)
				MulLower(got, trans, l, b)
				wantClose(t, got, product(trans, false, l, b))
			}
			a := random(150, n)
			images, want := product(false, true, a, l), New(a.Rows, 1)
			for i := range a.Rows {
				want.Data[i] = floats.Dot(Row(images, i), Row(images, i))
			}
			wantClose(t, column(RowNorms(a, l)), want)
		}
	}
}

func TestGramMatchesGonum(t *testing.T) {
	lower := randomLower(421, 421)
	for _, a := range []Matrix{random(1, 1), random(5, 9), random(13001, 7), random(150, 210), lower, Transpose(lower), New(4, 3)} {
		wantClose(t, Gram(a, nil), product(true, false, a, a))
		weights, weighted := Row(random(1, a.Rows), 0), Clone(a)
		for i, w := range weights {
			floats.Scale(w, Row(weighted, i))
		}
		wantClose(t, Gram(a, weights), product(true, false, a, weighted))
	}
}

func TestCholeskyRecoversTheFactor(t *testing.T) {
	for _, n := range sizes {
		l := randomLower(n, n)
		a := product(false, true, l, l)
		if !Cholesky(a) {
			t.Fatalf("size %d was refused", n)
		}
		wantClose(t, a, l)
	}
}

func TestCholeskyRefusesBadMatrices(t *testing.T) {
	for _, bad := range []float64{-2, math.NaN(), math.Inf(1), math.Inf(-1)} {
		for _, at := range [][2]int{{0, 0}, {69, 69}, {5, 2}, {60, 3}} {
			a := Identity(70)
			Row(a, at[0])[at[1]] = bad
			if Cholesky(a) {
				t.Errorf("accepted %v at %v", bad, at)
			}
		}
	}
}

func TestInvertAndSolveUndoTheProduct(t *testing.T) {
	for _, n := range sizes {
		l, inverse := randomLower(n, n), randomLower(n, n)
		InvertLower(inverse)
		wantClose(t, product(false, false, l, inverse), Identity(n))
		for _, trans := range []bool{false, true} {
			want := random(n, 1)
			x := product(trans, false, l, want)
			SolveLower(trans, l, x.Data)
			wantClose(t, x, want)
		}
	}
}

func TestPivotedCholeskyFindsTheRank(t *testing.T) {
	for _, s := range [][2]int{{1, 1}, {9, 9}, {40, 3}, {128, 64}, {150, 150}, {301, 140}} {
		n, rank := s[0], s[1]
		root := randomLower(n, rank)
		k := product(false, true, root, root)
		l, order := PivotedCholesky(Clone(k), 1e-9)
		if l.Cols != rank {
			t.Fatalf("rank %d, want %d", l.Cols, rank)
		}
		want := New(n, n)
		for i, from := range order {
			for j, to := range order {
				Row(want, i)[j] = Row(k, from)[to]
			}
			if i < rank && floats.Norm(Row(l, i)[i+1:], 1) != 0 {
				t.Fatalf("row %d is not zero past the diagonal", i)
			}
		}
		wantClose(t, product(false, true, l, l), want)
	}
}

// A smooth kernel is singular to rounding, as a Gaussian process prior often is.
func TestFactorsOfASmoothKernel(t *testing.T) {
	const n, jitter = 400, 1e-9
	x := random(n, 2)
	kernel := func(i, j int) float64 { return math.Exp(-math.Pow(floats.Distance(Row(x, i), Row(x, j), 2), 2) / 8) }
	k := New(n, n)
	for i := range k.Data {
		k.Data[i] = kernel(i/n, i%n)
	}
	l, order := PivotedCholesky(k, 1e-12)
	if l.Cols > n/2 {
		t.Errorf("rank %d of %d", l.Cols, n)
	}
	for i := range k.Data {
		k.Data[i] = kernel(order[i/n], order[i%n])
	}
	wantClose(t, product(false, true, l, l), k)

	floats.AddScaled(k.Data, jitter, Identity(n).Data)
	if l = Clone(k); !Cholesky(l) {
		t.Fatal("refused the kernel with jitter")
	}
	wantClose(t, product(false, true, l, l), k)
}

func TestEmptyShapes(t *testing.T) {
	l, order := PivotedCholesky(New(3, 3), 0)
	if l.Rows != 3 || l.Cols != 0 || len(order) != 3 {
		t.Fatalf("the zero matrix gave %d×%d and %v", l.Rows, l.Cols, order)
	}
	dst := random(3, 4)
	MulLower(dst, false, l, New(0, 4))
	wantClose(t, dst, New(3, 4))
	wantClose(t, Gram(New(0, 2), nil), New(2, 2))
	wantClose(t, column(RowNorms(New(3, 0), New(0, 0))), New(3, 1))
}

func TestResultsDoNotDependOnTheCores(t *testing.T) {
	run := func(cores int) []float64 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		tall, k := random(20000, 11), Gram(random(500, 450), nil)
		pivoted, _ := PivotedCholesky(Clone(k), 0)
		Cholesky(k)
		InvertLower(k)
		return slices.Concat(Gram(tall, nil).Data, pivoted.Data, k.Data, RowNorms(pivoted, k))
	}
	if !slices.Equal(run(1), run(5)) {
		t.Fatal("one core and five disagree")
	}
}
