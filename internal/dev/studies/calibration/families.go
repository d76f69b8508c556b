package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/datasets"
	"sandwich/internal/dev/truth"
)

// formulaProblem names the first column y, and the others x1, x2 and so on.
func formulaProblem(model, formula string, dim int, evidence truth.Integral, columns ...[]float64) problem {
	p := problem{dim: dim, truth: evidence, table: &datasets.Table{Rows: len(columns[0])}}
	p.asked.Model, p.asked.Formula = model, formula
	for j, values := range columns {
		p.table.Columns = append(p.table.Columns, &datasets.Column{Name: fmt.Sprint("x", j), Kind: datasets.Number, Values: values})
	}
	p.table.Columns[0].Name = "y"
	return p
}

func familyKind(model string) kind {
	return kind{model, 20, 13, func(random *rand.Rand) problem { return drawFamily(random, model) }}
}

// drawFamily has few rows, which leave a family's own parameters skewed, and often a spread near 0.
func drawFamily(random *rand.Rand, model string) problem {
	for {
		x := drawCoefficients(random, logUniformInt(random, 4, 30), 1)
		y, intercept, slope := make([]float64, len(x)), 0.7*random.NormFloat64(), 0.5*random.NormFloat64()
		sigma, oddShare := logUniform(random, 0.05, 1), choose(random, 0, 0.2, 0.45)
		for i := range y {
			y[i] = drawResponse(random, model, intercept+slope*x[i], sigma, random.Float64() < oddShare)
		}
		switch distinct := len(slices.Compact(slices.Sorted(slices.Values(y)))); {
		case distinct < 3:
			continue
		case model == "student" || model == "zinb":
			return formulaProblem(model, "y ~ 1", 3, truth.Effects(model, nil, y), y)
		case random.IntN(2) == 0:
			return formulaProblem(model, "y ~ 1", 2, truth.Effects(model, nil, y), y)
		}
		return formulaProblem(model, "y ~ x1", 3, truth.Effects(model, x, y), y, x)
	}
}

// drawResponse simulates one value. An odd one is an extra zero, or for student one of a far cluster, which can make a second mode.
func drawResponse(random *rand.Rand, model string, eta, sigma float64, odd bool) float64 {
	mixing := distuv.Gamma{Alpha: 1 / (sigma * sigma), Beta: 1 / (sigma * sigma), Src: random}.Rand()
	switch {
	case model == "student" && odd:
		return 20 + sigma*random.NormFloat64()
	case model == "student":
		return eta + sigma*random.NormFloat64()
	case model == "lognormal":
		return math.Exp(eta + sigma*random.NormFloat64())
	case model == "gamma":
		return math.Exp(eta) * mixing
	case model == "weibull":
		return math.Exp(eta) * math.Pow(random.ExpFloat64(), sigma)
	case model == "beta":
		return 1 / (1 + math.Exp(-eta-2*sigma*random.NormFloat64()))
	case odd && model != "negbin":
		return 0
	}
	return distuv.Poisson{Lambda: 4 * math.Exp(eta) * mixing, Src: random}.Rand()
}

// drawGaussian may have nearly as many predictors as rows, which makes a funnel of σ and the coefficients.
func drawGaussian(random *rand.Rand) problem {
	count := logUniformInt(random, 1, 30)
	rows := count + 1 + logUniformInt(random, 2, 150)
	y, predictors := drawCoefficients(random, rows, logUniform(random, 0.1, 10)), make([][]float64, count)
	shared := drawCoefficients(random, rows, choose(random, 0.0, 3))
	for j := range predictors {
		predictors[j] = floats.AddTo(make([]float64, rows), shared, drawCoefficients(random, rows, 1))
		floats.AddScaled(y, random.NormFloat64(), predictors[j])
	}
	return formulaProblem("gaussian", "y ~ .", count+2, truth.Gaussian(predictors, y), append([][]float64{y}, predictors...)...)
}

func drawOrdinal(random *rand.Rand) problem {
	for {
		x, slope := drawCoefficients(random, logUniformInt(random, 4, 40), 1), logUniform(random, 0.1, 10)
		y := make([]float64, len(x))
		for i := range y {
			y[i] = min(max(math.Round(1+slope*x[i]+random.NormFloat64()), 0), 2)
		}
		if slices.Contains(y, 0) && slices.Contains(y, 1) && slices.Contains(y, 2) {
			return formulaProblem("ordinal", "y ~ x1", 3, truth.Ordinal(x, y), y, x)
		}
	}
}

func drawMultinomial(random *rand.Rand) problem {
	counts := make([]float64, 3+random.IntN(2))
	var y []float64
	for class := range counts {
		counts[class] = float64(logUniformInt(random, 1, 60))
		y = append(y, slices.Repeat([]float64{float64(class)}, int(counts[class]))...)
	}
	return formulaProblem("multinomial", "y ~ 1", len(counts)-1, truth.Multinomial(counts), y)
}
