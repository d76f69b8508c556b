package family

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"sandwich/internal/numeric/linalg"
)

// setting is a family at one η and one value of its parameters, with what a row may bring.
type setting struct {
	*Family
	eta, params []float64
	trials      float64
}

var fourClasses = []string{"a", "b", "c", "d"}

func eachSetting(t *testing.T, test func(*testing.T, setting)) {
	for _, f := range All {
		for k, shift := range []float64{-0.8, 0.3} {
			l := f.Bind(Observations{Y: []float64{1, 2, 3}, Classes: fourClasses})
			s := setting{Family: f, eta: []float64{0.4 - shift, -0.5, 0.9}[:l.Width], params: l.Parameters.Start(), trials: 1}
			floats.AddConst(shift-0.4, s.params)
			l.Parameters.Constrain(s.params, slices.Clone(s.params))
			if f.TakesTrials && k == 1 {
				s.trials = 6
			}
			t.Run(fmt.Sprint(f.Name, k), func(t *testing.T) { test(t, s) })
		}
	}
}

func columnOf(x []float64) linalg.Matrix {
	return linalg.Matrix{Rows: len(x), Cols: 1, Stride: 1, Data: slices.Clone(x)}
}

type derivatives struct{ value, slopes, curvature, paramSlopes []float64 }

// at evaluates rows that all have this setting's η.
func (s setting) at(o Observations) derivatives {
	rows, width := len(o.Y), len(s.eta)
	if o.Classes = fourClasses; s.trials > 1 {
		o.Trials = slices.Repeat([]float64{s.trials}, rows)
	}
	l := s.Bind(Observations{Y: []float64{1, 2, 3}, Classes: fourClasses}).On(o)
	value, eta := linalg.New(rows, 1), linalg.Matrix{Rows: rows, Cols: width, Stride: width, Data: slices.Repeat(s.eta, rows)}
	wanted := Wanted{Slopes: true, Curvature: linalg.New(rows, width*width), ParamSlopes: linalg.New(len(s.params), 1)}
	l.At(columnOf(s.params)).Terms(value, 0, eta, wanted)
	for i := range rows {
		value.Data[i] += l.Constant(i)
	}
	return derivatives{value.Data, eta.Data, wanted.Curvature.Data, wanted.ParamSlopes.Data}
}

// support returns rising values of y, with the length that each stands for.
func (s setting) support() (y, lengths []float64) {
	if s.Outcome != Continuous {
		count := map[Outcome]int{Binary: int(s.trials) + 1, Count: 500, Classes: len(fourClasses)}[s.Outcome]
		return floats.Span(make([]float64, count), 0, float64(count-1)), slices.Repeat([]float64{1}, count)
	}
	const step = 0.002
	for x := -30.0; x < 30; x += step {
		value, slope := math.Sinh(x), math.Cosh(x)
		if !s.Support.Contains(2) {
			value, slope = logistic(x), logistic(x)*logistic(-x)
		} else if !s.Support.Contains(-1) {
			value, slope = math.Exp(x), math.Exp(x)
		}
		y, lengths = append(y, value), append(lengths, slope*step)
	}
	return y, lengths
}

func (s setting) cumulative() (y, upTo []float64) {
	y, upTo = s.support()
	for i, value := range s.at(Observations{Y: y}).value {
		upTo[i] *= math.Exp(value)
	}
	return y, floats.CumSum(upTo, upTo)
}

func (s setting) simulate(count int) []float64 {
	random, y := rand.New(rand.NewPCG(3, 3)), make([]float64, count)
	for i := range y {
		for range int(s.trials) {
			y[i] += s.Simulate(random, s.eta, s.params)
		}
	}
	return y
}

func TestEveryFamilyHasATotalProbabilityOfOne(t *testing.T) {
	eachSetting(t, func(t *testing.T, s setting) {
		_, upTo := s.cumulative()
		near(t, "the total", upTo[len(upTo)-1], 1, 1e-6)
	})
}

func TestEveryFamilyMatchesItsSimulator(t *testing.T) {
	eachSetting(t, func(t *testing.T, s setting) {
		const draws = 20_000
		simulated := slices.Sorted(slices.Values(s.simulate(draws)))
		y, upTo := s.cumulative()
		for i, value := range y {
			below, _ := slices.BinarySearch(simulated, math.Nextafter(value, math.Inf(1)))
			// Kolmogorov's distance passes 2/√n less than once in a thousand times.
			near(t, fmt.Sprint("the share up to ", value), float64(below)/draws, upTo[i], 2/math.Sqrt(draws)+0.002)
		}
	})
}

func TestEveryFamilyDescribesItsOwnDistribution(t *testing.T) {
	eachSetting(t, func(t *testing.T, s setting) {
		y, upTo := s.cumulative()
		if s.Outcome == Classes {
			chances := make([]float64, len(y))
			s.Chances(chances, s.eta, s.params)
			near(t, "the chances' error", floats.Distance(floats.CumSum(chances, chances), upTo, 1), 0, 1e-12)
			return
		}
		mean, median := y[0]*upTo[0], y[slices.IndexFunc(upTo, func(p float64) bool { return p >= 0.5 })]
		for i := 1; i < len(y); i++ {
			mean += y[i] * (upTo[i] - upTo[i-1])
		}
		if !s.TakesCensoring {
			near(t, "the mean", s.trials*s.Typical(s.eta[0], s.params), mean, 1e-4)
			return
		}
		near(t, "the median", s.Typical(s.eta[0], s.params), median, 0.003*median)
		near(t, "survival at the median", s.Survival(median, s.eta[0], s.params), 0.5, 0.01)
		censored := s.at(Observations{Y: []float64{1.3 * median}, Censored: []bool{true}})
		near(t, "a censored time's probability", math.Exp(censored.value[0]), s.Survival(1.3*median, s.eta[0], s.params), 1e-12)
	})
}

func TestEveryFamilyMatchesFiniteDifferences(t *testing.T) {
	eachSetting(t, func(t *testing.T, s setting) {
		const step, rows = 1e-6, 40
		o := Observations{Y: s.simulate(rows), Weights: slices.Repeat([]float64{1, 3}, rows/2)}
		if s.TakesCensoring {
			o.Censored = slices.Repeat([]bool{false, false, true, true}, rows/4)
		}
		if len(s.eta) == 1 {
			o.Offset = floats.Span(make([]float64, rows), -1, 1)
		}
		here, width := s.at(o), len(s.eta)
		around := func(x *float64) (above, below derivatives) {
			*x += step
			above = s.at(o)
			*x -= 2 * step
			below = s.at(o)
			*x += step
			return above, below
		}
		agree := func(what string, got, above, below float64) {
			near(t, what, got, (above-below)/(2*step), 1e-5*(1+math.Abs(got)))
		}
		for k := range s.eta {
			above, below := around(&s.eta[k])
			for i := range rows {
				agree("a slope", here.slopes[i*width+k], above.value[i], below.value[i])
				for l := range width {
					agree("a curvature", here.curvature[(i*width+k)*width+l], below.slopes[i*width+l], above.slopes[i*width+l])
				}
			}
		}
		for k := range s.params {
			above, below := around(&s.params[k])
			agree("a parameter's slope", here.paramSlopes[k], floats.Sum(above.value), floats.Sum(below.value))
		}
	})
}

func TestParametersHaveTheirStatedPriors(t *testing.T) {
	for name, c := range map[string]struct {
		Parameters
		mean float64
	}{
		"an exponential":            {independent{spread(3)}, 3},
		"a uniform":                 {independent{zeroShare}, 0.5},
		"a gamma":                   {independent{freedom}, 20},
		"the larger of two normals": {newCuts(&Observations{Classes: fourClasses[:3]}, 1), cutSD / math.Sqrt(math.Pi)},
	} {
		const step, count = 0.05, 640
		dims, mass, mean := len(c.Names()), 0.0, 0.0
		raw, values := make([]float64, dims), make([]float64, dims)
		for cell := range int(math.Pow(count, float64(dims))) {
			raw[0], raw[dims-1] = step*float64(cell/count)-16, step*float64(cell%count)-16
			weight := math.Exp(c.Constrain(values, raw)) * math.Pow(step, float64(dims))
			mass, mean = mass+weight, mean+weight*values[dims-1]
		}
		near(t, name+"'s mass", mass, 1, 1e-6)
		near(t, name+"'s mean", mean, c.mean, 1e-5)
	}
}

func TestAVanishingSpreadLeavesAPoisson(t *testing.T) {
	o := Observations{Y: []float64{0, 3, 1000}}
	want := setting{Family: Poisson, eta: []float64{2}}.at(o).value
	for _, sigma := range []float64{1e-8, 1e-12, leastSpread} {
		near(t, "the difference", floats.Distance(setting{Family: negbin, eta: []float64{2}, params: []float64{sigma}}.at(o).value, want, 1), 0, 1e-8)
	}
}

func TestLogGammaMatchesTheLibraries(t *testing.T) {
	x := []float64{1e-30, 1e-3, 0.5, 1, 7.99, 8, 123.4, 1e9}
	value, slope, second := make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x))
	logGamma(value, slope, second, slices.Clone(x))
	for k, at := range x {
		want, _ := math.Lgamma(at)
		near(t, "log Γ", value[k], want, 1e-12*(1+math.Abs(want)))
		near(t, "ψ", slope[k], mathext.Digamma(at), 1e-9*(1+math.Abs(slope[k])))
		near(t, "ψ′", second[k], mathext.Zeta(2, at), 1e-9*second[k])
	}
}
