//go:build !purego

package simd

// paths needs no test of the processor: NEON is part of arm64.
func paths() []path { return []path{pathNEON, pathGo} }

func exp(dst, x []float64) {
	if active == pathNEON {
		expNEON(dst, x)
	} else {
		expGo(dst, x)
	}
}

func log(dst, x []float64) {
	if active == pathNEON {
		logNEON(dst, x)
	} else {
		logGo(dst, x)
	}
}

func softplus(dst, x []float64) {
	if active == pathNEON {
		softplusNEON(dst, x)
	} else {
		softplusGo(dst, x)
	}
}

func logPhi(value, slope, x []float64) {
	if active == pathNEON {
		logPhiNEON(value, slope, x)
	} else {
		logPhiGo(value, slope, x)
	}
}

func logSigmoid(value, slope, x []float64) {
	if active == pathNEON {
		logSigmoidNEON(value, slope, x)
	} else {
		logSigmoidGo(value, slope, x)
	}
}

func axpby(dst []float64, a float64, x []float64, b float64, y []float64) {
	if active == pathNEON {
		axpbyNEON(dst, a, x, b, y)
	} else {
		axpbyGo(dst, a, x, b, y)
	}
}

func addProducts(sum, a []float64, strideA int, b []float64, strideB, rows int) {
	if active == pathNEON {
		addProductsNEON(sum, a, strideA, b, strideB, rows)
	} else {
		addProductsGo(sum, a, strideA, b, strideB, rows)
	}
}

func multiplyPanel(p *product) {
	if active == pathNEON {
		multiplyPanelNEON(p)
	} else {
		multiplyPanelGo(p)
	}
}

func transpose(dst []float64, dstStride int, a []float64, stride, rows, cols int) {
	if active == pathNEON && rows >= 4 && cols >= 4 {
		transposeNEON(dst, dstStride, a, stride, rows, cols)
	} else {
		transposeGo(dst, dstStride, a, stride, rows, cols)
	}
}
