package fit

import (
	"context"
	"fmt"
	"math"
	"time"

	"sandwich/inference"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// KernelRule says what becomes of the kernel's open values, in a model with a formula.
// Evidences that are set side by side must have been treated alike.
type KernelRule int

const (
	// IntegrateIfTime integrates them out, unless the time limit leaves only a search.
	IntegrateIfTime KernelRule = iota
	// AlwaysIntegrate takes wide bounds rather than a search.
	AlwaysIntegrate
	// AlwaysSearch tunes them on the data.
	AlwaysSearch
)

const (
	// pilotShare of the time may go to finding the likeliest kernel.
	pilotShare = 0.25
	// kernelDraws is about the fewest that give a checked interval: a fit, a measure and one round of tightening.
	kernelDraws = 500
	// kernelWork is about the cost of one draw of the kernel, in evaluations of the density at one kernel.
	kernelWork = 200
)

// mayIntegrate reports whether a formula asks for some of the kernel's values to be integrated out.
func (p *Plan) mayIntegrate(data *models.Data) bool {
	return data.Spec.Formula != "" && p.Kernels != AlwaysSearch && p.newKernelGrid(data).searches()
}

// integrate returns no Joint, and a warning, where a search must do instead.
func (p *Plan) integrate(ctx context.Context, data *models.Data, watcher event.Watcher) (d Density, err error) {
	const instead = "so they were tuned on the data by a search instead. That flatters the model, and gives no true Bayes factor."
	s, e := p.Resolved(), p.Engine
	if e.MeanField || e.Cold || e.RobbinsMonro || e.Gradient != inference.Path || e.Iterations > 0 || e.BatchSize > 0 {
		d.Warn(advice.Warning{Topic: advice.Method, Text: "Only the default method can integrate the kernel’s values out, " + instead,
			Remedy: advice.NewRemedy("Use the default method", settings.Fit, s, func(s *settings.Settings) { *s = s.ByBestMethod() })})
		return d, nil
	}
	joint, err := data.Integrate(s.LengthScale, s.SignalSD)
	if err != nil {
		return d, err
	}
	watcher.Say("Finding the likeliest kernel")
	timed, cancel := context.WithTimeout(ctx, p.timeFor(pilotShare))
	defer cancel()
	pilot, failure := joint.Pilot(timed)
	if p.Kernels == AlwaysIntegrate || (failure == nil && kernelDraws*pilot.PerDraw < p.timeFor(1)) {
		d.Joint, d.Integrated, d.start = joint, true, pilot.Q
		if pilot.Rival > 0 {
			d.Warn(advice.Warning{Topic: advice.Model, Text: fmt.Sprintf("The data vary on two scales: a length of %s suits them nearly as well as %s. The bounds and the maps may miss it, and it would add about %s nats to the evidence.",
				words.Short(pilot.Rival), words.Short(math.Exp(pilot.Q.Mean()[0])), words.Fixed(pilot.Missed, 2))})
		}
		d.Size, err = data.Size(p.newKernelGrid(data).initial())
		d.Size.Work *= kernelWork
		return d, err
	}
	longer := settings.Duration((advice.MoreTime * max(kernelDraws*pilot.PerDraw, e.MaxTime)).Truncate(time.Minute) + time.Minute)
	d.Warn(advice.Warning{Topic: advice.Method, Text: fmt.Sprintf("Integrating the kernel’s values out would not fit the time limit, %s Use a coarser grid or fewer rows, or allow more time (--max-time %v).", instead, longer),
		Remedy: advice.NewRemedy("Allow more time", settings.Fit, s, func(s *settings.Settings) { s.MaxTime = &longer })})
	return d, ctx.Err()
}
