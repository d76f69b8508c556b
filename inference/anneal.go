package inference

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// schedule is a path from q (β = 0) to the posterior (β = 1), for annealed importance sampling (Neal, 2001).
type schedule struct {
	// beta is where each stage ends. The last is 1.
	beta []float64
	// angle is the size of a leap in the move after each stage.
	angle []float64
}

// firstSchedule crowds its stages near q, where a hard posterior changes fastest.
func firstSchedule(stages int) schedule {
	s := schedule{beta: make([]float64, stages), angle: make([]float64, stages)}
	for t := range stages {
		s.beta[t] = math.Pow(float64(t+1)/float64(stages), 3)
		s.angle[t] = quarterTurn
	}
	return s
}

// cost is the number of density evaluations that one draw takes.
func (s schedule) cost() float64 {
	total := openingDraws
	for _, angle := range s.angle[:len(s.angle)-1] {
		total += leapsFor(angle)
	}
	return float64(total)
}

// trace is what annealing one batch found.
type trace struct {
	logWeight []float64
	// variance is that of each stage's increment to the log weight.
	variance []float64
	// logAngle is the angle that each stage's acceptance rate recommends.
	logAngle []float64
}

// openingDraws is the number of draws from q that the first stage chooses among.
const openingDraws = 3

// anneal carries one batch along the schedule. With adapt it tunes the angle as it goes,
// which spoils the weights for anything but planning. It gives up when proceed does.
func (s schedule) anneal(c *chains, adapt bool, proceed func() bool) (trace, bool) {
	stages := len(s.beta)
	result := trace{logWeight: make([]float64, lanes), variance: make([]float64, stages), logAngle: make([]float64, stages)}
	increment := make([]float64, lanes)
	c.open(increment, s.beta[0])
	correction := 1.0
	for t, beta := range s.beta {
		if !proceed() {
			return trace{}, false
		}
		if t > 0 {
			floats.ScaleTo(increment, beta-s.beta[t-1], c.current.logWeight)
		}
		floats.Add(result.logWeight, increment)
		result.variance[t] = stat.Variance(increment, nil)
		angle := min(s.angle[t]*correction, quarterTurn)
		result.logAngle[t] = math.Log(angle)
		if t == stages-1 {
			break
		}
		leaps := leapsFor(angle)
		angle = min(angle, quarterTurn/float64(leaps))
		// Angles that vary cannot resonate with the posterior's own periods.
		_, jitter := math.Modf(float64(t) * math.Phi)
		acceptance := c.move(beta, angle*(0.85+0.3*jitter), leaps)
		advised := retune(math.Exp(result.logAngle[t]), acceptance)
		result.logAngle[t] = math.Log(advised)
		if adapt {
			correction = advised / s.angle[t]
		}
	}
	return result, true
}

// open starts each chain from one of a few draws of q, picked by weight. Their
// mean weight is as unbiased as a single one, and a draw far up a wall cannot ruin it.
func (c *chains) open(logWeight []float64, beta float64) {
	c.weigher.draw(c.current, c.random, true)
	floats.ScaleTo(logWeight, beta, c.current.logWeight)
	for range openingDraws - 1 {
		c.weigher.draw(c.proposal, c.random, true)
		var chosen [lanes]bool
		for s, candidate := range c.proposal.logWeight {
			logWeight[s] = floats.LogSumExp([]float64{logWeight[s], beta * candidate})
			chosen[s] = c.random.Float64() < math.Exp(beta*candidate-logWeight[s])
		}
		c.current.adopt(c.proposal, &chosen)
	}
	floats.AddConst(-math.Log(openingDraws), logWeight)
}

// survey is what a round of annealing says about the path.
type survey struct {
	beta, logAngle []float64
	// length is the running sum of the increments' standard deviations. Stages
	// of equal length give the log weights their least variance.
	length []float64
	// difficulty over the number of such stages is the variance to expect.
	difficulty float64
}

func newSurvey(s schedule, traces []trace, weights Weights) survey {
	stages := len(s.beta)
	result := survey{beta: s.beta, logAngle: make([]float64, stages), length: make([]float64, stages)}
	independent := 0.0
	for t := range stages {
		variance := 0.0
		for _, trace := range traces {
			variance += trace.variance[t] / float64(len(traces))
			result.logAngle[t] += trace.logAngle[t] / float64(len(traces))
		}
		if !(variance < 1e4) {
			variance = 1e4
		}
		independent += variance
		result.length[t] = math.Sqrt(variance) + 1e-12
	}
	floats.CumSum(result.length, result.length)
	// Chains that mix slowly repeat themselves, and their increments add up faster than independent ones.
	spread, total := weights.spread(), result.length[stages-1]
	memory := min(max(spread*spread/(independent+1e-300), 1), float64(stages))
	result.difficulty = memory * total * total
	return result
}

// schedule lays out stages of equal length.
func (s survey) schedule(stages int) schedule {
	result := schedule{beta: make([]float64, stages), angle: make([]float64, stages)}
	last := len(s.beta) - 1
	for t := range stages {
		target := s.length[last] * float64(t+1) / float64(stages)
		k := min(sort.SearchFloat64s(s.length, target), last)
		lowLength, lowRoot := 0.0, 0.0
		if k > 0 {
			lowLength, lowRoot = s.length[k-1], math.Sqrt(s.beta[k-1])
		}
		root := lowRoot + (math.Sqrt(s.beta[k])-lowRoot)*(target-lowLength)/(s.length[k]-lowLength)
		result.beta[t] = min(root*root, 1)
		// One stage's acceptance rate is noisy, so its neighbours vote too.
		reach := 1 + len(s.beta)/16
		result.angle[t] = math.Exp(stat.Mean(s.logAngle[max(k-reach, 0):min(k+reach, last)+1], nil))
	}
	result.beta[stages-1] = 1
	return result
}
