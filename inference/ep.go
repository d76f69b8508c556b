package inference

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/subset"
)

// Latent is a Density with a Gaussian prior and a likelihood that is a product of
// log-concave sites, each of which sees one linear function ηᵢ = aᵢ·z. EP needs this form.
type Latent interface {
	Density
	HasPrior
	// Marginals returns the mean and variance of each ηᵢ under q.
	Marginals(q *Gaussian) (mean, variance []float64)
	// Combine returns Σ precisionᵢ aᵢaᵢᵀ and Σ shiftᵢ aᵢ.
	Combine(precision, shift []float64) (Matrix, []float64)
	// Site returns site i's log likelihood at η, its slope, and minus its second derivative.
	Site(i int, eta float64) (value, slope, curvature float64)
	// Tilt returns the log mass, mean and variance of site i times N(mean, variance).
	Tilt(i int, mean, variance float64) (logMass, tiltedMean, tiltedVariance float64)
}

const (
	maxEPSweeps = 100 // EP that has not converged by then is oscillating
	maxEPStep   = 0.8 // of the way to the matched sites, since all of them move at once
)

// EP runs expectation propagation, with all sites updated at once, from a Laplace
// approximation. It stops when a sweep would move the marginals by less than
// tolerance, in nats summed over the sites.
func EP(ctx context.Context, density Latent, laplace *Gaussian, tolerance float64) Approximation {
	return propagate(density, laplace, tolerance, func(func() *Gaussian) bool { return ctx.Err() == nil })
}

// sites are Gaussian stand-ins for the likelihood: exp(shift·η − precision·η²/2).
type sites struct{ precision, shift []float64 }

func newSites(count int) sites { return sites{make([]float64, count), make([]float64, count)} }

// EPFrom is EP that starts from the sites of an earlier run, on a density with the same likelihood and another prior.
// Site i here is site order[i] there. The log evidence is NaN if they give no start.
func EPFrom(ctx context.Context, density Latent, earlier Approximation, order []int, tolerance float64) Approximation {
	if earlier.sites != nil {
		start := sites{subset.Pick(earlier.sites.precision, order), subset.Pick(earlier.sites.shift, order)}
		if q, ok := start.posterior(density); ok {
			mean, variance := density.Marginals(q)
			return start.sweep(density, q, mean, variance, tolerance, func(func() *Gaussian) bool { return ctx.Err() == nil })
		}
	}
	return Approximation{LogEvidence: math.NaN()}
}

func propagate(density Latent, laplace *Gaussian, tolerance float64, proceed iterate) Approximation {
	mean, variance := density.Marginals(laplace)
	current := newSites(len(mean))
	for i, eta := range mean {
		_, slope, curvature := density.Site(i, eta)
		current.precision[i], current.shift[i] = curvature, slope+curvature*eta
	}
	return current.sweep(density, laplace, mean, variance, tolerance, proceed)
}

// sweep refines the sites in place, from the q and the marginals that they give.
func (s sites) sweep(density Latent, q *Gaussian, mean, variance []float64, tolerance float64, proceed iterate) Approximation {
	result, current, matched := Approximation{Q: q, LogEvidence: math.NaN(), sites: &s}, s, newSites(len(mean))
	damping, previous := maxEPStep, math.Inf(1)
	for range maxEPSweeps {
		siteTerms, mismatch := matchMoments(density, matched, current, mean, variance)
		if !isFinite(mismatch) {
			return result
		}
		result.LogEvidence = siteTerms + priorTerms(density, result.Q)
		result.Converged = mismatch < tolerance
		if result.Converged || !proceed(func() *Gaussian { return result.Q }) {
			return result
		}
		// Sites that move together overshoot when they are strongly correlated.
		if damping = min(damping*1.1, maxEPStep); mismatch > 1.1*previous {
			damping = max(damping*0.5, 0.1)
		}
		previous = mismatch
		for i := range mean {
			current.precision[i] += damping * (matched.precision[i] - current.precision[i])
			current.shift[i] += damping * (matched.shift[i] - current.shift[i])
		}
		q, ok := current.posterior(density)
		if !ok {
			return result
		}
		result.Q = q
		mean, variance = density.Marginals(q)
	}
	return result
}

// matchMoments writes to matched the sites that would give each marginal its
// tilted moments. It returns the sites' share of the log evidence, and how far
// the marginals are from those moments.
func matchMoments(density Latent, matched, current sites, mean, variance []float64) (siteTerms, mismatch float64) {
	const block = 256
	blocks := (len(mean) + block - 1) / block
	terms, mismatches := make([]float64, blocks), make([]float64, blocks)
	parallel.For(blocks, func(b int) {
		for i := b * block; i < min(len(mean), (b+1)*block); i++ {
			matched.precision[i], matched.shift[i] = current.precision[i], current.shift[i]
			// The share of the marginal's precision that other sites and the prior supply.
			share := 1 - current.precision[i]*variance[i]
			if variance[i] < 1e-14 || share < 1e-9 {
				// The site is too narrow to bend, or all alone: its Laplace form stays.
				value, _, curvature := density.Site(i, mean[i])
				terms[b] += value - curvature*variance[i]/2
				continue
			}
			cavityVariance := variance[i] / share
			slope := current.shift[i] - current.precision[i]*mean[i]
			cavityMean := mean[i] - cavityVariance*slope
			logMass, tiltedMean, tiltedVariance := density.Tilt(i, cavityMean, cavityVariance)
			precision := max(1/tiltedVariance-1/cavityVariance, 0)
			matched.precision[i] = precision
			matched.shift[i] = precision*tiltedMean + (tiltedMean-cavityMean)/cavityVariance

			terms[b] += logMass - math.Log(share)/2 + cavityVariance*slope*slope/2 - (1-share)/2
			moved, stretched := tiltedMean-mean[i], tiltedVariance/variance[i]-1
			mismatches[b] += moved*moved/variance[i]/2 + stretched*stretched/4
		}
	})
	return floats.Sum(terms), floats.Sum(mismatches)
}

// priorTerms is −KL(q ‖ prior), the rest of EP's log evidence.
func priorTerms(density Latent, q *Gaussian) float64 {
	priorMean, priorSD := density.Prior()
	total := q.logVolume() + float64(q.dim())*(1-logTwoPi)/2
	for j, sd := range q.SD() {
		offset := q.mean[j] - priorMean[j]
		total -= math.Log(priorSD[j]) + (offset*offset+sd*sd)/(2*priorSD[j]*priorSD[j])
	}
	return total
}

// posterior multiplies the sites into the prior.
func (s sites) posterior(density Latent) (*Gaussian, bool) {
	precision, mean := density.Combine(s.precision, s.shift)
	priorMean, priorSD := density.Prior()
	for j, sd := range priorSD {
		precision.Data[j*precision.Stride+j] += 1 / (sd * sd)
		mean[j] += priorMean[j] / (sd * sd)
	}
	if !linalg.Cholesky(precision) {
		return nil, false
	}
	linalg.SolveLower(false, precision, mean)
	linalg.SolveLower(true, precision, mean)
	q := fromPrecisionFactor(mean, precision)
	return q, q.finite()
}
