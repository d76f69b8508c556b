package design

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

const (
	// maxKnots can follow about six waves, which is more than a scatter plot shows.
	maxKnots = 20
	// leastKnots leaves two bends beside the straight line.
	leastKnots = 4
)

// Smooth is what a cubic spline adds to a straight line. Independent coefficients of one sd on its columns
// penalise the integral of the squared second derivative.
// In the rows that it was made from, that sd is also the root mean square of the curve.
type Smooth struct {
	Variable *Variable
	Width    int

	knots []float64
	// basis takes 1, x and each |x − knot|³ to the columns.
	basis linalg.Matrix
}

func newSmooth(v *Variable, rows []int, weights []float64) (*Smooth, error) {
	values := subset.Pick(v.Column.Values, rows)
	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	if v.Levels != nil || len(distinct) < leastKnots {
		return nil, fault.Setting("formula", "s() needs a number with at least %d different values, which %s is not. Use it as it is, or in factor().", leastKnots, words.Quoted(v.Column.Name))
	}
	s := &Smooth{Variable: v}
	count := min(maxKnots, len(distinct))
	for k := range count {
		// Between two values a knot goes in proportion, so that reversing the axis changes nothing.
		at, part := math.Modf(float64(k*(len(distinct)-1)) / float64(count-1))
		s.knots = append(s.knots, v.scaled((1-part)*distinct[int(at)]+part*distinct[min(int(at)+1, len(distinct)-1)]))
	}
	s.findBasis()
	s.standardise(values, weights)
	return s, nil
}

// findBasis whitens the penalty, which is positive on the combinations of knots that a straight line cannot see.
func (s *Smooth) findBasis() {
	count := len(s.knots)
	cubes, away := mat.NewDense(count, count, nil), mat.NewDense(count, count, nil)
	centred := slices.Clone(s.knots)
	floats.AddConst(-floats.Sum(centred)/float64(count), centred)
	for i, from := range centred {
		for j, to := range centred {
			cubes.Set(i, j, math.Pow(math.Abs(from-to), 3))
			away.Set(i, j, -1/float64(count)-from*to/floats.Dot(centred, centred))
		}
		away.Set(i, i, away.At(i, i)+1)
	}
	var penalty, vectors mat.Dense
	penalty.Product(away, cubes, away)
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(count, penalty.RawMatrix().Data), true)
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	// Smaller eigenvalues than this are the line's own two, or come from knots so close that they are rounding.
	s.Width = floats.Count(func(value float64) bool { return value > 1e-11*values[count-1] }, values)
	s.basis = linalg.New(count+2, s.Width)
	for j := range s.Width {
		for k := range count {
			linalg.Row(s.basis, k+2)[j] = vectors.At(k, count-1-j) / math.Sqrt(values[count-1-j])
		}
	}
}

// standardise takes the best straight line out of each column, and scales their total mean square to 1.
func (s *Smooth) standardise(values, weights []float64) {
	sums := linalg.Gram(s.radial(values), weights)
	products := linalg.New(sums.Rows, s.Width)
	linalg.Mul(false, false, 1, sums, s.basis, 0, products)
	count, sum, squares := sums.Data[0], sums.Data[1], sums.Data[sums.Stride+1]
	for j := range s.Width {
		slope := (count*linalg.Row(products, 1)[j] - sum*linalg.Row(products, 0)[j]) / (count*squares - sum*sum)
		linalg.Row(s.basis, 0)[j], linalg.Row(s.basis, 1)[j] = (slope*sum-linalg.Row(products, 0)[j])/count, -slope
	}
	columns, total := linalg.Gram(s.At(values), weights), 0.0
	for j := range s.Width {
		total += linalg.Row(columns, j)[j]
	}
	floats.Scale(math.Sqrt(count/total), s.basis.Data)
}

func (s *Smooth) radial(values []float64) linalg.Matrix {
	radial := linalg.New(len(values), len(s.knots)+2)
	for i, value := range values {
		row, x := linalg.Row(radial, i), s.Variable.scaled(value)
		row[0], row[1] = 1, x
		for k, knot := range s.knots {
			row[k+2] = math.Abs(x-knot) * (x - knot) * (x - knot)
		}
	}
	return radial
}

// At returns the columns at some of the variable's values. Beyond the knots they go on straight.
func (s *Smooth) At(values []float64) linalg.Matrix {
	columns := linalg.New(len(values), s.Width)
	linalg.Mul(false, false, 1, s.radial(values), s.basis, 0, columns)
	return columns
}

// Matrix codes rows of the table.
func (s *Smooth) Matrix(rows []int) linalg.Matrix {
	return s.At(subset.Pick(s.Variable.Column.Values, rows))
}
