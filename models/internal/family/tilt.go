package family

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// HasSites reports whether Site and Tilt may be called: the likelihood is log-concave, and has nothing unknown but η.
func (f *Family) HasSites() bool { return f.site != nil }

// Site returns row i's log likelihood at one η, its slope, and minus its second derivative.
func (l *Likelihood) Site(i int, eta float64) (value, slope, curvature float64) {
	value, slope, curvature = l.site(l.Y[i], l.TrialsAt(i), eta+l.OffsetAt(i))
	weight := l.Weight(i)
	return weight * value, weight * slope, weight * curvature
}

// Tilt returns the log mass, mean and variance of row i's likelihood times N(mean, variance).
func (l *Likelihood) Tilt(i int, mean, variance float64) (logMass, tiltedMean, tiltedVariance float64) {
	if l.closedTilt == nil || l.TrialsAt(i) != 1 || l.Weight(i) != 1 {
		return tilted{l, i, mean, variance}.moments()
	}
	logMass, tiltedMean, tiltedVariance = l.closedTilt(l.Y[i], mean+l.OffsetAt(i), variance)
	return logMass, tiltedMean - l.OffsetAt(i), tiltedVariance
}

// rule is a quadrature rule's nodes and weights.
type rule struct{ nodes, weights []float64 }

func newRule(kind quad.FixedLocationer, count int, from, to float64) rule {
	r := rule{make([]float64, count), make([]float64, count)}
	kind.FixedLocations(r.nodes, r.weights, from, to)
	return r
}

var (
	legendre = newRule(quad.Legendre{}, 20, 0, 1)
	hermite  = newRule(quad.Hermite{}, 8, math.Inf(-1), math.Inf(1))
)

// tilted is a log-concave site times a Gaussian.
type tilted struct {
	sites          *Likelihood
	row            int
	mean, variance float64
}

func (t tilted) at(eta float64) (value, slope, curvature float64) {
	value, slope, curvature = t.sites.Site(t.row, eta)
	away := eta - t.mean
	return value - away*away/(2*t.variance), slope - away/t.variance, curvature + 1/t.variance
}

// moments returns the log mass, mean and variance by quadrature. The nodes follow the
// product, not the Gaussian, since a large count makes a site far narrower than it.
func (t tilted) moments() (logMass, mean, variance float64) {
	mode := t.mode()
	peak, _, curvature := t.at(mode)
	width := 1 / math.Sqrt(curvature)
	var mass, first, second float64
	add := func(step, weight float64) {
		value, _, _ := t.at(mode + step)
		weight *= math.Exp(value - peak)
		mass, first, second = mass+weight, first+weight*step, second+weight*step*step
	}
	if width < 0.25 {
		// No link bends much over so short a stretch, so the product is nearly Gaussian.
		for k, node := range hermite.nodes {
			add(math.Sqrt2*width*node, math.Sqrt2*width*hermite.weights[k]*math.Exp(node*node))
		}
	} else {
		for _, reach := range [2]float64{t.reach(mode, peak, -width), t.reach(mode, peak, width)} {
			for k, node := range legendre.nodes {
				add(reach*node, math.Abs(reach)*legendre.weights[k])
			}
		}
	}
	first /= mass
	return peak + math.Log(mass) - (logTwoPi+math.Log(t.variance))/2, mode + first, second/mass - first*first
}

// mode takes Newton steps, and bisects whenever they stall or leave the bracket.
func (t tilted) mode() float64 {
	eta := t.mean
	_, slope, curvature := t.at(eta)
	far := eta + max(min(t.variance*slope, 1e9), -1e9)
	low, high, lastStep := min(eta, far), max(eta, far), math.Inf(1)
	for range 200 {
		step := slope / curvature
		if step*slope < 1e-8 {
			break
		}
		if next := eta + step; !(next >= low && next <= high) || math.Abs(step) > lastStep/2 {
			step = (low+high)/2 - eta
		}
		eta, lastStep = eta+step, math.Abs(step)
		if _, slope, curvature = t.at(eta); slope > 0 {
			low = eta
		} else {
			high = eta
		}
	}
	return eta
}

// reach returns how far from the mode, on the side of width's sign, the log density has fallen by 16 to 30.
func (t tilted) reach(mode, peak, width float64) float64 {
	near, far, step := 0.0, math.NaN(), 6.5*width
	for range 60 {
		switch value, _, _ := t.at(mode + step); {
		case peak-value < 16:
			near = step
		case peak-value <= 30:
			return step
		default:
			far = step
		}
		if step = (near + far) / 2; math.IsNaN(far) {
			step = 2 * near
		}
	}
	return step
}
