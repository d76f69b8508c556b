package models

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

var gaussianProcess = definition{
	Info: Info{
		Name: "gp", Title: "Gaussian process classifier", Outcome: Binary, Kernel: true,
		About: "A yes-or-no response, with a boundary that may curve. Up to 2,000 rows.",
	},
	build: newGP,
	size:  sizeGP,
}

const maxGPRows = 2000

func sizeGP(d *Data, _ KernelValues) (Size, error) {
	rows := len(d.Rows)
	if rows > maxGPRows {
		return Size{}, fault.Setting("model", "A Gaussian process takes at most %s rows, and these data have %s. Keep a subset (--where), use a random sample of the rows, or choose probit or logit, which take a million.", words.Grouped(maxGPRows), words.Grouped(rows))
	}
	return sizeOf(rows, rows, rows*(3*rows+d.Design.Width()), float64(rows*rows)), nil
}

// geometry holds the coded rows and their distances, worked out once for all the kernels tried on them.
type geometry struct {
	points    func() matrix
	distances func() matrix
}

func newGeometry(d *Data) *geometry {
	g := &geometry{points: sync.OnceValue(func() matrix { return d.Design.Matrix(d.Rows) })}
	g.distances = sync.OnceValue(func() matrix {
		x := g.points()
		distances := linalg.New(x.Rows, x.Rows)
		parallel.For(x.Rows, func(i int) {
			for j := range i {
				distances.Data[i*x.Rows+j] = distance(linalg.Row(x, i), linalg.Row(x, j))
			}
		})
		return distances
	})
	return g
}

func distance(a, b []float64) float64 {
	sum := 0.0
	for k, value := range a {
		sum += (value - b[k]) * (value - b[k])
	}
	return math.Sqrt(sum)
}

// typicalDistance is the root mean square distance between two rows.
func (g *geometry) typicalDistance() float64 {
	x := g.points()
	centre, squares := make([]float64, x.Cols), 0.0
	for i := range x.Rows {
		floats.AddScaled(centre, 1/float64(x.Rows), linalg.Row(x, i))
	}
	for i := range x.Rows {
		away := distance(linalg.Row(x, i), centre)
		squares += away * away
	}
	if squares == 0 {
		return 1
	}
	return math.Sqrt(2 * squares / float64(x.Rows-1))
}

// gpJoint has f = A·z at the rows, taken in pivot order, with z standard normal.
type gpJoint struct {
	*latent
	data   *Data
	values KernelValues
	factor matrix
	order  []int
}

func newGP(d *Data, values KernelValues) (Joint, error) {
	distances := d.geometry.distances()
	a, order := factorKernel(d.Spec.Kernel, values, len(d.Rows), func(i, j int) float64 { return distances.Data[i*distances.Stride+j] })
	observed := observations{family: probitLink, y: subset.Pick(d.Y, order)}
	applySigns(a, observed)
	return gpJoint{
		latent: newLatent(dense{a: a, lower: true}, observed, make([]float64, a.Cols), filled(a.Cols, 1)),
		data:   d, values: values, factor: a, order: order,
	}, nil
}

func (g gpJoint) Summary(q *inference.Gaussian) (mean, sd []float64) {
	mean, variance := g.Marginals(q)
	for i, y := range g.y {
		mean[i] *= g.family.sign(y)
	}
	return unpermute(mean, g.order), unpermute(squareRoots(variance), g.order)
}

// Forecaster writes f at a new row as loadings on z, plus the prior variance that z does not explain.
func (g gpJoint) Forecaster(x matrix, _ []float64) func(*inference.Gaussian) Forecast {
	rank, priorVariance := g.Dim(), g.values.SignalSD*g.values.SignalSD
	rows := newReadout(x.Rows, rank)
	if priorVariance > 0 {
		inverse := linalg.Clone(linalg.View(g.factor, 0, 0, rank, rank))
		applySigns(inverse, observations{family: g.family, y: g.y[:rank]})
		linalg.InvertLower(inverse)
		known, correlation := g.data.geometry.points(), correlations[g.data.Spec.Kernel]
		covariances := linalg.New(x.Rows, rank)
		parallel.For(x.Rows, func(i int) {
			for j, pivot := range g.order[:rank] {
				apart := distance(linalg.Row(x, i), linalg.Row(known, pivot))
				covariances.Data[i*rank+j] = priorVariance * correlation(min(apart/g.values.Length, 1e3))
			}
		})
		linalg.Mul(false, true, 1, covariances, inverse, 0, rows.loadings)
		for i := range x.Rows {
			row := linalg.Row(rows.loadings, i)
			rows.unseen[i] = max(priorVariance-floats.Dot(row, row), 0)
		}
	}
	return rows.forecaster(g.family)
}
