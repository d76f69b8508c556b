package posterior

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/models/internal/family"
	"sandwich/models/internal/latent"
)

// Score is how well some rows were predicted, as means over their observations.
type Score struct {
	// Observations counts each row as often as it stands.
	Observations float64
	// Loss is the share of classes or trials that were called wrongly, and otherwise
	// the squared error of the typical response, in the file's units. A censored time
	// counts only as far as it is already later than predicted.
	Loss float64
	// LogLoss is minus the log predictive probability, or density.
	LogLoss float64
}

// Add counts a row.
func (s *Score) Add(weight, loss, logDensity float64) {
	s.Observations += weight
	s.Loss += weight / s.Observations * (loss - s.Loss)
	s.LogLoss += weight / s.Observations * (-logDensity - s.LogLoss)
}

// Score averages each row's likelihood over equally weighted draws. The rows are the table's, and data are their responses.
func (m *Model) Score(rows []int, data family.Observations, draws []latent.Draw, random *rand.Rand) (score Score) {
	// So many rows at a time keep their predictors within a few megabytes.
	const stretch = 512
	weights, untransform := data, m.untransformer()
	data.Weights = nil
	l := m.Likelihood.On(data)
	likelihood := l.At(stack(draws, func(d latent.Draw) []float64 { return d.Params }))
	for first := 0; first < len(rows); first += stretch {
		eta := m.predictors(rows[first:min(first+stretch, len(rows))], draws, random)
		values := linalg.New(eta.Rows, len(draws))
		likelihood.Terms(values, first, linalg.Clone(eta), family.Wanted{})
		for k := range eta.Rows {
			i := first + k
			logDensity := floats.LogSumExp(linalg.Row(values, k)) - math.Log(float64(len(draws))) + l.Constant(i)
			score.Add(weights.Weight(i), loss(l, i, linalg.Row(eta, k), draws, untransform), logDensity)
		}
	}
	return score
}

func loss(l *family.Likelihood, i int, row []float64, draws []latent.Draw, untransform func(float64) float64) float64 {
	if l.Outcome == family.Classes {
		eta, chances, total := make([]float64, l.Width), make([]float64, len(l.Classes)), make([]float64, len(l.Classes))
		for s, draw := range draws {
			l.Chances(chances, oneDraw(eta, row, s, l.OffsetAt(i)), draw.Params)
			floats.Add(total, chances)
		}
		return indicator(floats.MaxIdx(total) != int(l.Y[i]))
	}
	typical := make([]float64, len(draws))
	for s, draw := range draws {
		typical[s] = l.Typical(row[s]+l.OffsetAt(i), draw.Params)
	}
	slices.Sort(typical)
	predicted := typical[len(typical)/2]
	switch {
	case l.Outcome == family.Binary:
		return math.Abs(l.Y[i]-math.Round(predicted)*l.TrialsAt(i)) / max(l.TrialsAt(i), 1)
	case l.IsCensored(i) && predicted > l.Y[i]:
		return 0
	}
	miss := untransform(predicted) - untransform(l.Y[i])
	return miss * miss
}
