package inference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sandwich/internal/numeric/simd"
)

const (
	maxTriangularDim = 100 // above it a full scale's gradient is mostly noise, so only the whitened axes stretch
	maxBadSteps      = 100 // a q that stumbles after a wild step recovers well within this
)

// stepper turns a gradient, and those of the batch's two halves, into a move of q.
type stepper interface {
	step(q *Gaussian, whole direction, halves [2]direction)
	// gain is the improvement expected of another step, in nats.
	gain() float64
}

// optimiser fits one q. Order 0 is BBVI, and an order above 1 is CHIVI.
type optimiser struct {
	q        *Gaussian
	order    float64
	gradient Gradient
	// literal uses the paper's weights: shifted by their maximum, not tempered or normalised.
	literal bool
	// apart says that the two halves saw different minibatches.
	apart   bool
	stepper stepper

	batches [2]*batch
	halves  [2]direction
	whole   direction

	// level is the smoothed ELBO, and floor the value below which q has run away.
	level, floor float64
	// lost counts the steps in a row spent below the floor, and failures those with no usable gradient.
	lost, failures int
	diverged       bool
}

func (s Settings) newOptimiser(start *Gaussian, order float64) *optimiser {
	dim := start.dim()
	triangular := !s.MeanField && dim <= maxTriangularDim
	o := &optimiser{
		q: start.clone(), order: order, gradient: s.Gradient,
		literal: s.RobbinsMonro,
		stepper: newNaturalSteps(dim, s.Iterations),
		batches: [2]*batch{newBatch(dim), newBatch(dim)},
		halves:  [2]direction{newDirection(dim, triangular), newDirection(dim, triangular)},
		whole:   newDirection(dim, triangular),
		level:   math.NaN(), floor: math.Inf(-1),
	}
	if s.RobbinsMonro {
		o.stepper = &robbinsMonro{meanSquare: newDirection(dim, triangular), raw: s.Cold}
	}
	if order == 0 && s.Gradient != Path {
		o.gradient = Path
		if s.RobbinsMonro {
			o.gradient = Reparam
		}
	}
	return o
}

func (o *optimiser) logWeights() Weights {
	return slices.Concat(o.batches[0].logWeight, o.batches[1].logWeight)
}

// advance takes one step from the batches that were just weighed.
func (o *optimiser) advance() {
	if o.diverged {
		return
	}
	logWeights := o.logWeights()
	if o.diverged = o.diverging(logWeights); o.diverged {
		return
	}
	if !o.estimate(logWeights) {
		// Some draws fell where the density overflows, so q is too wide.
		o.failures++
		o.diverged = o.failures > maxBadSteps
		for i := range o.whole.stretch {
			o.whole.stretch[i] = -math.Ln2
		}
		o.q.stretch(o.whole.stretch)
		return
	}
	o.stepper.step(o.q, o.whole, o.halves)
	o.diverged = !o.q.finite()
}

// estimate fills the gradients, and reports whether they are usable.
func (o *optimiser) estimate(logWeights Weights) bool {
	if !isFinite(floats.Max(logWeights)) || (o.order == 0 && !isFinite(floats.Min(logWeights))) {
		return false
	}
	if o.apart {
		for half := range slices.Chunk(logWeights, lanes) {
			floats.AddConst(-floats.Max(half), half)
		}
	}
	power := o.order
	if !o.literal && o.order > 0 {
		power = temper(logWeights, o.order)
	}
	weights := logWeights.powers(power)
	total := floats.Sum(weights)
	if o.literal {
		total = float64(len(weights))
	}
	if o.order > 0 && o.gradient == Reparam {
		total = -total // This one differentiates the bound itself, which CHIVI descends.
	}
	floats.Scale(2/total, weights)
	for h, half := range o.halves {
		half.estimate(o.batches[h], weights[h*lanes:(h+1)*lanes], o.gradient)
	}
	for p, part := range o.whole.parts() {
		simd.Axpby(part, 0.5, o.halves[0].parts()[p], 0.5, o.halves[1].parts()[p])
	}
	return o.whole.finite()
}

// diverging notices divergence: even the best draw is far below an ELBO that q once had.
func (o *optimiser) diverging(logWeights Weights) bool {
	mean, sd := stat.MeanStdDev(logWeights, nil)
	if isFinite(mean) && isFinite(sd) {
		if math.IsNaN(o.level) {
			o.level = mean
		}
		o.level += 0.2 * (mean - o.level)
		o.floor = max(o.floor, o.level-math.Abs(o.level)-5*sd-100)
	}
	if o.lost++; floats.Max(logWeights) >= o.floor {
		o.lost = 0
	}
	// The other estimators can stumble as far, after a wild step, and recover.
	return o.lost > maxBadSteps || (o.lost > 0 && o.gradient == Reparam && o.order > 0)
}
