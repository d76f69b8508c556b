package truth

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// LogPhi is log Φ, by the asymptotic series where erfc underflows.
func LogPhi(x float64) float64 {
	if x > -30 {
		return math.Log(math.Erfc(-x/math.Sqrt2) / 2)
	}
	return -x*x/2 - math.Log(-x*math.Sqrt(2*math.Pi)) + math.Log1p(-1/(x*x)+3/math.Pow(x, 4)-15/math.Pow(x, 6))
}

// LogLikelihood is that of y at the linear predictor η, under probit, logit or poisson.
func LogLikelihood(model string, y, eta float64) float64 {
	signed := (2*y - 1) * eta
	switch model {
	case "probit":
		return LogPhi(signed)
	case "logit":
		return min(signed, 0) - math.Log1p(math.Exp(-math.Abs(signed)))
	}
	logFactorial, _ := math.Lgamma(y + 1)
	return y*eta - math.Exp(eta) - logFactorial
}

// Row is an observation that occurs Times times.
type Row struct {
	X                []float64
	Y, Offset, Times float64
}

// Regression integrates a generalised linear model with a N(mean, sd²) prior on each coefficient.
func Regression(model string, rows []Row, priorMean, priorSD float64) Integral {
	prior := distuv.Normal{Mu: priorMean, Sigma: priorSD}
	return Integrate(len(rows[0].X), func(z []float64) float64 {
		total := 0.0
		for _, coefficient := range z {
			total += prior.LogProb(coefficient)
		}
		for _, row := range rows {
			total += row.Times * LogLikelihood(model, row.Y, floats.Dot(row.X, z)+row.Offset)
		}
		return total
	})
}

// Process integrates a Gaussian process with this covariance over up to three rows, whose X it sets.
func Process(model string, rows []Row, covariance func(i, j int) float64) Integral {
	kernel := mat.NewSymDense(len(rows), nil)
	for i := range rows {
		for j := range i + 1 {
			kernel.SetSym(i, j, covariance(i, j))
		}
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(kernel, true)
	eigen.VectorsTo(&vectors)
	for i := range rows {
		rows[i].X = nil
		for j, value := range eigen.Values(nil) {
			rows[i].X = append(rows[i].X, vectors.At(i, j)*math.Sqrt(max(value, 0)))
		}
	}
	return Regression(model, rows, 0, 1)
}

// Linear is the linear model's log evidence: the standardised response is
// multivariate Student, with 2 degrees of freedom and scale 0.01·(I + sd²·XXᵀ).
func Linear(x [][]float64, y []float64, priorMean, priorSD float64) float64 {
	const freedom, scale = 2.0, 0.01
	count := len(y)
	centre, spread := stat.MeanStdDev(y, nil)
	residual, shape := mat.NewVecDense(count, nil), mat.NewSymDense(count, nil)
	for i := range count {
		residual.SetVec(i, (y[i]-centre)/spread-priorMean*floats.Sum(x[i]))
		for j := range i + 1 {
			shape.SetSym(i, j, scale*priorSD*priorSD*floats.Dot(x[i], x[j]))
		}
		shape.SetSym(i, i, shape.At(i, i)+scale)
	}
	var factor mat.Cholesky
	var solved mat.VecDense
	if !factor.Factorize(shape) || factor.SolveVecTo(&solved, residual) != nil {
		return math.NaN()
	}
	n := float64(count)
	above, _ := math.Lgamma((freedom + n) / 2)
	below, _ := math.Lgamma(freedom / 2)
	return above - below - n/2*math.Log(freedom*math.Pi) - factor.LogDet()/2 -
		(freedom+n)/2*math.Log1p(mat.Dot(residual, &solved)/freedom) - n*math.Log(spread)
}
