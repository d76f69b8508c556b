package inference

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	maxRate      = 0.7  // a rate of 1 is exact on a Gaussian, and overshoots on anything else
	minRate      = 0.05 // lets a weak signal through, at a cost of about a hundredth of a nat
	maxStretch   = 0.3  // in one step, beyond which the gradient no longer describes q
	shareRenewal = 0.12 // averages about eight steps, since one step's agreement is mostly noise
	powerRenewal = 0.3  // is quicker, since the length falls fast near the optimum
)

// naturalSteps follows the natural gradient, which in q's whitened space is the
// plain one, so that it behaves the same whatever the units of z. The two halves
// of each batch tell signal from noise, and a step is as long as the signal deserves.
type naturalSteps struct {
	mean, scale signalToNoise
	// radius bounds the mean's step, in standard deviations of q.
	radius float64
	// damping shortens the mean's step while it overshoots.
	damping  float64
	previous []float64
	// taken counts the steps, out of planned if their number is fixed.
	taken, planned int
}

func newNaturalSteps(dim, planned int) *naturalSteps {
	return &naturalSteps{radius: 1, damping: 1, previous: make([]float64, dim), planned: planned}
}

// signalToNoise tracks a gradient's squared length, and how much of it is not noise.
type signalToNoise struct {
	// share is the signal's share of the squared length. Averaging shares
	// instead of lengths keeps the huge first steps from drowning the later ones.
	share, power float64
	count        int
}

func (m *signalToNoise) add(agreement, power float64) {
	if power == 0 {
		return
	}
	m.count++
	weight := max(1/float64(m.count+1), shareRenewal)
	m.share += weight * (max(agreement/power, -1) - m.share)
	m.power += max(1/float64(m.count), powerRenewal) * (power - m.power)
}

// rate is the step length that best trades progress against noise.
func (m *signalToNoise) rate() float64 {
	return min(max(maxRate*m.share, min(minRate, minRate/m.power)), maxRate)
}

// gain is the improvement, in nats, expected of the next step.
func (m *signalToNoise) gain() float64 {
	share := max(m.share, 0)
	return share * share * m.power / 2
}

func (n *naturalSteps) gain() float64 { return n.mean.gain() + n.scale.gain() }

func (n *naturalSteps) step(q *Gaussian, whole direction, halves [2]direction) {
	// In the Fisher metric a stretch counts half as much as a shear of the same gradient.
	scaleProduct := func(a, b direction) float64 {
		return floats.Dot(a.stretch, b.stretch)/2 + floats.Dot(a.shear, b.shear)
	}
	n.mean.add(floats.Dot(halves[0].mean, halves[1].mean), floats.Dot(whole.mean, whole.mean))
	n.scale.add(scaleProduct(halves[0], halves[1]), scaleProduct(whole, whole))

	n.taken++
	n.moveMean(q, whole.mean)
	largest := max(floats.Norm(whole.stretch, math.Inf(1))/2, floats.Norm(whole.shear, 2)/2)
	rate := n.cooling() * min(n.scale.rate(), maxStretch/largest)
	floats.Scale(rate/2, whole.stretch)
	floats.Scale(rate, whole.shear)
	whole.rescale(q)
}

// cooling shortens the last third of a fixed number of steps, so that q does not end on one noisy batch.
func (n *naturalSteps) cooling() float64 {
	if n.planned == 0 {
		return 1
	}
	return min(3*float64(n.planned-n.taken+1)/float64(n.planned), 1)
}

func (n *naturalSteps) moveMean(q *Gaussian, gradient []float64) {
	length := floats.Norm(gradient, 2)
	if length == 0 {
		return
	}
	floats.Scale(1/length, gradient)
	turn := floats.Dot(gradient, n.previous)
	copy(n.previous, gradient)
	wanted := n.mean.rate() * n.damping * length
	switch {
	case turn < -0.5 && n.mean.share > 0.5:
		n.damping *= 0.6
		n.radius = max(min(n.radius, wanted)/2, 0.5)
	case turn > 0.3:
		n.damping = min(n.damping*1.3, 1)
		if wanted > n.radius {
			n.radius *= 1.4
		}
	}
	floats.Scale(n.cooling()*min(wanted, n.radius), gradient)
	q.shift(gradient)
}
