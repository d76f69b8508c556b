package compare

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/ranking"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/words"
)

const (
	sweeping = "Varying the prior sd"
	// plausibleMultiple bounds the plausible range, to either side of the chosen sd.
	plausibleMultiple = 5
	sweepTolerance    = 0.5
	// Unless it was asked for, a sweep has limits: the arithmetic of its fits, the annealing behind
	// a point from which it goes on outwards, and as a last resort a share of the time limit.
	sweepWork  = 6e11
	stepWork   = 1e9
	sweepShare = 6
	// sweptLeaders are followed for their place, and the rest for their size.
	sweptLeaders = 4
	mostSwept    = 7
)

var priorMultiples = []float64{0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20}

// addSensitivity fits the best model and its rivals again under wider and narrower priors. The
// intercept's stays as it is, since no candidate is a claim about it.
func (r *race) addSensitivity(ctx context.Context, result *Result, order []*candidate, asked bool) {
	swept := chooseSwept(order)
	work, regressions := 0.0, 0
	for _, one := range swept {
		if one.takesPriorSD() && one.countPredictors() > 0 {
			const fitEvaluations = 3000
			work += float64(len(priorMultiples)) * fitEvaluations * one.size.Work
			regressions++
		}
	}
	deadline := r.deadline
	switch {
	case len(swept) < 2 || regressions == 0:
		return
	case time.Now().After(deadline):
		result.Note("No time was left to vary the prior sd.")
		return
	case asked:
	case work > sweepWork || r.engine.NoTightening:
		result.SensitivityCut = true
		result.Note("The prior sd was not varied, since that would take long for these models. To have it done, ask for it (--sensitivity).")
		return
	case time.Until(deadline) > r.engine.MaxTime/sweepShare:
		deadline = time.Now().Add(r.engine.MaxTime / sweepShare)
	}
	bounds, cut := r.sweep(ctx, swept, deadline, asked)
	s := newSensitivity(swept, bounds)
	if slices.ContainsFunc(swept, func(one *candidate) bool { return !one.takesPriorSD() }) {
		s.Sentence += " A model with a kernel has no prior sd, and stays as it is."
	}
	switch {
	case cut && asked:
		result.Note("The time limit cut the variation of the prior sd short, so parts of its bands are wide or missing.")
	case cut:
		result.SensitivityCut = true
		result.Note("Some prior sds would take long to fit, so parts of the bands are wide or missing. To give them all the time that is left, ask for it (--sensitivity).")
	}
	result.Sensitivity = s
}

// chooseSwept returns the best model and the rivals that another prior could put ahead. The
// prior sd charges by the coefficient, so beside the leaders those are the best of each nearby size.
func chooseSwept(order []*candidate) []*candidate {
	var swept, others []*candidate
	sizes := map[int]bool{}
	for _, one := range order {
		switch {
		case !one.fitted() || one.duplicateOf != nil:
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

func (c *candidate) takesPriorSD() bool { return settings.Named("prior_sd").AppliesTo(c.info) }

func (c *candidate) priorSD() float64 {
	return scaled(settings.Or(c.settings.PriorSD, 1), settings.Or(c.settings.PriorScale, 1))
}

// sweep returns each model's log evidence at each multiple of its prior sd. It works outwards
// from the chosen sd, since a wide prior on data that nearly separate can be very hard to fit.
func (r *race) sweep(ctx context.Context, swept []*candidate, deadline time.Time, asked bool) (bounds [][]ranking.Interval, cut bool) {
	type point struct{ model, multiple int }
	centre := len(priorMultiples) / 2
	measured := map[point]measurement{}
	for ring := range centre + 1 {
		var points []point
		for i, one := range swept {
			for _, side := range slices.Compact([]int{-min(ring, 1), min(ring, 1)}) {
				at := point{i, centre + side*ring}
				inner := measured[point{i, at.multiple - side}]
				switch measured[at] = unmeasured(); {
				case !one.takesPriorSD() || ring == 0 || one.countPredictors() == 0:
					measured[at] = one.measurement
				case asked || side <= 0 || (inner.fitted() && inner.annealingWork() <= stepWork):
					points = append(points, at)
				default:
					cut = true
				}
			}
		}
		r.each(ctx, sweeping, len(points), deadline, func(i int, allowed time.Duration) {
			m := r.measureAt(ctx, swept[points[i].model], priorMultiples[points[i].multiple], allowed)
			r.change(func() { measured[points[i]], cut = m, cut || m.hurried || allowed <= 0 })
		})
	}
	bounds = make([][]ranking.Interval, len(swept))
	for i := range swept {
		for j := range priorMultiples {
			bounds[i] = append(bounds[i], measured[point{i, j}].bounds())
		}
	}
	return bounds, cut
}

// measureAt fits a model at a multiple of its prior sd. Of one that cannot be fitted, nothing is known.
func (r *race) measureAt(ctx context.Context, one *candidate, multiple float64, allowed time.Duration) measurement {
	t := trial{settings: one.refitSettings(), kernels: one.kernelRule(), effort: effort{rough, max(sweepTolerance, r.engine.Tolerance)}, allowed: allowed}
	t.settings.PriorScale = new(scaled(settings.Or(one.settings.PriorScale, 1), multiple))
	t.key = candidateText(t.settings)
	if allowed > 0 {
		if m, err := r.measure(ctx, t); err == nil {
			return m
		}
	}
	return unmeasured()
}

// scaled multiplies without leaving a tail of rounding error, since the product is shown.
func scaled(value, multiple float64) float64 {
	product, _ := strconv.ParseFloat(strconv.FormatFloat(value*multiple, 'g', 12, 64), 64)
	return product
}

func newSensitivity(swept []*candidate, bounds [][]ranking.Interval) *Sensitivity {
	s := &Sensitivity{Axis: "prior sd"}
	for _, one := range swept {
		if !one.takesPriorSD() {
			continue
		}
		if s.Chosen = cmp.Or(s.Chosen, one.priorSD()); s.Chosen != one.priorSD() || one.settings.Prior == settings.JZS {
			s.Axis, s.Chosen = "multiple of each prior sd", 1
			break
		}
	}
	s.Plausible = fit.Range{Lower: fit.Number(scaled(s.Chosen, 1.0/plausibleMultiple)), Upper: fit.Number(scaled(s.Chosen, plausibleMultiple))}
	for _, multiple := range priorMultiples {
		s.Values = append(s.Values, scaled(s.Chosen, multiple))
	}
	for i, rival := range swept[1:] {
		band := Band{Label: rival.label}
		for j := range priorMultiples {
			band.LogBayesFactor = append(band.LogBayesFactor, fit.RangeOf(bounds[i+1][j].Minus(bounds[0][j])))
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
			plausible := fit.Number(s.Values[j]) >= s.Plausible.Lower && fit.Number(s.Values[j]) <= s.Plausible.Upper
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
		s.Sentence = fmt.Sprintf("No rival is clearly ahead of %s at a %s, but the bounds do not settle it throughout that range.", best, span)
	default:
		rivals := "its rival"
		if len(s.Bands) > 1 {
			rivals = fmt.Sprintf("its %d main rivals", len(s.Bands))
		}
		s.Sentence = fmt.Sprintf("%s stays ahead of %s at each %s that was tried.", best, rivals, span)
	}
	if len(beyond) > 0 {
		s.Sentence += fmt.Sprintf(" Further out, %s.", words.List(beyond))
	}
}
