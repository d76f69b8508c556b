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
	dense, width, draws := l.x.Cols, l.width, z.Cols
	effects, index, value := z.Data[dense*draws:], l.index[first*width:][:eta.Rows*width], l.value[first*width:]
	if draws > 1 {
		simd.Gemm(false, false, 1, rowsOf(l.x, first, eta.Rows), rowsOf(z, 0, dense), 0, eta)
		for i := range eta.Rows {
			for k := i * width; k < (i+1)*width; k++ {
				simd.AddScaled(eta.Data[i*draws:], value[k], effects[int(index[k])*draws:][:draws])
			}
		}
		return
	}
	out, x, coefficients := eta.Data[:eta.Rows], l.x.Data[first*dense:], z.Data[:dense]
	for i := range out {
		sum := dot(x[i*dense:], coefficients)
		for k := i * width; k < (i+1)*width; k++ {
			sum += value[k] * effects[index[k]]
		}
		out[i] = sum
	}
}

// dot is over the length of b, and is for rows too short to repay a call.
func dot(a, b []float64) (sum float64) {
	a = a[:len(b)]
	for k, value := range b {
		sum += a[k] * value
	}
	return sum
}

// addTransposed adds Aᵀ·slopes to grad, for slopes of the rows from first on.
func (l *loadings) addTransposed(grad matrix, first int, slopes matrix) {
	simd.Gemm(true, false, 1, rowsOf(l.x, first, slopes.Rows), slopes, 1, rowsOf(grad, 0, l.x.Cols))
	width, draws := l.width, grad.Cols
	effects, index, value := grad.Data[l.x.Cols*draws:], l.index[first*width:], l.value[first*width:]
	if draws == 1 {
		for i, slope := range slopes.Data[:slopes.Rows] {
			for k := i * width; k < (i+1)*width; k++ {
				effects[index[k]] += value[k] * slope
			}
		}
		return
	}
	for i := range slopes.Rows {
		for k := i * width; k < (i+1)*width; k++ {
			simd.AddScaled(effects[int(index[k])*draws:], value[k], slopes.Data[i*draws:][:draws])
		}
	}
}

// gram overwrites h with Aᵀ·diag(weights)·A.
func (l *loadings) gram(h *sparse.Matrix, weights []float64) {
	clear(h.Data)
	dense, width, slots, side, values := l.x.Cols, l.width, l.slots, h.Side.Data, h.Values
	height := min(max(blockNumbers/max(dense, 1), 64), l.x.Rows)
	memory := scratch.Borrow(height * dense)
	defer memory.Return()
	room := memory.Matrix(height, dense)
	for first := 0; first < l.x.Rows; first += height {
		count := min(height, l.x.Rows-first)
		weighted, x, index, value := room.Data, l.x.Data[first*dense:], l.index[first*width:], l.value[first*width:]
		for i, weight := range weights[first:][:count] {
			row, own := weighted[i*dense:][:dense], value[i*width:][:width]
			for j, entry := range x[i*dense:][:dense] {
				row[j] = weight * entry
			}
			for a, loading := range own {
				into := side[int(index[i*width+a])*dense:][:dense]
				for j, entry := range row {
					into[j] += loading * entry
				}
				for b, slot := range slots[:a+1] {
					values[slot] += weight * loading * own[b]
				}
				slots = slots[a+1:]
			}
		}
		simd.Gemm(true, false, 1, rowsOf(room, 0, count), rowsOf(l.x, first, count), 1, h.Corner)
	}
}
