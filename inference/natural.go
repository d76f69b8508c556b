package inference

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// naturalSteps follows the natural gradient, which in q's whitened space is the
// plain one, so that it behaves the same whatever the units of z. The two halves
// of each batch tell signal from noise, and a step is as long as the signal deserves.
type naturalSteps struct {
	mean, scale signalMeter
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

// signalMeter tracks a gradient's squared length, and how much of it is not noise.
type signalMeter struct {
	// share is the signal's share of the squared length. Averaging shares
	// instead of lengths keeps the huge first steps from drowning the later ones.
	share, power float64
	count        int
}

func (m *signalMeter) add(agreement, power float64) {
	if power == 0 {
		return
	}
	m.count++
	weight := max(1/float64(m.count+1), 0.12)
	m.share += weight * (max(agreement/power, -1) - m.share)
	m.power += max(1/float64(m.count), 0.3) * (power - m.power)
}

// rate is the step length that best trades progress against noise. Its floor
// lets a weak signal through, at a cost of about a hundredth of a nat.
func (m *signalMeter) rate() float64 {
	return min(max(0.7*m.share, min(0.05, 0.05/m.power)), 0.7)
}

// gain is the improvement, in nats, expected of the next step.
func (m *signalMeter) gain() float64 {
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
	// No axis may change by more than about a third in one step.
	largest := max(floats.Norm(whole.stretch, math.Inf(1))/2, floats.Norm(whole.shear, 2)/2)
	rate := n.cooling() * min(n.scale.rate(), 0.3/largest)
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
