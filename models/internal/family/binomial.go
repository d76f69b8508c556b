package family

import (
	"math"
	"math/rand/v2"
	"slices"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
)

// Probit is also the likelihood of a Gaussian process classifier.
var Probit = link{phi, simd.LogPhi, logPhi, phiCurvature, false}.complete(Family{
	Name: "probit", Title: "Probit regression", Scale: "probit",
	About:      "A yes-or-no response, with a straight boundary between the two classes.",
	closedTilt: probitTilt,
})

var logit = link{logistic, simd.LogSigmoid, logSigmoid, func(_, slope float64) float64 { return slope * (1 - slope) }, true}.complete(Family{
	Name: "logit", Title: "Logistic regression", Scale: "log odds", Ratio: "odds ratio",
	About: "A yes-or-no response, like probit, with coefficients that are log odds ratios.",
})

// link gives a trial's chance of success as F(η), for a symmetric distribution function F.
type link struct {
	cdf func(x float64) float64
	// logCDF writes log F and, unless slope is nil, its derivative. Either may overwrite x.
	logCDF func(value, slope, x []float64)
	// scalar is the same at one point, with minus the second derivative.
	scalar    func(x float64) (value, slope, curvature float64)
	curvature func(x, slope float64) float64
	// logOdds says that η is log F(η) − log F(−η).
	logOdds bool
}

func (l link) complete(f Family) *Family {
	f.Outcome, f.TakesTrials, f.LogConcave = Binary, true, true
	f.site, f.constant = l.site, logChoose
	f.Typical = func(eta float64, _ []float64) float64 { return l.cdf(eta) }
	f.Simulate = func(random *rand.Rand, eta, _ []float64) float64 {
		if random.Float64() < f.Typical(eta[0], nil) {
			return 1
		}
		return 0
	}
	f.kernel = func(o *Observations) func(linalg.Matrix) kernel {
		switch {
		case o.Trials != nil && l.logOdds:
			return fixedKernel(func(b block) { logitTrials(b, o.Y[b.first:], o.Trials[b.first:]) })
		case o.Trials != nil:
			return fixedKernel(func(b block) { l.manyTrials(b, o.Y[b.first:], o.Trials[b.first:]) })
		case !slices.Contains(o.Y, 0):
			return fixedKernel(l.successes)
		}
		signs := make([]float64, len(o.Y))
		for i, y := range o.Y {
			signs[i] = 2*y - 1
		}
		return fixedKernel(func(b block) { l.singleTrials(b, signs[b.first:][:b.rows]) })
	}
	return &f
}

func logChoose(o *Observations, i int) float64 {
	if o.Trials == nil {
		return 0
	}
	return logFactorial(o.Trials[i]) - logFactorial(o.Y[i]) - logFactorial(o.Trials[i]-o.Y[i])
}

func (l link) site(y, trials, eta float64) (value, slope, curvature float64) {
	if y > 0 {
		v, s, c := l.scalar(eta)
		value, slope, curvature = y*v, y*s, y*c
	}
	if failures := trials - y; failures > 0 {
		v, s, c := l.scalar(-eta)
		value, slope, curvature = value+failures*v, slope-failures*s, curvature+failures*c
	}
	return value, slope, curvature
}

// successes fills a block as if each row were one success.
func (l link) successes(b block) {
	if !b.slopes {
		l.logCDF(b.value, nil, b.eta)
		return
	}
	copy(b.curvature, b.eta)
	l.logCDF(b.value, b.eta, b.eta)
	for k, x := range b.curvature {
		b.curvature[k] = l.curvature(x, b.eta[k])
	}
}

// singleTrials takes a failure, whose sign is −1, as a success at −η.
func (l link) singleTrials(b block, signs []float64) {
	scaleRows(b.eta, signs)
	if l.successes(b); b.slopes {
		scaleRows(b.eta, signs)
	}
}

func (l link) manyTrials(b block, y, trials []float64) {
	count := len(b.eta)
	memory := scratch.Borrow(3 * count)
	defer memory.Return()
	failed := b
	failed.eta, failed.value, failed.curvature = memory.Matrix(count, 1).Data, memory.Matrix(count, 1).Data, memory.Matrix(len(b.curvature), 1).Data
	simd.Axpby(failed.eta, -1, b.eta, 0, b.eta)
	l.successes(b)
	l.successes(failed)
	for i := range b.rows {
		slope, value := b.row(i)
		failedSlope, failedValue := failed.row(i)
		failures := trials[i] - y[i]
		if simd.Axpby(value, y[i], value, failures, failedValue); b.slopes {
			simd.Axpby(slope, y[i], slope, -failures, failedSlope)
		}
		if curvature := b.curvatureAt(i); curvature != nil {
			simd.Axpby(curvature, y[i], curvature, failures, failed.curvatureAt(i))
		}
	}
}

// logitTrials needs half the logarithms of manyTrials, because a failure's is a success's less η.
func logitTrials(b block, y, trials []float64) {
	memory := scratch.Borrow(len(b.eta))
	defer memory.Return()
	failing := memory.Matrix(len(b.eta), 1).Data
	simd.LogSigmoid(b.value, failing, b.eta)
	for i := range b.rows {
		eta, value := b.row(i)
		chances, count, failures := b.in(failing, i), trials[i], trials[i]-y[i]
		for s, chance := range chances {
			value[s], eta[s] = count*value[s]-failures*eta[s], count*chance-failures
		}
		for s := range b.curvatureAt(i) {
			b.curvature[i*b.draws+s] = count * chances[s] * (1 - chances[s])
		}
	}
}

func logSigmoid(x float64) (value, slope, curvature float64) {
	odds := math.Exp(-math.Abs(x))
	smaller := odds / (1 + odds)
	if x < 0 {
		return x - math.Log1p(odds), 1 - smaller, smaller * (1 - smaller)
	}
	return -math.Log1p(odds), smaller, smaller * (1 - smaller)
}

// probitTilt has a closed form, because Φ smoothed by a Gaussian is a wider Φ.
func probitTilt(y, mean, variance float64) (logMass, tiltedMean, tiltedVariance float64) {
	spread := (2*y - 1) * math.Sqrt(1+variance)
	logMass, slope, curvature := logPhi(mean / spread)
	return logMass, mean + variance*slope/spread, variance * (1 + variance*(1-curvature)) / (1 + variance)
}
