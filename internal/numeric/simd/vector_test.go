package simd

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
)

// flushed is the size below which a tail may become 0.
const flushed = 1e-299

// arguments covers the centre densely, every magnitude, and the edges.
func arguments() []float64 {
	x := []float64{0, math.SmallestNonzeroFloat64, 0x1p-1022, math.MaxFloat64, math.Inf(1), math.NaN(), 1, 8, 1e8, 709.7, 709.8, 745, 746}
	source := newSource()
	for range 3000 {
		x = append(x, 6*source.Float64(), 40*source.Float64(), 750*source.Float64(),
			math.Ldexp(1+source.Float64(), source.IntN(2098)-1075), math.Pow(10, 12*source.Float64()),
			1+math.Ldexp(source.NormFloat64(), -source.IntN(50)))
	}
	for _, v := range x {
		x = append(x, -v)
	}
	return x
}

// scaledTail integrates Φ(-a)·exp(a²/2) = ∫ exp(-a·t - t²/2) dt/√(2π) over t > 0.
func scaledTail(a float64) float64 {
	const pieces, order = 10, 16
	var nodes, weights [order]float64
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	width := min(1, 4.5/math.Abs(a))
	var terms [pieces * order]float64
	for i := range terms {
		t := (float64(i/order) + nodes[i%order]) * width
		terms[i] = weights[i%order] * math.Exp(-a*t-t*t/2)
	}
	return floats.SumCompensated(terms[:]) * width / (math.Sqrt2 * math.SqrtPi)
}

// exactLogPhi shares no method with any path.
func exactLogPhi(x float64) (value, slope float64) {
	const peak = 1 / (math.Sqrt2 * math.SqrtPi)
	exponent := float64(-0.5 * x * x)
	switch {
	case x < -1e150:
		return exponent, -x
	case x < 0:
		return exponent + math.Log(scaledTail(-x)), peak / scaledTail(-x)
	case x > 40:
		return 0, 0
	}
	bell := math.Exp(exponent) * (1 + math.FMA(-0.5*x, x, -exponent))
	above := bell * scaledTail(x)
	return math.Log1p(-above), peak * bell / (1 - above)
}

// exactExp and exactLog step round the ends of the range, where math is wrong on amd64.
func exactExp(x float64) float64 {
	if x > 700 {
		return math.Exp(x/2) * math.Exp(x/2)
	}
	return math.Exp(x)
}

func exactLog(x float64) float64 {
	if x < 1e-300 {
		return 2 * math.Log(math.Sqrt(x))
	}
	return math.Log(x)
}

func exactSoftplus(x float64) float64 {
	if x > 700 {
		return x
	}
	return math.Log1p(math.Exp(x))
}

// A function is one output of a kernel.
type function struct {
	name     string
	apply    func(dst, x []float64)
	exact    func(float64) float64
	relative float64
	absolute float64
}

func valueOf(f func(value, slope, x []float64)) func(dst, x []float64) {
	return func(dst, x []float64) { f(dst, nil, x) }
}

func slopeOf(f func(value, slope, x []float64)) func(dst, x []float64) {
	return func(dst, x []float64) { f(make([]float64, len(x)), dst, x) }
}

func functions() []function {
	probit := 3e-15
	if active == pathGo {
		probit = 3e-13
	}
	return []function{
		{"Exp", Exp, exactExp, 1e-15, math.SmallestNonzeroFloat64},
		{"Log", Log, exactLog, 1e-15, 0},
		{"Softplus", Softplus, exactSoftplus, 1e-15, flushed},
		{"LogSigmoid", valueOf(LogSigmoid), func(x float64) float64 { return -exactSoftplus(-x) }, 1e-15, flushed},
		{"LogSigmoidSlope", slopeOf(LogSigmoid), func(x float64) float64 { return 1 / (1 + math.Exp(x)) }, 1e-15, flushed},
		{"LogPhi", valueOf(LogPhi), func(x float64) float64 { v, _ := exactLogPhi(x); return v }, probit, flushed},
		{"LogPhiSlope", slopeOf(LogPhi), func(x float64) float64 { _, s := exactLogPhi(x); return s }, probit, flushed},
	}
}

func TestFunctionsAreAccurateEverywhere(t *testing.T) {
	x := arguments()
	exact := map[string][]float64{}
	for _, f := range functions() {
		for _, v := range x {
			exact[f.name] = append(exact[f.name], f.exact(v))
		}
	}
	eachPath(t, func(t *testing.T) {
		for _, f := range functions() {
			got, worst := make([]float64, len(x)), 0.0
			f.apply(got, x)
			for i, want := range exact[f.name] {
				if !near(got[i], want, f.relative, f.absolute) {
					t.Errorf("%s(%v) = %v, want %v", f.name, x[i], got[i], want)
					break
				}
				if err := math.Abs(got[i]/want - 1); err > worst && math.Abs(want) > flushed {
					worst = err
				}
			}
			t.Logf("%s: largest relative error %.1e", f.name, worst)
		}
	})
}

func TestResultsDependOnNeitherLengthNorAliasing(t *testing.T) {
	eachPath(t, func(t *testing.T) {
		x := normals(newSource(), 90, 5)
		for _, f := range functions() {
			whole := make([]float64, len(x))
			f.apply(whole, x)
			for n := range 80 {
				got, want := slices.Clone(x), slices.Clone(x)
				copy(want[3:], whole[3:3+n])
				f.apply(got[3:], got[3:3+n])
				if mismatch(got, want, 0) {
					t.Fatalf("%s in place on %d entries: got %v, want %v", f.name, n, got, want)
				}
			}
		}
		for _, f := range []func(value, slope, x []float64){LogPhi, LogSigmoid} {
			value, slope, wantValue, wantSlope := slices.Clone(x), slices.Clone(x), slices.Clone(x), slices.Clone(x)
			f(value, slope, value)
			valueOf(f)(wantValue, x)
			slopeOf(f)(wantSlope, x)
			if mismatch(value, wantValue, 0) || mismatch(slope, wantSlope, 0) {
				t.Fatal("the value and slope together differ from each alone")
			}
		}
	})
}

func TestAxpby(t *testing.T) {
	eachPath(t, func(t *testing.T) {
		source := newSource()
		for n := range 80 {
			x, y := normals(source, n, 1), normals(source, n+8, 1)
			want := slices.Clone(y)
			floats.Scale(-3, want[:n])
			floats.AddScaled(want[:n], 0.7, x)
			Axpby(y, 0.7, x, -3, y)
			if mismatch(y, want, 1e-15) {
				t.Fatalf("%d entries: got %v, want %v", n, y, want)
			}
		}
	})
}
