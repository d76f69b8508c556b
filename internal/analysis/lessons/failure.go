package lessons

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/internal/analysis/fit"
	"sandwich/models"
)

const (
	sonarBands = 60
	// heaviest is the number of draws whose weights are shown.
	heaviest = 30
	// tight is the widest interval, in nats, that a run calls tight by default.
	tight = 0.2
)

// attempts are the methods on offer, and the run that stands for the truth, which has draws of its own.
var attempts = map[string]inference.Settings{
	"paper": {Seed: seed, MeanField: true, Cold: true, Gradient: inference.Score, RobbinsMonro: true, NoTightening: true},
	// From so poor a q a tight interval takes ten times as long as one that merely passes the checks.
	"annealed": {Seed: seed, MeanField: true, Cold: true, Gradient: inference.Score, RobbinsMonro: true, AnnealAsFitted: true, Tolerance: 2},
	"best":     {Seed: seed, Tolerance: tight},
	"truth":    {Seed: seed + 1, Tolerance: tight},
}

// Attempt is one method's sandwich on Sonar.
type Attempt struct {
	Film
	// CUBO is the sampled bound behind the upper end, without a margin, whether or not it is trusted.
	CUBO   fit.Number        `json:"cubo"`
	Draws  int               `json:"draws"`
	Stages int               `json:"stages"`
	Checks []fit.WeightCheck `json:"checks"`
	// Shares are the heaviest draws' parts of the total weight, largest first.
	Shares []float64 `json:"shares"`
	// Half is the fewest draws that carry half of the weight.
	Half int `json:"half"`
}

// Failure is the fifth lesson's answer.
type Failure struct {
	*Attempt
	Bands int          `json:"bands"`
	Truth fit.Evidence `json:"truth"`
}

type sonarRun struct {
	method string
	bands  int
}

var sonarRuns memo[sonarRun, Attempt]

func readFailure(q *query) Work {
	method := q.choice("method", "paper", "annealed", "best")
	bands, _ := strconv.Atoi(q.choice("bands", "60", "30", "20", "15", "10", "5", "2"))
	return func(ctx context.Context) (any, error) { return answerFailure(ctx, &sonarRuns, sonarRun{method, bands}) }
}

func answerFailure(ctx context.Context, known *memo[sonarRun, Attempt], asked sonarRun) (*Failure, error) {
	var found [2]*Attempt
	for i, run := range []sonarRun{asked, {"truth", asked.bands}} {
		var err error
		if found[i], err = known.get(ctx, run, func() (*Attempt, error) { return run.attempt(ctx) }); err != nil {
			return nil, err
		}
	}
	return &Failure{Attempt: found[0], Bands: asked.bands, Truth: found[1].Evidence}, nil
}

func (s sonarRun) attempt(ctx context.Context) (*Attempt, error) {
	joint, err := sonarProbit(s.bands)
	if err != nil {
		return nil, err
	}
	run, result, err := film(ctx, joint, attempts[s.method])
	if err != nil {
		return nil, err
	}
	cubo, _ := result.Weights.CUBO(2)
	a := &Attempt{Film: run, CUBO: fit.Number(cubo), Draws: len(result.Weights), Stages: result.Stages, Checks: fit.WeightChecks(result.Checks)}
	if result.Status == inference.Tight && result.Upper-result.Lower > tight {
		a.Evidence.Status = string(inference.Loose)
	}
	total, carried := floats.LogSumExp(result.Weights), 0.0
	for _, logWeight := range slices.Backward(slices.Sorted(slices.Values(result.Weights))) {
		share := math.Exp(logWeight - total)
		if len(a.Shares) < heaviest {
			a.Shares = append(a.Shares, share)
		}
		if carried < 0.5 {
			a.Half++
		}
		carried += share
	}
	return a, nil
}

// sonarProbit is the probit model of Sonar on some of its frequency bands, evenly spaced.
func sonarProbit(bands int) (models.Joint, error) {
	sample, err := datasets.FindSample("sonar")
	if err != nil {
		return nil, err
	}
	table, err := readTable(sample.File, string(sample.Bytes()))
	if err != nil {
		return nil, err
	}
	spec := models.Spec{Model: "probit", Response: "Class"}
	for i := range bands {
		spec.Predictors = append(spec.Predictors, fmt.Sprintf("V%d", 1+(2*i+1)*sonarBands/(2*bands)))
	}
	data, err := models.Prepare(table, spec)
	if err != nil {
		return nil, err
	}
	return data.Joint(models.KernelValues{})
}
