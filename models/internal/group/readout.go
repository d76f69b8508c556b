package group

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/simd"
)

// Draw is one value of all the model's unknowns.
type Draw struct {
	// Params are the values of the family's parameters, and Coefficients those of the dense columns.
	Params, Coefficients []float64

	model    *Model
	theta, z []float64
}

// Read takes apart θ and then z, as a column of a Sample has them. z may be left out, if only spreads are wanted.
func (m *Model) Read(values []float64) Draw {
	d := Draw{model: m, theta: values[:m.Dim()], z: values[m.Dim():], Params: make([]float64, m.Dim()-m.spreads)}
	m.parameters.Constrain(d.Params, d.theta[:len(d.Params)])
	d.Coefficients = d.z[:min(m.x.Cols, len(d.z))]
	return d
}

// Root returns the Cholesky factor of covariance number k: the Problem's Blocks count first, and then its Terms.
// Coefficients that share an sd have that alone, as a 1 × 1 matrix.
func (d Draw) Root(k int) inference.Matrix {
	b := d.model.blocks[k]
	if !b.Correlated {
		return column([]float64{d.model.sd(b.Covariance, d.theta[b.theta], d.Params)})
	}
	root, _ := d.model.root(b.Covariance, d.theta[b.theta:], d.Params)
	return root
}

// Effects returns the coefficients under covariance number k, with a row for each level. They share the values that were read.
func (d Draw) Effects(k int) inference.Matrix {
	b := d.model.blocks[k]
	return matrix{Rows: b.levels, Cols: b.Size, Stride: b.stride, Data: d.z[b.first:][:(b.levels-1)*b.stride+b.Size]}
}

// Moments returns the mean and covariance of the dense coefficients when θ follows q.
func (m *Model) Moments(q *inference.Gaussian) (mean []float64, covariance inference.Matrix) {
	dense := m.x.Cols
	mean, covariance = make([]float64, dense), linalg.New(dense, dense)
	_, conditionals := m.Cubature(q)
	share := 1 / float64(len(conditionals))
	if len(conditionals) == 0 {
		floats.AddConst(math.NaN(), mean)
	}
	for _, c := range conditionals {
		floats.AddScaled(mean, share, momentsOf(c).mean[:dense])
	}
	for _, c := range conditionals {
		root, away := linalg.Clone(momentsOf(c).factor.Corner), floats.SubTo(make([]float64, dense), momentsOf(c).mean[:dense], mean)
		linalg.InvertLower(root)
		simd.Gemm(true, false, share, root, root, 1, covariance)
		simd.Gemm(false, true, share, column(away), column(away), 1, covariance)
	}
	return mean, covariance
}

func momentsOf(c inference.Conditional) *gaussian {
	return c.(interface{ moments() *gaussian }).moments()
}
