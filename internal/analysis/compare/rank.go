package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sandwich/inference"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/ranking"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// order returns the candidates best first, then those not yet fitted, then those that failed.
func (r *race) order() []*candidate {
	score := func(one *candidate) float64 {
		switch {
		case one.failure != nil:
			return math.Inf(-1)
		case !one.fitted():
			return -math.MaxFloat64
		case one.Status == inference.Unreliable:
			// Its estimate rests on the same draws that failed the checks.
			return one.Lower
		}
		return min(one.Estimate, one.Upper)
	}
	order := slices.Clone(r.candidates)
	slices.SortStableFunc(order, func(a, b *candidate) int { return cmp.Compare(score(b), score(a)) })
	return order
}

// rank describes the first few of an order, and what it says as a whole.
func (r *race) rank(order []*candidate, most int) ([]RankedModel, Standing) {
	running := slices.DeleteFunc(slices.Clone(order), func(one *candidate) bool { return one.failure != nil })
	weights := weightsOf(running)
	probabilities, even := ranking.Probabilities(weights), ranking.MaxEntropy(weights)
	none := fit.Number(math.NaN())
	ranked := make([]RankedModel, min(most, len(order)))
	for i, one := range order[:len(ranked)] {
		ranked[i] = RankedModel{
			Label: one.label, Model: one.info.Name, Predictors: one.predictors(), Terms: []string{}, Evidence: r.evidence(one),
			LogBayesFactor: fit.Range{Lower: none, Upper: none}, Probability: fit.Range{Lower: none, Upper: none}, MaxEntropy: none, Fitting: one.live != nil,
		}
		if ranked[i].Formula = one.settings.Formula; one.formula != nil {
			ranked[i].Formula = one.formula.Text
		}
		for _, term := range one.terms() {
			if term.Kind != models.OffsetTerm {
				ranked[i].Terms = append(ranked[i].Terms, term.Text)
			}
		}
		if one.failure != nil {
			ranked[i].Error = ranked[i].Evidence.Reason
			continue
		}
		best := running[0].bounds()
		ranked[i].LogBayesFactor, ranked[i].RuledOut = fit.RangeOf(one.bounds().Minus(best)), best.Clears(one.bounds())
		if null := r.candidates[0]; len(r.optional) > 0 && one != null {
			ranked[i].AgainstNull = bayesFactor(one, null)
		}
		if i > 0 {
			ranked[i].AgainstBest = best.Minus(one.bounds()).FactorText()
		}
		ranked[i].Probability, ranked[i].MaxEntropy = fit.RangeOf(probabilities[i]), fit.Number(even[i])
	}
	if len(running) == 0 {
		return ranked, Standing{Verdict: Open, Grade: ranking.Open}
	}
	ranked[0].LogBayesFactor = fit.Range{}
	standing := standingOf(running, len(order)-len(running))
	standing.grade(running)
	for _, term := range r.optional {
		standing.Inclusion = append(standing.Inclusion, r.inclusionOf(term, running, even))
	}
	return ranked, standing
}

// evidence judges an interval by the user's tolerance, whichever one its fit aimed for.
func (r *race) evidence(one *candidate) fit.Evidence {
	interval, reason := one.Interval, one.finding
	width := words.Short(one.bounds().Width())
	switch {
	case one.failure != nil:
		reason = fault.From(one.failure).Message
	case one.live != nil:
		interval.Lower, interval.Upper, reason = one.live.ELBO, one.live.CUBO, "It is being fitted."
	case !one.fitted():
		reason = "It has not been fitted."
	case interval.Status == inference.Unreliable:
	case one.bounds().Width() <= r.engine.Tolerance:
		interval.Status, reason = inference.Tight, fmt.Sprintf("The checks pass, and the interval is %s nats wide.", width)
	case one.effort.kind == rough:
		interval.Status, reason = inference.Loose, fmt.Sprintf("These are rough bounds, %s nats wide. Naming the model as a candidate would narrow them.", width)
	default:
		interval.Status, reason = inference.Loose, fmt.Sprintf("The checks pass, but the interval is %s nats wide. Tightening it for longer would narrow it.", width)
	}
	return fit.EvidenceOf(interval, reason)
}

// standingOf puts an order into words. Some more candidates may have failed.
func standingOf(order []*candidate, failed int) Standing {
	best := order[0]
	var near, unbounded, unsearched []*candidate
	var rival *candidate
	for _, one := range order[1:] {
		if one.searchCut {
			unsearched = append(unsearched, one)
		}
		switch {
		case one.Status == inference.Unreliable:
			unbounded = append(unbounded, one)
			continue
		case !best.bounds().Clears(one.bounds()):
			near = append(near, one)
		}
		if rival == nil || one.Upper > rival.Upper {
			rival = one
		}
	}
	name := words.Quoted(best.label)
	switch {
	case !best.fitted():
		return Standing{Verdict: Open, Sentence: "No model has been fitted.", Reason: "Nothing is known of their evidence."}
	case len(unbounded) > 0:
		return Standing{Verdict: Open, Sentence: name + " leads, but that is not settled.", Reason: whyUnbounded(unbounded)}
	case len(unsearched) > 0:
		return Standing{Verdict: Open, Sentence: name + " leads, but that is not settled.",
			Reason: fmt.Sprintf("The time limit stopped the kernel search of %s, so better values may exist.", some(unsearched))}
	case len(near) > 0:
		return tooClose(best, near)
	case rival == nil:
		return Standing{Verdict: Open, Sentence: "Only " + name + " could be fitted.", Reason: "There is nothing to set it against."}
	}
	least := best.bounds().Minus(rival.bounds()).Lower
	strength := ranking.Strength(least)
	reason := fmt.Sprintf("The data are at least %s times as probable under it as under %s, its nearest rival. On Kass and Raftery’s scale that is %s.", ranking.Factor(least), words.Quoted(rival.label), graded(strength))
	if failed > 0 {
		return Standing{Verdict: Open, Sentence: "Of the models that could be fitted, the data prefer " + name + ".",
			Reason: fmt.Sprintf("%s %s failed, and cannot be ruled out.", reason, words.Count(failed, "candidate"))}
	}
	sentence := fmt.Sprintf("The data prefer %s, and the evidence is %s.", name, strength)
	if strength == ranking.BareMention {
		sentence = fmt.Sprintf("The data prefer %s, but by a margin %s.", name, strength)
	}
	return Standing{Decided: true, Verdict: Decided, Strength: strength, Sentence: sentence, Reason: reason}
}

func graded(strength string) string {
	if strength == ranking.BareMention {
		return strength
	}
	return strength + " evidence"
}

func labelsOf(candidates []*candidate) []string {
	labels := make([]string, len(candidates))
	for i, one := range candidates {
		labels[i] = one.label
	}
	return labels
}

// some names a few candidates, and counts the rest.
func some(candidates []*candidate) string {
	const most = 2
	if len(candidates) <= most+1 {
		return words.QuotedList(labelsOf(candidates))
	}
	return fmt.Sprintf("%s, %s and %s more", words.Quoted(candidates[0].label), words.Quoted(candidates[1].label), words.Grouped(len(candidates)-most))
}

func whyUnbounded(unbounded []*candidate) string {
	waiting := slices.DeleteFunc(slices.Clone(unbounded), (*candidate).fitted)
	if len(waiting) > 0 {
		return fmt.Sprintf("Time did not reach %s, and a model that has not been fitted cannot be ruled out.", words.Count(len(waiting), "model"))
	}
	return fmt.Sprintf("No upper bound can be trusted for %s. A model with only a lower bound is never ruled out.", some(unbounded))
}

func tooClose(best *candidate, near []*candidate) Standing {
	standing := Standing{Verdict: TooClose, Sentence: fmt.Sprintf("It is too close to call between %s.", some(append([]*candidate{best}, near...)))}
	factor := near[0].bounds().Minus(best.bounds())
	from, to := words.Range(factor.Lower, factor.Upper)
	switch {
	case near[0].key == best.key:
		standing.Reason = fmt.Sprintf("%s and %s are the same model.", words.Quoted(best.label), words.Quoted(near[0].label))
	case best.Status == inference.Unreliable:
		standing.Verdict, standing.Sentence = Open, words.Quoted(best.label)+" leads, but that is not settled."
		standing.Reason = fmt.Sprintf("Only its lower bound is known, and that does not clear the interval of %s.", some(near))
	case max(-factor.Lower, factor.Upper) <= 1:
		standing.Reason = fmt.Sprintf("The log Bayes factor of the first two is between %s and %s. Whichever is ahead, the margin is %s.", from, to, ranking.BareMention)
	default:
		standing.Reason = fmt.Sprintf("Their intervals overlap: the log Bayes factor of the first two is between %s and %s.", from, to)
	}
	return standing
}

// grade adds the Bayes factor of the best model against its nearest rival, and how much it says.
func (s *Standing) grade(order []*candidate) {
	if s.Headline, s.Grade = s.Sentence, ranking.Open; len(order) < 2 || !order[0].fitted() {
		return
	}
	best, rival := order[0], slices.MaxFunc(order[1:], func(a, b *candidate) int { return cmp.Compare(a.Upper, b.Upper) })
	factor := best.bounds().Minus(rival.bounds())
	if s.BayesFactor = bayesFactor(best, rival); s.Verdict != Open {
		s.Headline, s.Grade = factor.Say(words.Quoted(best.label), words.Quoted(rival.label)), factor.Grade()
	}
}
