// Package posterior turns a regression's draws into findings in the file's own words and units:
// its effects, plots of them, checks of its fit, and its scores on other rows.
package posterior

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/subset"
	"sandwich/models/internal/design"
	"sandwich/models/internal/family"
	"sandwich/models/internal/frame"
	"sandwich/models/internal/latent"
	"sandwich/models/internal/response"
)

type matrix = linalg.Matrix

// Model is a regression with its data.
type Model struct {
	Frame      *frame.Frame
	Response   *response.Response
	Design     *design.Design
	Likelihood *family.Likelihood
	Baselines  design.Baselines
	// BaseClass is what the effects on unordered classes are stated against.
	BaseClass int
}

// Findings are what a posterior says.
type Findings struct {
	// Sentences state the largest effects, the very largest first.
	Sentences []string `json:"findings"`
	// Effects are on the link's scale, which EffectScale names. RatioName is what their exponentials are called, if anything.
	Effects     []Effect `json:"effects"`
	EffectScale string   `json:"effect_scale"`
	RatioName   string   `json:"ratio_name,omitempty"`
	// Spreads are the family's and the group terms' own parameters.
	Spreads    []Spread   `json:"spreads"`
	Categories []Category `json:"categories"`
	// Plots show the effects on the response's scale, with the data.
	Plots []Plot `json:"plots"`
	// Replicates draws data simulated from the posterior over the real data, and Checks test how they differ.
	Replicates *Plot   `json:"replicates,omitempty"`
	Checks     []Check `json:"checks"`
	// Draws has equally weighted draws as its rows, and the effects and then the spreads as its columns.
	Draws [][]float64 `json:"-"`
}

const (
	// plotDraws puts the ends of a band within about a sixth of an sd.
	plotDraws = 300
	// An export has up to mostDraws draws, and fewer, down to leastDraws, to stay within exportedNumbers.
	mostDraws, leastDraws, exportedNumbers = 1000, 100, 50_000
)

// Find reads a sandwich's weighted draws.
func (m *Model) Find(joint latent.Regression, sample inference.Sample, random *rand.Rand) *Findings {
	draws := Unpack(joint, sample.Z, random)
	f := &Findings{Categories: m.categories(), RatioName: m.Likelihood.Ratio, EffectScale: m.effectScale()}
	effects := m.findEffects(f, draws, sample.Shares())
	spreads := m.findSpreads(f, draws, sample.Shares())
	f.export(slices.Concat(effects, spreads), sample.Weights, random)
	even := subset.Pick(draws, evenDraws(sample.Weights, plotDraws, random))
	predictor := m.newAverager(even)
	f.Sentences, f.Plots = predictor.sentences(f.Effects), append(predictor.effectPlots(), m.groupPlots(even)...)
	f.Replicates, f.Checks = m.check(even, random)
	return f
}

// export fills Draws from the weighted draws of each effect and spread.
func (f *Findings) export(all [][]float64, weights inference.Weights, random *rand.Rand) {
	for _, s := range evenDraws(weights, min(max(exportedNumbers/len(all), leastDraws), mostDraws), random) {
		row := make([]float64, len(all))
		for j := range all {
			row[j] = finite(all[j][s])
		}
		f.Draws = append(f.Draws, row)
	}
}

// evenDraws picks draws that count equally, in a random order.
func evenDraws(weights inference.Weights, count int, random *rand.Rand) []int {
	chosen := weights.Resample(count, random)
	random.Shuffle(count, func(i, j int) { chosen[i], chosen[j] = chosen[j], chosen[i] })
	return chosen
}

// Unpack reads each column of z.
func Unpack(joint latent.Regression, z matrix, random *rand.Rand) []latent.Draw {
	byDraw, draws := linalg.Transpose(z), make([]latent.Draw, z.Cols)
	for s := range draws {
		draws[s] = joint.Unpack(linalg.Row(byDraw, s), random)
	}
	return draws
}

// stack returns a part of every draw, with a column a draw.
func stack(draws []latent.Draw, part func(latent.Draw) []float64) matrix {
	stacked := linalg.New(len(part(draws[0])), len(draws))
	for s, draw := range draws {
		for j, value := range part(draw) {
			stacked.Data[j*stacked.Stride+s] = value
		}
	}
	return stacked
}

func coefficientsOf(draw latent.Draw) []float64 { return draw.Coefficients }

func product(a, b matrix) matrix {
	c := linalg.New(a.Rows, b.Cols)
	linalg.Mul(false, false, 1, a, b, 0, c)
	return c
}

// predictors returns η, without the offset, for rows of the table. Each row of it has every draw's first
// predictor, then every draw's second, and so on. A group that the design has not seen is drawn afresh.
func (m *Model) predictors(rows []int, draws []latent.Draw, random *rand.Rand) matrix {
	eta := product(m.Design.Matrix(rows), latent.Reshaped(stack(draws, coefficientsOf).Data, m.Likelihood.Width*len(draws)))
	for k, smooth := range m.Design.Smooths {
		linalg.Mul(false, false, 1, smooth.Matrix(rows), stack(draws, func(d latent.Draw) []float64 { return d.Smooths[k].Coefficients }), 1, eta)
	}
	for k, group := range m.Design.Groups {
		z := group.Matrix(rows)
		for i, level := range group.Index(rows) {
			for s, draw := range draws {
				if level >= 0 {
					eta.Data[i*eta.Stride+s] += floats.Dot(linalg.Row(z, i), linalg.Row(draw.Groups[k].Effects, level))
				} else {
					eta.Data[i*eta.Stride+s] += random.NormFloat64() * math.Sqrt(between(linalg.Row(z, i), draw.Groups[k].Covariance, linalg.Row(z, i)))
				}
			}
		}
	}
	return eta
}

// between is aᵀ·covariance·b.
func between(a []float64, covariance matrix, b []float64) (total float64) {
	for i, value := range a {
		total += value * floats.Dot(linalg.Row(covariance, i), b)
	}
	return total
}

// oneDraw copies a draw's predictors out of a row of them.
func oneDraw(dst, row []float64, s int, offset float64) []float64 {
	for k := range dst {
		dst[k] = row[k*len(row)/len(dst)+s] + offset
	}
	return dst
}

// finite keeps a number fit for JSON.
func finite(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return min(max(x, -math.MaxFloat64), math.MaxFloat64)
}
