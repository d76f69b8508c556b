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
			count := len(b.eta.Data)
			memory := scratch.Borrow(4 * count)
			defer memory.Return()
			logs, slopes := memory.Matrix(2, count).Data, memory.Matrix(2, count).Data
			for i := range b.eta.Rows {
				class := int(o.Y[b.first+i]) * draws
				for s, eta := range linalg.Row(b.eta, i) {
					logs[i*draws+s], logs[count+i*draws+s] = edges.Data[class+draws+s]-eta, eta-edges.Data[class+s]
				}
			}
			simd.LogSigmoid(logs, slopes, logs)
			for _, own := range b.own {
				clear(own.Data)
			}
			for i := range b.eta.Rows {
				eta, value, curvature := b.row(i)
				class := int(o.Y[b.first+i])
				levelSlope := linalg.Row(levelSlopes, class)
				for s, level := range linalg.Row(levels, class) {
					k := i*draws + s
					up, down := slopes[k], slopes[count+k]
					value[s], eta[s] = level+logs[k]+logs[count+k], down-up
					if curvature != nil {
						curvature[s] = up*(1-up) + down*(1-down)
					}
					if class < len(b.own) {
						b.own[class].Data[k] = up + levelSlope[s]
					}
					if class > 0 {
						b.own[class-1].Data[k] = -down - levelSlope[s]
					}
				}
			}
		}
	}
}
