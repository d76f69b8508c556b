package posterior

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/words"
	"sandwich/models/internal/field"
	"sandwich/models/internal/latent"
)

// Map is a map with a formula. Its Model is the Poisson regression of the cells' counts, of all levels together.
type Map struct {
	Model
	// By is the column that has the Levels, if any.
	By     string
	Levels []string
}

// FindKernel reads the draws of a model with a kernel. They begin with the logarithms of
// the kernel's unknown values, and for a map they end with its intercepts and coefficients.
func FindKernel(unknowns []field.Unknown, unit string, m *Map, sample inference.Sample, random *rand.Rand) *Findings {
	f := &Findings{Sentences: []string{}, Effects: []Effect{}, Spreads: []Spread{}, Categories: []Category{}, Plots: []Plot{}, Checks: []Check{}}
	var values [][]float64
	if m != nil {
		values = m.find(f, sample, random)
	}
	shares := sample.Shares()
	for i, unknown := range unknowns {
		logs, label := linalg.Row(sample.Z, i), unknown.Name
		each := make([]float64, len(logs))
		for s, value := range logs {
			each[s] = math.Exp(value)
		}
		if unknown.IsLength && unit != "" {
			label, unknown.About = label+" ("+unit+")", strings.TrimSuffix(unknown.About, ".")+", in "+unit+"."
		}
		values, f.Spreads = append(values, each), append(f.Spreads, Spread{estimate(unknown.Name, each, shares), unknown.About})
		f.Plots = append(f.Plots, kernelPlot(unknown, label, f.Spreads[i].Estimate, logs, shares))
	}
	f.export(values, sample.Weights, random)
	return f
}

// find also returns each effect's draws. The intercept is the first level's, and the other levels are set against it.
func (m *Map) find(f *Findings, sample inference.Sample, random *rand.Rand) [][]float64 {
	levels, shares := max(len(m.Levels), 1), sample.Shares()
	effects := linalg.Transpose(linalg.View(sample.Z, sample.Z.Rows-levels-m.Design.Width, 0, levels+m.Design.Width, sample.Z.Cols))
	first, pooled := make([]latent.Draw, effects.Rows), make([]latent.Draw, effects.Rows)
	for s := range first {
		row := linalg.Row(effects, s)
		first[s].Coefficients = slices.Concat(row[:1], row[levels:])
		pooled[s].Coefficients = slices.Concat([]float64{floats.LogSumExp(row[:levels])}, row[levels:])
	}
	f.Categories, f.RatioName, f.EffectScale = m.categories(), m.Likelihood.Ratio, m.effectScale()
	values := m.findEffects(f, first, shares)
	if m.Design.Width > 0 {
		predictor := m.newAverager(subset.Pick(pooled, evenDraws(sample.Weights, plotDraws, random)))
		f.Sentences, f.Plots = predictor.sentences(f.Effects), predictor.effectPlots()
		for k := range f.Plots {
			f.Plots[k].Y.Label = "Points per unit of area"
			f.Plots[k].About = "The intensity where the field is 0 and any other covariates are average, with its 95% interval. Each dot is a cell, which clustering may put far from the line."
		}
	}
	for level := 1; level < levels; level++ {
		each := make([]float64, effects.Rows)
		for s := range each {
			each[s] = linalg.Row(effects, s)[level] - linalg.Row(effects, s)[0]
		}
		e := Effect{Estimate: estimate(m.By+"="+m.Levels[level], each, shares), Against: m.Levels[0]}
		e.Ratio = e.ratio()
		values, f.Effects = append(values, each), append(f.Effects, e)
	}
	return values
}

// kernelPlot smooths the draws of a kernel's value on the log scale, and sets them against its prior.
func kernelPlot(unknown field.Unknown, label string, found Estimate, logs, shares []float64) Plot {
	// The bandwidth is Silverman's for the few hundred distinct kernels of a run.
	const nodes, bandwidth, reach = 60, 0.33, 3.5
	mean, sd := stat.PopMeanStdDev(logs, shares)
	sd = max(sd, 1e-6)
	posterior, prior := Series{Name: "Posterior", Kind: "line", Role: "model"}, Series{Name: "Prior", Kind: "line", Role: "model"}
	last := math.Exp(min(mean+reach*sd, math.Log(found.Upper)+0.5))
	for _, value := range floats.Span(make([]float64, nodes), max(math.Exp(mean-reach*sd), last/nodes), last) {
		density, smoother := 0.0, distuv.Normal{Mu: math.Log(value), Sigma: bandwidth * sd}
		for s, draw := range logs {
			density += shares[s] * smoother.Prob(draw)
		}
		posterior.add(value, density/value)
		prior.add(value, math.Exp(unknown.LogPrior(math.Log(value)))/value)
	}
	return Plot{
		Title: "The " + unknown.Name, About: fmt.Sprintf("%s It is about %s (95%%: %s to %s). The evidence averages over it, so no tuning flatters the model.",
			unknown.About, words.Short(found.Mean), words.Short(found.Lower), words.Short(found.Upper)),
		X: Axis{Label: strings.ToUpper(label[:1]) + label[1:]}, Y: Axis{Label: "Density"}, Series: []Series{posterior, prior},
	}.tidy()
}
