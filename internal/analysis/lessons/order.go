package lessons

import (
	"context"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"sandwich/inference"
	"sandwich/internal/analysis/fit"
)

const (
	repeats    = 60
	orderSteps = 200
	mostDraws  = 1000
	// startSD is about twice the posterior's, so that both bounds have a way to go.
	startSD = 0.2
)

var orders = []string{"1.1", "1.5", "2", "3", "4"}

// Order is the fourth lesson's answer.
type Order struct {
	Truth float64 `json:"truth"`
	Draws int     `json:"draws"`
	// Trials has every order on offer, and Chosen is the place of the one that Film shows.
	Trials []Trial `json:"trials"`
	Chosen int     `json:"chosen"`
	Film
}

// Trial is CHIVI at one order, with its bound measured many times over.
type Trial struct {
	Order float64 `json:"order"`
	// Exact is the fitted q's CUBO in closed form.
	Exact fit.Number `json:"exact"`
	// Estimates are of the same, each from its own draws. Noise is their standard deviation.
	Estimates []float64 `json:"estimates"`
	Noise     float64   `json:"noise"`
	// Counting is the mean effective sample size of wⁿ in an estimate.
	Counting float64 `json:"counting"`
	// Width is q's standard deviation, averaged over the coefficients.
	Width float64 `json:"width"`
}

func readOrder(q *query) Work {
	chosen := slices.Index(orders, q.choice("order", "2", "1.1", "1.5", "3", "4"))
	draws, luck := q.whole("draws", 200, 10, mostDraws), q.whole("seed", seed, 1, 1e6)
	return func(ctx context.Context) (any, error) { return answerOrder(ctx, chosen, draws, uint64(luck)) }
}

func answerOrder(ctx context.Context, chosen, draws int, luck uint64) (*Order, error) {
	model := simulateRegression()
	start := inference.Independent(model.mean, slices.Repeat([]float64{startSD}, regressionDims))
	a := &Order{Truth: model.truth, Draws: draws, Chosen: chosen}
	for i, text := range orders {
		order, _ := strconv.ParseFloat(text, 64)
		run, result, err := film(ctx, model, inference.Settings{
			Order: order, Seed: luck, MeanField: true, Initial: start, Iterations: orderSteps, Draws: repeats * draws, NoTightening: true,
		})
		if err != nil {
			return nil, err
		}
		if i == chosen {
			a.Film = run
		}
		trial := Trial{Order: order, Exact: fit.Number(model.cubo(result.CHIVI.Q, order)), Width: stat.Mean(result.CHIVI.Q.SD(), nil)}
		for weights := range slices.Chunk(result.CHIVI.Weights[:repeats*draws], draws) {
			estimate, _ := weights.CUBO(order)
			trial.Estimates = append(trial.Estimates, estimate)
			trial.Counting += weights.ESS(order) / repeats
		}
		trial.Noise = stat.StdDev(trial.Estimates, nil)
		a.Trials = append(a.Trials, trial)
	}
	return a, nil
}
