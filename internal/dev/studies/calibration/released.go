package main

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/datasets"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/dev/truth"
)

func logUniform(random *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, random.Float64())
}

func choose[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// drawPredictors returns an intercept and correlated normal predictors.
func drawPredictors(random *rand.Rand, dim int, correlation float64) []float64 {
	x, shared := []float64{1}, random.NormFloat64()
	for range dim - 1 {
		x = append(x, math.Sqrt(correlation)*shared+math.Sqrt(1-correlation)*random.NormFloat64())
	}
	return x
}

func drawCoefficients(random *rand.Rand, dim int, sd float64) []float64 {
	coefficients := make([]float64, dim)
	for j := range coefficients {
		coefficients[j] = sd * random.NormFloat64()
	}
	return coefficients
}

// tabulate writes rows out as often as each occurs, without the intercept, and with the response last.
func tabulate(rows []truth.Row) *datasets.Table {
	table := &datasets.Table{}
	for j := range rows[0].X {
		table.Columns = append(table.Columns, &datasets.Column{Name: fmt.Sprint("v", j+1), Kind: datasets.Number})
	}
	for _, row := range rows {
		for range int(row.Times) {
			for j, value := range append(append([]float64{}, row.X[1:]...), row.Y) {
				table.Columns[j].Values = append(table.Columns[j].Values, value)
			}
			table.Rows++
		}
	}
	return table
}

func regressionProblem(random *rand.Rand, model string, rows []truth.Row) problem {
	widest := 100.0
	if len(rows[0].X) == 3 {
		widest = 10 // Past this, quadrature cannot resolve a wall in three dimensions.
	}
	mean, sd := choose(random, 0, 0, 0.5), logUniform(random, 0.01, widest)
	if len(rows[0].X) == 2 && model != "poisson" {
		// Raw columns, such as a year or an income, make long thin posteriors with steep walls.
		shift, scale := choose(random, 0, 0, 30.0), choose(random, 1, 1, logUniform(random, 1, 1000))
		for i, row := range rows {
			rows[i].X = []float64{1, scale * (shift + row.X[1])}
		}
	}
	return problem{
		dim: len(rows[0].X), table: tabulate(rows), truth: truth.Regression(model, rows, mean, sd),
		asked: unscaled(model, &mean, &sd),
	}
}

// drawClassifier repeats a few design points, so that quadrature stays cheap with thousands of rows.
func drawClassifier(random *rand.Rand, separated bool) problem {
	model, dim, correlation := choose(random, "probit", "logit"), 1+random.IntN(3), choose(random, 0, 0.9)
	if separated {
		dim = max(dim, 2)
	}
	for {
		coefficients, times := drawCoefficients(random, dim, 1), math.Floor(logUniform(random, 1, 200))
		var rows []truth.Row
		var totals [2]float64
		for range 3 + random.IntN(8) {
			x := drawPredictors(random, dim, correlation)
			eta := floats.Dot(x, coefficients)
			positives := distuv.Binomial{N: times, P: math.Exp(truth.LogLikelihood(model, 1, eta)), Src: random}.Rand()
			if separated {
				positives = times * (1 + math.Copysign(1, eta)) / 2
			}
			for class, count := range [2]float64{times - positives, positives} {
				if totals[class] += count; count > 0 {
					rows = append(rows, truth.Row{X: x, Y: float64(class), Times: count})
				}
			}
		}
		if min(totals[0], totals[1]) > 0 {
			return regressionProblem(random, model, rows)
		}
	}
}

func drawPoisson(random *rand.Rand) problem {
	dim := 1 + random.IntN(3)
	coefficients, level := drawCoefficients(random, dim, 0.7), logUniform(random, 0.1, 300)
	rows := make([]truth.Row, 3+random.IntN(15))
	for i := range rows {
		x := drawPredictors(random, dim, 0.3)
		rows[i] = truth.Row{X: x, Y: distuv.Poisson{Lambda: level * math.Exp(floats.Dot(x, coefficients)), Src: random}.Rand(), Times: 1}
	}
	return regressionProblem(random, "poisson", rows)
}

func drawLinear(random *rand.Rand) problem {
	count, dim := int(logUniform(random, 3, 300)), int(logUniform(random, 1, 30))
	coefficients, noise, correlation := drawCoefficients(random, dim, 1), logUniform(random, 0.1, 10), choose(random, 0, 0.9)
	shift := choose(random, 0, 0, 30.0)
	rows, x, y := make([]truth.Row, count), make([][]float64, count), make([]float64, count)
	for i := range rows {
		x[i] = drawPredictors(random, dim, correlation)
		floats.AddConst(shift, x[i][1:])
		y[i] = floats.Dot(x[i], coefficients) + noise*random.NormFloat64()
		rows[i] = truth.Row{X: x[i], Y: y[i], Times: 1}
	}
	sd := logUniform(random, 0.01, 100)
	return problem{
		dim: dim + 1, table: tabulate(rows), truth: truth.Integral{Log: truth.Linear(x, y, 0, sd)},
		asked: unscaled("linear", nil, &sd),
	}
}

// drawKernel returns settings for a kernel, and its covariance at a distance.
func drawKernel(random *rand.Rand, model string, largestSD float64) (settings.Settings, func(float64) float64) {
	name, length, sd := choose(random, "se", "exponential"), logUniform(random, 0.3, 3), logUniform(random, 0.3, largestSD)
	asked := unscaled(model, nil, nil)
	asked.Kernel, asked.LengthScale, asked.SignalSD = name, &length, &sd
	return asked, func(distance float64) float64 {
		if name == "se" {
			return sd * sd * math.Exp(-distance*distance/(2*length*length))
		}
		return sd * sd * math.Exp(-distance/length)
	}
}

// drawGP has three design points, each repeated, so the kernel matrix is singular.
func drawGP(random *rand.Rand) problem {
	asked, covariance := drawKernel(random, "gp", 10)
	rows, places := make([]truth.Row, 3), drawCoefficients(random, 3, 1)
	for i, y := range []float64{0, 1, choose(random, 0.0, 1)} {
		rows[i] = truth.Row{X: []float64{1, places[i]}, Y: y, Times: math.Floor(logUniform(random, 1, 20))}
	}
	p := problem{dim: 3, table: tabulate(rows), asked: asked}
	p.truth = truth.Process("probit", rows, func(i, j int) float64 { return covariance(math.Abs(places[i] - places[j])) })
	return p
}

// drawCox has three cells of area 1 in a row.
func drawCox(random *rand.Rand) problem {
	asked, covariance := drawKernel(random, "cox", 3)
	asked.X, asked.Y, asked.Window, asked.Grid = "v1", "v2", settings.Numbers{0, 3, 0, 1}, settings.Numbers{3, 1}
	counts := []float64{math.Floor(logUniform(random, 1, 100)), math.Floor(logUniform(random, 0.1, 100)), math.Floor(logUniform(random, 0.1, 10))}
	var points, cells []truth.Row
	orderings := 0.0
	for i, count := range counts {
		points = append(points, truth.Row{X: []float64{1, float64(i) + 0.5}, Y: 0.5, Times: count})
		cells = append(cells, truth.Row{Y: count, Offset: math.Log(floats.Sum(counts) / 3), Times: 1})
		logFactorial, _ := math.Lgamma(count + 1)
		orderings += logFactorial
	}
	p := problem{dim: 3, table: tabulate(points), asked: asked}
	p.truth = truth.Process("poisson", cells, func(i, j int) float64 { return covariance(math.Abs(float64(i - j))) })
	p.truth.Log += orderings
	return p
}

func unscaled(model string, priorMean, priorSD *float64) (s settings.Settings) {
	s.Model, s.NoStandardize, s.PriorMean, s.PriorSD = model, true, priorMean, priorSD
	return s
}
