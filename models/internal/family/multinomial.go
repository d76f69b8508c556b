package family

import (
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
)

var multinomial = &Family{
	Name: "multinomial", Title: "Multinomial regression", Outcome: Classes, LogConcave: true,
	About: "One of three or more classes that have no order, such as species.",
	Scale: "log odds", Ratio: "odds ratio",
	Chances: softmax,
	Simulate: func(random *rand.Rand, eta, _ []float64) float64 {
		chances := make([]float64, len(eta)+1)
		softmax(chances, eta, nil)
		chance := random.Float64()
		return float64(floats.Count(func(upTo float64) bool { return upTo < chance }, floats.CumSum(chances, chances)[:len(eta)]))
	},
	width:  func(o *Observations) int { return len(o.Classes) - 1 },
	kernel: multinomialKernel,
}

var knownLogits sync.Map

// Logits returns the matrix that takes a row's predictors to the logits of its classes. The caller must not change it.
func Logits(classes int) linalg.Matrix {
	known, ok := knownLogits.Load(classes)
	if !ok {
		contrasts := linalg.Helmert(classes)
		floats.Scale(1/math.Sqrt2, contrasts.Data)
		known, _ = knownLogits.LoadOrStore(classes, contrasts)
	}
	return known.(linalg.Matrix)
}

func softmax(chances, eta, _ []float64) {
	logits := Logits(len(chances))
	for k := range chances {
		chances[k] = floats.Dot(linalg.Row(logits, k), eta)
	}
	total := floats.LogSumExp(chances)
	for k, logit := range chances {
		chances[k] = math.Exp(logit - total)
	}
}

func multinomialKernel(o *Observations) func(linalg.Matrix) kernel {
	classes := len(o.Classes)
	logits := Logits(classes)
	return fixedKernel(func(b block) {
		draws, width := b.draws, classes-1
		memory := scratch.Borrow((classes + 2) * draws)
		defer memory.Return()
		chances, shift, total := memory.Matrix(classes, draws), memory.Matrix(1, draws).Data, memory.Matrix(1, draws).Data
		for i := range b.rows {
			row, value := b.eta[i*width*draws:][:width*draws], b.in(b.value, i)
			eta, class := linalg.Matrix{Rows: width, Cols: draws, Stride: draws, Data: row}, int(o.Y[b.first+i])
			simd.Gemm(false, false, 1, logits, eta, 0, chances)
			copy(shift, chances.Data)
			for k := 1; k < classes; k++ {
				for s, logit := range b.in(chances.Data, k) {
					shift[s] = max(shift[s], logit)
				}
			}
			for k := range classes {
				simd.AddScaled(b.in(chances.Data, k), -1, shift)
			}
			copy(shift, b.in(chances.Data, class))
			simd.Exp(chances.Data, chances.Data)
			copy(total, chances.Data)
			for k := 1; k < classes; k++ {
				simd.AddScaled(total, 1, b.in(chances.Data, k))
			}
			simd.Log(value, total)
			simd.Axpby(value, 1, shift, -1, value)
			if !b.slopes {
				continue
			}
			for k := range classes {
				floats.Div(b.in(chances.Data, k), total)
			}
			if b.curvature != nil {
				softmaxCurvature(b.curvature[i*width*width:][:width*width], logits, chances.Data)
			}
			floats.AddConst(-1, b.in(chances.Data, class))
			simd.Gemm(true, false, -1, logits, chances, 0, eta)
		}
	})
}

// softmaxCurvature is the covariance of the rows of logits, under the chances.
func softmaxCurvature(dst []float64, logits linalg.Matrix, chances []float64) {
	width := logits.Cols
	mean := make([]float64, width)
	clear(dst)
	for class, chance := range chances {
		row := linalg.Row(logits, class)
		floats.AddScaled(mean, chance, row)
		for k, entry := range row {
			floats.AddScaled(dst[k*width:][:width], chance*entry, row)
		}
	}
	for k, entry := range mean {
		floats.AddScaled(dst[k*width:][:width], -entry, mean)
	}
}
