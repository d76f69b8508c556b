package lessons

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// logIntegral returns log ∫ exp(logf) over centre ± reach, for an integrand that has died
// out by then. It is the trapezoid rule after z = centre + scale·sinh t, so that nodes
// crowd within a few scales of the centre and still reach far tails.
func logIntegral(logf func(z float64) float64, centre, scale, reach float64, nodes int) float64 {
	end := math.Asinh(reach / scale)
	terms := span(-end, end, nodes)
	for i, t := range terms {
		terms[i] = logf(centre+scale*math.Sinh(t)) + math.Log(scale*math.Cosh(t))
	}
	return floats.LogSumExp(terms) + math.Log(2*end/float64(nodes-1))
}

func logNormal(z, mean, sd float64) float64 { return distuv.Normal{Mu: mean, Sigma: sd}.LogProb(z) }

func span(from, to float64, count int) []float64 {
	return floats.Span(make([]float64, count), from, to)
}

func tabulate[In, Out any](inputs []In, f func(In) Out) []Out {
	outputs := make([]Out, len(inputs))
	for i, input := range inputs {
		outputs[i] = f(input)
	}
	return outputs
}
