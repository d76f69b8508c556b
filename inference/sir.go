package inference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	minSIRDraws   = 3    // a chain starts from one of these, and so seldom beyond a wall
	drawsPerStage = 4    // about how many draws of q cost as much as a stage
	maxSIRBeta    = 0.25 // leaves the rest of the path, where the tails open, to annealing
)

// sirStage goes straight to beta by sampling importance resampling (Rubin, 1988). Separated
// data put steep walls in a posterior. Draws beyond a wall have no weight, which averaging
// shrugs off, but annealing would need thousands of stages to move them back. It may be zero.
type sirStage struct {
	beta float64
	// variance is that of one draw's weight to the power beta, over its mean squared.
	variance float64
}

// usablePower is the largest power, up to 1, at which a sixteenth of the draws count.
func (w Weights) usablePower() float64 { return w.largestPower(1e-6, 1, float64(len(w))/16) }

// sirStageFor returns a stage when the weights show walls: their logarithms vary far more than they do.
func sirStageFor(weights Weights) sirStage {
	beta := min(weights.usablePower(), maxSIRBeta)
	if beta == 0 {
		return sirStage{}
	}
	variance, spread := float64(len(weights))/weights.ESS(beta)-1, beta*weights.spread()
	if !(spread*spread > 2*variance+0.1) {
		return sirStage{}
	}
	return sirStage{beta, variance}
}

// resample starts each chain from one of several draws of q, picked by its weight to
// the power beta. Their mean weight is as unbiased as a single one.
func (c *chains) resample(logWeight []float64, beta float64, draws int, proceed func() bool) {
	c.weigher.draw(c.current, c.random)
	floats.ScaleTo(logWeight, beta, c.current.logWeight)
	// Each chain's weights so far sum to total, in units of the largest, which logWeight holds.
	total := slices.Repeat([]float64{1}, lanes)
	for drawn := 1; drawn < draws && proceed(); drawn++ {
		c.weigher.draw(c.proposal, c.random)
		var chosen [lanes]bool
		for s, candidate := range c.proposal.logWeight {
			weight := 0.0
			if candidate *= beta; candidate > logWeight[s] {
				weight, total[s], logWeight[s] = 1, total[s]*math.Exp(logWeight[s]-candidate), candidate
			} else if !math.IsInf(candidate, -1) {
				weight = math.Exp(candidate - logWeight[s])
			}
			total[s] += weight
			chosen[s] = c.random.Float64() < weight/total[s]
		}
		c.current.adopt(c.proposal, &chosen)
	}
	for s := range logWeight {
		logWeight[s] += math.Log(total[s] / float64(draws))
	}
	c.weigher.weigh(c.current, true)
}
