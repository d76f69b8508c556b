package inference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/simd"
)

const logTwoPi = 1.8378770664093454835606594728112

// Gaussian is an approximation q to a posterior. A draw is z = mean + Rᵀε, with
// ε standard normal and R lower triangular. The coordinates ε are q's whitened space.
type Gaussian struct {
	mean []float64
	// root is R. Independent coordinates keep only its diagonal, in scale.
	root  Matrix
	scale []float64
}

// Independent returns the Gaussian with these means and standard deviations.
func Independent(mean, sd []float64) *Gaussian {
	return &Gaussian{mean: slices.Clone(mean), scale: slices.Clone(sd)}
}

// Correlated returns the Gaussian with covariance RᵀR, for R lower triangular with a positive diagonal.
func Correlated(mean []float64, root Matrix) *Gaussian {
	return &Gaussian{mean: slices.Clone(mean), root: linalg.Clone(root)}
}

// fromPrecisionFactor takes over the Cholesky factor of a precision matrix.
func fromPrecisionFactor(mean []float64, factor Matrix) *Gaussian {
	linalg.InvertLower(factor)
	return &Gaussian{mean: slices.Clone(mean), root: factor}
}

// Mean returns a copy of the mean.
func (q *Gaussian) Mean() []float64 { return slices.Clone(q.mean) }

// SD returns each coordinate's marginal standard deviation.
func (q *Gaussian) SD() []float64 {
	if q.independent() {
		return slices.Clone(q.scale)
	}
	sd := make([]float64, q.dim())
	for i := range sd {
		for j, value := range linalg.Row(q.root, i)[:i+1] {
			sd[j] += value * value
		}
	}
	for j := range sd {
		sd[j] = math.Sqrt(sd[j])
	}
	return sd
}

// Root returns the lower triangular R for which the covariance is RᵀR. The caller must not change it.
func (q *Gaussian) Root() Matrix {
	if !q.independent() {
		return q.root
	}
	root := linalg.New(q.dim(), q.dim())
	for i, sd := range q.scale {
		root.Data[i*root.Stride+i] = sd
	}
	return root
}

func (q *Gaussian) dim() int          { return len(q.mean) }
func (q *Gaussian) independent() bool { return q.scale != nil }

func (q *Gaussian) clone() *Gaussian {
	if q.independent() {
		return Independent(q.mean, q.scale)
	}
	return Correlated(q.mean, q.root)
}

// meanField returns the independent Gaussian with the best ELBO if q were the
// posterior: each coordinate gets its conditional standard deviation.
func (q *Gaussian) meanField() *Gaussian {
	if q.independent() {
		return q.clone()
	}
	factor := linalg.Clone(q.root)
	linalg.InvertLower(factor)
	sd := make([]float64, q.dim())
	for i := range sd {
		sd[i] = 1 / floats.Norm(linalg.Row(factor, i), 2)
	}
	return Independent(q.mean, sd)
}

// logVolume is −log q at its mean.
func (q *Gaussian) logVolume() float64 {
	total := float64(q.dim()) * logTwoPi / 2
	for i := range q.mean {
		if q.independent() {
			total += math.Log(q.scale[i])
		} else {
			total += math.Log(q.root.Data[i*q.root.Stride+i])
		}
	}
	return total
}

// multiply sets dst to R·b, or to Rᵀ·b.
func (q *Gaussian) multiply(dst Matrix, transpose bool, b Matrix) {
	if !q.independent() {
		linalg.MulLower(dst, transpose, q.root, b)
		return
	}
	for i, sd := range q.scale {
		floats.ScaleTo(linalg.Row(dst, i), sd, linalg.Row(b, i))
	}
}

// place turns whitened draws into draws of z.
func (q *Gaussian) place(z, whitened Matrix) {
	q.multiply(z, true, whitened)
	for i, mean := range q.mean {
		floats.AddConst(mean, linalg.Row(z, i))
	}
}

// shift moves the mean by a step in whitened space.
func (q *Gaussian) shift(step []float64) {
	moved := make([]float64, q.dim())
	q.multiply(column(moved), true, column(step))
	floats.Add(q.mean, moved)
}

// stretch multiplies each whitened axis by exp(logFactor).
func (q *Gaussian) stretch(logFactor []float64) {
	for i, step := range logFactor {
		if q.independent() {
			q.scale[i] *= math.Exp(step)
		} else {
			floats.Scale(math.Exp(step), linalg.Row(q.root, i)[:i+1])
		}
	}
}

// shear replaces R by T·R, for T lower triangular.
func (q *Gaussian) shear(t Matrix) {
	root := linalg.New(q.dim(), q.dim())
	simd.Gemm(false, false, 1, t, q.Root(), 0, root)
	q.root, q.scale = root, nil
}

func (q *Gaussian) finite() bool {
	return isFinite(floats.Sum(q.mean)) && isFinite(q.logVolume())
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
