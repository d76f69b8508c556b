// Package scratch lends working memory, so that inner loops do not allocate.
package scratch

import (
	"math/bits"
	"sync"

	"gonum.org/v1/gonum/blas/blas64"
)

// Buffer is borrowed memory. Its contents start undefined.
type Buffer struct {
	data []float64
	used int
}

// pools[k] holds buffers of 2ᵏ numbers.
var pools [bits.UintSize]sync.Pool

// Borrow returns room for size numbers.
func Borrow(size int) *Buffer {
	class := bits.Len(uint(max(size, 1) - 1))
	if buffer, ok := pools[class].Get().(*Buffer); ok {
		buffer.used = 0
		return buffer
	}
	return &Buffer{data: make([]float64, 1<<class)}
}

// Matrix carves the next rows × cols numbers out of the buffer.
func (b *Buffer) Matrix(rows, cols int) blas64.General {
	start := b.used
	b.used += rows * cols
	return blas64.General{Rows: rows, Cols: cols, Stride: cols, Data: b.data[start:b.used:b.used]}
}

// Return gives the memory back.
func (b *Buffer) Return() { pools[bits.Len(uint(len(b.data)-1))].Put(b) }
