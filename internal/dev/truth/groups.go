package truth

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// GaussianGroups integrates y ~ 1 + (1 | group) for a gaussian y, given group by group. Given the
// two spreads, the groups' means are independent observations of the intercept.
func GaussianGroups(groups [][]float64) Integral {
	y := slices.Concat(groups...)
	centre, unit := stat.MeanStdDev(y, nil)
	// Groups of one size have one variance, so their means are summed.
	type sums struct{ count, means, squares float64 }
	var bySize []sums
	within := 0.0
	for _, group := range groups {
		for len(bySize) < len(group) {
			bySize = append(bySize, sums{})
		}
		mean, variance := stat.PopMeanVariance(group, nil)
		s := &bySize[len(group)-1]
		s.count, s.means, s.squares = s.count+1, s.means+mean-centre, s.squares+(mean-centre)*(mean-centre)
		within += variance * float64(len(group))
	}
	return Integrate(2, func(z []float64) float64 {
		noise, between, prior := unit*unit*math.Exp(2*z[0]), unit*unit*math.Exp(2*z[1]), interceptSD*interceptSD*unit*unit
		total := logSpreadPrior(z[0]) + logSpreadPrior(z[1]) + logSquares(within, len(y)-len(groups), noise)
		precision, pull := 1/prior, 0.0
		for i, s := range bySize {
			variance := between + noise/float64(i+1)
			total += logSquares(s.squares, int(s.count), variance) - s.count*math.Log(float64(i+1))/2
			precision, pull = precision+s.count/variance, pull+s.means/variance
		}
		return total + (pull*pull/precision-math.Log(precision*prior))/2
	})
}

// logSquares is the log density of count independent N(0, variance) values whose squares have this sum.
func logSquares(sum float64, count int, variance float64) float64 {
	return -(sum/variance + float64(count)*math.Log(2*math.Pi*variance)) / 2
}

// GaussianCrossed integrates y ~ 1 + (1 | row) + (1 | column) for a full table with
// one value in each cell. The sums of squares of its analysis of variance are independent.
func GaussianCrossed(cells [][]float64) Integral {
	rows, columns, y := len(cells), len(cells[0]), slices.Concat(cells...)
	centre, unit := stat.MeanStdDev(y, nil)
	rowSquares, columnMeans := 0.0, make([]float64, columns)
	for _, row := range cells {
		rowSquares += float64(columns) * math.Pow(stat.Mean(row, nil)-centre, 2)
		floats.AddScaled(columnMeans, 1/float64(rows), row)
	}
	columnSquares := float64(rows*columns) * stat.PopVariance(columnMeans, nil)
	residual := float64(len(y)-1)*unit*unit - rowSquares - columnSquares
	return Integrate(3, func(z []float64) float64 {
		variance := func(i int) float64 { return unit * unit * math.Exp(2*z[i]) }
		noise, ofRow, ofColumn := variance(0), float64(columns)*variance(1), float64(rows)*variance(2)
		return logSpreadPrior(z[0]) + logSpreadPrior(z[1]) + logSpreadPrior(z[2]) +
			logSquares(residual, (rows-1)*(columns-1), noise) + logSquares(rowSquares, rows-1, noise+ofRow) + logSquares(columnSquares, columns-1, noise+ofColumn) +
			logSquares(0, 1, noise+ofRow+ofColumn+float64(len(y))*interceptSD*interceptSD*unit*unit)
	})
}

// Block is rows that share one effect, which X[0] multiplies. Times blocks are alike, each with an effect of its own.
type Block struct {
	Rows  []Row
	Times float64
}

// blockSpacing resolves a block whose likelihood bends no more sharply than its prior.
const blockSpacing = 0.125

// logBlocks integrates each block's N(0, sd²) effect out of a probit, logit or poisson model, by the trapezoid rule around its mode.
func logBlocks(model string, blocks []Block, intercept, sd, spacing float64) (total float64) {
	for _, block := range blocks {
		logf := func(u float64) float64 {
			value := logNormal(u, 0, 1)
			for _, row := range block.Rows {
				value += row.Times * LogLikelihood(model, row.Y, intercept+row.X[0]*sd*u)
			}
			return value
		}
		low, high := -40.0, 40.0
		for high-low > 1e-3/(1+sd) {
			if left, right := (2*low+high)/3, (low+2*high)/3; logf(left) < logf(right) {
				low = left
			} else {
				high = right
			}
		}
		peak, width := logf(low), 1.0
		for width > 1e-9 && !(min(logf(low-width), logf(low+width)) > peak-1) {
			width /= 2
		}
		// The prior bounds the long side of a wall, however narrow the other is.
		sum, reach := 0.0, math.Asinh(10/width)
		for t := -reach; t <= reach; t += spacing {
			sum += math.Exp(logf(low+width*math.Sinh(t))-peak) * width * math.Cosh(t) * spacing
		}
		total += block.Times * (peak + math.Log(sum))
	}
	return total
}

// Blocks integrates a regression with an intercept and a coefficient for each block, all N(0, sd²).
func Blocks(model string, blocks []Block, sd float64) Integral {
	return Integrate(1, func(z []float64) float64 {
		return logNormal(z[0], 0, sd) + logBlocks(model, blocks, z[0], sd, blockSpacing/(1+sd))
	})
}

// Groups integrates y ~ 1 + (1 | block) under the effects prior, for probit, logit or poisson.
func Groups(model string, blocks []Block) Integral {
	var y []float64
	for _, block := range blocks {
		for _, row := range block.Rows {
			y = append(y, slices.Repeat([]float64{row.Y}, int(block.Times*row.Times))...)
		}
	}
	centre, _ := centreAndUnit(model, y)
	// The integrand is smooth, so a finer grid would only chase the error of the inner integrals.
	const mostNodes = 90
	return integrate(2, mostNodes, func(z []float64) float64 {
		if z[1] > 5 { // The prior has no mass left, and the inner integrals would be steps.
			return math.Inf(-1)
		}
		return logNormal(z[0], centre, interceptSD) + logSpreadPrior(z[1]) + logBlocks(model, blocks, z[0], math.Exp(z[1]), blockSpacing)
	})
}
