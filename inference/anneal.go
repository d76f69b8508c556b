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
	jump  jump
	// opening is the number of draws of q that the first stage chooses among.
	opening int
	// size counts the stages, and the opening draws at what they are worth in stages.
	size int
}

// newSchedule gives a share of its size to the jump.
func newSchedule(size int, first jump, share float64) schedule {
	stages := max(size-int(share*float64(size)), min(size, leastStages))
	return schedule{
		beta: make([]float64, stages), angle: make([]float64, stages), size: size,
		jump: first, opening: leastOpeningDraws + int(share*float64(size)*drawsPerStage),
	}
}

// progress is how far along the path stage t ends, not counting a jump.
func (s schedule) progress(t int) float64 {
	if s.jump.beta > 0 {
		return float64(t) / float64(len(s.beta)-1)
	}
	return float64(t+1) / float64(len(s.beta))
}

// firstSchedule crowds its stages near q, where a hard posterior changes fastest.
func firstSchedule(size int, first jump) schedule {
	// Enough opening draws that every chain finds its way inside the walls.
	s := newSchedule(size, first, 0)
	s.opening += int(12 * first.variance)
	for t := range s.beta {
		s.beta[t] = first.beta + (1-first.beta)*math.Pow(s.progress(t), 3)
		s.angle[t] = quarterTurn
	}
	return s
}

// cost is the number of density evaluations that one draw takes.
func (s schedule) cost() float64 {
	total := s.opening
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

// anneal carries one batch along the schedule. With adapt it tunes the angle as it goes,
// which spoils the weights for anything but planning. It gives up when proceed does.
func (s schedule) anneal(c *chains, adapt bool, proceed func() bool) (trace, bool) {
	stages := len(s.beta)
	result := trace{logWeight: make([]float64, lanes), variance: make([]float64, stages), logAngle: make([]float64, stages)}
	increment := make([]float64, lanes)
	c.open(increment, s.beta[0], s.opening, proceed)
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

// settle lets the chains wander on at the posterior, where any that q held back will stray.
func (s schedule) settle(c *chains, logAngle float64) Matrix {
	angle := math.Exp(logAngle)
	leaps := leapsFor(angle)
	for range min(2+len(s.beta)/16, 20) {
		c.move(1, min(angle, quarterTurn/float64(leaps)), leaps)
	}
	return c.current.position
}

// survey is what a round of annealing says about the path.
type survey struct {
	beta, logAngle []float64
	// length is the running sum of the increments' standard deviations. Stages
	// of equal length give the log weights their least variance.
	length []float64
	// difficulty over the number of such stages is the variance to expect.
	difficulty float64
	jump       jump
	// jumpShare is the share of a round's size that is best spent on the jump.
	jumpShare float64
}

func newSurvey(s schedule, traces []trace, weights Weights) survey {
	stages := len(s.beta)
	result := survey{jump: s.jump, beta: s.beta, logAngle: make([]float64, stages), length: make([]float64, stages)}
	spread := weights.spread()
	independent, actual := 0.0, spread*spread
	for t := range stages {
		variance := 0.0
		for _, trace := range traces {
			variance += trace.variance[t] / float64(len(traces))
			result.logAngle[t] += trace.logAngle[t] / float64(len(traces))
		}
		if !(variance < 1e4) {
			variance = 1e4
		}
		if t == 0 && s.jump.beta > 0 {
			actual, variance = actual-variance, 0
		}
		independent += variance
		result.length[t] = math.Sqrt(variance) + 1e-12
	}
	floats.CumSum(result.length, result.length)
	// Chains that mix slowly repeat themselves, and their increments add up faster than independent ones.
	memory := min(max(actual/(independent+1e-300), 1), float64(stages))
	annealing, jumping := math.Sqrt(memory)*result.length[stages-1], math.Sqrt(s.jump.variance/drawsPerStage)
	total := annealing + jumping
	result.difficulty, result.jumpShare = total*total, jumping/total
	return result
}

// schedule lays out stages of equal length.
func (s survey) schedule(size int) schedule {
	result, last := newSchedule(size, s.jump, s.jumpShare), len(s.beta)-1
	for t := range result.beta {
		target := s.length[last] * result.progress(t)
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
	result.beta[0], result.beta[len(result.beta)-1] = max(result.beta[0], s.jump.beta), 1
	return result
}
