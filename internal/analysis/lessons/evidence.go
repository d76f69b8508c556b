package lessons

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"sandwich/inference"
	"sandwich/internal/analysis/fit"
)

const (
	tosses                      = 20
	narrowestPrior, widestPrior = 0.1, 30
	// coinWindow is how far the pictures reach to each side of a fair coin, in log odds.
	coinWindow = 5
)

// coin is a count of heads, with a Gaussian prior around 0 on the log odds z.
type coin struct {
	heads   int
	priorSD float64
}

// Evidence is the first lesson's answer.
type Evidence struct {
	Heads   int     `json:"heads"`
	Tosses  int     `json:"tosses"`
	PriorSD float64 `json:"prior_sd"`
	// Prior and Likelihood have a value at each Z.
	Z          []float64 `json:"z"`
	Prior      []float64 `json:"prior"`
	Likelihood []float64 `json:"likelihood"`
	// Tallest is the highest that their product gets under any prior on offer, for an axis that stays put.
	Tallest float64 `json:"tallest"`
	// Predicted is the evidence for each count of heads, by quadrature. Fair is the same for a fair coin.
	Predicted []float64 `json:"predicted"`
	Fair      []float64 `json:"fair"`
	// Razor pairs each prior sd with the evidence for the heads seen.
	Razor    [][2]float64 `json:"razor"`
	Sandwich fit.Evidence `json:"sandwich"`
}

func readEvidence(q *query) Work {
	c := coin{heads: q.whole("heads", 15, 0, tosses), priorSD: q.number("prior_sd", 1, narrowestPrior, widestPrior)}
	return func(ctx context.Context) (any, error) { return c.answer(ctx) }
}

func (c coin) answer(ctx context.Context) (*Evidence, error) {
	result, err := inference.Sandwich(ctx, inference.Func(1, c.logJoint), inference.Settings{Seed: seed})
	if err != nil {
		return nil, err
	}
	a := &Evidence{Heads: c.heads, Tosses: tosses, PriorSD: c.priorSD, Sandwich: evidenceOf(result.Interval)}
	a.Z = span(-coinWindow, coinWindow, 401)
	a.Prior = tabulate(a.Z, func(z float64) float64 { return math.Exp(logNormal(z, 0, c.priorSD)) })
	a.Likelihood = tabulate(a.Z, func(z float64) float64 { return math.Exp(c.logLikelihood(z)) })
	for i, z := range a.Z {
		// At z the prior's density is highest when its sd is |z|.
		a.Tallest = max(a.Tallest, a.Likelihood[i]*math.Exp(logNormal(z, 0, max(math.Abs(z), narrowestPrior))))
	}
	for heads := range tosses + 1 {
		other := coin{heads, c.priorSD}
		a.Predicted, a.Fair = append(a.Predicted, other.evidence()), append(a.Fair, math.Exp(other.logLikelihood(0)))
	}
	for _, sd := range floats.LogSpan(make([]float64, 61), narrowestPrior, widestPrior) {
		a.Razor = append(a.Razor, [2]float64{sd, coin{c.heads, sd}.evidence()})
	}
	return a, nil
}

func (c coin) logLikelihood(z float64) float64 {
	logOnePlusOdds := max(z, 0) + math.Log1p(math.Exp(-math.Abs(z)))
	return combin.LogGeneralizedBinomial(tosses, float64(c.heads)) + float64(c.heads)*z - tosses*logOnePlusOdds
}

func (c coin) logJoint(grad, point []float64) float64 {
	z := point[0]
	grad[0] = float64(c.heads) - tosses/(1+math.Exp(-z)) - z/(c.priorSD*c.priorSD)
	return c.logLikelihood(z) + logNormal(z, 0, c.priorSD)
}

func (c coin) evidence() float64 {
	logJoint := func(z float64) float64 { return c.logLikelihood(z) + logNormal(z, 0, c.priorSD) }
	return math.Exp(logIntegral(logJoint, 0, min(c.priorSD, 2), 9*c.priorSD, 121))
}
