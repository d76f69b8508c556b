package lessons

import (
	"context"
	"math"
	"sync"

	"sandwich/inference"
	"sandwich/internal/analysis/fit"
)

// The model: z is standard normal, and is read once with Cauchy noise. A wild reading
// is always possible, so the posterior has a shoulder and keeps the prior's tails.
const reading, readingScale = 2.0, 0.25

const (
	leastMean, mostMean = -2, 3
	leastSD, mostSD     = 0.4, 2.5
	// wall is the sd below which CUBO₂ is infinite: p²/q has tails of exp(−z² + z²/2sd²).
	wall      = 1 / math.Sqrt2
	raceSteps = 80
)

// Guess is a Gaussian q with its exact bounds. An infinite CUBO is null.
type Guess struct {
	Mean float64    `json:"mean"`
	SD   float64    `json:"sd"`
	ELBO float64    `json:"elbo"`
	CUBO fit.Number `json:"cubo"`
}

// Optimiser is the second lesson's answer.
type Optimiser struct {
	Guess Guess   `json:"guess"`
	Truth float64 `json:"truth"`
	Wall  float64 `json:"wall"`
	// Posterior pairs z with the posterior density.
	Posterior [][2]float64 `json:"posterior"`
	// Widths are the guesses with the same mean and other sds.
	Widths []Guess `json:"widths"`
	// Best are the Gaussians with the highest ELBO and the lowest CUBO.
	Best pair[Guess] `json:"best"`
	// Race has both methods' steps from the guess, when they are asked for.
	Race []pair[Guess] `json:"race,omitempty"`
}

func readOptimiser(q *query) Work {
	mean, sd := q.number("mean", -0.5, leastMean, mostMean), q.number("sd", 1.5, leastSD, mostSD)
	race := q.choice("race", "no", "yes") == "yes"
	return func(ctx context.Context) (any, error) { return answerOptimiser(ctx, mean, sd, race) }
}

func answerOptimiser(ctx context.Context, mean, sd float64, race bool) (*Optimiser, error) {
	a := &Optimiser{Guess: guess(mean, sd), Truth: logIntegral(skewedJoint, reading, readingScale, 14, 300), Wall: wall, Best: bestGuesses()}
	a.Posterior = tabulate(span(-3, 4, 281), func(z float64) [2]float64 {
		return [2]float64{rounded(z), rounded(math.Exp(skewedJoint(z) - a.Truth))}
	})
	a.Widths = tabulate(span(leastSD, mostSD, 106), func(other float64) Guess { return guess(mean, other) })
	if !race {
		return a, nil
	}
	describe := func(q *inference.Gaussian) Guess { return guess(q.Mean()[0], q.SD()[0]) }
	density := inference.Func(1, func(grad, z []float64) float64 {
		miss := reading - z[0]
		grad[0] = 2*miss/(readingScale*readingScale+miss*miss) - z[0]
		return skewedJoint(z[0])
	})
	_, _, err := inference.Fit(ctx, density, inference.Settings{
		Seed: seed, Initial: inference.Independent([]float64{mean}, []float64{sd}), Iterations: raceSteps, Observe: path(&a.Race, describe),
	})
	return a, err
}

func skewedJoint(z float64) float64 {
	miss := reading - z
	return logNormal(z, 0, 1) + math.Log(readingScale/math.Pi/(readingScale*readingScale+miss*miss))
}

// guess works out both bounds of a Gaussian q by quadrature.
func guess(mean, sd float64) Guess {
	g := Guess{Mean: mean, SD: sd, CUBO: fit.Number(math.Inf(1))}
	// The likelihood's narrow peak sets the spacing, however wide q is.
	step := min(sd, readingScale) / 4
	for z := mean - 8*sd; z < mean+8*sd; z += step {
		logQ := logNormal(z, mean, sd)
		g.ELBO += step * math.Exp(logQ) * (skewedJoint(z) - logQ)
	}
	// But for the likelihood, p²/q is a Gaussian bump, which runs off to infinity as sd falls to the wall.
	if precision := 2 - 1/(sd*sd); precision > 0 {
		centre, width := -mean/(sd*sd)/precision, 1/math.Sqrt(precision)
		reach := math.Abs(centre-reading) + 9*width
		nodes := int(min(100+20*reach/width, 20_000))
		squared := func(z float64) float64 { return 2*skewedJoint(z) - logNormal(z, mean, sd) }
		g.CUBO = fit.Number(logIntegral(squared, reading, readingScale, reach, nodes) / 2)
	}
	return g
}

// bestGuesses searches the exact bounds, so it owes nothing to the engine that it judges.
var bestGuesses = sync.OnceValue(func() pair[Guess] {
	return pair[Guess]{
		BBVI:  compassSearch(func(g Guess) float64 { return -g.ELBO }),
		CHIVI: compassSearch(func(g Guess) float64 { return float64(g.CUBO) }),
	}
})

// compassSearch steps to a better neighbour while there is one, and otherwise halves its step.
func compassSearch(loss func(Guess) float64) Guess {
	best := guess(0, 1)
	for step := 0.25; step > 1e-5; {
		before := best
		for _, move := range [][2]float64{{step, 0}, {-step, 0}, {0, step}, {0, -step}} {
			if other := guess(best.Mean+move[0], best.SD*math.Exp(move[1])); loss(other) < loss(best) {
				best = other
			}
		}
		if best == before {
			step /= 2
		}
	}
	return best
}
