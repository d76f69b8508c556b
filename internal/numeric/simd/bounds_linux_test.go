package simd

import (
	"os"
	"runtime/debug"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// beforeGuard returns a page of numbers that is followed by a page that faults.
func beforeGuard(t *testing.T) []float64 {
	size := os.Getpagesize()
	pages, err := unix.Mmap(-1, 0, 2*size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = unix.Munmap(pages) })
	if err := unix.Mprotect(pages[size:], unix.PROT_NONE); err != nil {
		t.Fatal(err)
	}
	return unsafe.Slice((*float64)(unsafe.Pointer(&pages[0])), size/8)
}

// A read into an unused lane changes no result, but would crash at the end of a page.
func TestKernelsStayInsideTheirSlices(t *testing.T) {
	a, b, c := beforeGuard(t), beforeGuard(t), beforeGuard(t)
	last := func(page []float64, rows, cols int) Matrix {
		return Matrix{Rows: rows, Cols: cols, Stride: cols, Data: page[len(page)-rows*cols:]}
	}
	eachPath(t, func(*testing.T) {
		debug.SetPanicOnFault(true)
		for n := 1; n <= 40; n++ {
			x, y, z := last(a, 1, n).Data, last(b, 1, n).Data, last(c, 1, n).Data
			for _, f := range functions() {
				f.apply(y, x)
			}
			LogPhi(y, z, x)
			Axpby(z, 1, x, 1, y)
			for m := 1; m <= 7; m++ {
				Gemm(false, false, 1, last(a, m, 5), last(b, 5, n), 1, last(c, m, n))
				Gemm(true, true, 1, last(a, 5, m), last(b, n, 5), 1, last(c, m, n))
				Transpose(last(c, n, m), last(a, m, n))
				AddRows(z, last(a, m, n))
				AddProducts(z, last(a, m, n), last(b, m, n))
			}
		}
	})
}
