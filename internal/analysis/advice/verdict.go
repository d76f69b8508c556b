package advice

import (
	"fmt"
	"math"
	"strings"

	"sandwich/inference"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/words"
)

// Verdict puts a sandwich's status into words, with what to do about it.
type Verdict struct {
	Settings settings.Settings
	Engine   inference.Settings
	Sandwich *inference.Result
	// Minibatch says that the fit saw only some of the data at each step.
	Minibatch bool
}

// Reason says what the checks saw, and how to do better.
func (v Verdict) Reason() string {
	reason := v.Finding(v.Sandwich.Interval, v.Sandwich.Stages+v.Sandwich.Averaged == 0)
	var ways []string
	for _, step := range v.steps() {
		ways = append(ways, step.advice)
	}
	if len(ways) > 0 {
		reason += " To do better, " + strings.Join(ways, ", or ") + "."
	}
	return reason
}

// Finding says what the checks saw.
func (v Verdict) Finding(interval inference.Interval, plain bool) string {
	width, tolerance := words.Short(interval.Upper-interval.Lower), words.Short(v.Engine.Tolerance)
	switch {
	case interval.Status == inference.Tight:
		return fmt.Sprintf("The checks pass, and the interval is %s nats wide, within the tolerance of %s. Of two models for the same data, the one with the higher log evidence is preferred.", width, tolerance)
	case interval.Status == inference.Loose:
		return fmt.Sprintf("The checks pass, but the interval is %s nats wide, more than the tolerance of %s.", width, tolerance)
	case math.IsInf(interval.Lower, 0) || math.IsNaN(interval.Lower):
		return "The fit did not reach the posterior: its draws fell where the model's density overflows, so there is no bound on either side."
	case plain && v.Sandwich.CHIVI.Diverged:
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
	if checks.Unexplored {
		causes = append(causes, "the posterior may have mass that the approximation does not reach, in a heavy tail, along a curved ridge or at another mode")
	}
	if checks.Funnel {
		causes = append(causes, "the posterior is a funnel, which goes away if the model is written non-centred")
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

// MoreTime is the multiple of the time limit that a remedy allows.
const MoreTime = 4

// step is one way to a better interval.
type step struct {
	label, advice string
	change        func(*settings.Settings)
}

// steps lists what would help, the likeliest first.
func (v Verdict) steps() []step {
	if v.Sandwich.Status == inference.Tight {
		return nil
	}
	engine, longer := v.Engine, settings.Duration(MoreTime*v.Engine.MaxTime)
	var steps []step
	if engine.NoTightening {
		steps = append(steps, step{"Keep tightening", "turn on tightening (--tighten)", func(s *settings.Settings) { s.Tighten = new(true) }})
	} else {
		steps = append(steps, step{"Keep tightening", fmt.Sprintf("allow more time (--max-time %v)", longer), func(s *settings.Settings) { s.MaxTime = &longer }})
	}
	if engine.RobbinsMonro || engine.MeanField || engine.Cold || engine.Gradient != inference.Path || engine.BatchSize > 0 || engine.Iterations > 0 {
		steps = append(steps, step{"Use the recommended method", "use the recommended method (--preset best, with its defaults)", func(s *settings.Settings) {
			*s = s.ByBestMethod()
		}})
	}
	if engine.Order > 2.5 || (engine.Order < 1.5 && v.Sandwich.Status == inference.Unreliable) {
		steps = append(steps, step{"Use n = 2", "use the order n = 2 (--order 2)", func(s *settings.Settings) { s.Order = nil }})
	}
	return steps
}

// Remedies are the runs that would give a better interval.
func (v Verdict) Remedies() (remedies []Remedy) {
	for _, step := range v.steps() {
		remedies = append(remedies, *NewRemedy(step.label, settings.Fit, v.Settings, step.change))
	}
	return remedies
}

// Notes say what the order, minibatches or the time limit did to the run.
func (v Verdict) Notes() []string {
	var notes []string
	order := words.Short(v.Engine.Order)
	switch {
	case v.Engine.Order < 1.5:
		notes = append(notes, fmt.Sprintf("At n = %v the χ bound lies barely above the estimate, so the upper end rests on its Monte Carlo margin, which was widened to suit. n = 2 is steadier, and fits a safer q.", v.Engine.Order))
	case v.Engine.Order > 2 && v.Sandwich.Weights.ESS(v.Engine.Order) < inference.MinESS:
		notes = append(notes, fmt.Sprintf("At n = %s a few draws decide the sampled CUBO, so it falls short of its own true value. The upper end is never put below that of n = 2, which would reach a narrower interval sooner.", order))
	case v.Engine.Order > 2.5:
		notes = append(notes, fmt.Sprintf("n = %s gives a higher upper bound than n = 2 does, so it takes more work to close the sandwich.", order))
	}
	if v.Minibatch {
		notes = append(notes, "The curves of the fit come from minibatches, so they are not bounds. The interval was measured on all the data.")
	}
	if v.Sandwich.Hurried {
		notes = append(notes, fmt.Sprintf("The time limit of %v cut this run short, so the same seed may give other numbers another time.", settings.Duration(v.Engine.MaxTime)))
	}
	return notes
}

// Warnings name the methods that diverged.
func (v Verdict) Warnings() (warnings []Warning) {
	warm := func(method string) Warning {
		warning := Warning{Topic: Method, Text: method + " diverged and was stopped. A start from the Laplace approximation (--start laplace), or a narrower prior, avoids this."}
		if v.Engine.Cold {
			warning.Remedy = NewRemedy("Start from Laplace", settings.Fit, v.Settings, func(s *settings.Settings) { s.Start = "laplace" })
		}
		return warning
	}
	if v.Sandwich.BBVI.Diverged {
		warnings = append(warnings, warm("BBVI"))
	}
	switch {
	case v.Sandwich.CHIVI.Diverged && v.Engine.Gradient == inference.Reparam:
		warnings = append(warnings, Warning{
			Text:  "CHIVI diverged and was stopped. With the reparameterisation gradient, a finite batch can lower the sampled bound without limit by moving q away from the posterior. The path gradient (--gradient path) does not do this.",
			Topic: Method, Remedy: NewRemedy("Use the path gradient", settings.Fit, v.Settings, func(s *settings.Settings) { s.Gradient = string(inference.Path) }),
		})
	case v.Sandwich.CHIVI.Diverged:
		warnings = append(warnings, warm("CHIVI"))
	}
	return warnings
}
