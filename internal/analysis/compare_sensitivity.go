package analysis

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"sandwich/internal/ranking"
	"sandwich/internal/words"
	"sandwich/models"
)

const (
	sweeping = "Varying the prior sd"
	// plausibleMultiple bounds the plausible range, to either side of the chosen sd.
	plausibleMultiple = 5
	sweepTolerance    = 0.5
	// sweepWork is the most arithmetic that a sweep may plan on, and sweepShare the most of the time limit, unless it was asked for.
	sweepWork  = 3e11
	sweepShare = 6
	// sweptLeaders are followed for their place, and the rest for their size.
	sweptLeaders = 4
	mostSwept    = 7
)

var priorMultiples = []float64{0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20}

// addSensitivity fits the best model and its rivals again under wider and narrower priors.
func (r *race) addSensitivity(ctx context.Context, result *Comparison, order []*runner, asked bool) {
	swept := chooseSwept(order)
	work, regressions := 0.0, 0
	for _, one := range swept {
		if !one.info.Kernel {
			const fitEvaluations = 3000
			work += float64(len(priorMultiples)) * (fitEvaluations*one.size.Work + one.annealingWork()/(sweepTolerance*sweepTolerance))
			regressions++
		}
	}
	deadline := r.deadline
	switch {
	case len(swept) < 2 || regressions == 0:
		return
	case time.Now().After(deadline):
		result.Notes = append(result.Notes, "No time was left to vary the prior sd.")
		return
	case asked:
	case !(work <= sweepWork):
		result.Notes = append(result.Notes, "The prior sd was not varied, since that would take long for these models. To have it done, ask for it (--sensitivity).")
		return
	case time.Until(deadline) > r.engine.MaxTime/sweepShare:
		deadline = time.Now().Add(r.engine.MaxTime / sweepShare)
	}
	bounds, hurried := r.sweep(ctx, swept, deadline)
	s := newSensitivity(swept, bounds)
	if regressions < len(swept) {
		s.Sentence += " A model with a kernel has no prior sd, and stays as it is."
	}
	if slices.ContainsFunc(swept, (*runner).wideIntercept) {
		s.Sentence += " Here the intercept has the same prior sd as the other coefficients, as it does whenever one is given."
	}
	if hurried {
		result.Notes = append(result.Notes, "Time cut the variation of the prior sd short, so parts of its bands are wide or missing. To give it all the time that is left, ask for it (--sensitivity).")
	}
	result.Sensitivity = s
}

// chooseSwept returns the best model and the rivals that another prior could put ahead. The
// prior sd charges by the coefficient, so beside the leaders those are the best of each nearby size.
func chooseSwept(order []*runner) []*runner {
	var swept, others []*runner
	sizes := map[int]bool{}
	for _, one := range order {
		switch {
		case !one.fitted() || one.twin != nil:
			continue
		case len(swept) < sweptLeaders || len(order) <= mostSwept:
			swept = append(swept, one)
		case !sizes[one.size.Dims]:
			others = append(others, one)
		}
		sizes[one.size.Dims] = true
	}
	return append(swept, others[:min(len(others), mostSwept-len(swept))]...)
}

func (one *runner) priorSD() float64 { return valueOr(one.settings.PriorSD, 1) }

// wideIntercept says that the model has a default prior which no single sd reproduces.
func (one *runner) wideIntercept() bool {
	return one.info.Outcome == models.Count && one.settings.PriorSD == nil
}

// sweep returns each model's log evidence at each multiple of its prior sd.
func (r *race) sweep(ctx context.Context, swept []*runner, deadline time.Time) (bounds [][]ranking.Interval, hurried bool) {
	type point struct{ model, multiple int }
	var points []point
	for i, one := range swept {
		bounds = append(bounds, slices.Repeat([]ranking.Interval{one.bounds()}, len(priorMultiples)))
		for j, multiple := range priorMultiples {
			if !one.info.Kernel && (multiple != 1 || one.wideIntercept()) {
				points, bounds[i][j] = append(points, point{i, j}), ranking.Unknown()
			}
		}
	}
	distance := func(p point) int { return max(p.multiple-len(priorMultiples)/2, len(priorMultiples)/2-p.multiple) }
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(distance(a), distance(b)) })
	r.each(ctx, sweeping, len(points), deadline, func(i int, allowed time.Duration) {
		at, one := points[i], swept[points[i].model]
		t := trial{settings: one.settings, effort: effort{rough, max(sweepTolerance, r.engine.Tolerance)}, allowed: allowed}
		t.settings.PriorSD = new(scaled(one.priorSD(), priorMultiples[at.multiple]))
		t.key = t.settings.candidateText()
		measured := unmeasured()
		if allowed > 0 {
			if m, err := r.measure(ctx, t); err == nil {
				measured = m
			}
		}
		r.change(func() {
			bounds[at.model][at.multiple], hurried = measured.bounds(), hurried || measured.hurried || allowed <= 0
		})
	})
	return bounds, hurried
}

// scaled multiplies without leaving a tail of rounding error, since the product is shown.
func scaled(value, multiple float64) float64 {
	product, _ := strconv.ParseFloat(strconv.FormatFloat(value*multiple, 'g', 12, 64), 64)
	return product
}

func newSensitivity(swept []*runner, bounds [][]ranking.Interval) *Sensitivity {
	s := &Sensitivity{Axis: "prior sd"}
	for _, one := range swept {
		if one.info.Kernel {
			continue
		}
		if s.Chosen = cmp.Or(s.Chosen, one.priorSD()); s.Chosen != one.priorSD() {
			s.Axis, s.Chosen = "multiple of each prior sd", 1
			break
		}
	}
	s.Plausible = Range{Number(scaled(s.Chosen, 1.0/plausibleMultiple)), Number(scaled(s.Chosen, plausibleMultiple))}
	for _, multiple := range priorMultiples {
		s.Values = append(s.Values, scaled(s.Chosen, multiple))
	}
	for i, rival := range swept[1:] {
		band := Band{Label: rival.label}
		for j := range priorMultiples {
			band.LogBayesFactor = append(band.LogBayesFactor, rangeOf(bounds[i+1][j].Minus(bounds[0][j])))
		}
		s.Bands = append(s.Bands, band)
	}
	s.conclude(words.Quoted(swept[0].label))
	return s
}

// conclude says where, if anywhere, a rival overtakes the best model.
func (s *Sensitivity) conclude(best string) {
	var within, beyond []string
	unclear := false
	centre := len(s.Values) / 2
	for _, direction := range []int{-1, 1} {
		for j := centre; j >= 0 && j < len(s.Values); j += direction {
			plausible := Number(s.Values[j]) >= s.Plausible.Lower && Number(s.Values[j]) <= s.Plausible.Upper
			ahead := slices.MaxFunc(s.Bands, func(a, b Band) int { return cmp.Compare(a.LogBayesFactor[j].Lower, b.LogBayesFactor[j].Lower) })
			if ahead.LogBayesFactor[j].Lower <= 0 {
				unclear = unclear || (plausible && slices.ContainsFunc(s.Bands, func(b Band) bool { return b.LogBayesFactor[j].Upper >= 0 }))
				continue
			}
			change := fmt.Sprintf("%s is ahead at a %s of %s", words.Quoted(ahead.Label), s.Axis, words.Short(s.Values[j]))
			if plausible {
				within = appendNew(within, change)
			} else {
				beyond = append(beyond, change)
			}
			break
		}
	}
	span := fmt.Sprintf("%s from %s to %s", s.Axis, words.Short(float64(s.Plausible.Lower)), words.Short(float64(s.Plausible.Upper)))
	switch s.WinnerChanges = len(within) > 0; {
	case s.WinnerChanges:
		s.Sentence = fmt.Sprintf("The winner changes within a plausible range of the prior: %s.", words.List(within))
		return
	case unclear:
		s.Sentence = fmt.Sprintf("No rival is clearly ahead of %s at a %s, but somewhere in that range their intervals overlap.", best, span)
	default:
		s.Sentence = fmt.Sprintf("%s stays ahead of %s at each %s that was tried.", best, words.Count(len(s.Bands), "close rival"), span)
	}
	if len(beyond) > 0 {
		s.Sentence += fmt.Sprintf(" Further out, %s.", words.List(beyond))
	}
}
