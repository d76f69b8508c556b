package group

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"sandwich/internal/numeric/linalg"
	"sandwich/models/internal/family"
)

// Beyond these raw values the prior has no mass to speak of, and a value that went on changing would overflow or round to 1.
const (
	maxRawG           = 12
	maxRawCorrelation = 6
)

// Covariance is the prior of a few coefficients that are Gaussian with mean 0 and unknown spread.
type Covariance struct {
	Size int
	// Correlated gives each coefficient an sd of its own, and them all an LKJ(1) correlation. Otherwise they share one sd.
	Correlated bool
	// Scale is the mean of an sd's exponential prior or, under the JZS prior, its r.
	Scale float64
	// Zellner multiplies a dense block's covariance by N·(XᵀX)⁻¹, of its centred columns.
	Zellner bool
}

// parameters counts the sds and then the correlations. Each is standard normal on its raw
// scale, or nearly, so that the posterior has Gaussian tails even where a spread may be 0.
func (c Covariance) parameters() int {
	if c.Correlated {
		return c.Size * (c.Size + 1) / 2
	}
	return 1
}

func (c Covariance) diagonal() bool { return !c.Correlated && !c.Zellner }

// sd turns a raw value into an sd, given the family's parameters.
func (m *Model) sd(c Covariance, raw float64, params []float64) float64 {
	if !m.jzs {
		value, _ := family.Exponential(raw)
		return c.Scale * value
	}
	// An inverse-gamma(½, r²/2) variable is r² over the square of a standard normal, whose size falls as raw rises.
	raw = min(max(raw, -maxRawG), maxRawG)
	size := -mathext.NormalQuantile(math.Erfc(-raw/math.Sqrt2) / 4)
	if raw > 0 {
		size = math.Sqrt2 * math.Erfinv(math.Erfc(raw/math.Sqrt2)/2)
	}
	return params[0] * c.Scale / size
}

// root returns the Cholesky factor of a correlated covariance, from the partial correlations of a vine
// (Lewandowski, Kurowicka and Joe, 2009), with the log of their prior over the standard normal.
func (m *Model) root(c Covariance, raw, params []float64) (root matrix, logPrior float64) {
	root = linalg.New(c.Size, c.Size)
	partials := raw[c.Size:]
	for i := range c.Size {
		row, rest := linalg.Row(root, i), m.sd(c, raw[i], params)
		for j := range i {
			// erf makes a standard normal uniform, and LKJ(1) asks for a beta(shape, shape).
			x := min(max(partials[j], -maxRawCorrelation), maxRawCorrelation) / math.Sqrt2
			unexplained := math.Erfc(x) * math.Erfc(-x)
			row[j], rest = rest*math.Erf(x), rest*math.Sqrt(unexplained)
			if shape := float64(c.Size-j) / 2; shape > 1 {
				logPrior += (shape-1)*math.Log(unexplained/4) - mathext.Lbeta(shape, shape)
			}
		}
		row[i], partials = rest, partials[i:]
	}
	return root, logPrior
}

// jeffreys is σ, in logarithms, under the improper p(σ²) = 1/σ².
type jeffreys struct{ unit float64 }

func (jeffreys) Names() []string  { return []string{"sigma"} }
func (jeffreys) Start() []float64 { return []float64{0} }

func (j jeffreys) Constrain(values, raw []float64) float64 {
	values[0] = j.unit * math.Exp(raw[0])
	return math.Ln2
}

// zellner returns the precision XᵀX/N of the centred columns, and half its log determinant. It reports false if some are made of the others.
func zellner(x matrix, weights []float64) (precision matrix, logRoot float64, ok bool) {
	ones := linalg.New(x.Rows, x.Cols+1)
	for i := range x.Rows {
		ones.Data[i*ones.Stride] = 1
		copy(linalg.Row(ones, i)[1:], linalg.Row(x, i))
	}
	sums, precision := linalg.Gram(ones, weights), linalg.New(x.Cols, x.Cols)
	count, totals := sums.Data[0], sums.Data[1:]
	for i := range x.Cols {
		for j, product := range linalg.Row(sums, i+1)[1:] {
			precision.Data[i*x.Cols+j] = (product - totals[i]*totals[j]/count) / count
		}
	}
	// A column of which less than this share is its own differs from the others by rounding.
	const ownShare = 1e-11
	root := linalg.Clone(precision)
	ok = linalg.Cholesky(root)
	for i := 0; ok && i < x.Cols; i++ {
		pivot := root.Data[i*x.Cols+i]
		ok = pivot*pivot > ownShare*sums.Data[(i+1)*(sums.Stride+1)]/count
	}
	return precision, logDiagonal(root), ok
}
