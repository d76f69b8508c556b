package simd

import (
	"sync"
	"unsafe"

	"gonum.org/v1/gonum/blas/blas64"
)

// Matrix is a row-major matrix.
type Matrix = blas64.General

const (
	maxPanelCols   = 32
	plainPanelCols = 256      // plain Go holds no tile in registers, so it gains from long rows
	packedDepth    = 256      // keeps a packed panel of b near the first-level cache
	blockEntries   = 96 << 10 // keeps a block of a in the second
	cacheLine      = 64
)

// operand returns op(m) and its shape.
func operand(trans bool, m Matrix) (s strided, rows, cols int) {
	checkStorage(m)
	if trans {
		return strided{m.Data, 1, m.Stride}, m.Cols, m.Rows
	}
	return strided{m.Data, m.Stride, 1}, m.Rows, m.Cols
}

// checkStorage keeps the assembly inside m.Data.
func checkStorage(m Matrix) {
	if m.Rows == 0 || m.Cols == 0 {
		return
	}
	if m.Rows < 0 || m.Cols < 0 || m.Stride < 0 || len(m.Data) < (m.Rows-1)*m.Stride+m.Cols {
		panic("simd: matrix does not fit its data")
	}
}

func panelCols() int {
	if active == pathAVX2 || active == pathNEON {
		return 8
	}
	return maxPanelCols
}

// Gemm sets c = alpha·op(a)·op(b) + beta·c on the calling goroutine, where op
// transposes its matrix if asked. When beta is 0, c's old contents are ignored.
// Any dimension may be 0. c must not share entries with a or b.
func Gemm(transA, transB bool, alpha float64, a, b Matrix, beta float64, c Matrix) {
	p := product{alpha: alpha, beta: beta}
	var rowsA, rowsB, colsB int
	p.a, rowsA, p.depth = operand(transA, a)
	p.b, rowsB, colsB = operand(transB, b)
	p.c, p.rows, p.cols = operand(false, c)
	if rowsA != p.rows || rowsB != p.depth || colsB != p.cols {
		panic("simd: shapes do not match")
	}
	switch {
	case p.rows == 0 || p.cols == 0:
		return
	case p.depth == 0:
		scaleMatrix(beta, c)
		return
	case p.cols == 1 && transA && c.Stride == 1:
		// As a row, cᵀ = bᵀ·aᵀ fills whole vectors.
		p.a, p.b = strided{b.Data, 0, p.b.rowStep}, strided{a.Data, a.Stride, 1}
		p.rows, p.cols = 1, p.rows
	case p.cols <= panelCols() && p.depth <= 64 && !transB && a.Stride <= 64:
		multiplyPanel(&p) // small enough to need no blocks
		return
	}
	p.multiply()
}

// multiply cuts p into panels for the kernel.
func (p *product) multiply() {
	var buffer *panelBuffer
	// Packing scattered rows pays only if many rows of a will meet them.
	if p.b.colStep != 1 || p.b.rowStep > 2*maxPanelCols && p.rows > 48 {
		buffer = panelBuffers.Get().(*panelBuffer)
		defer panelBuffers.Put(buffer)
	}
	width, depth := panelCols(), p.blockDepth(buffer != nil)
	if active == pathGo && buffer == nil {
		width = plainPanelCols
	}
	blockRows := blockEntries / depth
	part := *p
	for k := 0; k < p.depth; k += depth {
		part.depth = min(depth, p.depth-k)
		for i := 0; i < p.rows; i += blockRows {
			part.rows, part.a = min(blockRows, p.rows-i), p.a.from(i, k)
			for j := 0; j < p.cols; j += width {
				part.cols, part.b, part.c = min(width, p.cols-j), p.b.from(k, j), p.c.from(i, j)
				if buffer != nil {
					part.b = buffer.pack(part.b, part.depth, part.cols, width)
				}
				multiplyPanel(&part)
			}
		}
		part.beta = 1
	}
}

// blockDepth returns how much of the depth to take in one pass over c.
func (p *product) blockDepth(packed bool) int {
	const farApart = 256
	switch {
	case packed:
		return packedDepth
	case p.a.colStep > farApart || p.b.rowStep > farApart:
		return 32 // each step is a stream of its own, and the processor follows only so many
	case p.a.colStep > 1:
		return 256
	default:
		return 2048 // long runs along a's rows suit the processor's prefetching
	}
}

type panelBuffer [packedDepth*maxPanelCols + cacheLine/8]float64

var panelBuffers = sync.Pool{New: func() any { return new(panelBuffer) }}

// pack copies b into adjacent rows that start on a cache line.
func (buffer *panelBuffer) pack(b strided, rows, cols, width int) strided {
	packed := buffer[-uintptr(unsafe.Pointer(buffer))%cacheLine/8:]
	if b.colStep == 1 {
		for i := range rows {
			copy(packed[i*width:][:cols], b.data[i*b.rowStep:])
		}
	} else {
		Transpose(Matrix{Rows: rows, Cols: cols, Stride: width, Data: packed},
			Matrix{Rows: cols, Cols: rows, Stride: b.colStep, Data: b.data})
	}
	return strided{packed, width, 1}
}

func scaleMatrix(beta float64, c Matrix) {
	for i := range c.Rows {
		scaleRow(beta, c.Data[i*c.Stride:][:c.Cols])
	}
}

// Transpose sets dst = aᵀ. The two must not share entries.
func Transpose(dst, a Matrix) {
	checkStorage(dst)
	checkStorage(a)
	if dst.Rows != a.Cols || dst.Cols != a.Rows {
		panic("simd: shapes do not match")
	}
	if a.Rows > 0 && a.Cols > 0 {
		transpose(dst.Data, dst.Stride, a.Data, a.Stride, a.Rows, a.Cols)
	}
}

// one is a row of ones of any length, when read with steps of 0.
var one = []float64{1}

// AddRows adds the rows of a to sum: sum[j] += Σᵢ a[i][j].
func AddRows(sum []float64, a Matrix) {
	p := product{a: strided{data: one}, rows: 1, alpha: 1, beta: 1}
	p.b, p.depth, p.cols = operand(false, a)
	p.c = strided{fit(sum, a.Cols), 0, 1}
	p.multiply()
}

// AddProducts adds the columns' dot products to sum: sum[j] += Σᵢ a[i][j]·b[i][j].
func AddProducts(sum []float64, a, b Matrix) {
	checkStorage(a)
	checkStorage(b)
	if a.Rows != b.Rows || a.Cols != b.Cols {
		panic("simd: shapes do not match")
	}
	if a.Rows > 0 && a.Cols > 0 {
		addProducts(fit(sum, a.Cols), a.Data, a.Stride, b.Data, b.Stride, a.Rows)
	}
}
