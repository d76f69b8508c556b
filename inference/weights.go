package inference

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sandwich/internal/numeric/simd"
)

// Weights holds log importance weights: independent draws of log w, where w's mean is the evidence.
type Weights []float64

// ELBO returns the mean log weight and its standard error.
func (w Weights) ELBO() (value, standardError float64) {
	mean, sd := stat.MeanStdDev(w, nil)
	if !isFinite(mean) {
		return math.Inf(-1), 0
	}
	return mean, sd / math.Sqrt(float64(len(w)))
}

// CUBO returns (1/n) log mean wⁿ and its standard error by the delta method.
// Order 1 is the importance estimate of the log evidence, and order 0 the ELBO.
func (w Weights) CUBO(order float64) (value, standardError float64) {
	if order == 0 {
		return w.ELBO()
	}
	largest := floats.Max(w)
	if !isFinite(largest) {
		return largest, 0
	}
	mean, sd := stat.MeanStdDev(w.powers(order), nil)
	return largest + math.Log(mean)/order, sd / mean / math.Sqrt(float64(len(w))) / order
}

func (w Weights) estimate() float64 {
	estimate, _ := w.CUBO(1)
	return estimate
}

// ESS returns the effective sample size of the weights raised to a power.
func (w Weights) ESS(order float64) float64 {
	if !isFinite(floats.Max(w)) {
		return 0
	}
	powers := w.powers(order)
	sum := floats.Sum(powers)
	return sum * sum / floats.Dot(powers, powers)
}

// largestPower returns the largest power from low to high that leaves this effective sample size, or 0 if none does.
func (w Weights) largestPower(low, high, enough float64) float64 {
	switch {
	case w.ESS(high) >= enough:
		return high
	case w.ESS(low) < enough:
		return 0
	}
	for high > 1.07*low {
		if middle := math.Sqrt(low * high); w.ESS(middle) >= enough {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// powers returns wⁿ over its largest value, so that nothing overflows.
func (w Weights) powers(order float64) []float64 {
	largest := floats.Max(w)
	powers := make([]float64, len(w))
	for s, logWeight := range w {
		if powers[s] = logWeight; !math.IsInf(logWeight, -1) {
			powers[s] = order * (logWeight - largest)
		}
	}
	simd.Exp(powers, powers)
	return powers
}

// spread is the standard deviation of the log weights; infinite if a weight is zero.
func (w Weights) spread() float64 {
	if sd := stat.StdDev(w, nil); isFinite(sd) {
		return sd
	}
	return math.Inf(1)
}
