package inference

import (
	"context"
	"math"
)

const (
	suspectGap      = 0.5 // a direction in which q is much too narrow adds more than this to the gap
	plainWidthShare = 0.9 // of the tolerance, since pilot draws only predict the width
)

// Result is a finished sandwich.
type Result struct {
	// Interval is the answer: the tightened one if there was tightening, else Plain.
	Interval
	// Weights are those behind the interval's upper end.
	Weights Weights
	// Sample is the first of the draws behind those weights, if Settings.Keep asks for any.
	Sample Sample
	// Stages is the number of annealing stages behind the interval; 0 without tightening.
	Stages int
	// Averaged is how many draws each of the Weights is the mean of, if averaging tightened the interval; else 0.
	Averaged int
	// Plain is the interval from BBVI's ELBO and CHIVI's CUBO alone.
	Plain       Interval
	BBVI, CHIVI Fitted
	// Hurried says that MaxTime cut the run short, so another machine may give other numbers.
	Hurried bool
}

// Sandwich fits BBVI and CHIVI to the density, measures their bounds on fresh
// draws and, while those are too far apart, tightens them by annealing.
// A poor fit is not an error: it gives a Loose or Unreliable result.
func Sandwich(ctx context.Context, density Density, settings Settings) (*Result, error) {
	r, err := newRun(ctx, density, settings)
	if err != nil {
		return nil, err
	}
	if model := levelsOf(density); model != nil {
		return r.sandwichTwoLevel(model)
	}
	result := &Result{}
	if result.BBVI, result.CHIVI, err = r.fit(); err != nil {
		return nil, err
	}
	// Deciding on other draws than those reported keeps a lucky batch from ending the run.
	likelyTight := r.NoTightening || r.likelyTight(result.BBVI.Q, result.CHIVI.Q)
	result.BBVI.Weights, result.CHIVI.Weights, result.Sample = r.measure(result.BBVI.Q, result.CHIVI.Q)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	result.Plain = judge(result.BBVI.Weights, result.CHIVI.Weights, r.Order, r.Tolerance)
	if result.Plain.Status != Unreliable && result.Plain.Checks.Gap > suspectGap {
		result.Plain.Checks.Strayed = r.tooNarrow(result.CHIVI.Q)
	}
	from := r.explore(result, likelyTight)
	if result.CHIVI.Diverged || !result.Plain.Checks.Passed() {
		result.Plain.distrust()
	}
	result.Interval, result.Weights = result.Plain, result.CHIVI.Weights
	if !r.NoTightening && (!likelyTight || result.Status != Tight) {
		r.tighten(result, from)
	}
	result.Checks.Funnel = result.Status == Unreliable && r.isFunnel(result.BBVI.Q)
	result.Hurried = r.hurried.Load()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return result, nil
}

// Fit returns the two approximations of Sandwich without measuring their bounds.
func Fit(ctx context.Context, density Density, settings Settings) (bbvi, chivi Fitted, err error) {
	r, err := newRun(ctx, density, settings)
	if err != nil {
		return Fitted{}, Fitted{}, err
	}
	if model := levelsOf(density); model != nil {
		bbvi, chivi, _, err = r.fitTwoLevel(model)
		return bbvi, chivi, err
	}
	return r.fit()
}

// likelyTight predicts from pilot draws whether the plain bounds will be tight.
func (r *run) likelyTight(bbvi, chivi *Gaussian) bool {
	batches := max(2, r.Draws/lanes/16)
	below, above := r.pilotWeights(r.working(), bbvi, streamPilot, batches), r.pilotWeights(r.working(), chivi, streamPilot, batches)
	spread := math.Max(below.spread(), above.spread())
	return expectedWidth(spread, r.Order, r.Draws) < plainWidthShare*r.Tolerance
}

// measure weighs fresh draws from both q's, on all rows.
func (r *run) measure(bbvi, chivi *Gaussian) (below, above Weights, sample Sample) {
	// A lower bound is owed even when time is up.
	const minBatches = 2
	batches := max(minBatches, (r.Draws+lanes-1)/lanes)
	below, above = make(Weights, batches*lanes), make(Weights, batches*lanes)
	sample = r.newSample(chivi.dim(), batches*lanes)
	lowerWeigher, upperWeigher := newWeigher(r.density, bbvi), newWeigher(r.density, chivi)
	finished := r.runBatches(batches, func(index int) bool {
		if index >= minBatches && !r.within(1) {
			return false
		}
		b := newBatch(bbvi.dim())
		lowerWeigher.draw(b, r.seed.branch(streamMeasure).branch(index).open())
		copy(below[index*lanes:], b.logWeight)
		upperWeigher.weigh(b, false)
		copy(above[index*lanes:], b.logWeight)
		sample.keep(index, upperWeigher, b)
		return true
	}, func(finished int) Update {
		return r.bounds(Measuring, below[:finished*lanes], above[:finished*lanes])
	})
	return below[:finished*lanes], above[:finished*lanes], sample.weighed(above[:finished*lanes])
}
