//go:build !(amd64 || arm64) || purego

package simd

func paths() []path { return []path{pathGo} }

func exp(dst, x []float64) {
	expGo(dst, x)
}

func log(dst, x []float64) {
	logGo(dst, x)
}

func softplus(dst, x []float64) {
	softplusGo(dst, x)
}

func logPhi(value, slope, x []float64) {
	logPhiGo(value, slope, x)
}

func logSigmoid(value, slope, x []float64) {
	logSigmoidGo(value, slope, x)
}

func axpby(dst []float64, a float64, x []float64, b float64, y []float64) {
	axpbyGo(dst, a, x, b, y)
}

func addProducts(sum, a []float64, strideA int, b []float64, strideB, rows int) {
	addProductsGo(sum, a, strideA, b, strideB, rows)
}

func multiplyPanel(p *product) {
	multiplyPanelGo(p)
}

func transpose(dst []float64, dstStride int, a []float64, stride, rows, cols int) {
	transposeGo(dst, dstStride, a, stride, rows, cols)
}
