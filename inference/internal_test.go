package inference

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"

	"sandwich/internal/dev/shapes"
	"sandwich/internal/numeric/linalg"
)

func mustBeNear(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %v, want %v within %v", what, got, want, within)
	}
}

func always() bool { return true }

func tilted(mean ...float64) *Gaussian {
	return Correlated(mean, Matrix{Rows: 2, Cols: 2, Stride: 2, Data: []float64{0.8, 0, -0.5, 1.3}})
}

func covarianceOf(q *Gaussian) *mat.SymDense {
	var covariance mat.SymDense
	covariance.SymOuterK(1, mat.NewDense(q.dim(), q.dim(), q.Root().Data).T())
	return &covariance
}

func testMixture() *mixture {
	m := newMixture(2)
	m.add(tilted(0, 1), 1)
	m.add(Independent([]float64{1.5, -1}, []float64{0.4, 2}), 0.3)
	return m
}

// skewedPair has independent coordinates, each the logarithm of a gamma variable of shape 2.
var skewedPair = Func(2, shapes.Power(shapes.LogGamma(2), 2).Log)

func TestWeightsAndSlopesMatchIndependentDensities(t *testing.T) {
	m := testMixture()
	normal, _ := distmv.NewNormal([]float64{0, 1}, covarianceOf(tilted(0, 1)), nil)
	mixed := func(z []float64) (density float64) {
		for k, share := range []float64{0.7, 0.3} {
			student, _ := distmv.NewStudentsT(m.components[k].q.mean, covarianceOf(m.components[k].q), m.freedom, nil)
			density += share * student.Prob(z)
		}
		return density
	}
	for q, densityAt := range map[proposal]func([]float64) float64{tilted(0, 1): normal.Prob, m: mixed} {
		w, b, z := q.weigher(skewedPair), newBatch(2), linalg.New(2, lanes)
		w.draw(b, stream(1).open())
		w.weigh(b, true)
		w.place(z, b)
		logWeight, slope := slices.Clone(b.logWeight), slices.Clone(linalg.Row(b.slope, 0))
		const step = 1e-7
		floats.AddConst(step, linalg.Row(b.position, 0))
		w.weigh(b, false)
		for s := range lanes {
			point := columnOf(z, s)
			mustBeNear(t, "a log weight", logWeight[s], evaluateAt(skewedPair, nil, point)-math.Log(densityAt(point)), 1e-9*(1+math.Abs(logWeight[s])))
			mustBeNear(t, "a slope", slope[s], (b.logWeight[s]-logWeight[s])/step, 1e-4*(1+math.Abs(slope[s])))
		}
	}
}

// However few its stages, a schedule must give weights whose mean is the evidence, and weighted draws of the posterior.
func TestAnnealingIsUnbiased(t *testing.T) {
	for name, s := range map[string]schedule{
		"three stages": firstSchedule(3, sirStage{}), "with SIR": firstSchedule(4, sirStage{0.25, 1}), "averaging": averaging(4),
	} {
		for _, q := range []proposal{Independent([]float64{-0.5, 0}, []float64{2, 1.8}), testMixture()} {
			var weights Weights
			var first []float64
			for index := range 600 {
				c, z := newChains(q.weigher(skewedPair), stream(2).branch(index).open()), linalg.New(2, lanes)
				trace, _ := s.anneal(c, false, always)
				c.weigher.place(z, c.current)
				weights, first = append(weights, trace.logWeight...), append(first, linalg.Row(z, 0)...)
			}
			estimate, standardError := weights.CUBO(1)
			mustBeNear(t, name+": the estimate", estimate, 0, min(4*standardError, 0.04))
			mean, variance := stat.PopMeanVariance(first, weights.powers(1))
			mustBeNear(t, name+": the mean", mean, mathext.Digamma(2), 0.03)
			mustBeNear(t, name+": the variance", variance, mathext.Zeta(2, 2), 0.05)
		}
	}
}

// With q = N(m, s²) and p = N(0, 1), the ELBO is log s − (m² + s² − 1)/2, and exp(2·CUBO₂) is s²·exp(m²/(2s² − 1))/√(2s² − 1).
func TestGradientsMatchClosedForms(t *testing.T) {
	const m, s, batches = 0.3, 1.2, 4000
	w := newWeigher(Func(1, shapes.Normal(1, 0).Log), Independent([]float64{m}, []float64{s}))
	meanGradient := func(gradient Gradient, order float64) (mean, stretch float64) {
		b, d, weights, random := newBatch(1), newDirection(1, false), make([]float64, lanes), stream(3).open()
		for range batches {
			fillNormal(b.position.Data, random)
			w.weigh(b, true)
			for i, logWeight := range b.logWeight {
				weights[i] = math.Exp(order*logWeight) / lanes
			}
			d.estimate(b, weights, gradient)
			mean, stretch = mean+d.mean[0]/batches, stretch+d.stretch[0]/batches
		}
		return mean, stretch
	}
	const excess = 2*s*s - 1
	moment := s * s * math.Exp(m*m/excess) / math.Sqrt(excess)
	// These are the derivatives of that moment along the whitened mean and along log s.
	byMean, byStretch := moment*2*m*s/excess, moment*(2-2*s*s/excess-4*m*m*s*s/(excess*excess))
	for _, c := range []struct {
		gradient             Gradient
		order, mean, stretch float64
	}{
		{Path, 0, -m * s, 1 - s*s}, {Reparam, 0, -m * s, 1 - s*s},
		{Score, 2, -byMean, -byStretch}, {Reparam, 2, byMean / 2, byStretch / 2},
	} {
		mean, stretch := meanGradient(c.gradient, c.order)
		mustBeNear(t, string(c.gradient)+" along the mean", mean, c.mean, 0.02)
		mustBeNear(t, string(c.gradient)+" along the scale", stretch, c.stretch, 0.025)
	}
}

func TestGaussianAlgebraMatchesCovariances(t *testing.T) {
	q := tilted(1, 2)
	var precision, want mat.Dense
	if err := precision.Inverse(covarianceOf(q)); err != nil {
		t.Fatal(err)
	}
	for j := range 2 {
		mustBeNear(t, "a marginal sd", q.SD()[j], math.Sqrt(covarianceOf(q).At(j, j)), 1e-12)
		mustBeNear(t, "a mean-field sd", q.meanField().SD()[j], 1/math.Sqrt(precision.At(j, j)), 1e-12)
	}
	root, whitened := mat.NewDense(2, 2, q.Root().Data), mat.NewDense(2, 2, []float64{4, -1, -1, 2})
	want.Product(root.T(), whitened, root)
	if got := covarianceOf(q.reshaped(whitened.RawMatrix())); !mat.EqualApprox(got, &want, 1e-12) {
		t.Errorf("reshaped to %v, want %v", mat.Formatted(got), mat.Formatted(&want))
	}
}

func TestWideningIgnoresChanceAndFindsOneWideDirection(t *testing.T) {
	const dim = 150
	q, random := Independent(make([]float64, dim), slices.Repeat([]float64{1}, dim)), stream(4).open()
	ends := make([]Matrix, maxKeptBatches)
	for i := range ends {
		ends[i] = linalg.New(dim, lanes)
		fillNormal(ends[i].Data, random)
	}
	if q.widened(ends, random) != nil {
		t.Error("q's own draws made it wider")
	}
	for _, end := range ends {
		floats.Scale(6, linalg.Row(end, 7))
	}
	sd := q.widened(ends, random).SD()
	mustBeNear(t, "the wide sd", sd[7], 6, 0.7)
	mustBeNear(t, "another", sd[8], 1, 0.05)
}

// In both runs the weights pass their own checks. Only the chains tell the harmless skew from the heavy tail.
func TestChainsGetStuckInAHeavyTail(t *testing.T) {
	for wantStuck, factor := range map[bool]shapes.Density{false: shapes.LogGamma(3), true: shapes.Student(1, 1)} {
		shape := shapes.Product(factor, shapes.Power(shapes.LogGamma(20), 20))
		r, err := newRun(t.Context(), Func(shape.Dim, shape.Log), Settings{MaxTime: time.Hour})
		if err != nil {
			t.Fatal(err)
		}
		_, chivi, err := r.fit()
		if err != nil {
			t.Fatal(err)
		}
		pilot := round{schedule: firstSchedule(firstPilotStages, sirStage{}), batches: pilotBatches, pilot: true}
		tried := r.anneal(chivi.Q, pilot, 0)
		got := r.anneal(chivi.Q, round{schedule: measurePath(pilot.schedule, tried.traces, tried.weights).schedule(60), batches: maxKeptBatches}, 1)
		if checks := got.weights.check(); !checks.Passed() || (got.stuck > maxStuckShare) != wantStuck {
			t.Errorf("%v of the chains were stuck, with %+v", got.stuck, checks)
		}
	}
}

func logNormalWeights(sd float64, count int, seed stream) Weights {
	weights := make(Weights, count)
	fillNormal(weights, seed.open())
	floats.Scale(sd, weights)
	floats.AddConst(-sd*sd/2, weights)
	return weights
}

func TestIntervalsHoldAndAreAsWideAsPlanned(t *testing.T) {
	const trials = 400
	for _, order := range []float64{1.1, 2, 4} {
		for _, sd := range []float64{0.02, 0.3} {
			misses, width := 0, 0.0
			for trial := range trials {
				weights := logNormalWeights(sd, minDraws, stream(trial))
				interval := judgeMeans(weights, weights, 1, Checks{ESS: minDraws}, order, 1)
				if width += (interval.Upper - interval.Lower) / trials; interval.Lower > 0 || interval.Upper < 0 {
					misses++
				}
			}
			mustBeNear(t, "the misses", float64(misses), 0, 1)
			mustBeNear(t, "the mean width", width, expectedWidth(sd, order, minDraws), 0.15*width)
		}
	}
}

func TestEachCheckFailsAlone(t *testing.T) {
	even := logNormalWeights(0.1, 4000, 5)
	heavyTail, zeroWeight := slices.Clone(even), slices.Clone(even)
	for s := range 200 {
		heavyTail[s] = math.Log(1.4 + 0.005*200/float64(s+1))
	}
	zeroWeight[0] = -1e5
	for name, c := range map[string]struct {
		weights Weights
		failed  func(Checks) bool
	}{
		"the sample size": {even[:40], func(c Checks) bool { return c.ESS < MinESS }},
		"k̂":              {heavyTail, func(c Checks) bool { return c.KHat > MaxKHat && c.ESS > MinESS && c.Gap < MaxGap }},
		"the gap":         {zeroWeight, func(c Checks) bool { return c.Gap > MaxGap && c.ESS > MinESS && c.KHat < MaxKHat }},
	} {
		if got := judge(even, c.weights, 2, 1); got.Status != Unreliable || !math.IsInf(got.Upper, 1) || got.Lower > 0 || !c.failed(got.Checks) {
			t.Errorf("%s gave %+v", name, got)
		}
	}
	refuted := judge(even, even, 2, 1)
	if refuted.reconcile(0.5); refuted.Status != Unreliable || refuted.Lower != 0.5 {
		t.Errorf("an upper end below a known lower bound gave %+v", refuted)
	}
}

func TestLBFGSClimbsABentValley(t *testing.T) {
	z := approachMode(t.Context(), Func(2, shapes.Banana(1, 0.1, 1).Log), []float64{-2, 1}, 200)
	mustBeNear(t, "the distance from the mode", floats.Norm(z, 2), 0, 1e-3)
}
