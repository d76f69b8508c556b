// Package ranking does the arithmetic of model selection on intervals of log
// evidence. It stays in logs throughout, since evidences differ by thousands of nats.
package ranking

import (
	"math"
	"slices"
)

// Interval is a closed range. A log evidence with no trusted upper end has an
// Upper of +Inf, and one of which nothing is known a Lower of −Inf too.
type Interval struct{ Lower, Upper float64 }

// Unknown is the log evidence of a model that has not been fitted.
func Unknown() Interval { return Interval{math.Inf(-1), math.Inf(1)} }

// Width is the distance between the ends.
func (a Interval) Width() float64 { return a.Upper - a.Lower }

// Clears reports whether a lies wholly above b.
func (a Interval) Clears(b Interval) bool { return a.Lower > b.Upper }

// Minus is the log Bayes factor of a against b.
func (a Interval) Minus(b Interval) Interval {
	return Interval{a.Lower - b.Upper, a.Upper - b.Lower}
}

// Shift adds a log prior weight.
func (a Interval) Shift(by float64) Interval { return Interval{a.Lower + by, a.Upper + by} }

// plus is the log of the sum of two evidences.
func (a Interval) plus(b Interval) Interval {
	return Interval{logAdd(a.Lower, b.Lower), logAdd(a.Upper, b.Upper)}
}

func nothing() Interval { return Interval{math.Inf(-1), math.Inf(-1)} }

func logAdd(a, b float64) float64 {
	high, low := max(a, b), min(a, b)
	if math.IsInf(high, 0) {
		return high
	}
	return high + math.Log1p(math.Exp(low-high))
}

// Total is the log of the sum of the evidences.
func Total(evidences []Interval) Interval {
	total := nothing()
	for _, evidence := range evidences {
		total = total.plus(evidence)
	}
	return total
}

// share is the range of part / (part + rest).
func share(part, rest Interval) Interval {
	switch {
	case math.IsInf(rest.Upper, -1):
		return Interval{1, 1}
	case math.IsInf(part.Upper, -1):
		return Interval{0, 0}
	}
	odds := part.Minus(rest)
	return Interval{1 / (1 + math.Exp(-odds.Lower)), 1 / (1 + math.Exp(-odds.Upper))}
}

// Probabilities returns the range of each model's posterior probability, at equal prior odds.
func Probabilities(evidences []Interval) []Interval {
	// Taking a model out of the total would cancel every digit when it dominates,
	// so the rest is put together from the sums before and after it.
	after := make([]Interval, len(evidences)+1)
	after[len(evidences)] = nothing()
	for i, evidence := range slices.Backward(evidences) {
		after[i] = after[i+1].plus(evidence)
	}
	ranges, before := make([]Interval, len(evidences)), nothing()
	for i, evidence := range evidences {
		ranges[i] = share(evidence, before.plus(after[i+1]))
		before = before.plus(evidence)
	}
	return ranges
}

// GroupProbability returns the range of the probability that the true model is one of a group.
func GroupProbability(evidences []Interval, member func(i int) bool) Interval {
	inside, outside := nothing(), nothing()
	for i, evidence := range evidences {
		if member(i) {
			inside = inside.plus(evidence)
		} else {
			outside = outside.plus(evidence)
		}
	}
	return share(inside, outside)
}

// MaxEntropy takes from each interval the evidence that makes the distribution
// over models as even as it can be, and returns that distribution.
//
// The entropy's slope in a log evidence z is −p·(z − E[z]). So at the optimum every z is as
// near as it can be to one level, which is E[z] itself, and bisection finds that level.
func MaxEntropy(evidences []Interval) []float64 {
	highestLower, lowestUpper := math.Inf(-1), math.Inf(1)
	for _, evidence := range evidences {
		highestLower, lowestUpper = max(highestLower, evidence.Lower), min(lowestUpper, evidence.Upper)
	}
	p := slices.Repeat([]float64{1 / float64(len(evidences))}, len(evidences))
	if highestLower <= lowestUpper {
		return p
	}
	// Measured from the highest lower end, no z is above 0, and the level is within log(count) of it.
	low, high := -math.Log(float64(len(evidences)))-1, 0.0
	for range 50 {
		level, total, mean := (low+high)/2, 0.0, 0.0
		for i, evidence := range evidences {
			z := min(max(level, evidence.Lower-highestLower), evidence.Upper-highestLower)
			p[i] = math.Exp(z)
			total, mean = total+p[i], mean+p[i]*z
		}
		for i := range p {
			p[i] /= total
		}
		if mean/total > level {
			low = level
		} else {
			high = level
		}
	}
	return p
}
