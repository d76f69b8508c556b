package models

import (
	"math"
	"math/rand/v2"

	"sandwich/inference"
	"sandwich/internal/numeric/subset"
	"sandwich/models/internal/field"
	"sandwich/models/internal/frame"
	"sandwich/models/internal/latent"
	"sandwich/models/internal/posterior"
	"sandwich/models/internal/prior"
)

type (
	// Findings are what a regression's posterior says, in the file's own words and units.
	Findings = posterior.Findings
	// Effect is a coefficient as R's lm, glm or lmer would list it.
	Effect = posterior.Effect
	// Spread is a parameter of the family or of a group term.
	Spread = posterior.Spread
	// Check is a test of how well the model fits.
	Check = posterior.Check
	// Category is a column whose baseline may be chosen.
	Category = posterior.Category
	// Plot is a picture, as numbers.
	Plot = posterior.Plot
	// Series is a part of a Plot.
	Series = posterior.Series
	// Score is how well some rows were predicted.
	Score = posterior.Score
)

// Findings reads the weighted draws that a sandwich of the Data's Joint kept. It is nil if there are none, or if all that is unknown is a kernel's surface.
func (d *Data) Findings(joint Joint, sample inference.Sample, seed uint64) *Findings {
	if !(sample.Shares() != nil && sample.Weights.ESS(1) > 0) {
		return nil
	}
	random := rand.New(rand.NewPCG(seed, 0))
	if regression, ok := joint.(latent.Regression); ok && !d.Info.Kernel {
		return d.posterior().Find(regression, sample, random)
	}
	var unknowns []field.Unknown
	if integrated, ok := joint.(interface{ Unknowns() []field.Unknown }); ok {
		unknowns = integrated.Unknowns()
	}
	switch {
	case d.cells != nil:
		cells := *d.cells
		cells.Baselines = d.baselines
		return posterior.FindKernel(unknowns, d.Pattern.Unit, &cells, sample, random)
	case unknowns != nil:
		return posterior.FindKernel(unknowns, "", nil, sample, random)
	}
	return nil
}

func (d *Data) posterior() *posterior.Model {
	return &posterior.Model{
		Frame: &frame.Frame{Table: d.table, Rows: d.Rows, Model: d.Info.Name}, Response: d.response,
		Design: d.Design.coded, Likelihood: d.likelihood, Baselines: d.baselines, BaseClass: d.baseClass,
	}
}

// SummaryScale says in a sentence what the Joint's Summary is of.
func (d *Data) SummaryScale() string {
	var scale string
	switch {
	case d.Info.Outcome == Points:
		return "These are of the log intensity in each cell."
	case d.Info.Kernel:
		return "These are of the probit of each row's probability."
	case d.Spec.Prior != prior.Indicators:
		scale = "These are coded coefficients: per sd of each number, and for a category contrasts between its levels"
	case d.Spec.NoStandardize:
		scale = "These are coefficients per unit of each column"
	default:
		scale = "These are coded coefficients: per sd of each column, an indicator's too"
	}
	switch {
	case d.model == linear:
		return scale + ", in sds of the response."
	case d.likelihood.Scale == "":
		return scale + ", in the response's units."
	}
	return scale + ", on the scale of the " + d.likelihood.Scale + "."
}

// Clusters numbers each row's level of the first group term, and names that grouping. Rows that share one
// belong on the same side of a split. Without group terms it returns nil.
func (d *Data) Clusters() (name string, levels []int) {
	if d.Design == nil || len(d.Design.coded.Groups) == 0 {
		return "", nil
	}
	group := d.Design.coded.Groups[0]
	return group.Name, group.Index(d.Rows)
}

// Scorer prepares to predict some rows, given as positions in Rows, from a fit to a Subset of the others. The
// function that it returns scores a posterior of that Subset's Joint. A group that the Subset lacks is a new one.
func (d *Data) Scorer(positions []int, training *Data, joint Joint, seed uint64) func(*inference.Gaussian) Score {
	// These many draws put the noise of a mean log loss near a thousandth.
	const draws = 512
	rows, observed := subset.Pick(d.Rows, positions), d.likelihood.Pick(positions)
	predictive, closed := joint.(Predictive)
	if !closed || observed.Trials != nil || (observed.Offset != nil && d.Info.Outcome != Count) {
		return func(q *inference.Gaussian) Score {
			regression, random := joint.(latent.Regression), rand.New(rand.NewPCG(seed, 0))
			return training.posterior().Score(rows, observed, posterior.Unpack(regression, regression.Sample(q, draws, random), random), random)
		}
	}
	forecaster := predictive.Forecaster(training.Design.Matrix(rows), observed.Offset)
	return func(q *inference.Gaussian) (score Score) {
		forecast := forecaster(q)
		for i, y := range observed.Y {
			predicted := forecast.Typical(i)
			if d.Info.Outcome == Binary {
				predicted = math.Round(predicted)
			}
			score.Add(observed.Weight(i), (y-predicted)*(y-predicted), forecast.LogDensity(i, y))
		}
		return score
	}
}
