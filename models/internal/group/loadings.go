package group

import (
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
	"sandwich/internal/numeric/sparse"
)

// blockNumbers of η, with their log likelihoods, stay in the nearest cache.
const blockNumbers = 2048

// loadings is the matrix A in η = A·z: dense columns, and then a few effects for each row.
type loadings struct {
	x matrix
	// Row i meets the effects index[i·width:][:width], with as many values.
	index          []int32
	value          []float64
	width, effects int
	pattern        *sparse.Pattern
	// slots says where in the precision each pair of each row's effects lies.
	slots []int32
}

func (l *loadings) findSlots() {
	l.slots = make([]int32, 0, l.x.Rows*l.width*(l.width+1)/2)
	for i := range l.x.Rows {
		index := l.index[i*l.width:][:l.width]
		for a, row := range index {
			for _, column := range index[:a+1] {
				l.slots = append(l.slots, int32(l.pattern.Slot(int(row), int(column))))
			}
		}
	}
}

// slot is the place in a precision's Data of entry (i, j) of z, for j ≤ i, with both dense or both effects.
func (l *loadings) slot(i, j int) int {
	dense := l.x.Cols
	if i < dense {
		return l.pattern.Entries() + (l.effects+i)*dense + j
	}
	return l.pattern.Slot(i-dense, j-dense)
}

func rowsOf(a matrix, first, count int) matrix { return linalg.View(a, first, 0, count, a.Cols) }

func column(x []float64) matrix { return matrix{Rows: len(x), Cols: 1, Stride: 1, Data: x} }

// times sets eta to the rows of A·z from first on.
func (l *loadings) times(eta matrix, first int, z matrix) {
	simd.Gemm(false, false, 1, rowsOf(l.x, first, eta.Rows), rowsOf(z, 0, l.x.Cols), 0, eta)
	effects, draws := z.Data[l.x.Cols*z.Cols:], z.Cols
	index, value := l.index[first*l.width:], l.value[first*l.width:]
	for i := range eta.Rows {
		for k := i * l.width; k < (i+1)*l.width; k++ {
			if draws == 1 {
				eta.Data[i] += value[k] * effects[index[k]]
			} else {
				sparse.AddScaled(eta.Data[i*draws:], value[k], effects[int(index[k])*draws:][:draws])
			}
		}
	}
}

// addTransposed adds Aᵀ·slopes to grad, for slopes of the rows from first on.
func (l *loadings) addTransposed(grad matrix, first int, slopes matrix) {
	simd.Gemm(true, false, 1, rowsOf(l.x, first, slopes.Rows), slopes, 1, rowsOf(grad, 0, l.x.Cols))
	effects, draws := grad.Data[l.x.Cols*grad.Cols:], grad.Cols
	index, value := l.index[first*l.width:], l.value[first*l.width:]
	for i := range slopes.Rows {
		for k := i * l.width; k < (i+1)*l.width; k++ {
			if draws == 1 {
				effects[index[k]] += value[k] * slopes.Data[i]
			} else {
				sparse.AddScaled(effects[int(index[k])*draws:], value[k], slopes.Data[i*draws:][:draws])
			}
		}
	}
}

// gram overwrites h with Aᵀ·diag(weights)·A.
func (l *loadings) gram(h *sparse.Matrix, weights []float64) {
	clear(h.Data)
	dense, slots := l.x.Cols, l.slots
	height := min(max(blockNumbers/max(dense, 1), 64), l.x.Rows)
	memory := scratch.Borrow(height * dense)
	defer memory.Return()
	room := memory.Matrix(height, dense)
	for first := 0; first < l.x.Rows; first += height {
		weighted := rowsOf(room, 0, min(height, l.x.Rows-first))
		clear(weighted.Data)
		for i := first; i < first+weighted.Rows; i++ {
			row := weighted.Data[(i-first)*dense:][:dense]
			sparse.AddScaled(row, weights[i], l.x.Data[i*dense:][:dense])
			value := l.value[i*l.width:][:l.width]
			for a, effect := range l.index[i*l.width:][:l.width] {
				sparse.AddScaled(h.Side.Data[int(effect)*dense:], value[a], row)
				for b, other := range value[:a+1] {
					h.Values[slots[b]] += weights[i] * value[a] * other
				}
				slots = slots[a+1:]
			}
		}
		simd.Gemm(true, false, 1, weighted, rowsOf(l.x, first, weighted.Rows), 1, h.Corner)
	}
}
