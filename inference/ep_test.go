package inference_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/inference"
	"sandwich/internal/dev/truth"
)

// probit is a Latent and Subsampled regression in two dimensions, whose rows are all positive.
type probit struct {
	inference.Density
	x [][]float64
}

const probitPriorSD = 3

func newProbit(x [][]float64, times float64) probit {
	return probit{x: x, Density: inference.Func(2, func(grad, z []float64) (total float64) {
		for j, value := range z {
			total, grad[j] = total+distuv.Normal{Sigma: probitPriorSD}.LogProb(value), -value/(probitPriorSD*probitPriorSD)
		}
		for i, row := range x {
			value, slope, _ := probit{}.Site(i, floats.Dot(row, z))
			total += times * value
			floats.AddScaled(grad, times*slope, row)
		}
		return total
	})}
}

func (probit) Prior() (mean, sd []float64) {
	return []float64{0, 0}, []float64{probitPriorSD, probitPriorSD}
}

func (probit) Site(_ int, eta float64) (value, slope, curvature float64) {
	value = truth.LogPhi(eta)
	slope = math.Exp(distuv.UnitNormal.LogProb(eta) - value)
	return value, slope, slope * (slope + eta)
}

func (p probit) Tilt(i int, mean, variance float64) (logMass, tiltedMean, tiltedVariance float64) {
	logMass, slope, curvature := p.Site(i, mean/math.Sqrt(1+variance))
	return logMass, mean + variance*slope/math.Sqrt(1+variance), variance - variance*variance*curvature/(1+variance)
}

func (p probit) Marginals(q *inference.Gaussian) (mean, variance []float64) {
	for _, row := range p.x {
		var spread mat.VecDense
		spread.MulVec(mat.NewDense(2, 2, q.Root().Data), mat.NewVecDense(2, row))
		mean, variance = append(mean, floats.Dot(row, q.Mean())), append(variance, mat.Dot(&spread, &spread))
	}
	return mean, variance
}

func (p probit) Combine(precision, shift []float64) (inference.Matrix, []float64) {
	combined, pulled := mat.NewDense(2, 2, nil), make([]float64, 2)
	for i, row := range p.x {
		combined.RankOne(combined, precision[i], mat.NewVecDense(2, row), mat.NewVecDense(2, row))
		floats.AddScaled(pulled, shift[i], row)
	}
	return combined.RawMatrix(), pulled
}

func (p probit) Rows() int { return len(p.x) }

func (p probit) Subsample(rows []int) inference.Density {
	var x [][]float64
	for _, i := range rows {
		x = append(x, p.x[i])
	}
	return newProbit(x, float64(len(p.x))/float64(len(rows)))
}

func (p probit) exact() truth.Integral {
	var rows []truth.Row
	for _, x := range p.x {
		rows = append(rows, truth.Row{X: x, Y: 1, Times: 1})
	}
	return truth.Regression("probit", rows, 0, probitPriorSD)
}

var probitRows = [][]float64{{1, 0.5}, {1, 2}, {-1, 1}, {1, -0.3}, {-1, 0.2}, {1, 1}, {1, 0}, {-1, 1.5}}

func TestEPMatchesQuadratureWhereLaplaceDoesNot(t *testing.T) {
	// With one site EP is exact. With more it is close, and a little too narrow.
	for rows, within := range map[int]float64{1: 1e-3, len(probitRows): 0.06} {
		density := newProbit(probitRows[:rows], 1)
		want := density.exact()
		laplace, err := inference.Laplace(t.Context(), density)
		if err != nil {
			t.Fatal(err)
		}
		ep := inference.EP(t.Context(), density, laplace.Q, 1e-9)
		near(t, "EP's log evidence", ep.LogEvidence, want.Log, within)
		for j := range 2 {
			near(t, "its mean", ep.Q.Mean()[j], want.Mean[j], within)
			near(t, "its sd", ep.Q.SD()[j], want.SD[j], 2*within*want.SD[j])
		}
		if !ep.Converged || math.Abs(laplace.Q.Mean()[1]-want.Mean[1]) < 0.2 {
			t.Errorf("EP converged: %v; Laplace's mean %v should be far from %v", ep.Converged, laplace.Q.Mean(), want.Mean)
		}
	}
}

func TestMinibatchesFitAndAllRowsMeasure(t *testing.T) {
	density := newProbit(probitRows, 1)
	want := density.exact()
	result := sandwich(t, density, inference.Settings{BatchSize: 4, Cold: true})
	mustHold(t, result, inference.Tight, want.Log)
	near(t, "BBVI's mean", result.BBVI.Q.Mean()[1], want.Mean[1], 0.5*want.SD[1])
}

func TestSteepWallsAreAnnealedRightly(t *testing.T) {
	// The rows allow only a quadrant, which holds a quarter of the prior.
	density := newProbit([][]float64{{1e4, 0}, {0, 1e4}}, 1)
	mustHold(t, sandwich(t, density, inference.Settings{}), inference.Tight, math.Log(0.25))
}
