package simd

import "math"

// The plain Go kernels. Their callers have checked all sizes.

func expGo(dst, x []float64) {
	for i, v := range x {
		if v > 709 { // on amd64, math.Exp overflows a little early
			dst[i] = math.Exp(v-1) * math.E
		} else {
			dst[i] = math.Exp(v)
		}
	}
}

func logGo(dst, x []float64) {
	for i, v := range x {
		if v < 0x1p-1022 { // on amd64, math.Log misreads subnormal numbers
			dst[i] = math.Log(v*0x1p54) - 54*math.Ln2
		} else {
			dst[i] = math.Log(v)
		}
	}
}

func softplusGo(dst, x []float64) {
	for i, v := range x {
		dst[i] = max(v, 0) + math.Log1p(math.Exp(-math.Abs(v)))
	}
}

func logSigmoidGo(value, slope, x []float64) {
	for i, v := range x {
		decay := math.Exp(-math.Abs(v))
		if v < 0 {
			slope[i], value[i] = 1/(1+decay), v-math.Log1p(decay)
		} else {
			slope[i], value[i] = decay/(1+decay), -math.Log1p(decay)
		}
	}
}

func logPhiGo(value, slope, x []float64) {
	const sqrt2Pi = math.Sqrt2 * math.SqrtPi
	for i, v := range x {
		exponent := -0.5 * v * v
		switch {
		case v < -8:
			// Laplace's continued fraction for φ/Φ, which cannot underflow.
			ratio := -v
			for k := 16.0; k > 0; k-- {
				ratio = k/ratio - v
			}
			slope[i], value[i] = ratio, exponent-math.Log(ratio*sqrt2Pi)
		case v < 0:
			below := math.Erfc(-v/math.Sqrt2) / 2
			slope[i], value[i] = math.Exp(exponent)/(sqrt2Pi*below), math.Log(below)
		default:
			above := math.Erfc(v/math.Sqrt2) / 2
			slope[i], value[i] = math.Exp(exponent)/(sqrt2Pi*(1-above)), math.Log1p(-above)
		}
	}
}

func axpbyGo(dst []float64, a float64, x []float64, b float64, y []float64) {
	for i, v := range x {
		dst[i] = a*v + b*y[i]
	}
}

func addProductsGo(sum, a []float64, strideA int, b []float64, strideB, rows int) {
	for i := range rows {
		rowA, rowB := a[i*strideA:][:len(sum)], b[i*strideB:][:len(sum)]
		for j := range sum {
			sum[j] += rowA[j] * rowB[j]
		}
	}
}

// transposeGo reads a few rows at a time, to write whole cache lines.
func transposeGo(dst []float64, dstStride int, a []float64, stride, rows, cols int) {
	const band = cacheLine / 8
	for top := 0; top < rows; top += band {
		for j := range cols {
			out := dst[j*dstStride+top:][:min(band, rows-top)]
			for i := range out {
				out[i] = a[(top+i)*stride+j]
			}
		}
	}
}

// multiplyPanelGo adds four rows of b to a row of c in each pass.
func multiplyPanelGo(p *product) {
	rowOfB := func(k int) []float64 { return p.b.data[k*p.b.rowStep:] }
	for i := range p.rows {
		c := p.c.data[i*p.c.rowStep:][:p.cols]
		scaleRow(p.beta, c)
		factor := func(k int) float64 { return p.alpha * p.a.data[i*p.a.rowStep+k*p.a.colStep] }
		k := 0
		for ; k+4 <= p.depth; k += 4 {
			a0, a1, a2, a3 := factor(k), factor(k+1), factor(k+2), factor(k+3)
			b0, b1, b2, b3 := rowOfB(k)[:len(c)], rowOfB(k + 1)[:len(c)], rowOfB(k + 2)[:len(c)], rowOfB(k + 3)[:len(c)]
			for j := range c {
				c[j] = c[j] + a0*b0[j] + a1*b1[j] + a2*b2[j] + a3*b3[j]
			}
		}
		for ; k < p.depth; k++ {
			axpbyGo(c, 1, c, factor(k), rowOfB(k))
		}
	}
}

func scaleRow(beta float64, row []float64) {
	switch beta {
	case 0:
		clear(row)
	case 1:
	default:
		for j := range row {
			row[j] *= beta
		}
	}
}
