package regression

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/models/internal/latent"
)

// Sample implements latent.Regression.
func (coefficients) Sample(q *inference.Gaussian, count int, random *rand.Rand) matrix {
	mean := q.Mean()
	whitened, z := linalg.New(len(mean), count), linalg.New(len(mean), count)
	for k := range whitened.Data {
		whitened.Data[k] = random.NormFloat64()
	}
	linalg.MulLower(z, true, q.Root(), whitened)
	for j, centre := range mean {
		floats.AddConst(centre, linalg.Row(z, j))
	}
	return z
}

// unpack returns β. The directions that z lacks are drawn from the prior, with its sd multiplied by scale.
func (c coefficients) unpack(z []float64, scale float64, random *rand.Rand) []float64 {
	if c.basis.Rows == 0 {
		return slices.Clone(z[:len(c.mean)])
	}
	whitened, basis := make([]float64, len(c.mean)), latent.Dense{A: c.basis}
	for j := range whitened {
		whitened[j] = c.mean[j]/c.sd[j] + scale*random.NormFloat64()
	}
	touched := basis.TransposeTimes(whitened)
	floats.Add(whitened, basis.Times(floats.SubTo(touched, z[:len(touched)], touched)))
	return floats.MulTo(whitened, whitened, c.sd)
}

func (r logConcave) Unpack(z []float64, random *rand.Rand) latent.Draw {
	return latent.Draw{Coefficients: r.unpack(z, 1, random)}
}

func (r general) Unpack(z []float64, random *rand.Rand) latent.Draw {
	raw := z[len(r.zMean):]
	draw := latent.Draw{Coefficients: r.unpack(z, 1, random), Params: make([]float64, len(raw))}
	r.Likelihood.Parameters.Constrain(draw.Params, raw)
	return draw
}

// Unpack leaves the response's scaling behind.
func (l *conjugate) Unpack(z []float64, random *rand.Rand) latent.Draw {
	sigma := math.Exp(z[len(z)-1] / 2)
	beta := l.unpack(z, sigma, random)
	floats.Scale(l.scale, beta)
	beta[0] += l.centre
	return latent.Draw{Coefficients: beta, Params: []float64{l.scale * sigma}}
}
