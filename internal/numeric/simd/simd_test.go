package simd

import (
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"testing"
)

// eachPath runs a test or benchmark on every path that this machine and build have.
func eachPath[T interface{ Run(string, func(T)) bool }](t T, body func(T)) {
	defer func() { active = paths()[0] }()
	for _, active = range paths() {
		t.Run(Path(), body)
	}
}

func normals(source *rand.Rand, n int, scale float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = scale * source.NormFloat64()
	}
	return x
}

func newSource() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// padded returns a random matrix with NaN in the gap after each row, where a
// stray read spoils the result and a stray write can be seen.
func padded(source *rand.Rand, rows, cols, gap int) Matrix {
	m := Matrix{Rows: rows, Cols: cols, Stride: max(1, cols+gap)}
	m.Data = slices.Repeat([]float64{math.NaN()}, rows*m.Stride+8*gap)
	for i := range rows {
		copy(m.Data[i*m.Stride:], normals(source, cols, 1))
	}
	return m
}

// near allows an error of relative·|want| + absolute. NaN and infinities must match.
func near(got, want, relative, absolute float64) bool {
	if math.IsNaN(want) || math.IsInf(want, 0) {
		return got == want || math.IsNaN(got) && math.IsNaN(want)
	}
	return math.Abs(got-want) <= relative*math.Abs(want)+absolute
}

func mismatch(got, want []float64, tolerance float64) bool {
	return !slices.EqualFunc(got, want, func(g, w float64) bool { return near(g, w, tolerance, tolerance) })
}

// An AVX-512 machine runs such code happily, so no other test would notice.
func TestAVX2KernelsUseNothingFromAVX512(t *testing.T) {
	source, err := os.ReadFile("kernels_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	kernels := regexp.MustCompile(`(?s)// func \w+AVX2\(.*?\tRET`).FindAll(source, -1)
	if len(kernels) == 0 {
		t.Fatal("found no AVX2 kernels")
	}
	forbidden := regexp.MustCompile(`AVX512|\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`)
	for _, kernel := range kernels {
		if found := forbidden.Find(kernel); found != nil {
			t.Errorf("%.30s… uses %s", kernel, found)
		}
	}
}

func TestNothingAllocates(t *testing.T) {
	eachPath(t, func(t *testing.T) {
		allocations := testing.AllocsPerRun(100, func() {
			var x, y, z [81]float64
			square := func(data []float64) Matrix { return Matrix{Rows: 9, Cols: 9, Stride: 9, Data: data} }
			a, b, c := square(x[:]), square(y[:]), square(z[:])
			Gemm(true, false, 1, a, b, 1, c)
			Gemm(false, true, 1, a, b, 0, c)
			Transpose(c, a)
			AddRows(z[:], a)
			AddProducts(z[:], a, b)
			Axpby(z[:], 1, x[:], 2, y[:])
			Exp(y[:], x[:])
			Log(y[:], x[:])
			Softplus(y[:], x[:])
			LogPhi(y[:], nil, x[:])
			LogSigmoid(y[:], z[:], x[:])
		})
		if allocations != 0 {
			t.Errorf("%v allocations a run", allocations)
		}
	})
}

func TestWrongSizesPanicBeforeTheAssemblyRuns(t *testing.T) {
	long, short := make([]float64, 9), make([]float64, 2, 9)
	square, wide := padded(newSource(), 3, 3, 0), padded(newSource(), 3, 4, 0)
	cut := Matrix{Rows: 3, Cols: 3, Stride: 3, Data: long[:8]}
	for name, call := range map[string]func(){
		"Exp":         func() { Exp(short, long) },
		"Log":         func() { Log(short, long) },
		"Softplus":    func() { Softplus(short, long) },
		"LogPhi":      func() { LogPhi(long, short, long) },
		"LogSigmoid":  func() { LogSigmoid(short, nil, long) },
		"Axpby":       func() { Axpby(long, 1, long, 1, short) },
		"AddRows":     func() { AddRows(short, square) },
		"AddProducts": func() { AddProducts(long, square, wide) },
		"Transpose":   func() { Transpose(square, wide) },
		"Gemm shape":  func() { Gemm(false, false, 1, wide, square, 0, square) },
		"Gemm data":   func() { Gemm(false, false, 1, square, square, 0, cut) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}
