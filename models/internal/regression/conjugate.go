package regression

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mathext"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
	"sandwich/internal/numeric/subset"
	"sandwich/models/internal/latent"
)

// The noise variance σ² is inverse-gamma with this shape and rate.
const noiseShape, noiseRate = 1, 0.01

// conjugate is the conjugate linear model. z is the coefficients β (or their part that
// the data touch), and then τ = log σ².
type conjugate struct {
	x             matrix
	y             []float64
	centre, scale float64
	coefficients
	// The squared residuals and the prior's squares add up to |reduced·β − target|² + rest.
	reduced matrix
	target  []float64
	rest    float64
}

// NewConjugate returns the linear model whose coefficients' prior scales with the noise, so that its evidence has a closed form.
func NewConjugate(p Problem) latent.Joint {
	l := &conjugate{y: slices.Clone(p.Likelihood.Y)}
	l.coefficients, l.x = newCoefficients(p)
	l.standardise(p.Likelihood.Centre, p.Likelihood.Unit)
	return l
}

// standardise scales the response, and merges the rows.
func (l *conjugate) standardise(centre, scale float64) {
	l.centre, l.scale = centre, scale
	floats.AddConst(-centre, l.y)
	floats.Scale(1/scale, l.y)
	if !l.reduceByCholesky() {
		l.reduceByQR()
	}
}

// reduceByCholesky is quick, but squares the design's condition. It declines when that would cost digits.
func (l *conjugate) reduceByCholesky() bool {
	count := l.x.Cols
	factor, diagonal := linalg.Gram(l.x, nil), make([]float64, count)
	for j := range count {
		factor.Data[j*factor.Stride+j] += 1 / (l.zSD[j] * l.zSD[j])
		diagonal[j] = factor.Data[j*factor.Stride+j]
	}
	if !linalg.Cholesky(factor) {
		return false
	}
	for j := range count {
		if pivot := factor.Data[j*factor.Stride+j]; pivot*pivot < 1e-8*diagonal[j] {
			return false
		}
	}
	l.reduced, l.target = linalg.Transpose(factor), latent.Dense{A: l.x}.TransposeTimes(l.y)
	for j, sd := range l.zSD {
		l.target[j] += l.zMean[j] / (sd * sd)
	}
	linalg.SolveLower(false, factor, l.target)
	best := l.best()
	residual := floats.Distance(latent.Dense{A: l.x}.Times(best), l.y, 2)
	floats.Sub(best, l.zMean)
	floats.Div(best, l.zSD)
	l.rest = residual*residual + floats.Dot(best, best)
	return true
}

func (l *conjugate) reduceByQR() {
	count := l.x.Cols
	stacked := l.stack(l.x, l.y, 1)
	reflectors, work := make([]float64, count+1), make([]float64, 64*(count+1))
	lapack64.Geqrf(stacked, reflectors, work, len(work))
	l.reduced, l.target = linalg.New(count, count), make([]float64, count)
	for j := range count {
		row := linalg.Row(stacked, j)
		floats.Scale(math.Copysign(1, row[j]), row)
		copy(linalg.Row(l.reduced, j)[j:], row[j:count])
		l.target[j] = row[count]
	}
	residual := linalg.Row(stacked, count)[count]
	l.rest = residual * residual
}

// stack writes the weighted rows above the prior's, each with its target in a last column.
func (l *conjugate) stack(x matrix, y []float64, weight float64) matrix {
	stacked := linalg.New(x.Rows+x.Cols, x.Cols+1)
	for i := range x.Rows {
		row := linalg.Row(stacked, i)
		copy(row, linalg.Row(x, i))
		row[x.Cols] = y[i]
		floats.Scale(math.Sqrt(weight), row)
	}
	for j := range x.Cols {
		row := linalg.Row(stacked, x.Rows+j)
		row[j], row[x.Cols] = 1/l.zSD[j], l.zMean[j]/l.zSD[j]
	}
	return stacked
}

// best returns the coefficients' posterior mean.
func (l *conjugate) best() []float64 {
	best := slices.Clone(l.target)
	linalg.SolveLower(true, linalg.Transpose(l.reduced), best)
	return best
}

func (l *conjugate) Dim() int  { return l.x.Cols + 1 }
func (l *conjugate) Rows() int { return l.x.Rows }

// constant is the part of the log density that z does not enter. Its last term
// puts the evidence in the response's own units. All but the first entry of z share a prior sd.
func (l *conjugate) constant() float64 {
	rows, count := float64(l.x.Rows), float64(l.x.Cols)
	logGamma, _ := math.Lgamma(noiseShape)
	return -(rows+count)*latent.LogTwoPi/2 - math.Log(l.zSD[0]) - (count-1)*math.Log(l.zSD[len(l.zSD)-1]) + noiseShape*math.Log(noiseRate) - logGamma - rows*math.Log(l.scale)
}

func (l *conjugate) LogDensity(logp []float64, grad *matrix, z matrix) {
	count := l.x.Cols
	memory := scratch.Borrow((l.reduced.Rows + 1) * z.Cols)
	defer memory.Return()
	residuals, precisions := memory.Matrix(l.reduced.Rows, z.Cols), memory.Matrix(1, z.Cols).Data
	simd.Gemm(false, false, 1, l.reduced, linalg.View(z, 0, 0, count, z.Cols), 0, residuals)
	for i, target := range l.target {
		floats.AddConst(-target, linalg.Row(residuals, i))
	}
	clear(logp)
	simd.AddProducts(logp, residuals, residuals)
	constant, power := l.constant(), noiseShape+float64(l.x.Rows+count)/2
	for s, tau := range linalg.Row(z, count) {
		precisions[s] = math.Exp(-tau)
		misfit := precisions[s] * (noiseRate + (logp[s]+l.rest)/2)
		logp[s] = constant - power*tau - misfit
		if grad != nil {
			linalg.Row(*grad, count)[s] = misfit - power
		}
	}
	if grad == nil {
		return
	}
	for i := range residuals.Rows {
		floats.Mul(linalg.Row(residuals, i), precisions)
	}
	simd.Gemm(true, false, -1, l.reduced, residuals, 0, linalg.View(*grad, 0, 0, count, z.Cols))
}

func (l *conjugate) Curvature(z []float64) matrix {
	count, precision := l.x.Cols, math.Exp(-z[l.x.Cols])
	residuals := latent.Dense{A: l.reduced}.Times(z[:count])
	floats.Sub(residuals, l.target)
	gram, pull := linalg.Gram(l.reduced, nil), latent.Dense{A: l.reduced}.TransposeTimes(residuals)
	curvature := linalg.New(count+1, count+1)
	last := linalg.Row(curvature, count)
	for j := range count {
		row := linalg.Row(curvature, j)
		floats.ScaleTo(row[:count], precision, linalg.Row(gram, j))
		row[count], last[j] = -precision*pull[j], -precision*pull[j]
	}
	last[count] = precision * (noiseRate + (floats.Dot(residuals, residuals)+l.rest)/2)
	return curvature
}

func (l *conjugate) Subsample(rows []int) inference.Density {
	x := linalg.New(len(rows), l.x.Cols)
	for i, row := range rows {
		copy(linalg.Row(x, i), linalg.Row(l.x, row))
	}
	stacked := l.stack(x, subset.Pick(l.y, rows), float64(l.x.Rows)/float64(len(rows)))
	part := *l
	part.reduced, part.rest = linalg.View(stacked, 0, 0, stacked.Rows, x.Cols), 0
	part.target = linalg.Clone(linalg.View(stacked, 0, x.Cols, stacked.Rows, 1)).Data
	return &part
}

// noise returns the shape and rate of σ²'s posterior.
func (l *conjugate) noise() (shape, rate float64) {
	return noiseShape + float64(l.x.Rows)/2, noiseRate + l.rest/2
}

func (l *conjugate) LogEvidence() float64 {
	shape, rate := l.noise()
	logGamma, _ := math.Lgamma(shape)
	total := l.constant() + float64(l.x.Cols)*latent.LogTwoPi/2 + logGamma - shape*math.Log(rate)
	for j := range l.x.Cols {
		total -= math.Log(linalg.Row(l.reduced, j)[j])
	}
	return total
}

// Shape is that of a normal-inverse-gamma, which has one mode and Student tails.
func (*conjugate) Shape() inference.Shape { return inference.OneMode }

// Start matches the posterior's moments. With many coefficients the joint mode lies far down the funnel of σ.
func (l *conjugate) Start() *inference.Gaussian {
	count := l.x.Cols
	shape, rate := l.noise()
	inverse, root := linalg.Transpose(l.reduced), linalg.New(count+1, count+1)
	linalg.InvertLower(inverse)
	for j := range count {
		floats.ScaleTo(linalg.Row(root, j)[:count], math.Sqrt(rate/(shape-0.5)), linalg.Row(inverse, j))
	}
	linalg.Row(root, count)[count] = math.Sqrt(mathext.Zeta(2, shape))
	return inference.Correlated(append(l.best(), math.Log(rate)-mathext.Digamma(shape)), root)
}

func (l *conjugate) Summary(q *inference.Gaussian) (mean, sd []float64) {
	return l.summary(q, l.noiseUnder(q).variance())
}

func (l *conjugate) Forecaster(x matrix, _ []float64) func(*inference.Gaussian) latent.Forecast {
	rows := l.readout(prependOnes(x), l.Dim())
	return func(q *inference.Gaussian) latent.Forecast {
		noise := l.noiseUnder(q)
		return rows.Forecast(q, noise.variance(), noise)
	}
}

func (l *conjugate) noiseUnder(q *inference.Gaussian) noisyOutcome {
	return noisyOutcome{centre: l.centre, scale: l.scale, tauMean: q.Mean()[l.x.Cols], tauSD: q.SD()[l.x.Cols]}
}

// noisyOutcome averages the Gaussian noise over the posterior of its log variance.
type noisyOutcome struct{ centre, scale, tauMean, tauSD float64 }

func (n noisyOutcome) variance() float64            { return math.Exp(n.tauMean + n.tauSD*n.tauSD/2) }
func (n noisyOutcome) Expected(eta float64) float64 { return n.centre + n.scale*eta }

func (n noisyOutcome) LogPredictive(y, mean, variance float64) float64 {
	grid := latent.NormalGrid(n.tauSD)
	residual, terms := (y-n.centre)/n.scale-mean, make([]float64, len(grid.Nodes))
	for k, node := range grid.Nodes {
		total := variance + math.Exp(n.tauMean+n.tauSD*node)
		terms[k] = math.Log(grid.Weights[k]) - (latent.LogTwoPi+math.Log(total)+residual*residual/total)/2
	}
	return floats.LogSumExp(terms) - math.Log(n.scale)
}
