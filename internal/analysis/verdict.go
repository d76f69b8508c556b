package analysis

import (
	"fmt"
	"math"
	"strings"

	"sandwich/inference"
	"sandwich/internal/text/words"
)

// verdict puts a sandwich's status into words, with what to do about it.
type verdict struct {
	*plan
	sandwich *inference.Result
}

func evidenceOf(interval inference.Interval, reason string) Evidence {
	return Evidence{
		Lower: Number(interval.Lower), Upper: Number(interval.Upper), Estimate: Number(interval.Estimate),
		Status: string(interval.Status), Reason: reason,
	}
}

func (v verdict) evidence() Evidence {
	reason := v.finding(v.sandwich.Interval, v.sandwich.Stages == 0)
	if v.sandwich.Status != inference.Tight {
		reason += " " + v.advice()
	}
	return evidenceOf(v.sandwich.Interval, reason)
}

func (v verdict) plainEvidence() Evidence {
	return evidenceOf(v.sandwich.Plain, v.finding(v.sandwich.Plain, true))
}

func sentence(evidence Evidence) string {
	from, to := words.Range(float64(evidence.Lower), float64(evidence.Upper))
	switch {
	case !evidence.Lower.Finite():
		return "No bound on the log evidence was found."
	case !evidence.Upper.Finite():
		return fmt.Sprintf("The log evidence is at least %s. No upper bound can be trusted.", from)
	}
	return fmt.Sprintf("The log evidence is between %s and %s.", from, to)
}

// finding says what the checks saw.
func (v verdict) finding(interval inference.Interval, plain bool) string {
	width, tolerance := words.Short(interval.Upper-interval.Lower), words.Short(v.inference.Tolerance)
	switch {
	case interval.Status == inference.Tight:
		return fmt.Sprintf("The checks pass, and the interval is %s nats wide, within the tolerance of %s. Of two models for the same data, the one with the higher log evidence is preferred.", width, tolerance)
	case interval.Status == inference.Loose:
		return fmt.Sprintf("The checks pass, but the interval is %s nats wide, more than the tolerance of %s.", width, tolerance)
	case !Number(interval.Lower).Finite():
		return "The fit did not reach the posterior: its draws fell where the model's density overflows, so there is no bound on either side."
	case plain && v.sandwich.CHIVI.Diverged:
		return "CHIVI diverged: its q ran away from the posterior, so it was stopped, and there is no upper bound. The lower bound still holds."
	}
	checks := interval.Checks
	var causes []string
	if checks.ESS < inference.MinESS {
		causes = append(causes, fmt.Sprintf("a few draws carry nearly all the weight (effective sample size %.0f, where %d is needed)", checks.ESS, inference.MinESS))
	}
	if !checks.Flat && checks.KHat >= inference.MaxKHat {
		causes = append(causes, "rare draws with huge weights may have been missed"+measured("k̂", checks.KHat, inference.MaxKHat))
	}
	if !(checks.Gap < inference.MaxGap) {
		causes = append(causes, "the approximation is far from the posterior"+measured("gap", checks.Gap, inference.MaxGap))
	}
	if checks.Strayed {
		causes = append(causes, "the posterior is far wider than the approximation in some direction")
	}
	if len(causes) == 0 {
		causes = []string{"it fell below a lower bound from other draws"}
	}
	return fmt.Sprintf("The upper bound cannot be trusted: %s. The lower bound still holds.", words.List(causes))
}

func measured(name string, value, limit float64) string {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return ""
	}
	return fmt.Sprintf(" (%s %s, limit %v)", name, words.Short(value), limit)
}

// step is one way to a better interval.
type step struct {
	label, advice string
	change        func(*Settings)
}

// steps lists what would help, the likeliest first.
func (v verdict) steps() []step {
	if v.sandwich.Status == inference.Tight {
		return nil
	}
	engine, longer := v.inference, Duration(4*v.inference.MaxTime)
	var steps []step
	if engine.NoTightening {
		steps = append(steps, step{"Keep tightening", "turn on tightening (--tighten)", func(s *Settings) { s.Tighten = new(true) }})
	} else {
		steps = append(steps, step{"Keep tightening", fmt.Sprintf("allow more time (--max-time %v)", longer), func(s *Settings) { s.MaxTime = &longer }})
	}
	if engine.RobbinsMonro || engine.MeanField || engine.Cold || engine.Gradient != inference.Path || engine.BatchSize > 0 || engine.Iterations > 0 {
		steps = append(steps, step{"Use the recommended method", "use the recommended method (--preset best, with its defaults)", func(s *Settings) {
			s.Preset, s.Family, s.Start, s.Gradient, s.BatchSize, s.Iterations, s.Tighten = "", "", "", "", nil, nil, nil
		}})
	}
	if engine.Order > 2.5 || (engine.Order < 1.5 && v.sandwich.Status == inference.Unreliable) {
		steps = append(steps, step{"Use n = 2", "use the order n = 2 (--order 2)", func(s *Settings) { s.Order = nil }})
	}
	return steps
}

func (v verdict) advice() string {
	var advice []string
	for _, step := range v.steps() {
		advice = append(advice, step.advice)
	}
	return "To do better, " + strings.Join(advice, ", or ") + "."
}

func (v verdict) remedies() []Remedy {
	var remedies []Remedy
	for _, step := range v.steps() {
		remedy := Remedy{Label: step.label, Settings: v.settings}
		step.change(&remedy.Settings)
		remedies = append(remedies, remedy)
	}
	return remedies
}

func (v verdict) notes() []string {
	var notes []string
	order := words.Short(v.inference.Order)
	switch {
	case v.inference.Order < 1.5:
		notes = append(notes, fmt.Sprintf("At n = %v the χ bound lies barely above the estimate, so the upper end rests on its Monte Carlo margin, which was widened to suit. n = 2 is steadier, and fits a safer q.", v.inference.Order))
	case v.inference.Order > 2 && v.sandwich.Weights.ESS(v.inference.Order) < inference.MinESS:
		notes = append(notes, fmt.Sprintf("At n = %s a few draws decide the sampled CUBO, so it falls short of its own true value. The upper end is never put below that of n = 2, which would reach a narrower interval sooner.", order))
	case v.inference.Order > 2.5:
		notes = append(notes, fmt.Sprintf("n = %s gives a higher upper bound than n = 2 does, so it takes more work to close the sandwich.", order))
	}
	if v.usesMinibatches() {
		notes = append(notes, "The curves of the fit come from minibatches, so they are not bounds. The interval was measured on all the data.")
	}
	if v.sandwich.Hurried {
		notes = append(notes, fmt.Sprintf("The time limit of %v cut this run short, so the same seed may give other numbers another time.", Duration(v.inference.MaxTime)))
	}
	return notes
}

func (v verdict) warnings() []string {
	var warnings []string
	if v.sandwich.BBVI.Diverged {
		warnings = append(warnings, "BBVI diverged and was stopped. A start from the Laplace approximation (--start laplace), or a narrower prior, avoids this.")
	}
	switch {
	case v.sandwich.CHIVI.Diverged && v.inference.Gradient == inference.Reparam:
		warnings = append(warnings, "CHIVI diverged and was stopped. With the reparameterisation gradient, a finite batch can lower the sampled bound without limit by moving q away from the posterior. The path gradient (--gradient path) does not do this.")
	case v.sandwich.CHIVI.Diverged:
		warnings = append(warnings, "CHIVI diverged and was stopped. A start from the Laplace approximation (--start laplace), or a narrower prior, avoids this.")
	}
	return warnings
}
