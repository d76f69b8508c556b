package field

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/inference"
	"sandwich/internal/numeric/parallel"
	"sandwich/models/internal/latent"
)

// conditional is a process at one kernel, whose density has that kernel's log prior added.
type conditional interface {
	inference.Conditional
	// marginals are what a Joint's Summary is of.
	marginals() (mean, variance []float64)
	// centred is Whitened, moved from the mode to the mean as the engine will move it.
	centred() inference.Density
}

// Unknown is one of a kernel's values that is integrated out, as its logarithm.
type Unknown struct {
	Name, About string
	IsLength    bool
	// LogPrior is the density of that logarithm.
	LogPrior func(logValue float64) float64
}

// Integrated is a process whose θ is the logarithms of those of its kernel's values that are not given.
// Its z, as a sample has it, is a map's fixed effects.
type Integrated struct {
	*inference.TwoLevel
	unknowns []Unknown
	// shortest is the length below which all are alike.
	shortest float64
}

// integrate takes the log of the length as normal with sd 1, and the signal sd as exponential, about the typical values.
func integrate(process Process, typical KernelValues, length, signalSD *float64, effects int) *Integrated {
	m := &Integrated{TwoLevel: &inference.TwoLevel{Inner: effects}}
	lengths, _ := process.Spans()
	m.shortest = lengths.Min
	if length == nil {
		m.Start = append(m.Start, math.Log(typical.Length))
		m.unknowns = append(m.unknowns, Unknown{"length scale", "The distance over which the surface changes.", true, distuv.Normal{Mu: math.Log(typical.Length), Sigma: 1}.LogProb})
	}
	if signalSD == nil {
		m.Start = append(m.Start, math.Log(typical.SignalSD))
		m.unknowns = append(m.unknowns, Unknown{"signal sd", "How far the surface rises and falls. At 0 it is flat.", false, func(logSD float64) float64 {
			return logSD - math.Log(typical.SignalSD) - math.Exp(logSD)/typical.SignalSD
		}})
	}
	given := func(theta []float64, near inference.Conditional, rough bool) inference.Conditional {
		values, logPrior := KernelValues{math.Exp(theta[0]), math.Exp(theta[len(theta)-1])}, 0.0
		for i, unknown := range m.unknowns {
			logPrior += unknown.LogPrior(theta[i])
		}
		if length != nil {
			values.Length = *length
		}
		if signalSD != nil {
			values.SignalSD = *signalSD
		}
		if CheckValues(values) != nil || values.SignalSD == 0 {
			return nil
		}
		return process.condition(values, logPrior, near, rough)
	}
	m.Given = func(theta []float64, near inference.Conditional) inference.Conditional {
		return given(theta, near, false)
	}
	m.Rough = func(theta []float64, near inference.Conditional) inference.Conditional {
		return given(theta, near, true)
	}
	return m
}

// average returns the moments of a mixture over the kernels that q allows.
func (m *Integrated) average(q *inference.Gaussian, moments func(inference.Conditional) (mean, variance []float64)) (mean, variance []float64) {
	_, conditionals := m.Cubature(q)
	if len(conditionals) == 0 {
		conditionals = append(conditionals, m.Given(m.Start, nil))
	}
	means, variances := make([][]float64, len(conditionals)), make([][]float64, len(conditionals))
	parallel.For(len(conditionals), func(k int) { means[k], variances[k] = moments(conditionals[k]) })
	mean, variance = make([]float64, len(means[0])), make([]float64, len(means[0]))
	share := 1 / float64(len(means))
	for k := range means {
		floats.AddScaled(mean, share, means[k])
	}
	for k := range means {
		for i, one := range means[k] {
			variance[i] += share * (variances[k][i] + (one-mean[i])*(one-mean[i]))
		}
	}
	return mean, variance
}

// Summary implements latent.Joint.
func (m *Integrated) Summary(q *inference.Gaussian) (mean, sd []float64) {
	mean, variance := m.average(q, func(c inference.Conditional) (_, _ []float64) { return c.(conditional).marginals() })
	return mean, latent.SquareRoots(variance)
}

// Unknowns describes θ.
func (m *Integrated) Unknowns() []Unknown { return m.unknowns }
