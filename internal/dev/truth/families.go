package truth

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// interceptSD is the intercept's prior sd under the effects prior, in the family's unit. The cuts of an ordinal response share it.
const interceptSD = 2.5

func logNormal(x, mean, sd float64) float64 { return distuv.Normal{Mu: mean, Sigma: sd}.LogProb(x) }

// logSpreadPrior is the density of the logarithm of an exponential variable with mean 1.
func logSpreadPrior(logSpread float64) float64 {
	return logSpread - math.Exp(logSpread)
}

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

// centreAndUnit returns where the effects prior puts the intercept, and the unit of its other parts.
func centreAndUnit(model string, y []float64) (centre, unit float64) {
	switch model {
	case "gaussian", "student":
		return stat.MeanStdDev(y, nil)
	case "lognormal", "gamma", "weibull":
		logs := make([]float64, len(y))
		for i, value := range y {
			logs[i] = math.Log(value)
		}
		return stat.MeanStdDev(logs, nil)
	case "poisson", "negbin", "zip", "zinb":
		return math.Log((floats.Sum(y) + 0.5) / float64(len(y))), 1
	}
	return 0, 1
}

func standardised(x []float64) []float64 {
	mean, sd := stat.MeanStdDev(x, nil)
	coded := make([]float64, len(x))
	for i, value := range x {
		coded[i] = (value - mean) / sd
	}
	return coded
}

// spreadLikelihood returns the log likelihood of a family that has a spread. Only student reads freedom.
func spreadLikelihood(model string, sigma, freedom float64) func(y, eta float64) float64 {
	shape, logSigma := 1/(sigma*sigma), math.Log(sigma)
	logGammaShape := logGamma(shape)
	switch model {
	case "student":
		peak := distuv.StudentsT{Sigma: sigma, Nu: freedom}.LogProb(0)
		return func(y, eta float64) float64 { return peak - (freedom+1)/2*math.Log1p(shape*(y-eta)*(y-eta)/freedom) }
	case "lognormal":
		return func(y, eta float64) float64 { return distuv.LogNormal{Mu: eta, Sigma: sigma}.LogProb(y) }
	case "gamma":
		return func(y, eta float64) float64 {
			return (shape-1)*math.Log(y) - shape*(2*logSigma+eta+y*math.Exp(-eta)) - logGammaShape
		}
	case "weibull":
		return func(y, eta float64) float64 {
			w := (math.Log(y) - eta) / sigma
			return w - math.Exp(w) - math.Log(sigma*y)
		}
	case "beta":
		return func(y, eta float64) float64 {
			a, b := shape*logistic(eta), shape*logistic(-eta)
			return logGammaShape - logGamma(a) - logGamma(b) + (a-1)*math.Log(y) + (b-1)*math.Log1p(-y)
		}
	case "negbin", "zinb", "zip":
		if shape > 1e8 || model == "zip" { // The gamma functions cancel too far, and the spread no longer matters.
			return func(y, eta float64) float64 { return LogLikelihood("poisson", y, eta) }
		}
		return func(y, eta float64) float64 {
			return logGamma(y+shape) - logGammaShape - logGamma(y+1) + y*(eta+2*logSigma) - (y+shape)*math.Log1p(math.Exp(eta)/shape)
		}
	}
	return func(y, eta float64) float64 { return logNormal(y, eta, sigma) }
}

// Effects integrates y ~ x under the effects prior, or y ~ 1 if x is nil. The
// coefficients and the family's own parameters must come to at most three.
func Effects(model string, x, y []float64) Integral {
	centre, unit := centreAndUnit(model, y)
	dim, coded := 2, make([]float64, len(y))
	if x != nil {
		dim, coded = 3, standardised(x)
	}
	if model == "student" || model == "zinb" {
		dim++
	}
	return Integrate(dim, func(z []float64) float64 {
		intercept, sigma, slope, last := centre+unit*z[0], unit*math.Exp(z[1]), 0.0, z[dim-1]
		total, zeros := logNormal(z[0], 0, interceptSD), 0.0
		if x != nil {
			slope, total = unit*z[2], total+logNormal(z[2], 0, 1)
		}
		switch model {
		case "student":
			total += distuv.Gamma{Alpha: 2, Beta: 0.1}.LogProb(math.Exp(last)) + last
		case "zinb":
			zeros, total = logistic(last), total+math.Log(logistic(last)*logistic(-last))
		}
		if model == "zip" {
			zeros, total = logistic(z[1]), total+math.Log(logistic(z[1])*logistic(-z[1]))
		} else {
			total += logSpreadPrior(z[1])
		}
		likelihood, logRest := spreadLikelihood(model, sigma, math.Exp(last)), math.Log1p(-zeros)
		for i, value := range y {
			term := logRest + likelihood(value, intercept+slope*coded[i])
			if value == 0 && zeros > 0 {
				term = math.Log(zeros + math.Exp(term))
			}
			total += term
		}
		return total
	})
}

// Ordinal integrates y ~ x, for y of 0, 1 or 2.
func Ordinal(x, y []float64) Integral {
	coded := standardised(x)
	return Integrate(3, func(z []float64) float64 {
		cuts := []float64{math.Inf(-1), z[0], z[0] + math.Exp(z[1]), math.Inf(1)}
		total := math.Ln2 + logNormal(cuts[1], 0, interceptSD) + logNormal(cuts[2], 0, interceptSD) + z[1] + logNormal(z[2], 0, 1)
		for i, class := range y {
			total += math.Log(logistic(cuts[int(class)+1]-z[2]*coded[i]) - logistic(cuts[int(class)]-z[2]*coded[i]))
		}
		return total
	})
}

// Multinomial integrates y ~ 1, given the counts of three or four classes.
func Multinomial(counts []float64) Integral {
	return Integrate(len(counts)-1, func(z []float64) (total float64) {
		logits := make([]float64, len(counts))
		for j, b := range z {
			// Helmert's contrasts are orthonormal, and sum to zero.
			step := b / math.Sqrt(2*float64((j+1)*(j+2)))
			floats.AddConst(step, logits[:j+1])
			logits[j+1] -= float64(j+1) * step
			total += logNormal(b, 0, interceptSD)
		}
		return total + floats.Dot(counts, logits) - floats.Sum(counts)*floats.LogSumExp(logits)
	})
}

// Gaussian integrates a gaussian regression on any number of predictors, given as columns. Along
// the eigenvectors of its prior covariance y has independent parts, which leaves only σ to quadrature.
func Gaussian(predictors [][]float64, y []float64) Integral {
	_, unit := stat.MeanStdDev(y, nil)
	covariance := mat.NewSymDense(len(y), nil)
	ones := make([]float64, len(y))
	floats.AddConst(interceptSD, ones)
	covariance.SymRankOne(covariance, 1, mat.NewVecDense(len(y), ones))
	for _, x := range predictors {
		covariance.SymRankOne(covariance, 1, mat.NewVecDense(len(y), standardised(x)))
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	var parts mat.VecDense
	eigen.Factorize(covariance, true)
	eigen.VectorsTo(&vectors)
	parts.MulVec(vectors.T(), mat.NewVecDense(len(y), standardised(y)))
	variances := eigen.Values(nil)
	return Integrate(1, func(z []float64) float64 {
		total := logSpreadPrior(z[0])
		for i, variance := range variances {
			total += logNormal(parts.AtVec(i), 0, math.Sqrt(max(variance, 0)+math.Exp(2*z[0]))) - math.Log(unit)
		}
		return total
	})
}
