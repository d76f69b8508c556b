package main

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"sandwich/internal/numeric/simd"
)

// A block of rows by a batch of draws, as in a regression. It is small because the trace is slow.
const rows, draws, predictors = 48, 32, 34

// task is one call of a kernel, which does so many units of work.
type task struct {
	name      string
	units     int
	plainOnly bool
	do        func()
}

func tasks() []task {
	source := rand.New(rand.NewPCG(1, 2))
	matrix := func(rows, cols int) simd.Matrix {
		m := simd.Matrix{Rows: rows, Cols: cols, Stride: cols, Data: make([]float64, rows*cols)}
		for i := range m.Data {
			m.Data[i] = 2 * source.NormFloat64()
		}
		return m
	}
	design, weights, terms, out := matrix(rows, predictors), matrix(predictors, draws), matrix(rows, draws), matrix(rows, draws)
	x, value, slope := terms.Data, out.Data, make([]float64, rows*draws)
	const products = rows * draws * predictors
	return []task{
		{"Multiply-add of gonum's matrix product", products, true, func() { blas64.Gemm(blas.NoTrans, blas.NoTrans, 1, design, weights, 0, out) }},
		{"Multiply-add of a predictor", products, false, func() { simd.Gemm(false, false, 1, design, weights, 0, out) }},
		{"Multiply-add of a gradient", products, false, func() { simd.Gemm(true, false, 1, design, terms, 0, weights) }},
		{"Probit term with its gradient", len(x), false, func() { simd.LogPhi(value, slope, x) }},
		{"Logit term with its gradient", len(x), false, func() { simd.LogSigmoid(value, slope, x) }},
		{"Softplus", len(x), false, func() { simd.Softplus(value, x) }},
		{"Exponential", len(x), false, func() { simd.Exp(value, x) }},
		{"Logarithm", len(x), false, func() { simd.Log(slope, value) }},
	}
}

func doWork() {
	for _, t := range tasks() {
		mark()
		t.do()
	}
	mark()
}

// mark shows in the trace.
//
//go:noinline
func mark() {}
