package field

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/text/fault"
)

// Pilot is a first look at a model whose kernel's values are integrated out.
type Pilot struct {
	// Q is the Laplace approximation at the likeliest kernel.
	Q *inference.Gaussian
	// PerDraw is about how long each draw of the kernel will take on this machine.
	PerDraw time.Duration
	// Rival is a second likely length, too far away for draws to reach, or 0. Missed is the nats that it would add to the evidence.
	Rival, Missed float64
}

const (
	// rivalDepth, in nats under the best of a coarse scan, is where a peak can no longer matter.
	rivalDepth = 15
	// A rival counts if it is so many sds from the likeliest length, and adds so many nats.
	rivalDistance, leastMissed = 5, 0.03
)

// Pilot finds the likeliest kernel, from which a sandwich then starts.
func (m *Integrated) Pilot(ctx context.Context) (Pilot, error) {
	var modes []inference.Approximation
	for _, peak := range m.peaks(ctx) {
		m.Start = peak
		if mode, err := inference.Laplace(ctx, m); err == nil {
			modes = append(modes, mode)
		}
	}
	if len(modes) == 0 || ctx.Err() != nil {
		return Pilot{}, fault.New(fault.Invalid, "The likeliest kernel was not found in time.")
	}
	slices.SortStableFunc(modes, func(a, b inference.Approximation) int { return cmp.Compare(b.LogEvidence, a.LogEvidence) })
	best, second := modes[0], modes[len(modes)-1]
	m.Start = best.Q.Mean()
	pilot := Pilot{Q: best.Q, PerDraw: m.timeDraw(best.Q)}
	missed := math.Log1p(math.Exp(second.LogEvidence - best.LogEvidence))
	if length := second.Q.Mean()[0]; math.Abs(length-m.Start[0]) > rivalDistance*best.Q.SD()[0] && missed > leastMissed {
		pilot.Rival, pilot.Missed = math.Exp(length), missed
	}
	return pilot, nil
}

// peaks scans the lengths, and returns the one or two best places to climb from. Data
// with a trend and fine clusters have a peak for each, and no climb leads from one to the other.
func (m *Integrated) peaks(ctx context.Context) (peaks [][]float64) {
	// The scan spans the bulk of the priors, in factors of 2 for the length and of 3 for the signal sd.
	const shorter, longer = 4, 3
	if !m.unknowns[0].IsLength {
		return [][]float64{m.Start}
	}
	first := min(max(-shorter, int(math.Floor((math.Log(m.shortest)-m.Start[0])/math.Ln2))+1), 0)
	thetas, heights := make([][]float64, longer-first+1), slices.Repeat([]float64{math.Inf(-1)}, longer-first+1)
	parallel.For(len(thetas), func(k int) {
		var near inference.Conditional
		for _, times := range []float64{1, 1.0 / 3, 3}[:2*len(m.Start)-1] {
			theta := slices.Clone(m.Start)
			theta[0] += float64(first+k) * math.Ln2
			if theta[len(theta)-1] += math.Log(times); ctx.Err() != nil {
				return
			}
			if c := m.Rough(theta, near); c != nil && c.LogMarginal() > heights[k] {
				thetas[k], heights[k], near = theta, c.LogMarginal(), c
			}
		}
	})
	var found []int
	for k, height := range heights {
		if height >= max(heights[max(k-1, 0)], heights[min(k+1, len(heights)-1)]) && height > slices.Max(heights)-rivalDepth {
			found = append(found, k)
		}
	}
	slices.SortStableFunc(found, func(a, b int) int { return cmp.Compare(heights[b], heights[a]) })
	for _, k := range found[:min(len(found), 2)] {
		peaks = append(peaks, thetas[k])
	}
	return peaks
}

// timeDraw times the parts of a draw near the likeliest kernel.
func (m *Integrated) timeDraw(q *inference.Gaussian) time.Duration {
	// A draw takes three gradients. Past annealedFrom the engine anneals too, with about gradientsPerNat for each nat of variance.
	const trials, lanes, annealedFrom, gradientsPerNat = 4, 32, 1.5, 5
	near, began := m.Given(m.Start, nil), time.Now()
	parallel.For(trials, func(trial int) {
		theta := slices.Clone(m.Start)
		theta[trial%len(theta)] += q.SD()[trial%len(theta)]
		m.Rough(theta, near)
	})
	perDraw := time.Since(began) / trials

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
	return perDraw + time.Duration(gradients*float64(time.Since(began))/trials)
}
