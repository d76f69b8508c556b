//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// paths lists those that this processor runs, the fastest first.
func paths() []path {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return []path{pathGo}
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ:
		return []path{pathAVX512, pathAVX2, pathGo}
	default:
		return []path{pathAVX2, pathGo}
	}
}

// These are switches because a call through a function value would move the
// callers' slices to the heap.

func exp(dst, x []float64) {
	switch active {
	case pathAVX512:
		expAVX512(dst, x)
	case pathAVX2:
		expAVX2(dst, x)
	default:
		expGo(dst, x)
	}
}

func log(dst, x []float64) {
	switch active {
	case pathAVX512:
		logAVX512(dst, x)
	case pathAVX2:
		logAVX2(dst, x)
	default:
		logGo(dst, x)
	}
}

func softplus(dst, x []float64) {
	switch active {
	case pathAVX512:
		softplusAVX512(dst, x)
	case pathAVX2:
		softplusAVX2(dst, x)
	default:
		softplusGo(dst, x)
	}
}

func logPhi(value, slope, x []float64) {
	switch active {
	case pathAVX512:
		logPhiAVX512(value, slope, x)
	case pathAVX2:
		logPhiAVX2(value, slope, x)
	default:
		logPhiGo(value, slope, x)
	}
}

func logSigmoid(value, slope, x []float64) {
	switch active {
	case pathAVX512:
		logSigmoidAVX512(value, slope, x)
	case pathAVX2:
		logSigmoidAVX2(value, slope, x)
	default:
		logSigmoidGo(value, slope, x)
	}
}

func axpby(dst []float64, a float64, x []float64, b float64, y []float64) {
	switch active {
	case pathAVX512:
		axpbyAVX512(dst, a, x, b, y)
	case pathAVX2:
		axpbyAVX2(dst, a, x, b, y)
	default:
		axpbyGo(dst, a, x, b, y)
	}
}

func addProducts(sum, a []float64, strideA int, b []float64, strideB, rows int) {
	switch active {
	case pathAVX512:
		addProductsAVX512(sum, a, strideA, b, strideB, rows)
	case pathAVX2:
		addProductsAVX2(sum, a, strideA, b, strideB, rows)
	default:
		addProductsGo(sum, a, strideA, b, strideB, rows)
	}
}

func multiplyPanel(p *product) {
	switch active {
	case pathAVX512:
		multiplyPanelAVX512(p)
	case pathAVX2:
		multiplyPanelAVX2(p)
	default:
		multiplyPanelGo(p)
	}
}

func transpose(dst []float64, dstStride int, a []float64, stride, rows, cols int) {
	if active == pathGo || rows < 4 || cols < 4 {
		transposeGo(dst, dstStride, a, stride, rows, cols)
		return
	}
	transposeAVX2(dst, dstStride, a, stride, rows, cols)
}
