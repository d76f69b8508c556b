// Package latent holds the density that most models share: independent Gaussian
// priors on z, and observations that each depend on their own entries of η = A·z.
package latent

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
	"sandwich/models/internal/family"
)

type matrix = inference.Matrix

// LogTwoPi is log 2π.
const LogTwoPi = 1.8378770664093454835606594728112

// Loadings is the matrix A in η = A·z, which need not be stored.
type Loadings interface {
	// Sweep computes η for a batch, a block of rows at a time, and hands each block to
	// score. With a grad, it adds to it Aᵀ times the slopes that score leaves in the block.
	Sweep(grad *matrix, z matrix, score func(first int, eta matrix))
	// Times returns A·z, and TransposeTimes Aᵀ·v.
	Times(z []float64) []float64
	TransposeTimes(v []float64) []float64
	// Gram returns Aᵀ·diag(weights)·A.
	Gram(weights []float64) matrix
	// Variances returns the diagonal of A·RᵀR·Aᵀ.
	Variances(root matrix) []float64
	Row(dst []float64, i int)
}

// Density is of z and then the family's raw parameters. A family with several predictors in a row
// has as many neighbouring entries of z for each column of A.
type Density struct {
	A          Loadings
	Likelihood *family.Likelihood
	// Constant completes the likelihood.
	Constant float64

	priorMean, priorSD, start []float64
	priorConstant             float64
	// weight scales a minibatch's likelihood up to the whole.
	weight float64
}

// New takes observations in the order of the loadings' rows.
func New(a Loadings, likelihood *family.Likelihood, priorMean, priorSD []float64) *Density {
	d := &Density{
		A: a, Likelihood: likelihood, Constant: likelihood.TotalConstant(),
		priorMean: priorMean, priorSD: priorSD, start: likelihood.Parameters.Start(), weight: 1,
	}
	for _, sd := range priorSD {
		d.priorConstant -= LogTwoPi/2 + math.Log(sd)
	}
	return d
}

// Dim implements inference.Density.
func (d *Density) Dim() int { return len(d.priorMean) + len(d.start) }

// Rows implements inference.Subsampled.
func (d *Density) Rows() int { return len(d.Likelihood.Y) }

// Prior implements inference.HasPrior.
func (d *Density) Prior() (mean, sd []float64) {
	return slices.Concat(d.priorMean, d.start), slices.Concat(d.priorSD, slices.Repeat([]float64{1}, len(d.start)))
}

// LogDensity implements inference.Density.
func (d *Density) LogDensity(logp []float64, grad *matrix, z matrix) {
	count, draws := len(d.priorMean), z.Cols
	memory := scratch.Borrow((2*z.Rows + 2) * draws)
	defer memory.Return()
	params, logPrior := memory.Matrix(len(d.start), draws), memory.Matrix(1, draws).Data
	d.eachDraw(z, func(s int, values, raw []float64) {
		logPrior[s] = d.priorConstant + d.Likelihood.Parameters.Constrain(values, raw)
		setColumn(params, s, values)
	})

	// Seen with longer rows, z gives all of a row's predictors in one product.
	widened := func(m matrix) matrix { return Reshaped(m.Data[:count*draws], d.Likelihood.Width*draws) }
	var pulled *matrix
	wanted := family.Wanted{Slopes: grad != nil}
	if clear(logp); grad != nil {
		clear(grad.Data)
		pulled, wanted.ParamSlopes = new(widened(*grad)), Reshaped(grad.Data[count*draws:], draws)
	}
	likelihood := d.Likelihood.At(params)
	d.A.Sweep(pulled, widened(z), func(first int, eta matrix) { likelihood.Sum(logp, first, eta, wanted) })

	away, pull, squares := memory.Matrix(count, draws), memory.Matrix(count, draws), memory.Matrix(1, draws).Data
	for j, mean := range d.priorMean {
		precision := 1 / (d.priorSD[j] * d.priorSD[j])
		awayRow, pullRow := linalg.Row(away, j)[:draws], linalg.Row(pull, j)[:draws]
		for s, value := range linalg.Row(z, j)[:draws] {
			awayRow[s], pullRow[s] = value-mean, (value-mean)*precision
		}
	}
	clear(squares)
	simd.AddProducts(squares, away, pull)
	for s, square := range squares {
		logp[s] = d.weight*logp[s] + d.Constant + logPrior[s] - square/2
	}
	if grad == nil {
		return
	}
	simd.Axpby(pulled.Data, d.weight, pulled.Data, -1, pull.Data)
	slopes := make([]float64, len(d.start))
	d.eachDraw(z, func(s int, values, raw []float64) {
		getColumn(values, params, s)
		getColumn(slopes, wanted.ParamSlopes, s)
		floats.Scale(d.weight, slopes)
		d.Likelihood.Parameters.Pullback(slopes, values, raw)
		setColumn(wanted.ParamSlopes, s, slopes)
	})
}

// eachDraw visits each draw's raw parameters, with room for their values.
func (d *Density) eachDraw(z matrix, visit func(s int, values, raw []float64)) {
	values, raw := make([]float64, len(d.start)), make([]float64, len(d.start))
	last := Reshaped(z.Data[len(d.priorMean)*z.Cols:], z.Cols)
	for s := range z.Cols {
		getColumn(raw, last, s)
		visit(s, values, raw)
	}
}

func getColumn(dst []float64, m matrix, s int) {
	for k := range dst {
		dst[k] = m.Data[k*m.Stride+s]
	}
}

func setColumn(m matrix, s int, values []float64) {
	for k, value := range values {
		m.Data[k*m.Stride+s] = value
	}
}

// Subsample implements inference.Subsampled.
func (d *Density) Subsample(rows []int) inference.Density {
	part := d.Only(rows)
	part.weight = float64(d.Rows()) / float64(len(rows))
	return part
}

// Only returns the density with the same prior and constant, but just these rows.
func (d *Density) Only(rows []int) *Density {
	a := linalg.New(len(rows), len(d.priorMean)/d.Likelihood.Width)
	for i, row := range rows {
		d.A.Row(linalg.Row(a, i), row)
	}
	part := *d
	part.A, part.Likelihood = Dense{A: a}, d.Likelihood.On(d.Likelihood.Pick(rows))
	return &part
}
