package truth

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"
)

func TestIntegrateMatchesClosedForms(t *testing.T) {
	// One probit observation under a symmetric prior has evidence ½, however sharp its wall.
	for _, x := range [][]float64{{1}, {1, 2}, {1, -2, 0.5}} {
		got := Regression("probit", []Row{{X: x, Y: 1, Times: 1}}, 0, 5)
		if math.Abs(got.Log+math.Ln2) > 1e-4 {
			t.Errorf("%d dimensions: got %v, want log ½", len(x), got.Log)
		}
	}
	// exp(a·z − eᶻ) integrates to Γ(a).
	got := Integrate(1, func(z []float64) float64 { return 5*z[0] - math.Exp(z[0]) })
	if math.Abs(got.Log-math.Log(24)) > 1e-6 {
		t.Errorf("got %v, want log 24", got.Log)
	}
}

func TestLinearMatchesQuadrature(t *testing.T) {
	y := []float64{-1, 0, 1} // Already standardised.
	want := Integrate(2, func(z []float64) float64 {
		beta, variance := z[0], math.Exp(z[1])
		logNormal := func(away, variance float64) float64 { return -(math.Log(2*math.Pi*variance) + away*away/variance) / 2 }
		total := math.Log(0.01) - z[1] - 0.01/variance + logNormal(beta-0.3, 4*variance)
		for _, value := range y {
			total += logNormal(value-beta, variance)
		}
		return total
	})
	if got := Linear([][]float64{{1}, {1}, {1}}, y, 0.3, 2); math.Abs(got-want.Log) > 1e-3 {
		t.Errorf("got %v, want %v", got, want.Log)
	}
}

func mustAgree(t *testing.T, what string, got, want Integral) {
	t.Helper()
	if !(math.Abs(got.Log-want.Log) < 1e-3) {
		t.Errorf("%s: %v by one route, and %v by another", what, got.Log, want.Log)
	}
}

// dense integrates a gaussian model from the whole covariance of y, which has a spread for each grouping and one for the noise.
func dense(y []float64, groupings ...[]int) Integral {
	centre, unit := stat.MeanStdDev(y, nil)
	return Integrate(1+len(groupings), func(z []float64) (total float64) {
		covariance := mat.NewSymDense(len(y), nil)
		for i := range y {
			for j := range i + 1 {
				sum := 2.5 * 2.5
				for k, logSpread := range z {
					if i == j || (k > 0 && groupings[k-1][i] == groupings[k-1][j]) {
						sum += math.Exp(2 * logSpread)
					}
				}
				covariance.SetSym(i, j, unit*unit*sum)
			}
		}
		normal, ok := distmv.NewNormal(slices.Repeat([]float64{centre}, len(y)), covariance, nil)
		if !ok {
			return math.Inf(-1)
		}
		for _, logSpread := range z {
			total += logSpread - math.Exp(logSpread)
		}
		return total + normal.LogProb(y)
	})
}

func TestGaussianShortcutsMatchTheWholeCovariance(t *testing.T) {
	x, y := []float64{0, 1, 3, 4, 6, 7}, []float64{1.2, 0.3, 2.9, 4.4, 3.1, 7}
	mustAgree(t, "regression", Gaussian([][]float64{x}, y), Effects("gaussian", x, y))
	mustAgree(t, "groups", GaussianGroups([][]float64{y[:1], y[1:3], y[3:]}), dense(y, []int{0, 1, 1, 2, 2, 2}))
	mustAgree(t, "crossed", GaussianCrossed([][]float64{y[:3], y[3:]}), dense(y, []int{0, 0, 0, 1, 1, 1}, []int{0, 1, 2, 0, 1, 2}))
}

func TestNestedIntegralsMatchOneGrid(t *testing.T) {
	block := Block{Times: 2, Rows: []Row{{X: []float64{2}, Y: 1, Times: 3}, {X: []float64{-1}, Y: 1, Times: 1}}}
	mustAgree(t, "blocks", Blocks("logit", []Block{block}, 1.5), Regression("logit", []Row{
		{X: []float64{1, 2, 0}, Y: 1, Times: 3}, {X: []float64{1, -1, 0}, Y: 1, Times: 1},
		{X: []float64{1, 0, 2}, Y: 1, Times: 3}, {X: []float64{1, 0, -1}, Y: 1, Times: 1},
	}, 0, 1.5))
	// By symmetry, one observation is as likely to be of any class.
	mustAgree(t, "one group", Groups("probit", []Block{{Times: 1, Rows: []Row{{X: []float64{1}, Y: 1, Times: 1}}}}), Integral{Log: -math.Ln2})
	mustAgree(t, "multinomial", Multinomial([]float64{0, 1, 0}), Integral{Log: -math.Log(3)})
}

func TestEachLikelihoodSumsToOne(t *testing.T) {
	for _, model := range []string{"gaussian", "student", "lognormal", "gamma", "weibull", "beta"} {
		mustAgree(t, model, Integrate(1, func(z []float64) float64 {
			y, logSlope := z[0], 0.0
			switch model {
			case "beta":
				y, logSlope = logistic(z[0]), math.Log(logistic(z[0])*logistic(-z[0]))
			case "lognormal", "gamma", "weibull":
				y, logSlope = math.Exp(z[0]), z[0]
			}
			return spreadLikelihood(model, 0.4, 6)(y, 0.3) + logSlope
		}), Integral{})
	}
	total := 0.0
	for y := range 200 {
		total += math.Exp(spreadLikelihood("negbin", 0.7, 0)(float64(y), 1))
	}
	mustAgree(t, "negbin", Integral{Log: math.Log(total)}, Integral{})
}
