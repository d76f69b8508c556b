package family

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
)

var ordinal = &Family{
	Name: "ordinal", Title: "Ordinal regression", Outcome: Classes, Ordered: true, LogConcave: true,
	About: "Ratings or grades that have an order but no fixed distances, such as poor, fair and good.",
	Scale: "log odds of a higher class", Ratio: "odds ratio",
	Meanings: map[string]string{"": "The log odds of this class or a lower one, where numbers are 0 and categories at their baselines."},
	Chances: func(chances, eta, cuts []float64) {
		below := 0.0
		for k, cut := range cuts {
			upTo := logistic(cut - eta[0])
			chances[k], below = upTo-below, upTo
		}
		chances[len(cuts)] = 1 - below
	},
	Simulate: func(random *rand.Rand, eta, cuts []float64) float64 {
		chance := random.Float64()
		hidden := eta[0] + math.Log(chance/(1-chance))
		return float64(floats.Count(func(cut float64) bool { return cut < hidden }, cuts))
	},
	parameters: newCuts,
	kernel:     ordinalKernel,
}

// cutSD is the prior sd of each cut, before they are sorted.
const cutSD = 2.5

// cuts are raw as the first one, and then the logarithm of each gap.
type cuts struct {
	names []string
	start []float64
}

// newCuts starts where the classes' shares would put the cuts with no predictors.
func newCuts(o *Observations, _ float64) Parameters {
	counts := make([]float64, len(o.Classes))
	floats.AddConst(0.5, counts)
	for i, y := range o.Y {
		counts[int(y)] += o.Weight(i)
	}
	floats.CumSum(counts, counts)
	var c cuts
	previous := 0.0
	for k, upTo := range counts[:len(counts)-1] {
		cut := math.Log(upTo / (counts[len(counts)-1] - upTo))
		raw := cut
		if k > 0 {
			raw = math.Log(cut - previous)
		}
		c.names, c.start, previous = append(c.names, "cut("+o.Classes[k]+"|"+o.Classes[k+1]+")"), append(c.start, raw), cut
	}
	return c
}

func (c cuts) Names() []string  { return c.names }
func (c cuts) Start() []float64 { return append([]float64{}, c.start...) }

func (c cuts) Constrain(values, raw []float64) float64 {
	// Sorting makes each of the orders of independent cuts count.
	logPrior := logFactorial(float64(len(raw)))
	for k, step := range raw {
		if values[k] = step; k > 0 {
			values[k], logPrior = values[k-1]+math.Exp(step), logPrior+step
		}
		logPrior += logNormal(values[k]/cutSD) - math.Log(cutSD)
	}
	return logPrior
}

func (c cuts) Pullback(slopes, values, raw []float64) {
	above := 0.0
	for k := len(raw) - 1; k >= 0; k-- {
		above += slopes[k] - values[k]/(cutSD*cutSD)
		if slopes[k] = above; k > 0 {
			slopes[k] = above*math.Exp(raw[k]) + 1
		}
	}
}

// ordinalKernel writes F(a) − F(b) as F(a)·F(−b)·(1 − e^(b − a)), which loses no digits in either tail.
func ordinalKernel(o *Observations) func(linalg.Matrix) kernel {
	return func(params linalg.Matrix) kernel {
		// Class k lies between rows k and k + 1 of edges.
		draws := params.Cols
		edges := linalg.New(params.Rows+2, draws)
		floats.AddConst(math.Inf(-1), linalg.Row(edges, 0))
		floats.AddConst(math.Inf(1), linalg.Row(edges, params.Rows+1))
		copy(edges.Data[draws:], params.Data[:params.Rows*draws])
		levels, levelSlopes := linalg.New(params.Rows+1, draws), linalg.New(params.Rows+1, draws)
		for k := range levels.Data {
			gap := edges.Data[k+draws] - edges.Data[k]
			levels.Data[k], levelSlopes.Data[k] = math.Log(-math.Expm1(-gap)), 1/math.Expm1(gap)
		}
		return func(b block) {
			count, classes := len(b.eta), o.Y[b.first:][:b.rows]
			memory := scratch.Borrow(4 * count)
			defer memory.Return()
			// Each has the entries for the upper cut, and then those for the lower.
			logs, slopes := memory.Matrix(2, count).Data, memory.Matrix(2, count).Data
			for i, y := range classes {
				under, over, upper, lower := b.in(logs, i), b.in(logs, b.rows+i), b.in(edges.Data, int(y)+1), b.in(edges.Data, int(y))
				for s, eta := range b.in(b.eta, i) {
					under[s], over[s] = upper[s]-eta, eta-lower[s]
				}
			}
			simd.LogSigmoid(logs, slopes, logs)
			ups, downs := slopes[:count], slopes[count:]
			simd.Axpby(b.value, 1, logs[:count], 1, logs[count:])
			simd.Axpby(b.eta, 1, downs, -1, ups)
			for i, y := range classes {
				simd.AddScaled(b.in(b.value, i), 1, b.in(levels.Data, int(y)))
			}
			for k := range b.curvature {
				b.curvature[k] = ups[k]*(1-ups[k]) + downs[k]*(1-downs[k])
			}
			if b.ownSlopes {
				cutSlopes(&b, classes, ups, downs, levelSlopes.Data)
			}
		}
	}
}

// cutSlopes writes each row's slopes along the two cuts that bound its class.
func cutSlopes(b *block, classes, ups, downs, levelSlopes []float64) {
	clear(b.own)
	for i, y := range classes {
		class := int(y)
		levelSlope := b.in(levelSlopes, class)
		if class < len(b.own)/len(b.value) {
			simd.Axpby(b.in(b.along(class), i), 1, b.in(ups, i), 1, levelSlope)
		}
		if class > 0 {
			simd.Axpby(b.in(b.along(class-1), i), -1, b.in(downs, i), -1, levelSlope)
		}
	}
}
