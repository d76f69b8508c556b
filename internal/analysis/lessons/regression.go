package lessons

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sandwich/inference"
	"sandwich/internal/numeric/simd"
)

const (
	regressionRows, regressionDims = 100, 6
	// neighbourCorrelation is that of each predictor with the next, which a mean-field q cannot follow.
	neighbourCorrelation = 0.35
	logTwoPi             = 1.8378770664093454835606594728112
)

// regression is y = Xz + noise, with z and the noise standard normal. Its log joint
// density is a quadratic, so the evidence and both bounds of any Gaussian q have closed forms.
type regression struct {
	x *mat.Dense
	y []float64
	// The posterior is Gaussian with this mean and precision. peak is the log joint density at the mean.
	mean      []float64
	precision *mat.SymDense
	peak      float64
	truth     float64
}

func simulateRegression() *regression {
	normal := rand.New(rand.NewPCG(seed, 0)).NormFloat64
	r := &regression{x: mat.NewDense(regressionRows, regressionDims, nil), y: make([]float64, regressionRows)}
	coefficients := tabulate(make([]float64, regressionDims), func(float64) float64 { return normal() })
	for i := range r.y {
		row, value := r.x.RawRowView(i), normal()
		for j := range row {
			value = neighbourCorrelation*value + math.Sqrt(1-neighbourCorrelation*neighbourCorrelation)*normal()
			row[j] = value
		}
		r.y[i] = floats.Dot(row, coefficients) + normal()
	}
	r.solve()
	return r
}

func (r *regression) solve() {
	r.precision = mat.NewSymDense(regressionDims, nil)
	r.precision.SymOuterK(1, r.x.T())
	for j := range regressionDims {
		r.precision.SetSym(j, j, r.precision.At(j, j)+1)
	}
	var factor mat.Cholesky
	factor.Factorize(r.precision) // I + XᵀX is positive definite.
	var pull, mean mat.VecDense
	pull.MulVec(r.x.T(), mat.NewVecDense(regressionRows, r.y))
	_ = factor.SolveVecTo(&mean, &pull) // And it is well conditioned.
	r.mean = mean.RawVector().Data
	r.peak = (mat.Dot(&mean, &pull) - floats.Dot(r.y, r.y) - float64(regressionRows+regressionDims)*logTwoPi) / 2
	r.truth = r.peak + (float64(regressionDims)*logTwoPi-factor.LogDet())/2
}

func (r *regression) Dim() int { return regressionDims }

func (r *regression) LogDensity(logp []float64, grad *inference.Matrix, z inference.Matrix) {
	away := inference.Matrix{Rows: z.Rows, Cols: z.Cols, Stride: z.Cols, Data: make([]float64, len(z.Data))}
	for i := range away.Data {
		away.Data[i] = z.Data[i] - r.mean[i/z.Cols]
	}
	if grad == nil {
		grad = &inference.Matrix{Rows: z.Rows, Cols: z.Cols, Stride: z.Cols, Data: make([]float64, len(z.Data))}
	}
	simd.Gemm(false, false, -1, mat.DenseCopyOf(r.precision).RawMatrix(), away, 0, *grad)
	clear(logp)
	simd.AddProducts(logp, away, *grad)
	floats.Scale(0.5, logp)
	floats.AddConst(r.peak, logp)
}

// cubo is the exact CUBO of a mean-field q: (1/n) log ∫ pⁿ q¹⁻ⁿ, a Gaussian integral that may diverge.
func (r *regression) cubo(q *inference.Gaussian, order float64) float64 {
	mean, sd := q.Mean(), q.SD()
	curvature, slope := mat.NewSymDense(regressionDims, nil), mat.NewVecDense(regressionDims, nil)
	curvature.ScaleSym(order, r.precision)
	atMean := order * r.peak
	for j := range mean {
		curvature.SetSym(j, j, curvature.At(j, j)+(1-order)/(sd[j]*sd[j]))
		slope.SetVec(j, (1-order)*(mean[j]-r.mean[j])/(sd[j]*sd[j]))
		atMean += (1 - order) * logNormal(r.mean[j], mean[j], sd[j])
	}
	var factor mat.Cholesky
	var shift mat.VecDense
	if !factor.Factorize(curvature) || factor.SolveVecTo(&shift, slope) != nil {
		return math.Inf(1)
	}
	return (atMean + (mat.Dot(slope, &shift)+float64(regressionDims)*logTwoPi-factor.LogDet())/2) / order
}
