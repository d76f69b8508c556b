package posterior

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/words"
)

// survivalPlot has a curve for each combination of the columns, over the Kaplan–Meier steps of the rows nearest to it.
func (a *averager) survivalPlot(columns []string) Plot {
	name, times := a.Response.Values.Name, subset.Pick(a.Likelihood.Y, a.positions)
	plot := Plot{
		Title: "Survival by " + words.List(columns), X: Axis{Label: name}, Y: Axis{Label: "Share with no event yet"},
		About: "The model's curves, with 95% bands, when all else is average. The steps are the Kaplan–Meier estimates from the nearest rows.",
	}
	censored, shares := subset.Pick(a.Likelihood.Censored, a.positions), make([]float64, len(a.draws))
	for _, c := range a.combinations(columns, mostLines) {
		eta, curve := linalg.Row(a.predictors(columns, [][]float64{c.values}), 0), Series{Name: c.name, Kind: "line", Role: "model"}
		for _, time := range floats.Span(make([]float64, 2*curveNodes), 0, floats.Max(times)) {
			for s, draw := range a.draws {
				shares[s] = a.Likelihood.Survival(time, eta[s], draw.Params)
			}
			middle, lower, upper := band(shares)
			curve.addBand(time, middle, lower, upper)
		}
		steps := kaplanMeier(subset.Pick(times, c.members), subset.Pick(censored, c.members))
		steps.Name = c.name
		plot.Series = append(plot.Series, steps, curve)
	}
	return plot.tidy()
}

// kaplanMeier keeps only the steps that can be seen.
func kaplanMeier(times []float64, censored []bool) Series {
	const visible = 0.005
	steps, order := Series{Kind: "steps", Role: "data"}, subset.Evenly(len(times), len(times))
	// At a tie the events come first, since a row censored then was still at risk.
	slices.SortFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(times[i], times[j]), cmp.Compare(indicator(censored[i]), indicator(censored[j])))
	})
	share := 1.0
	for k, i := range order {
		if k == 0 {
			steps.add(0, 1)
		}
		if !censored[i] {
			share *= 1 - 1/float64(len(order)-k)
		}
		if k == len(order)-1 || (times[order[k+1]] > times[i] && steps.Y[len(steps.Y)-1]-share > visible) {
			steps.add(times[i], share)
		}
	}
	return steps
}
