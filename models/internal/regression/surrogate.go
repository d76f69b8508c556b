package regression

import (
	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
	"sandwich/models/internal/latent"
)

const (
	// leastSurrogateRows is where a surrogate starts to repay the work of making it.
	leastSurrogateRows = 4096
	// pinnedVariance is the variance of η under which a row's log likelihood is as good as quadratic.
	pinnedVariance = 0.004
)

// surrogate stands in for a regression on many rows. The data pin most rows' η so
// closely that their log likelihoods merge into one quadratic in z. Only the rest,
// such as the rows of a rare category, are evaluated one by one.
type surrogate struct {
	latent.Sites
	// The merged rows add level + slope·δ − δᵀ·curvature·δ/2, with δ = z − centre.
	centre, slope []float64
	level         float64
	curvature     matrix
}

// Surrogate returns nil unless most rows can be merged.
func (r logConcave) Surrogate(q *inference.Gaussian) inference.Density {
	if r.Rows() < leastSurrogateRows {
		return nil
	}
	s := &surrogate{centre: q.Mean()}
	mean, variance := r.Marginals(q)
	slopes, curvatures, loose := make([]float64, r.Rows()), make([]float64, r.Rows()), []int{}
	for i, eta := range mean {
		if variance[i] > pinnedVariance {
			loose = append(loose, i)
			continue
		}
		var value float64
		value, slopes[i], curvatures[i] = r.Likelihood.Site(i, eta)
		s.level += value
	}
	if 2*len(loose) > r.Rows() {
		return nil
	}
	s.curvature, s.slope = r.Combine(curvatures, slopes)
	s.Density = r.Only(loose)
	return s
}

func (s *surrogate) LogDensity(logp []float64, grad *matrix, z matrix) {
	s.Sites.LogDensity(logp, grad, z)
	memory := scratch.Borrow(2 * z.Rows * z.Cols)
	defer memory.Return()
	away, pull := memory.Matrix(z.Rows, z.Cols), memory.Matrix(z.Rows, z.Cols)
	for j, centre := range s.centre {
		for draw, value := range linalg.Row(z, j) {
			away.Data[j*z.Cols+draw], pull.Data[j*z.Cols+draw] = value-centre, s.slope[j]
		}
	}
	// Half the curvature's pull gives the value, and the whole of it the gradient.
	simd.Gemm(false, false, -0.5, s.curvature, away, 1, pull)
	simd.AddProducts(logp, away, pull)
	floats.AddConst(s.level, logp)
	if grad == nil {
		return
	}
	simd.Axpby(grad.Data, 1, grad.Data, 2, pull.Data)
	for j, slope := range s.slope {
		floats.AddConst(-slope, linalg.Row(*grad, j))
	}
}

func (s *surrogate) Curvature(z []float64) matrix {
	curvature := s.Sites.Curvature(z)
	floats.Add(curvature.Data, s.curvature.Data)
	return curvature
}

// Combine counts the merged rows as one more Gaussian site, which EP need not refine.
func (s *surrogate) Combine(precision, shift []float64) (matrix, []float64) {
	combined, pulled := s.Sites.Combine(precision, shift)
	floats.Add(combined.Data, s.curvature.Data)
	floats.Add(pulled, s.slope)
	floats.Add(pulled, latent.Dense{A: s.curvature}.Times(s.centre))
	return combined, pulled
}
