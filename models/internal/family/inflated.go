package family

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
)

var (
	zip = inflated(Poisson, "zip", "Zero-inflated Poisson",
		"A count with more zeros than a Poisson allows, because some rows could never have had any.")
	zinb = inflated(negbin, "zinb", "Zero-inflated negative binomial",
		"A count with both extra zeros and extra spread.")
)

// zeroShare is uniform on (0, 1): Φ of a standard normal.
var zeroShare = parameter{name: "extra zeros", start: -1, at: func(raw float64) (value, slope, logPrior, priorSlope float64) {
	// The limits keep the logarithms of the share and of its complement finite.
	return min(max(phi(raw), 1e-300), 1-1e-16), math.Exp(logNormal(raw)), logNormal(raw), -raw
}}

// inflated mixes a family of counts with a share of certain zeros, which is its last parameter.
func inflated(base *Family, name, title, about string) *Family {
	f := ofCounts(Family{Name: name, Title: title, About: about})
	if base == Poisson {
		f.IfOverdispersed = []string{"zinb", "negbin"}
	}
	f.Typical = func(eta float64, params []float64) float64 { return (1 - params[len(params)-1]) * math.Exp(eta) }
	f.Simulate = func(random *rand.Rand, eta, params []float64) float64 {
		if random.Float64() < params[len(params)-1] {
			return 0
		}
		return base.Simulate(random, eta, params)
	}
	f.parameters = func(o *Observations, unit float64) Parameters {
		if base.parameters == nil {
			return independent{zeroShare}
		}
		return append(base.parameters(o, unit).(independent), zeroShare)
	}
	f.kernel = func(o *Observations) func(linalg.Matrix) kernel {
		baseAt := base.kernel(o)
		return func(params linalg.Matrix) kernel {
			return inflate(o, baseAt(params), linalg.Row(params, params.Rows-1))
		}
	}
	return f
}

// inflation holds what depends on the draws' shares of extra zeros, and of the rest.
type inflation struct{ perShare, logShare, restSlope, logRest []float64 }

func inflate(o *Observations, base kernel, shares []float64) kernel {
	rest := make([]float64, len(shares))
	for s, share := range shares {
		rest[s] = 1 - share
	}
	var f inflation
	f.perShare, f.logShare = inverseAndLog(shares)
	f.restSlope, f.logRest = inverseAndLog(rest)
	simd.Scale(f.restSlope, -1)
	return func(b block) {
		base(b)
		f.mix(&b, o.Y[b.first:][:b.rows])
	}
}

func (f *inflation) mix(b *block, counts []float64) {
	memory := scratch.Borrow(2 * len(b.value))
	defer memory.Return()
	// For each zero, odds becomes the log chance that it is an extra one, and counted the chance that it is not.
	odds, counted := memory.Matrix(b.rows, b.draws).Data, memory.Matrix(b.rows, b.draws).Data
	alongShare, zeros := b.own[len(b.own)-len(b.value):], 0
	for i, y := range counts {
		value := b.in(b.value, i)
		if simd.AddScaled(value, 1, f.logRest); y == 0 {
			simd.Axpby(b.in(odds, zeros), 1, f.logShare, -1, value)
			zeros++
		} else if b.ownSlopes {
			copy(b.in(alongShare, i), f.restSlope)
		}
	}
	simd.LogSigmoid(odds, counted, odds[:zeros*b.draws])
	for i, y := range counts {
		if y == 0 {
			if simd.Axpby(b.in(b.value, i), 1, f.logShare, -1, odds); b.slopes {
				f.mixSlopes(b, i, counted)
			}
			odds, counted = odds[b.draws:], counted[b.draws:]
		}
	}
}

// mixSlopes mends the derivatives of row i, which is a zero, given the chances that it was counted.
func (f *inflation) mixSlopes(b *block, i int, counted []float64) {
	eta, chances := b.in(b.eta, i), b.in(counted, 0)
	for s, curve := range b.curvatureAt(i) {
		b.curvature[i*b.draws+s] = chances[s] * (curve - (1-chances[s])*eta[s]*eta[s])
	}
	floats.Mul(eta, chances)
	if !b.ownSlopes {
		return
	}
	last := len(b.own)/len(b.value) - 1
	for k := range last {
		floats.Mul(b.in(b.along(k), i), chances)
	}
	alongShare, perShare, restSlope := b.in(b.along(last), i), b.in(f.perShare, 0), b.in(f.restSlope, 0)
	for s, chance := range chances {
		alongShare[s] = (1-chance)*perShare[s] + chance*restSlope[s]
	}
}
