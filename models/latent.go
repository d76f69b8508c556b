package models

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
	"sandwich/internal/numeric/subset"
)

type matrix = inference.Matrix

const logTwoPi = 1.8378770664093454835606594728112

// family is how one observation y depends on its linear predictor η. It must be log-concave in η.
type family interface {
	// sign multiplies a row's loadings, so that a symmetric link need not look at y again.
	sign(y float64) float64
	// site returns the log likelihood at the signed η, its slope, and minus its second derivative.
	site(y, eta float64) (value, slope, curvature float64)
	// constant is the part of the log likelihood that site and sum leave out.
	constant(y float64) float64
	// sum adds the values of site, over a block of rows, to each draw's logp. With
	// withSlopes it leaves the slopes in eta. The rows' offsets, if any, are yet to be added to eta.
	sum(logp []float64, eta matrix, y, offset []float64, withSlopes bool)
	// tilt returns the log mass, mean and variance of the site times N(mean, variance).
	tilt(y, mean, variance float64) (logMass, tiltedMean, tiltedVariance float64)
	// expected is the mean of y at an unsigned η.
	expected(eta float64) float64
}

// loadings is the matrix A in η = A·z, which need not be stored.
type loadings interface {
	// sweep computes η for a batch, a block of rows at a time, and hands each block
	// to the observations. With a grad, it adds Aᵀ times their slopes to it.
	sweep(logp []float64, grad *matrix, z matrix, to *observations)
	// times returns A·z, and transposeTimes Aᵀ·v.
	times(z []float64) []float64
	transposeTimes(v []float64) []float64
	// gram returns Aᵀ·diag(weights)·A.
	gram(weights []float64) matrix
	// variances returns the diagonal of A·RᵀR·Aᵀ.
	variances(root matrix) []float64
	row(dst []float64, i int)
}

// observations are the responses, in the order of the loadings' rows.
type observations struct {
	family    family
	y, offset []float64
}

func (o *observations) score(logp []float64, eta matrix, first int, withSlopes bool) {
	offset := o.offset
	if offset != nil {
		offset = offset[first : first+eta.Rows]
	}
	o.family.sum(logp, eta, o.y[first:first+eta.Rows], offset, withSlopes)
}

func (o *observations) offsetAt(i int) float64 {
	if o.offset == nil {
		return 0
	}
	return o.offset[i]
}

// latent is the density that all models but linear share: independent Gaussian
// priors on z, and observations that each depend on one entry of η = A·z.
type latent struct {
	observations
	a                  loadings
	priorMean, priorSD []float64
	// weight scales a minibatch's likelihood up to the whole.
	weight float64
	// constant completes the likelihood, and priorConstant the prior.
	constant, priorConstant float64
}

func newLatent(a loadings, observed observations, priorMean, priorSD []float64) *latent {
	l := &latent{observations: observed, a: a, priorMean: priorMean, priorSD: priorSD, weight: 1}
	for _, y := range observed.y {
		l.constant += observed.family.constant(y)
	}
	for _, sd := range priorSD {
		l.priorConstant -= logTwoPi/2 + math.Log(sd)
	}
	return l
}

func (l *latent) Dim() int                    { return len(l.priorMean) }
func (l *latent) Rows() int                   { return len(l.y) }
func (l *latent) Prior() (mean, sd []float64) { return l.priorMean, l.priorSD }

func (l *latent) LogDensity(logp []float64, grad *matrix, z matrix) {
	clear(logp)
	if grad != nil {
		clear(grad.Data)
	}
	l.a.sweep(logp, grad, z, &l.observations)

	memory := scratch.Borrow((2*z.Rows + 1) * z.Cols)
	defer memory.Return()
	away, pull, squares := memory.Matrix(z.Rows, z.Cols), memory.Matrix(z.Rows, z.Cols), memory.Matrix(1, z.Cols).Data
	for j, mean := range l.priorMean {
		precision := 1 / (l.priorSD[j] * l.priorSD[j])
		awayRow, pullRow := linalg.Row(away, j), linalg.Row(pull, j)
		for s, value := range linalg.Row(z, j) {
			awayRow[s], pullRow[s] = value-mean, (value-mean)*precision
		}
	}
	clear(squares)
	simd.AddProducts(squares, away, pull)
	for s, square := range squares {
		logp[s] = l.weight*logp[s] + l.constant + l.priorConstant - square/2
	}
	if grad != nil {
		simd.Axpby(grad.Data, l.weight, grad.Data, -1, pull.Data)
	}
}

func (l *latent) Curvature(z []float64) matrix {
	const block = 4096
	weights := l.a.times(z)
	parallel.For((len(weights)+block-1)/block, func(b int) {
		for i := b * block; i < min(len(weights), (b+1)*block); i++ {
			_, _, curvature := l.Site(i, weights[i])
			weights[i] = l.weight * curvature
		}
	})
	curvature := l.a.gram(weights)
	for j, sd := range l.priorSD {
		curvature.Data[j*curvature.Stride+j] += 1 / (sd * sd)
	}
	return curvature
}

func (l *latent) Marginals(q *inference.Gaussian) (mean, variance []float64) {
	return l.a.times(q.Mean()), l.a.variances(q.Root())
}

func (l *latent) Combine(precision, shift []float64) (matrix, []float64) {
	return l.a.gram(precision), l.a.transposeTimes(shift)
}

// Site gives each site an equal share of the constant, which only their total has to get right.
func (l *latent) Site(i int, eta float64) (value, slope, curvature float64) {
	value, slope, curvature = l.family.site(l.y[i], eta+l.offsetAt(i))
	return value + l.constant/float64(len(l.y)), slope, curvature
}

func (l *latent) Tilt(i int, mean, variance float64) (logMass, tiltedMean, tiltedVariance float64) {
	logMass, tiltedMean, tiltedVariance = l.family.tilt(l.y[i], mean+l.offsetAt(i), variance)
	return logMass + l.constant/float64(len(l.y)), tiltedMean - l.offsetAt(i), tiltedVariance
}

func (l *latent) Subsample(rows []int) inference.Density {
	part := l.only(rows)
	part.weight = float64(len(l.y)) / float64(len(rows))
	return part
}

// only returns the density with the same prior and constant, but just these rows.
func (l *latent) only(rows []int) *latent {
	a := linalg.New(len(rows), l.Dim())
	for i, row := range rows {
		l.a.row(linalg.Row(a, i), row)
	}
	part := *l
	part.a, part.y, part.offset = dense{a: a}, subset.Pick(l.y, rows), subset.Pick(l.offset, rows)
	return &part
}

// applySigns multiplies each row of a by its observation's sign.
func applySigns(a matrix, observed observations) {
	for i, y := range observed.y {
		if sign := observed.family.sign(y); sign != 1 {
			floats.Scale(sign, linalg.Row(a, i))
		}
	}
}

func squareRoots(variances []float64) []float64 {
	for i, variance := range variances {
		variances[i] = math.Sqrt(variance)
	}
	return variances
}
