package family

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
)

// Probit is also the likelihood of a Gaussian process classifier.
var Probit = link{simd.LogPhi, logPhi, phiCurvature}.complete(Family{
	Name: "probit", Title: "Probit regression", Scale: "probit",
	About:      "A yes-or-no response, with a straight boundary between the two classes.",
	closedTilt: probitTilt,
})

var logit = link{simd.LogSigmoid, logSigmoid, func(_, slope float64) float64 { return slope * (1 - slope) }}.complete(Family{
	Name: "logit", Title: "Logistic regression", Scale: "log odds", Ratio: "odds ratio",
	About: "A yes-or-no response, like probit, with coefficients that are log odds ratios.",
})

// link gives a trial's chance of success as F(η), for a symmetric distribution function F.
type link struct {
	// logCDF writes log F and, unless slope is nil, its derivative. Either may overwrite x.
	logCDF func(value, slope, x []float64)
	// scalar is the same at one point, with minus the second derivative.
	scalar    func(x float64) (value, slope, curvature float64)
	curvature func(x, slope float64) float64
}

func (l link) complete(f Family) *Family {
	f.Outcome, f.TakesTrials, f.LogConcave = Binary, true, true
	f.site, f.constant = l.site, logChoose
	f.Typical = func(eta float64, _ []float64) float64 {
		value, _, _ := l.scalar(eta)
		return math.Exp(value)
	}
	f.Simulate = func(random *rand.Rand, eta, _ []float64) float64 {
		if random.Float64() < f.Typical(eta[0], nil) {
			return 1
		}
		return 0
	}
	f.kernel = func(o *Observations) func(linalg.Matrix) kernel {
		if o.Trials != nil {
			return fixedKernel(func(b block) { l.manyTrials(b, o.Y[b.first:], o.Trials[b.first:]) })
		}
		return fixedKernel(func(b block) { l.singleTrials(b, o.Y[b.first:b.first+b.eta.Rows]) })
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
		l.logCDF(b.value.Data, nil, b.eta.Data)
		return
	}
	copy(b.curvature.Data, b.eta.Data)
	l.logCDF(b.value.Data, b.eta.Data, b.eta.Data)
	for k, x := range b.curvature.Data {
		b.curvature.Data[k] = l.curvature(x, b.eta.Data[k])
	}
}

func (l link) singleTrials(b block, y []float64) {
	flipFailures := func() {
		for i, success := range y {
			if success == 0 {
				floats.Scale(-1, linalg.Row(b.eta, i))
			}
		}
	}
	flipFailures()
	if l.successes(b); b.slopes {
		flipFailures()
	}
}

func (l link) manyTrials(b block, y, trials []float64) {
	memory := scratch.Borrow(3 * len(b.eta.Data))
	defer memory.Return()
	rows, draws := b.eta.Rows, b.eta.Cols
	failed := block{eta: memory.Matrix(rows, draws), value: memory.Matrix(rows, draws), slopes: b.slopes, curvature: memory.Matrix(b.curvature.Rows, draws)}
	floats.ScaleTo(failed.eta.Data, -1, b.eta.Data)
	l.successes(b)
	l.successes(failed)
	for i := range rows {
		slope, value, curvature := b.row(i)
		failedSlope, failedValue, failedCurvature := failed.row(i)
		failures := trials[i] - y[i]
		simd.Axpby(value, y[i], value, failures, failedValue)
		simd.Axpby(slope, y[i], slope, -failures, failedSlope)
		simd.Axpby(curvature, y[i], curvature, failures, failedCurvature)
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
