package inference

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Status says how far an interval can be trusted.
type Status string

// The verdicts.
const (
	// Tight means that the checks pass and the width is within the tolerance.
	Tight Status = "tight"
	// Loose means that the checks pass, but the interval is wider.
	Loose Status = "loose"
	// Unreliable means that the checks fail, so only the lower end holds.
	Unreliable Status = "unreliable"
)

// The limits of the three checks.
const (
	MinESS  = 50
	MaxKHat = 0.7
	MaxGap  = 2.3
)

const (
	marginErrors   = 3 // standard errors added to each end
	estimateErrors = 4 // keep the upper end clear of the estimate when the order is near 1
	unseenDraws    = 2 // over S, allow for a region so rare under q that no draw fell in it
	// unseenWasted more lower the lower end from means. Those have next to no gap to spare, and a few
	// hundred draws may include none of the few per cent that a Student wastes in its tails.
	unseenWasted       = 4
	finiteVarianceKHat = 0.5 // above it the weights' variance looks infinite
)

// Interval is a Monte Carlo interval for the log evidence, in nats.
type Interval struct {
	// Upper is +Inf when the status is Unreliable.
	Lower, Upper, Estimate float64
	Status                 Status
	Checks                 Checks
}

// Checks are the measurements on the upper end's weights that decide whether to trust it.
type Checks struct {
	// ESS is the effective sample size.
	ESS float64
	// KHat is the Pareto shape of the largest weights.
	KHat float64
	// Gap is CUBO₂ − ELBO on the same draws.
	Gap float64
	// Flat says that the weights are nearly constant. Then q is as good as
	// exact, and the shape of their tiny tail means nothing.
	Flat bool
	// Strayed says that Markov chains found the posterior far wider than the q behind these weights.
	Strayed bool
	// Unexplored says that a search found posterior mass which these weights do not
	// reach, or could not rule it out: in a heavy tail, along a ridge, or at other modes.
	Unexplored bool
	// Funnel says that the checks failed on a posterior whose density is highest where it has no
	// mass. A hierarchical model in its centred form has one, and its non-centred form does not.
	Funnel bool
}

// Passed reports whether the upper end can be trusted.
func (c Checks) Passed() bool {
	return c.ESS >= MinESS && (c.Flat || c.KHat < MaxKHat) && c.Gap < MaxGap && !c.Strayed && !c.Unexplored
}

func (w Weights) check() Checks {
	elbo, _ := w.ELBO()
	estimate, _ := w.CUBO(1)
	cubo, _ := w.CUBO(2)
	ess := w.ESS(1)
	return Checks{
		ESS: ess, KHat: w.KHat(), Gap: cubo - elbo,
		Flat: ess > 0.99*float64(len(w)) && floats.Max(w)-estimate < math.Ln2,
	}
}

// judge takes the lower end from one set of weights and the upper end from another, or the same.
func judge(below, above Weights, order, tolerance float64) Interval {
	return judgeMeans(below, above, 1, above.check(), order, tolerance)
}

// judgeMeans is judge for weights that are each the mean of several draws, which the checks were made on.
func judgeMeans(below, above Weights, averaged int, checks Checks, order, tolerance float64) Interval {
	estimate, estimateError := above.CUBO(1)
	upperAt := func(order float64) float64 {
		cubo, standardError := above.CUBO(order)
		return cubo + margin(cubo, marginErrors*standardError, averaged*len(above))
	}
	elbo, elboError := below.ELBO()
	lower := elbo - margin(elbo, marginErrors*elboError, averaged*len(below))
	if averaged > 1 {
		lower -= unseenWasted / float64(averaged*len(below))
	}
	upper := max(upperAt(order), estimate+margin(estimate, estimateErrors*estimateError, averaged*len(above)))
	if order > 2 || (checks.KHat > finiteVarianceKHat && !checks.Flat) {
		// A large order's own standard error rests on a few draws. So does a
		// small order's when the tail is heavy, and it has no slack to spare.
		upper = max(upper, upperAt(2))
	}
	interval := Interval{Lower: lower, Upper: upper, Estimate: max(lower, estimate), Status: Loose, Checks: checks}
	switch {
	case !checks.Passed() || !(lower <= upper):
		interval.distrust()
	case upper-lower <= tolerance:
		interval.Status = Tight
	}
	return interval
}

// margin is what is added to one end. Its floor keeps an exact q from missing by rounding.
func margin(value, noise float64, draws int) float64 {
	return max(noise+unseenDraws/float64(draws), 1e-9*math.Abs(value))
}

func (i *Interval) distrust() { i.Status, i.Upper = Unreliable, math.Inf(1) }

// allow raises the upper end for mass that the draws may have missed.
func (i *Interval) allow(nats, tolerance float64) {
	if i.Upper += nats; i.Status == Tight && i.Upper-i.Lower > tolerance {
		i.Status = Loose
	}
}

// reconcile holds an interval to a lower bound found from other draws. An upper
// end beneath that bound is refuted, and an unreliable result keeps the better bound.
func (i *Interval) reconcile(knownLower float64) {
	if i.Upper < knownLower {
		i.distrust()
	}
	if i.Status == Unreliable {
		i.Lower = max(i.Lower, knownLower)
		i.Estimate = max(i.Estimate, i.Lower)
	}
}

// expectedWidth is the width that judge gives log-normal weights whose logarithm has this sd.
func expectedWidth(sd, order float64, draws int) float64 {
	root := math.Sqrt(float64(draws))
	errorAt := func(n float64) float64 { return min(math.Sqrt(math.Expm1(n*n*sd*sd))/root, 1) / n }
	// A sampled CUBO cannot pass the largest draw, which is about 3 sd up.
	upper := min(order*sd*sd/2, 3*sd) + marginErrors*errorAt(order)
	upper = max(upper, sd*sd/2+estimateErrors*errorAt(1))
	return upper + marginErrors*sd/root + 2*unseenDraws/float64(draws)
}
