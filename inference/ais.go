package inference

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const (
	sirDrawsPerVariance = 12  // enough draws that every chain starts inside the walls
	maxPosteriorMoves   = 20  // enough to leave a narrow q, and little beside a long schedule
	maxStageVariance    = 1e4 // keeps one stage with a zero weight from claiming the whole path
)

// schedule is a path from q (β = 0) to the posterior (β = 1), for annealed importance sampling (Neal, 2001).
type schedule struct {
	// beta is where each stage ends. The last is 1.
	beta []float64
	// angle is the size of a leapfrog in the move after each stage.
	angle []float64
	sir   sirStage
	// sirDraws is the number of draws of q that the first stage chooses among.
	sirDraws int
	// size counts the stages, and those draws at what they are worth in stages.
	size int
}

// newSchedule gives a share of its size to the SIR stage.
func newSchedule(size int, first sirStage, share float64) schedule {
	stages := max(size-int(share*float64(size)), min(size, minStages))
	return schedule{
		beta: make([]float64, stages), angle: make([]float64, stages), size: size,
		sir: first, sirDraws: minSIRDraws + int(share*float64(size)*drawsPerStage),
	}
}

// averaging is the schedule whose SIR stage goes all the way, so that each weight is a plain mean of so many.
func averaging(draws int) schedule {
	return schedule{beta: []float64{1}, angle: []float64{quarterTurn}, sir: sirStage{beta: 1}, sirDraws: draws, size: draws}
}

// averaged is the number of draws in each weight of a schedule that only averages, and 0 for any other.
func (s schedule) averaged() int {
	if s.sir.beta == 1 {
		return s.sirDraws
	}
	return 0
}

// stages is the number of annealing stages, which is 0 for a schedule that only averages.
func (s schedule) stages() int {
	if s.sir.beta == 1 {
		return 0
	}
	return len(s.beta)
}

// progress is how far along the path stage t ends, not counting the SIR stage.
func (s schedule) progress(t int) float64 {
	if s.sir.beta > 0 {
		return float64(t) / float64(len(s.beta)-1)
	}
	return float64(t+1) / float64(len(s.beta))
}

// firstSchedule crowds its stages near q, where a hard posterior changes fastest.
func firstSchedule(size int, first sirStage) schedule {
	s := newSchedule(size, first, 0)
	s.sirDraws += int(sirDrawsPerVariance * first.variance)
	for t := range s.beta {
		s.beta[t] = first.beta + (1-first.beta)*math.Pow(s.progress(t), 3)
		s.angle[t] = quarterTurn
	}
	return s
}

// cost is the number of density evaluations that one draw takes.
func (s schedule) cost() float64 {
	total := s.sirDraws
	for _, angle := range s.angle[:len(s.angle)-1] {
		total += leapfrogsFor(angle)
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
	c.resample(increment, s.beta[0], s.sirDraws, proceed)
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
		leapfrogs := leapfrogsFor(angle)
		angle = min(angle, quarterTurn/float64(leapfrogs))
		// Angles that vary cannot resonate with the posterior's own periods.
		_, jitter := math.Modf(float64(t) * math.Phi)
		acceptance := c.move(beta, angle*(0.85+0.3*jitter), leapfrogs)
		advised := retune(math.Exp(result.logAngle[t]), acceptance)
		result.logAngle[t] = math.Log(advised)
		if adapt {
			correction = advised / s.angle[t]
		}
	}
	return result, true
}

// samplePosterior moves the chains on at β = 1, where any that q held
// back will spread out. It returns each chain's log weights on the way.
func (c *chains) samplePosterior(moves int, logAngle float64, proceed func() bool) [][]float64 {
	angle, histories := math.Exp(logAngle), make([][]float64, lanes)
	leapfrogs := leapfrogsFor(angle)
	for move := 0; move < moves && (move < maxPosteriorMoves || proceed()); move++ {
		c.move(1, min(angle, quarterTurn/float64(leapfrogs)), leapfrogs)
		for s, logWeight := range c.current.logWeight {
			histories[s] = append(histories[s], logWeight)
		}
	}
	return histories
}

// pathLength is the thermodynamic length of the path (Crooks, 2007), as a round of annealing measured it.
type pathLength struct {
	beta, logAngle []float64
	// length is the running sum of the increments' standard deviations. Stages
	// of equal length give the log weights their least variance.
	length []float64
	// squaredLength over the number of such stages is the variance to expect.
	squaredLength float64
	sir           sirStage
	// sirShare is the share of a round's size that is best spent on the SIR stage.
	sirShare float64
}

func measurePath(s schedule, traces []trace, weights Weights) pathLength {
	stages := len(s.beta)
	result := pathLength{sir: s.sir, beta: s.beta, logAngle: make([]float64, stages), length: make([]float64, stages)}
	spread := weights.spread()
	independent, actual := 0.0, spread*spread
	if s.averaged() > 0 {
		return pathLength{sir: s.sir, squaredLength: min(actual, maxStageVariance) * float64(s.size)}
	}
	for t := range stages {
		variance := 0.0
		for _, trace := range traces {
			variance += trace.variance[t] / float64(len(traces))
			result.logAngle[t] += trace.logAngle[t] / float64(len(traces))
		}
		if !(variance < maxStageVariance) {
			variance = maxStageVariance
		}
		if t == 0 && s.sir.beta > 0 {
			actual, variance = actual-variance, 0
		}
		independent += variance
		result.length[t] = math.Sqrt(variance) + 1e-12
	}
	floats.CumSum(result.length, result.length)
	// Chains that mix slowly repeat themselves, and their increments add up faster than independent ones.
	autocorrelation := min(max(actual/(independent+1e-300), 1), float64(stages))
	annealing, resampling := math.Sqrt(autocorrelation)*result.length[stages-1], math.Sqrt(s.sir.variance/drawsPerStage)
	total := annealing + resampling
	result.squaredLength, result.sirShare = total*total, resampling/total
	return result
}

// schedule lays out stages of equal length.
func (s pathLength) schedule(size int) schedule {
	if s.sir.beta == 1 {
		return averaging(size)
	}
	result, last := newSchedule(size, s.sir, s.sirShare), len(s.beta)-1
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
		window := 1 + len(s.beta)/16
		result.angle[t] = math.Exp(stat.Mean(s.logAngle[max(k-window, 0):min(k+window, last)+1], nil))
	}
	result.beta[0], result.beta[len(result.beta)-1] = max(result.beta[0], s.sir.beta), 1
	return result
}
