// Package inference traps the log evidence of a density between the ELBO, which
// BBVI raises, and the χ upper bound, which CHIVI lowers. Sandwich is the entry
// point. The interval is a Monte Carlo one, with checks that say when not to trust it.
//
// The method is from Dieng, Tran, Ranganath, Paisley and Blei, "Variational
// Inference via χ Upper Bound Minimization" (2017).
package inference

import "gonum.org/v1/gonum/blas/blas64"

// Matrix is a dense row-major matrix. A batch of draws has one column a draw,
// and no padding: its Stride equals its Cols.
type Matrix = blas64.General

// Density is a log joint density, log p(x, z), with every constant kept.
// It should be positive on all of real space: transform a bounded parameter first.
type Density interface {
	// Dim is the length of z.
	Dim() int
	// LogDensity writes the value at each column of z to logp and, unless grad
	// is nil, the gradient to the same column of grad. It is called from
	// several goroutines at once.
	LogDensity(logp []float64, grad *Matrix, z Matrix)
}

// Curved is a Density that knows its second derivatives. For any other they
// come from finite differences of the gradient.
type Curved interface {
	// Curvature returns minus the Hessian at z.
	Curvature(z []float64) Matrix
}

// HasPrior is a Density that says where a cold start begins. Any other begins at the standard normal.
type HasPrior interface {
	// Prior returns the prior's independent means and standard deviations.
	Prior() (mean, sd []float64)
}

// HasStart is a Density that knows a better warm start than its Laplace approximation.
type HasStart interface {
	Start() *Gaussian
}

// HasSurrogate is a Density with a much cheaper stand-in near its posterior. The fit and the
// annealing then move on the stand-in, but every reported weight is of the Density itself.
type HasSurrogate interface {
	// Surrogate returns a Density that is nearly the same where q has its mass, or nil.
	Surrogate(q *Gaussian) Density
}

// Shape is what is known of a posterior before it is fitted. The less is known, the more a run must search.
type Shape int

// The shapes.
const (
	// AnyShape may have several modes, curved ridges and heavy tails.
	AnyShape Shape = iota
	// OneMode needs no search for other modes.
	OneMode
	// LogConcave has one mode, no curved ridge and no heavy tail.
	LogConcave
)

// HasShape is a Density that vouches for its shape. A wrong claim can give a wrong interval.
// Without it a Latent density is LogConcave, and any other is AnyShape.
type HasShape interface {
	Shape() Shape
}

func shapeOf(density Density) Shape {
	switch known := density.(type) {
	case HasShape:
		return known.Shape()
	case Latent:
		return LogConcave
	}
	return AnyShape
}

// Subsampled is a Density whose likelihood is a product over rows, which allows minibatches.
type Subsampled interface {
	Rows() int
	// Subsample returns the density with these rows standing in for all.
	Subsample(rows []int) Density
}

// Func makes a Density of a function of one point. The function returns the
// log density at z and writes its gradient to grad.
func Func(dim int, f func(grad, z []float64) float64) Density { return pointwise{dim, f} }

type pointwise struct {
	dim int
	f   func(grad, z []float64) float64
}

func (p pointwise) Dim() int { return p.dim }

func (p pointwise) LogDensity(logp []float64, grad *Matrix, z Matrix) {
	point, slope := make([]float64, p.dim), make([]float64, p.dim)
	for s := range z.Cols {
		for i := range point {
			point[i] = z.Data[i*z.Stride+s]
		}
		clear(slope)
		logp[s] = p.f(slope, point)
		if grad == nil {
			continue
		}
		for i, value := range slope {
			grad.Data[i*grad.Stride+s] = value
		}
	}
}

// column views a vector as a batch of one draw.
func column(x []float64) Matrix { return Matrix{Rows: len(x), Cols: 1, Stride: 1, Data: x} }

// evaluateAt returns the log density at one point, and fills grad unless it is nil.
func evaluateAt(density Density, grad, z []float64) float64 {
	logp := make([]float64, 1)
	if grad == nil {
		density.LogDensity(logp, nil, column(z))
	} else {
		density.LogDensity(logp, new(column(grad)), column(z))
	}
	return logp[0]
}

func priorOf(density Density) *Gaussian {
	if known, ok := density.(HasPrior); ok {
		return Independent(known.Prior())
	}
	mean, sd := make([]float64, density.Dim()), make([]float64, density.Dim())
	for i := range sd {
		sd[i] = 1
	}
	return Independent(mean, sd)
}
