// Package simd holds the matrix product and the vector functions that the
// likelihoods spend their time in.
package simd

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
)

// Matrix is a row-major matrix.
type Matrix = blas64.General

// Path names the kernels in use: "avx512", "avx2" or "go".
func Path() string { return "go" }

// Gemm sets c = alpha·op(a)·op(b) + beta·c on the calling goroutine.
func Gemm(transA, transB bool, alpha float64, a, b Matrix, beta float64, c Matrix) {
	depth, ai, ak := a.Cols, a.Stride, 1
	if transA {
		depth, ai, ak = a.Rows, 1, a.Stride
	}
	if c.Cols == 0 {
		return
	}
	for i := range c.Rows {
		row := c.Data[i*c.Stride:][:c.Cols]
		if beta == 0 {
			clear(row)
		}
		for j := range row {
			row[j] *= beta
		}
		for k := range depth {
			s := alpha * a.Data[i*ai+k*ak]
			if transB {
				for j := range row {
					row[j] += s * b.Data[j*b.Stride+k]
				}
				continue
			}
			for j, v := range b.Data[k*b.Stride:][:len(row)] {
				row[j] += s * v
			}
		}
	}
}

// Exp sets dst to eˣ.
func Exp(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Exp(v)
	}
}

// Log sets dst to log x.
func Log(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Log(v)
	}
}

// Softplus sets dst to log(1 + eˣ).
func Softplus(dst, x []float64) {
	for i, v := range x {
		dst[i] = max(v, 0) + math.Log1p(math.Exp(-math.Abs(v)))
	}
}

// LogPhi sets value to log Φ(x) and slope, unless it is nil, to φ(x)/Φ(x).
func LogPhi(value, slope, x []float64) {
	for i, v := range x {
		var f, g float64
		if v < -20 {
			g = -v
			for k := 12.0; k > 0; k-- {
				g = -v + k/g
			}
			f = -v*v/2 - math.Log(g*math.Sqrt2*math.SqrtPi)
		} else {
			p := math.Erfc(-v/math.Sqrt2) / 2
			f, g = math.Log(p), math.Exp(-v*v/2)/(p*math.Sqrt2*math.SqrtPi)
		}
		value[i] = f
		if slope != nil {
			slope[i] = g
		}
	}
}

// LogSigmoid sets value to -softplus(-x) and slope, unless it is nil, to sigmoid(-x).
func LogSigmoid(value, slope, x []float64) {
	for i, v := range x {
		value[i] = min(v, 0) - math.Log1p(math.Exp(-math.Abs(v)))
		if slope != nil {
			slope[i] = 1 / (1 + math.Exp(v))
		}
	}
}

// AddRows adds each row of a to sum.
func AddRows(sum []float64, a Matrix) {
	for i := range a.Rows {
		for j := range a.Cols {
			sum[j] += a.Data[i*a.Stride+j]
		}
	}
}

// AddProducts adds each row of the elementwise product of a and b to sum.
func AddProducts(sum []float64, a, b Matrix) {
	for i := range a.Rows {
		for j := range a.Cols {
			sum[j] += a.Data[i*a.Stride+j] * b.Data[i*b.Stride+j]
		}
	}
}

// Axpby sets dst = a·x + b·y.
func Axpby(dst []float64, a float64, x []float64, b float64, y []float64) {
	for i, v := range x {
		dst[i] = a*v + b*y[i]
	}
}
