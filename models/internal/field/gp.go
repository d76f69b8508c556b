package field

import (
	"context"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/family"
	"sandwich/models/internal/latent"
)

const maxGPRows = 2000

// Size implements Process.
func (g *GP) Size(KernelValues) (latent.Size, error) {
	rows := len(g.y)
	if rows > maxGPRows {
		return latent.Size{}, fault.Setting("model", "A Gaussian process takes at most %s rows, and these data have %s. Keep a subset (--where), use a random sample of the rows, or choose probit or logit, which take a million.", words.Grouped(maxGPRows), words.Grouped(rows))
	}
	return latent.SizeOf(rows, rows, rows*(3*rows+g.width), float64(rows*rows)), nil
}

// GP is a Gaussian process classifier. It works out the rows' distances once, for all the kernels' values tried on them.
type GP struct {
	kernel            string
	y                 []float64
	width             int
	points, distances func() matrix
}

// NewGP takes the classes, as 0 and 1, and a way to get the coded rows, which have this width.
func NewGP(kernel string, y []float64, width int, points func() matrix) *GP {
	g := &GP{kernel: kernel, y: y, width: width, points: sync.OnceValue(points)}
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

// Spans implements Process.
func (g *GP) Spans() (length, signalSD Span) {
	typical := g.typicalDistance()
	return Span{typical / math.Sqrt2, math.Sqrt2, typical / 128, typical * 64}, Span{4, 2, 1.0 / 16, 32}
}

// typicalDistance is the root mean square distance between two rows.
func (g *GP) typicalDistance() float64 {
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
	latent.Sites
	model  *GP
	values KernelValues
	factor matrix
	order  []int
}

// Joint implements Process.
func (g *GP) Joint(values KernelValues) latent.Joint {
	distances := g.distances()
	a, order := factorKernel(g.kernel, values, len(g.y), func(i, j int) float64 { return distances.Data[i*distances.Stride+j] })
	return gpJoint{Sites: standardSites(latent.Dense{A: a, Lower: true}, g.fold(a, order), a.Cols), model: g, values: values, factor: a, order: order}
}

// fold flips the rows of a that stand for failures. Doing so again undoes it.
func (g *GP) fold(a matrix, order []int) *family.Likelihood {
	return family.Probit.Bind(family.Observations{Y: subset.Pick(g.y, order)}).Fold(a)
}

func (g gpJoint) Summary(q *inference.Gaussian) (mean, sd []float64) {
	mean, variance := g.Marginals(q)
	g.model.fold(latent.AsColumn(mean), g.order)
	return unpermute(mean, g.order), unpermute(latent.SquareRoots(variance), g.order)
}

// Forecaster writes f at a new row as loadings on z, plus the prior variance that z does not explain.
func (g gpJoint) Forecaster(x matrix, _ []float64) func(*inference.Gaussian) latent.Forecast {
	rank, priorVariance := g.Dim(), g.values.SignalSD*g.values.SignalSD
	rows := latent.NewReadout(x.Rows, rank)
	if priorVariance > 0 {
		inverse := linalg.Clone(linalg.View(g.factor, 0, 0, rank, rank))
		g.model.fold(inverse, g.order[:rank])
		linalg.InvertLower(inverse)
		known, correlation := g.model.points(), correlations[g.model.kernel]
		covariances := linalg.New(x.Rows, rank)
		parallel.For(x.Rows, func(i int) {
			for j, pivot := range g.order[:rank] {
				apart := distance(linalg.Row(x, i), linalg.Row(known, pivot))
				covariances.Data[i*rank+j] = priorVariance * correlation(min(apart/g.values.Length, 1e3))
			}
		})
		linalg.Mul(false, true, 1, covariances, inverse, 0, rows.Loadings)
		for i := range x.Rows {
			row := linalg.Row(rows.Loadings, i)
			rows.Unseen[i] = max(priorVariance-floats.Dot(row, row), 0)
		}
	}
	return rows.Forecaster(family.Probit)
}

// typicalSignalSD is the prior mean of a classifier's signal sd. It makes most rows' classes fairly sure, and leaves room for a sharp boundary.
const typicalSignalSD = 2.5

// Integrated implements Process.
func (g *GP) Integrated(length, signalSD *float64) latent.Joint {
	return integratedGP{integrate(g, KernelValues{g.typicalDistance(), typicalSignalSD}, length, signalSD, 0)}
}

type integratedGP struct{ *Integrated }

// Forecaster matches the moments of f over the kernels.
func (g integratedGP) Forecaster(x matrix, _ []float64) func(*inference.Gaussian) latent.Forecast {
	return func(q *inference.Gaussian) latent.Forecast {
		mean, variance := g.average(q, func(c inference.Conditional) (_, _ []float64) {
			return c.(gpEP).joint.Forecaster(x, nil)(c.(gpEP).found.Q).Moments()
		})
		return latent.ForecastOf(mean, variance, family.Probit)
	}
}

// gpEP is a classifier at one kernel. Laplace's approximation is far off when the boundary is sharp, and EP's is not.
type gpEP struct {
	inference.Conditional
	joint gpJoint
	found inference.Approximation
}

// condition implements Process.
func (g *GP) condition(values KernelValues, logPrior float64, near inference.Conditional, rough bool) conditional {
	// In nats. The search for the likeliest kernel takes differences of a few thousandths.
	tolerance := 1e-4
	if rough {
		tolerance = 0.03
	}
	ctx, joint := context.Background(), g.Joint(values).(gpJoint)
	joint.Constant += logPrior
	if known, ok := near.(gpEP); ok {
		places := make([]int, len(joint.order))
		for place, row := range known.joint.order {
			places[row] = place
		}
		if found := inference.EPFrom(ctx, joint, known.found, subset.Pick(places, joint.order), tolerance); found.Converged {
			return gpEP{found.Conditional(joint), joint, found}
		}
	}
	found, err := inference.Laplace(ctx, joint)
	if err != nil {
		return nil
	}
	if refined := inference.EP(ctx, joint, found.Q, tolerance); !math.IsNaN(refined.LogEvidence) {
		found = refined
	}
	return gpEP{found.Conditional(joint), joint, found}
}

// Place has nothing to write: a classifier has no fixed effects.
func (gpEP) Place(_, _ matrix) {}

func (c gpEP) centred() inference.Density { return c.Whitened() }

func (c gpEP) marginals() (mean, variance []float64) {
	mean, sd := c.joint.Summary(c.found.Q)
	return mean, floats.MulTo(sd, sd, sd)
}
