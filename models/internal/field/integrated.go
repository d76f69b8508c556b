package field

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/text/fault"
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
}

// integrate takes the log of the length as normal with sd 1, and the signal sd as exponential, about the typical values.
func integrate(process Process, typical KernelValues, length, signalSD *float64, effects int) *Integrated {
	m := &Integrated{TwoLevel: &inference.TwoLevel{Inner: effects}}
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

// Pilot finds the likeliest kernel, from which a sandwich then starts. It returns the Laplace approximation
// there, and about how long each draw of the kernel will take on this machine.
func (m *Integrated) Pilot(ctx context.Context) (q *inference.Gaussian, perDraw time.Duration, err error) {
	// A draw takes three gradients. Past annealedFrom the engine anneals too, with about gradientsPerNat for each nat of variance.
	const trials, lanes, annealedFrom, gradientsPerNat = 4, 32, 1.5, 5
	mode, err := inference.Laplace(ctx, m)
	if err != nil || ctx.Err() != nil {
		return nil, 0, fault.New(fault.Invalid, "The likeliest kernel was not found in time.")
	}
	m.Start = mode.Q.Mean()
	near, began := m.Given(m.Start, nil), time.Now()
	parallel.For(trials, func(trial int) {
		theta := slices.Clone(m.Start)
		theta[trial%len(theta)] += mode.Q.SD()[trial%len(theta)]
		m.Rough(theta, near)
	})
	perDraw = time.Since(began) / trials

	centred := near.(conditional).centred()
	logWeights, began := linalg.New(trials, lanes), time.Now()
	parallel.For(trials, func(trial int) {
		random, weights := rand.New(rand.NewPCG(uint64(trial), 0)), linalg.Row(logWeights, trial)
		epsilon, slope := linalg.New(centred.Dim(), lanes), linalg.New(centred.Dim(), lanes)
		for i := range epsilon.Data {
			epsilon.Data[i] = random.NormFloat64()
		}
		centred.LogDensity(weights, &slope, epsilon)
		for i, value := range epsilon.Data {
			weights[i%lanes] += value * value / 2
		}
	})
	// The upper half gives the spread, since a draw up a steep wall would swamp a variance.
	slices.Sort(logWeights.Data)
	sd := stat.Quantile(distuv.UnitNormal.CDF(1), stat.Empirical, logWeights.Data, nil) - stat.Quantile(0.5, stat.Empirical, logWeights.Data, nil)
	gradients := 3.0
	if sd*sd > annealedFrom {
		gradients += gradientsPerNat * sd * sd
	}
	return mode.Q, perDraw + time.Duration(gradients*float64(time.Since(began))/trials), nil
}
