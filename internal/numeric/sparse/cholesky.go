package sparse

import (
	"math"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/simd"
)

// Matrix is the symmetric [Corner Sideᵀ; Side S], with S sparse, or its Cholesky factor.
// Vectors have the border's unknowns first, though those are eliminated last.
type Matrix struct {
	*Pattern
	// Values holds the lower half of S.
	Values       []float64
	Side, Corner linalg.Matrix
	// Data is all three, one after another.
	Data []float64
}

// New returns a matrix of zeros with this many unknowns in its border.
func (p *Pattern) New(border int) *Matrix {
	entries := p.Entries()
	data := make([]float64, entries+(p.size+border)*border)
	return &Matrix{
		Pattern: p, Data: data, Values: data[:entries],
		Side:   linalg.Matrix{Rows: p.size, Cols: border, Stride: border, Data: data[entries:][:p.size*border]},
		Corner: linalg.Matrix{Rows: border, Cols: border, Stride: border, Data: data[entries+p.size*border:]},
	}
}

func (m *Matrix) denseTail() linalg.Matrix {
	return linalg.Matrix{Rows: m.tail(), Cols: m.tail(), Stride: m.tail(), Data: m.Values[len(m.rows):]}
}

// Cholesky overwrites the matrix with L, for which it was L·Lᵀ. It reports false if it was not positive definite.
func (m *Matrix) Cholesky() bool {
	for j := range m.head {
		if !m.eliminate(j) {
			return false
		}
	}
	if !linalg.Cholesky(m.denseTail()) {
		return false
	}
	m.forward(m.Side)
	simd.Gemm(true, false, -1, m.Side, m.Side, 1, m.Corner)
	return linalg.Cholesky(m.Corner)
}

// eliminate finishes column j, and takes its outer product off the later columns.
func (m *Matrix) eliminate(j int) bool {
	rows, values := m.column(j), m.Values[m.start[j]:m.start[j+1]]
	if !(values[0] > 0) || math.IsInf(values[0], 1) {
		return false
	}
	values[0] = math.Sqrt(values[0])
	for k := 1; k < len(values); k++ {
		values[k] /= values[0]
	}
	a := 1
	for ; a < len(rows) && int(rows[a]) < m.head; a++ {
		// That column's rows include all the rest of this one's.
		slot := m.start[rows[a]]
		for b := a; b < len(rows); b++ {
			for m.rows[slot] != rows[b] {
				slot++
			}
			m.Values[slot] -= values[a] * values[b]
		}
	}
	rows, values = rows[a:], values[a:]
	all, tail, corner := m.Values, m.tail(), len(m.rows)-m.head*(m.tail()+1)
	for b, row := range rows {
		base, factor := corner+int(row)*tail, values[b]
		for k, value := range values[:b+1] {
			all[base+int(rows[k])] -= factor * value
		}
	}
	return true
}

// LogDeterminant is that of the factor L: half that of the matrix.
func (m *Matrix) LogDeterminant() float64 {
	// One logarithm serves many pivots, whose product is kept in range.
	total, product := 0.0, 1.0
	times := func(pivot float64) {
		if product *= pivot; product > 1e100 || product < 1e-100 {
			total, product = total+math.Log(product), 1
		}
	}
	for _, slot := range m.start[:m.head] {
		times(m.Values[slot])
	}
	for _, dense := range []linalg.Matrix{m.denseTail(), m.Corner} {
		for i := range dense.Rows {
			times(dense.Data[i*dense.Stride+i])
		}
	}
	return total + math.Log(product)
}

func (m *Matrix) split(x linalg.Matrix) (border, rest linalg.Matrix) {
	return linalg.View(x, 0, 0, m.Corner.Rows, x.Cols), linalg.View(x, m.Corner.Rows, 0, m.size, x.Cols)
}

// Forward overwrites x with L⁻¹·x.
func (m *Matrix) Forward(x linalg.Matrix) {
	border, rest := m.split(x)
	m.forward(rest)
	simd.Gemm(true, false, -1, m.Side, rest, 1, border)
	linalg.SolveColumns(false, m.Corner, border)
}

func (m *Matrix) forward(x linalg.Matrix) {
	if x.Cols == 0 {
		return
	}
	values, rows, start, data, stride, width := m.Values, m.rows, m.start, x.Data, x.Stride, x.Cols
	for j := range m.head {
		first, last := start[j], start[j+1]
		if stride == 1 {
			own := data[j] / values[first]
			for slot := first + 1; slot < last; slot++ {
				data[rows[slot]] -= values[slot] * own
			}
			data[j] = own
			continue
		}
		own := data[j*stride:][:width]
		simd.Scale(own, 1/values[first])
		for slot := first + 1; slot < last; slot++ {
			simd.AddScaled(data[int(rows[slot])*stride:], -values[slot], own)
		}
	}
	linalg.SolveColumns(false, m.denseTail(), linalg.View(x, m.head, 0, m.tail(), x.Cols))
}

// Backward overwrites x with L⁻ᵀ·x. That turns standard normal columns into draws whose precision is the matrix.
func (m *Matrix) Backward(x linalg.Matrix) {
	border, rest := m.split(x)
	linalg.SolveColumns(true, m.Corner, border)
	simd.Gemm(false, false, -1, m.Side, border, 1, rest)
	linalg.SolveColumns(true, m.denseTail(), linalg.View(rest, m.head, 0, m.tail(), x.Cols))
	values, rows, start, data, stride, width := m.Values, m.rows, m.start, rest.Data, x.Stride, x.Cols
	for j := m.head - 1; j >= 0; j-- {
		first, last := start[j], start[j+1]
		if stride == 1 {
			own := data[j]
			for slot := first + 1; slot < last; slot++ {
				own -= values[slot] * data[rows[slot]]
			}
			data[j] = own / values[first]
			continue
		}
		own := data[j*stride:][:width]
		for slot := first + 1; slot < last; slot++ {
			simd.AddScaled(own, -values[slot], data[int(rows[slot])*stride:][:width])
		}
		simd.Scale(own, 1/values[first])
	}
}
