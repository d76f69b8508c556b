package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/internal/dev/shapes"
	"sandwich/internal/dev/truth"
)

// drawGroupSD is often so small that the posterior of its logarithm has a long tail.
func drawGroupSD(random *rand.Rand) float64 { return choose(random, 0, logUniform(random, 0.1, 3), 1) }

func drawGaussianGroups(random *rand.Rand) problem {
	groups, sd, largest := make([][]float64, logUniformInt(random, 3, 3000)), drawGroupSD(random), logUniformInt(random, 2, 8)
	var labels []float64
	for g := range groups {
		// Without a repeat in some group, the two spreads could not be told apart.
		groups[g] = drawCoefficients(random, max(1+random.IntN(largest), 2-g), 1)
		floats.AddConst(sd*random.NormFloat64(), groups[g])
		labels = append(labels, slices.Repeat([]float64{float64(g)}, len(groups[g]))...)
	}
	return formulaProblem("gaussian", "y ~ 1 + (1 | x1)", len(groups)+3, truth.GaussianGroups(groups), slices.Concat(groups...), labels)
}

func drawCrossedGroups(random *rand.Rand) problem {
	cells, sd := make([][]float64, logUniformInt(random, 3, 200)), drawGroupSD(random)
	columnEffects := drawCoefficients(random, logUniformInt(random, 3, 20), drawGroupSD(random))
	var rows, columns []float64
	for i := range cells {
		cells[i] = drawCoefficients(random, len(columnEffects), 1)
		floats.Add(cells[i], columnEffects)
		floats.AddConst(sd*random.NormFloat64(), cells[i])
		for j := range columnEffects {
			rows, columns = append(rows, float64(i)), append(columns, float64(j))
		}
	}
	return formulaProblem("gaussian", "y ~ 1 + (1 | x1) + (1 | x2)", len(cells)+len(columnEffects)+4, truth.GaussianCrossed(cells), slices.Concat(cells...), rows, columns)
}

// drawBlocks simulates blocks of one size, and merges those with the same responses to keep their quadrature cheap.
func drawBlocks(random *rand.Rand, model string, count, size int, sd float64) (blocks []truth.Block) {
	for intercept := 0.5 * random.NormFloat64(); count > 0; count-- {
		eta := intercept + sd*random.NormFloat64()
		rows := []truth.Row{{X: []float64{1}, Y: min(distuv.Poisson{Lambda: math.Exp(eta), Src: random}.Rand(), 12), Times: 1}}
		if model != "poisson" {
			positives := distuv.Binomial{N: float64(size), P: math.Exp(truth.LogLikelihood(model, 1, eta)), Src: random}.Rand()
			rows = []truth.Row{{X: []float64{1}, Y: 1, Times: positives}, {X: []float64{1}, Y: 0, Times: float64(size) - positives}}
		}
		alike := func(b truth.Block) bool { return b.Rows[0].Y == rows[0].Y && b.Rows[0].Times == rows[0].Times }
		if !slices.ContainsFunc(blocks, alike) {
			blocks = append(blocks, truth.Block{Rows: rows})
		}
		blocks[slices.IndexFunc(blocks, alike)].Times++
	}
	return blocks
}

// unmerge lists each row's response, and the number of its block.
func unmerge(blocks []truth.Block) (y, labels []float64) {
	label := 0.0
	for _, block := range blocks {
		for range int(block.Times) {
			for _, row := range block.Rows {
				y, labels = append(y, slices.Repeat([]float64{row.Y}, int(row.Times))...), append(labels, slices.Repeat([]float64{label}, int(row.Times))...)
			}
			label++
		}
	}
	return y, labels
}

func drawCountGroups(random *rand.Rand) problem {
	for {
		model, count := choose(random, "logit", "probit", "poisson"), logUniformInt(random, 4, 400)
		blocks := drawBlocks(random, model, count, 2+random.IntN(7), min(drawGroupSD(random), 1.5))
		if y, labels := unmerge(blocks); floats.Min(y) < floats.Max(y) {
			return formulaProblem(model, "y ~ 1 + (1 | x1)", count+2, truth.Groups(model, blocks), y, labels)
		}
	}
}

func drawRotatedBlocks(random *rand.Rand) problem {
	model, count, sd := choose(random, "logit", "probit", "poisson"), logUniformInt(random, 100, 600), logUniform(random, 0.3, 1)
	return rotatedBlocks(random, model, drawBlocks(random, model, count, 2+random.IntN(3), sd), sd)
}

// drawRareCategories adds to a few ordinary blocks some whose responses are all 0. Under a wide prior each is a wall.
func drawRareCategories(random *rand.Rand) problem {
	block := func(y, times float64) truth.Row { return truth.Row{X: []float64{1}, Y: y, Times: times} }
	return rotatedBlocks(random, choose(random, "logit", "probit"), []truth.Block{
		{Rows: []truth.Row{block(1, 3), block(0, 4)}, Times: float64(logUniformInt(random, 2, 20))},
		{Rows: []truth.Row{block(0, float64(logUniformInt(random, 1, 10)))}, Times: float64(logUniformInt(random, 2, 16))},
	}, logUniform(random, 3, 30))
}

// rotatedBlocks gives each block a coefficient, and then turns the design so that every
// row has every predictor. The prior is the same in all directions, so the evidence stays.
func rotatedBlocks(random *rand.Rand, model string, blocks []truth.Block, sd float64) problem {
	y, labels := unmerge(blocks)
	count := 1 + int(floats.Max(labels))
	turn, rows := shapes.NewRotation(count, random), make([]truth.Row, len(y))
	for i := range rows {
		x := make([]float64, 1+count)
		x[0], x[1+int(labels[i])] = 1, 1
		turn.Apply(x[1:])
		rows[i] = truth.Row{X: x, Y: y[i], Times: 1}
	}
	return problem{dim: 1 + count, table: tabulate(rows), truth: truth.Blocks(model, blocks, sd), asked: unscaled(model, nil, &sd)}
}
