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

// multiplyPanelGo takes two rows of c and four of b in each pass. Go's compiler keeps
// no larger tile in the registers of amd64.
func multiplyPanelGo(p *product) {
	alpha, along, bStep := p.alpha, p.a.colStep, p.b.rowStep
	// The last of an odd number of rows is paired with this one, which is thrown away.
	var spare [plainPanelCols]float64
	for i := 0; i < p.rows; i += 2 {
		upperA, upperC := p.a.data[i*p.a.rowStep:], p.c.data[i*p.c.rowStep:][:p.cols]
		lowerA, lowerC := upperA, spare[:p.cols]
		if i+1 < p.rows {
			lowerA, lowerC = upperA[p.a.rowStep:], p.c.data[(i+1)*p.c.rowStep:][:p.cols]
		}
		scaleRow(p.beta, upperC)
		scaleRow(p.beta, lowerC)
		k := 0
		for ; k+4 <= p.depth; k += 4 {
			u, l := upperA[k*along:], lowerA[k*along:]
			addFourRows(upperC, lowerC, p.b.data[k*bStep:], bStep,
				alpha*u[0], alpha*u[along], alpha*u[2*along], alpha*u[3*along],
				alpha*l[0], alpha*l[along], alpha*l[2*along], alpha*l[3*along])
		}
		for ; k < p.depth; k++ {
			addOneRow(upperC, lowerC, p.b.data[k*bStep:], alpha*upperA[k*along], alpha*lowerA[k*along])
		}
	}
}

// addFourRows adds four rows of b to upper, with the factors u, and to lower, with the factors l.
func addFourRows(upper, lower, b []float64, step int, u0, u1, u2, u3, l0, l1, l2, l3 float64) {
	n := len(upper)
	lower = lower[:n]
	b0, b1, b2, b3 := b[:n], b[step:][:n], b[2*step:][:n], b[3*step:][:n]
	for j := range upper {
		x0, x1, x2, x3 := b0[j], b1[j], b2[j], b3[j]
		upper[j] = upper[j] + u0*x0 + u1*x1 + u2*x2 + u3*x3
		lower[j] = lower[j] + l0*x0 + l1*x1 + l2*x2 + l3*x3
	}
}

// Inlined, its loop would share the registers with its caller's, and spill.
//
//go:noinline
func addOneRow(upper, lower, b []float64, u, l float64) {
	lower, b = lower[:len(upper)], b[:len(upper)]
	for j, x := range b {
		upper[j] += u * x
		lower[j] += l * x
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
