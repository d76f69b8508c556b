package inference

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
)

const (
	// roundMeans is the number of mean weights in a round: enough for their standard error to be trusted.
	roundMeans = 64
	// minAveraged draws in each mean give k̂ 256 weights to go on.
	minAveraged = 4
	maxAveraged = maxDraws / roundMeans
	// stratifiedGain is a modest guess at the factor by which even coverage cuts a mean's variance.
	stratifiedGain = 1.25
	// Where tightening follows, the plain bounds are only its pilot, and take a share of Settings.Draws.
	pilotDrawShare = 16
	minPilotThetas = 128
	// measureUnit is the number of CHIVI's draws in one task, and owedUnits are measured even when time is up.
	measureUnit = 4
	owedUnits   = 3
	// refitESS is the share of the draws that must count, or q is fitted again.
	refitESS = 0.6
	// maxDegenerateShare of the posterior may rest on single draws of z: about what chance gives to usable weights.
	maxDegenerateShare = 0.04
	// maxInnerWeights bounds the single inner weights that are kept for their k̂.
	maxInnerWeights = 1 << 14
)

// levelRun is a two-level sandwich in progress.
type levelRun struct {
	*run
	model *TwoLevel
	// near is the conditional at θ's mode, and typical the one that pilots weigh.
	near, typical Conditional
	inner         innerMethod
}

func (l *levelRun) inTime() bool { return l.within(1) }

// sandwichTwoLevel is Sandwich for a model with two levels. It tightens by averaging the weights of several values of θ.
func (r *run) sandwichTwoLevel(model *TwoLevel) (*Result, error) {
	l, result := &levelRun{run: r, model: model}, &Result{}
	var err error
	if result.BBVI, result.CHIVI, l.near, err = r.fitTwoLevel(model); err != nil {
		return nil, err
	}
	l.chooseInner(result.BBVI.Q.Mean())
	q := outerQ{result.CHIVI.Q.clone(), true}
	below, above := l.measure(outerQ{result.BBVI.Q, false}, q)
	if err := r.ctx.Err(); err != nil {
		return nil, err
	}
	result.BBVI.Weights, result.CHIVI.Weights = below, above.weights
	result.Plain = judgeMeans(below, above.weights, 1, above.check(above.weights), r.Order, r.Tolerance)
	if result.CHIVI.Diverged {
		result.Plain.distrust()
	}
	result.Interval, result.Weights, result.Sample = result.Plain, above.weights, above.sample
	result.Stages = len(l.inner.schedule.beta)
	if !r.NoTightening {
		l.tighten(result, q.alone(), above)
	}
	result.Hurried = r.hurried.Load()
	if err := r.ctx.Err(); err != nil {
		return nil, err
	}
	return result, nil
}

// weighed is draws of θ from one q, with z integrated out.
type weighed struct {
	weights Weights
	// draws are the first of them, and inner their single weights.
	draws []outerDraw
	inner []Weights
	// guesses are the weights that the approximate marginal would give the same draws.
	guesses Weights
	// sample has so many draws of z for each θ, if there is room.
	sample  Sample
	each    int
	seconds float64
}

func (l *levelRun) newWeighed(count, keep int) *weighed {
	rows := l.model.Dim() + l.model.Inner
	kept := SampleSize(rows, keep)
	each := max(kept/count, 1)
	if l.inner.estimates > 0 {
		// Each further draw costs a pass over the rows.
		each = min(each, max(l.inner.estimates, (fairSampleDraws+count-1)/count))
	}
	columns := min(kept, count*each)
	return &weighed{
		weights: make(Weights, count), draws: make([]outerDraw, min(count, maxPoolDraws)), inner: make([]Weights, min(count, maxInnerWeights/lanes)),
		guesses: make(Weights, min(count, maxInnerWeights/lanes)),
		sample:  Sample{Z: linalg.New(rows, columns), Weights: make(Weights, columns)}, each: each,
	}
}

func (l *levelRun) weigh(draw outerDraw, random *rand.Rand) innerBatch {
	b := l.inner.weigh(l.model.roughly(draw.theta, l.near), random, l.inTime)
	floats.AddConst(-draw.logQ, b.weights)
	return b
}

// record weighs draw number s. Keeping it takes numbers from a stream of its own.
func (l *levelRun) record(into *weighed, s int, draw outerDraw, random *rand.Rand) {
	b, keeping := l.weigh(draw, random), stream(random.Uint64())
	into.weights[s] = b.weights.logMean()
	if s < len(into.draws) {
		into.draws[s] = draw
	}
	if s < len(into.inner) {
		if into.guesses[s] = logMarginal(b.conditional) - draw.logQ; len(b.weights) > 1 {
			into.inner[s] = b.weights
		}
	}
	if z := into.sample.Z; s*into.each < z.Cols {
		random = keeping.open()
		b.estimate(into.each, l.model.Inner, draw.logQ, random)
		b.place(linalg.View(z, 0, s*into.each, z.Rows, into.each), draw.theta, random)
		floats.AddConst(b.weights.logMean(), into.sample.Weights[s*into.each:][:into.each])
	}
}

func (w Weights) logMean() float64 { return floats.LogSumExp(w) - math.Log(float64(len(w))) }

// finish cuts off the draws that time left no room for.
func (w *weighed) finish(count int, began time.Time) {
	w.weights, w.draws, w.inner = w.weights[:count], w.draws[:min(count, len(w.draws))], w.inner[:min(count, len(w.inner))]
	w.sample, w.seconds = w.sample.weighed(w.sample.Weights[:min(count*w.each, w.sample.Z.Cols)]), time.Since(began).Seconds()
}

// check judges the gap on the means. Averaging hides a bad tail, so the rest is judged on the single weights, of both levels.
func (w *weighed) check(means Weights) Checks {
	checks := w.weights.check()
	checks.Gap = means.check().Gap
	if inner := slices.Concat(w.inner...); len(inner) > 0 {
		single := inner.check()
		checks.KHat, checks.Flat = max(checks.KHat, single.KHat), checks.Flat && single.Flat
		_, degenerate := w.innerQuality()
		if degenerate > maxDegenerateShare {
			// The tail is too heavy for any draw to show it.
			checks.KHat = math.Inf(1)
		}
	}
	return checks
}

// innerQuality returns the mean relative variance of the inner weights, and the share of the posterior in which
// one draw of z outweighs all the rest. Such a θ tends to get too little weight, so its approximate one counts too.
func (w *weighed) innerQuality() (variance, degenerate float64) {
	count := len(w.inner)
	actual, guessed := Sample{Weights: w.weights[:count]}.Shares(), Sample{Weights: w.guesses[:count]}.Shares()
	for s, inner := range w.inner {
		if share := (actual[s] + guessed[s]) / 2; inner != nil {
			one := inner.relativeVariance()
			if variance += share * one; one+1 > lanes/2 {
				degenerate += share
			}
		}
	}
	return variance, degenerate
}

// unevenInner reports whether the fault of the weights lies with the draws of z.
func (w *weighed) unevenInner() bool {
	variance, degenerate := w.innerQuality()
	return variance > strengthenVariance || degenerate > maxDegenerateShare || (variance > 0 && slices.Concat(w.inner...).KHat() > MaxKHat && w.weights.KHat() < MaxKHat)
}

// measure weighs independent draws from both q's. BBVI's need only show a mean, so they are half as many.
func (l *levelRun) measure(bbvi, chivi outerQ) (below Weights, above *weighed) {
	count, keep, began := l.Draws, l.Keep, time.Now()
	if !l.NoTightening {
		count = max(count/pilotDrawShare, minPilotThetas)
		keep = min(keep, count)
	}
	units := max(count/measureUnit, owedUnits)
	below, above = make(Weights, units*measureUnit/2), l.newWeighed(units*measureUnit, keep)
	finished := l.runBatches(units, func(unit int) bool {
		if l.ctx.Err() != nil || (unit >= owedUnits && !l.inTime()) {
			return false
		}
		random := l.seed.branch(streamMeasure).branch(unit).open()
		for s := unit * measureUnit; s < (unit+1)*measureUnit; s++ {
			if l.record(above, s, chivi.draw(random), random); s%2 == 0 {
				below[s/2] = l.weigh(bbvi.draw(random), random).weights.logMean()
			}
		}
		return true
	}, func(finished int) Update {
		return l.bounds(Measuring, below[:finished*measureUnit/2], above.weights[:finished*measureUnit])
	})
	above.finish(finished*measureUnit, began)
	// The time was spent on both.
	above.seconds *= 2.0 / 3
	return below[:finished*measureUnit/2], above
}

// tighten averages more and more weights, until the interval is tight or time is up.
// Each round is planned on the one before and reported from its own fresh draws.
func (l *levelRun) tighten(result *Result, q *outerMixture, last *weighed) {
	floor := max(result.BBVI.Weights.refutingBound(), result.CHIVI.Weights.refutingBound())
	knownLower, averaged := result.Plain.Lower, 0
	variance := last.weights.relativeVariance() / stratifiedGain
	var drawn pool
	for number := 0; l.inTime(); number++ {
		unevenInner, ess := last.unevenInner(), last.weights.ESS(1)/float64(len(last.weights))
		heavy := !unevenInner && last.weights.KHat() > MaxKHat
		if ess < refitESS || heavy {
			// Moving q comes first. If that has been tried, or q is as good as its shape allows, it gets a new part.
			grow := !unevenInner && (number > 0 || ess >= refitESS)
			variance *= min(drawn.refit(q, last, grow)/last.weights.relativeVariance(), 1)
		}
		wanted := max(l.averagedFor(variance, len(last.weights)), averaged*3/2)
		if ess < refitESS/2 {
			// A poor q is better mended by several small rounds than outweighed by one large one.
			wanted = min(wanted, max(2*averaged, 2*minAveraged))
		}
		perDraw := last.seconds / float64(len(last.weights))
		if unevenInner {
			l.strengthenInner()
			wanted, perDraw = max(min(wanted, 2*minAveraged), averaged), 2*perDraw
		}
		if affordable := budgetShare * l.remaining().Seconds() / (perDraw * roundMeans); float64(wanted) > affordable {
			l.hurried.Store(true)
			// Repeating a round no larger than the last would only fish for a lucky one.
			if wanted = max(int(affordable), 2); wanted <= averaged {
				return
			}
		}
		averaged = (wanted + 1) / 2 * 2
		var means Weights
		if means, last = l.round(q, averaged, number); len(means) < roundMeans/2 {
			return
		}
		interval := judgeMeans(means, means, averaged, last.check(means), l.Order, l.Tolerance)
		if interval.Upper < floor {
			interval.distrust()
		}
		interval.reconcile(knownLower)
		knownLower, floor = max(knownLower, interval.Lower), max(floor, last.weights.refutingBound())
		result.consider(interval, means, last.sample, len(l.inner.schedule.beta))
		if result.Interval == interval {
			result.Averaged = averaged
		}
		if interval.Status == Tight {
			return
		}
		variance = means.relativeVariance() * float64(averaged)
	}
}

// averagedFor returns how many weights of this variance each mean needs, as far as so many earlier draws can tell.
func (l *levelRun) averagedFor(variance float64, earlier int) int {
	averaged := float64(minAveraged)
	for limit := min(float64(maxExtrapolation*earlier/roundMeans), maxAveraged); averaged < limit; averaged *= 1.1 {
		width := expectedWidth(math.Sqrt(variance/averaged), l.Order, roundMeans) - 2*unseenDraws/float64(roundMeans)*(1-1/averaged)
		if width+unseenWasted/(roundMeans*averaged) < widthShare*l.Tolerance {
			break
		}
	}
	return int(averaged)
}

// round returns independent means of so many weights each, as many as time allows.
func (l *levelRun) round(q *outerMixture, averaged, number int) (Weights, *weighed) {
	means, all, began := make(Weights, roundMeans), l.newWeighed(roundMeans*averaged, l.Keep), time.Now()
	finished := l.runBatches(roundMeans, func(index int) bool {
		random := l.seed.branch(streamTighten).branch(number).branch(index).open()
		for k, draw := range q.stratified(averaged, random) {
			if !l.inTime() {
				return false
			}
			l.record(all, index*averaged+k, draw, random)
		}
		means[index] = all.weights[index*averaged:][:averaged].logMean()
		return true
	}, func(finished int) Update {
		update := l.bounds(Tightening, means[:finished], means[:finished])
		update.Stages, update.Averaged = len(l.inner.schedule.beta), averaged
		return update
	})
	all.finish(finished*averaged, began)
	return means[:finished], all
}
