package regression

import (
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Swamping is how many times the residual variance of least squares the conjugate model takes the noise
// variance to be. Its prior charges the coefficients' own size to the noise. It is 1 if there are too few rows to tell.
func Swamping(p Problem) float64 {
	const leastFreedom = 3
	rows, freedom := float64(p.X.Rows), float64(p.X.Rows-p.X.Cols)
	if freedom < leastFreedom {
		return 1
	}
	_, rate := NewConjugate(p).(*conjugate).noise()
	return (2 * rate / rows) / (unexplained(p.X, p.Likelihood.Y) * (rows - 1) / freedom)
}

// FitsExactly reports whether the columns leave nothing of a continuous response unexplained, though they are too few to fit any.
func FitsExactly(p Problem) bool {
	linked := make([]float64, p.X.Rows)
	for i, y := range p.Likelihood.Y {
		linked[i] = p.Likelihood.Linked(y) - p.Likelihood.OffsetAt(i)
	}
	return p.X.Rows > p.X.Cols && unexplained(p.X, linked) < 1e-20
}

// unexplained is the share of y's variance that least squares leaves. The first column of x is the intercept.
func unexplained(x matrix, y []float64) float64 {
	// So wide a prior moves nothing, and yet copes with columns that repeat.
	const flatSD = 1e12
	l := &conjugate{x: x, y: slices.Clone(y)}
	l.zMean, l.zSD = make([]float64, x.Cols), slices.Repeat([]float64{flatSD}, x.Cols)
	mean, sd := stat.MeanStdDev(y, nil)
	if sd == 0 {
		return 0
	}
	l.standardise(mean, sd)
	return l.rest / float64(len(y)-1)
}
