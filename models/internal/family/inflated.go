package family

import (
	"math"
	"math/rand/v2"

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
	return min(max(math.Erfc(-raw/math.Sqrt2)/2, 1e-300), 1-1e-16), math.Exp(logNormal(raw)), logNormal(raw), -raw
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

func inflate(o *Observations, base kernel, shares []float64) kernel {
	rest := make([]float64, len(shares))
	for s, share := range shares {
		rest[s] = 1 - share
	}
	perShare, logShare := inverseAndLog(shares)
	perRest, logRest := inverseAndLog(rest)
	return func(b block) {
		base(b)
		memory := scratch.Borrow(2 * len(b.value.Data))
		defer memory.Return()
		// For each zero, odds becomes the log chance that it is an extra one, and counted the chance that it is not.
		odds, counted := memory.Matrix(b.value.Rows, b.value.Cols), memory.Matrix(b.value.Rows, b.value.Cols)
		last, zeros := len(b.own)-1, 0
		for i := range b.value.Rows {
			value, alongShare := linalg.Row(b.value, i), linalg.Row(b.own[last], i)
			for s := range value {
				value[s], alongShare[s] = value[s]+logRest[s], -perRest[s]
			}
			if o.Y[b.first+i] == 0 {
				row := linalg.Row(odds, zeros)
				for s := range value {
					row[s] = logShare[s] - value[s]
				}
				zeros++
			}
		}
		simd.LogSigmoid(odds.Data, counted.Data, odds.Data[:zeros*odds.Cols])
		for i, zero := 0, 0; zero < zeros; i++ {
			if o.Y[b.first+i] != 0 {
				continue
			}
			eta, value, curvature := b.row(i)
			logExtra, alongShare := linalg.Row(odds, zero), linalg.Row(b.own[last], i)
			for s, chance := range linalg.Row(counted, zero) {
				if curvature != nil {
					curvature[s] = chance * (curvature[s] - (1-chance)*eta[s]*eta[s])
				}
				for _, own := range b.own[:last] {
					own.Data[i*own.Stride+s] *= chance
				}
				value[s], eta[s], alongShare[s] = logShare[s]-logExtra[s], chance*eta[s], (1-chance)*perShare[s]-chance*perRest[s]
			}
			zero++
		}
	}
}
