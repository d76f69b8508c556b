package inference

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
)

// robbinsMonro takes steps of 0.3·t^−0.6, each coordinate divided by its running
// root mean square gradient. It is the optimiser of the paper's preset.
type robbinsMonro struct {
	meanSquare direction
	count      int
	// raw moves the mean in the model's own units, as a cold start must: it knows no better ones.
	raw bool
}

// gain is unknown, so these steps run their full count.
func (*robbinsMonro) gain() float64 { return math.Inf(1) }

func (r *robbinsMonro) step(q *Gaussian, whole direction, _ [2]direction) {
	r.count++
	if r.raw && q.independent() {
		floats.Div(whole.mean, q.scale)
	} else if r.raw {
		linalg.SolveLower(false, q.root, whole.mean)
	}
	const firstRate, decay = 0.3, 0.6 // a decay from ½ to 1 meets Robbins and Monro's conditions
	rate, memory := firstRate*math.Pow(float64(r.count), -decay), 0.9
	if r.count == 1 {
		memory = 0
	}
	for p, part := range whole.parts() {
		meanSquare := r.meanSquare.parts()[p]
		for i, gradient := range part {
			meanSquare[i] = memory*meanSquare[i] + (1-memory)*gradient*gradient
			part[i] = rate * gradient / (math.Sqrt(meanSquare[i]) + 1e-300)
		}
	}
	if r.raw {
		floats.Add(q.mean, whole.mean)
	} else {
		q.shift(whole.mean)
	}
	// A row has up to dim shears, and together they should move it no more than its stretch.
	floats.Scale(1/float64(q.dim()), whole.shear)
	whole.rescale(q)
}
