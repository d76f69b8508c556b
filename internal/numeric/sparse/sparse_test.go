package sparse

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"sandwich/internal/numeric/linalg"
)

// design lays out rows that each take one level of every factor.
func design(rows int, levels []int, pick func(row, factor int) int) (size int, cliques []int32) {
	for row := range rows {
		size = 0
		for factor, count := range levels {
			cliques = append(cliques, int32(size+pick(row, factor)%count))
			size += count
		}
	}
	return size, cliques
}

func TestFactorAgreesWithGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	crossed := func(int, int) int { return random.IntN(1000) }
	for name, c := range map[string]struct {
		levels []int
		border int
		pick   func(row, factor int) int
	}{
		"no groups":         {nil, 20, crossed},
		"no border":         {[]int{30}, 0, crossed},
		"nested":            {[]int{120, 40, 10}, 3, func(row, factor int) int { return row % 120 / []int{1, 3, 12}[factor] }},
		"crossed":           {[]int{150, 60, 5}, 10, crossed},
		"crossed, sparsely": {[]int{300, 250}, 1, crossed},
	} {
		size, cliques := design(400, c.levels, c.pick)
		width, all := len(c.levels), size+c.border
		m, dense := Analyse(size, cliques, width).New(c.border), mat.NewSymDense(all, nil)
		for row := range 400 {
			x := make([]float64, all)
			for j := range c.border {
				x[j] = random.NormFloat64()
			}
			for _, j := range cliques[row*width:][:width] {
				x[c.border+int(j)] = random.NormFloat64()
			}
			dense.SymRankOne(dense, 1, mat.NewVecDense(all, x))
		}
		for i := range all {
			dense.SetSym(i, i, dense.At(i, i)+1)
			for j := 0; j <= i; j++ {
				switch value := dense.At(i, j); {
				case i < c.border:
					linalg.Row(m.Corner, i)[j] = value
				case j < c.border:
					linalg.Row(m.Side, i-c.border)[j] = value
				case value != 0:
					m.Values[m.Slot(i-c.border, j-c.border)] = value
				}
			}
		}
		var reference mat.Cholesky
		if !m.Cholesky() || !reference.Factorize(dense) || math.Abs(2*m.LogDeterminant()-reference.LogDet()) > 1e-8 {
			t.Fatalf("%s: log determinant %v, not %v", name, 2*m.LogDeterminant(), reference.LogDet())
		}
		for _, columns := range []int{1, 3, 32} {
			x := linalg.New(all, columns)
			for k := range x.Data {
				x.Data[k] = random.NormFloat64()
			}
			var want mat.Dense
			if err := reference.SolveTo(&want, mat.NewDense(all, columns, x.Data)); err != nil {
				t.Fatal(err)
			}
			m.Forward(x)
			if m.Backward(x); !mat.EqualApprox(&want, mat.NewDense(all, columns, x.Data), 1e-9) {
				t.Errorf("%s: the solution for %d columns is wrong", name, columns)
			}
		}
	}
}

func TestNestedFactorsDoNotFillIn(t *testing.T) {
	size, cliques := design(60000, []int{30000, 10000}, func(row, factor int) int { return row / []int{2, 6}[factor] })
	if entries := Analyse(size, cliques, 2).Entries(); entries > 2*size {
		t.Errorf("%d entries for %d unknowns", entries, size)
	}
}

func TestIndefiniteIsReported(t *testing.T) {
	m := Analyse(2, []int32{0, 1}, 2).New(0)
	m.Values[m.Slot(0, 0)], m.Values[m.Slot(1, 0)], m.Values[m.Slot(1, 1)] = 1, 2, 1
	if m.Cholesky() {
		t.Error("factorised")
	}
}
