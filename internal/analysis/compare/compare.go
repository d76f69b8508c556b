// Package compare ranks several models of the same observations by their evidence.
package compare

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/version"
	"sandwich/internal/text/words"
)

// Check finds what is wrong with settings, and previews the comparison.
func Check(table *datasets.Table, s settings.Settings) (fit.Preview, error) {
	set, err := newCandidateSet(table, s)
	if err != nil {
		return fit.Preview{}, err
	}
	preview := fit.Preview{Title: set.title(), Settings: s, Rows: set.Rows, Remarks: set.Remarks, Bytes: set.bytes * int64(set.atOnce())}
	if set.whole != nil {
		preview.Settings = set.whole.Resolved()
	}
	return preview, nil
}

// atOnce is how many models are fitted at once. A large one fills the cores by itself.
func (set *candidateSet) atOnce() int {
	const large = 128 << 20
	if set.bytes > large {
		return 1
	}
	return runtime.GOMAXPROCS(0)
}

// Run ranks several models of the same observations by their evidence.
func Run(ctx context.Context, table *datasets.Table, s settings.Settings, watcher event.Watcher) (*Result, error) {
	began := time.Now()
	set, err := newCandidateSet(table, s)
	if err != nil {
		return nil, err
	}
	r := newRace(set, watcher, began)
	watcher.Send("setup", set.Entries)
	if r.run(ctx); ctx.Err() != nil {
		return nil, ctx.Err()
	}
	order := r.order()
	if failure := order[0].failure; failure != nil {
		return nil, failure
	}
	result := &Result{Rows: set.Rows, Outcome: set.Outcome, Best: order[0].refitSettings(), Remarks: set.Clone(), Version: version.String()}
	result.Models, result.Standing = r.rank(order, len(order))
	watcher.Send("leaders", Leaders{Models: result.Models[:min(len(order), leadersShown)], Standing: result.Standing, Settled: true})
	r.annotate(result, order, s)
	if settings.Or(s.Sensitivity, true) {
		if r.addSensitivity(ctx, result, order, s.Sensitivity != nil); ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	r.addWords(result, order[0])
	result.Seconds = time.Since(began).Seconds()
	return result, nil
}

// warnOfTuning names the models whose kernel was searched for.
func (r *race) warnOfTuning(result *Result, order []*candidate, asked settings.Settings) {
	tuned := slices.DeleteFunc(slices.Clone(order), func(one *candidate) bool { return !one.tuned })
	if len(tuned) == 0 {
		return
	}
	warning := advice.Warning{Topic: advice.Model, Text: fmt.Sprintf("The kernel of %s was tuned on these data, which flatters it, so this is no true Bayes factor. ", some(tuned))}
	if tuned[0].settings.Formula != "" {
		longer := settings.Duration(advice.MoreTime * r.engine.MaxTime)
		warning.Text += fmt.Sprintf("To integrate its values out takes the default method, and more time (--max-time %v) or a smaller problem.", longer)
		warning.Remedy = advice.NewRemedy("Allow more time", settings.Compare, asked.ByBestMethod(), func(s *settings.Settings) { s.MaxTime = &longer })
	} else if warning.Text += "With a formula its values are integrated out (--formula)."; tuned[0].formula == nil {
		warning.Remedy = advice.IntegrateKernel(settings.Compare, asked)
	}
	result.Warn(warning)
}

// annotate adds what the user should know of how the race went, and what to try next.
func (r *race) annotate(result *Result, order []*candidate, asked settings.Settings) {
	const mostNamed = 8
	inFull := 0
	for place, one := range order {
		if one.effort.kind != rough && one.fitted() {
			inFull++
		}
		if place < mostNamed {
			for _, note := range one.remarks.Notes {
				result.Note(words.Quoted(one.label) + ": " + note)
			}
			for _, warning := range one.remarks.Advice {
				result.Warn(advice.Warning{Text: words.Quoted(one.label) + ": " + warning.Text, Topic: warning.Topic})
			}
		}
	}
	r.warnOfTuning(result, order, asked)
	failed := slices.DeleteFunc(slices.Clone(order), func(one *candidate) bool { return one.failure == nil })
	for _, one := range failed[:min(len(failed), mostNamed)] {
		result.Warn(advice.Warning{Topic: advice.Model, Text: fmt.Sprintf("%s could not be fitted, and is left out of the probabilities. %s", words.Quoted(one.label), fault.From(one.failure).Message)})
	}
	if r.startsRough() && inFull > 0 {
		result.Note(fmt.Sprintf("Of %s, %s could win or carried real probability, and were fitted in full. The rest keep their rough bounds.", words.Count(len(order), "subset"), words.Grouped(inFull)))
	}
	if len(r.optional) > 0 {
		result.Note(r.describeModelPrior())
	}
	if r.hurried {
		result.Note(fmt.Sprintf("The time limit of %v cut this comparison short, so the same seed may give other numbers another time.", settings.Duration(r.engine.MaxTime)))
	}
	unbounded := slices.ContainsFunc(order, func(one *candidate) bool { return one.failure == nil && one.Status == inference.Unreliable })
	switch {
	case result.Decided:
	case r.engine.NoTightening && (unbounded || result.Verdict == TooClose):
		result.Reason += " To do better, turn on tightening (--tighten)."
		result.Remedies = []advice.Remedy{*advice.NewRemedy("Tighten the bounds", settings.Compare, asked, func(s *settings.Settings) { s.Tighten = new(true) })}
	case r.hurried:
		longer := settings.Duration(advice.MoreTime * r.engine.MaxTime)
		result.Reason += fmt.Sprintf(" To do better, allow more time (--max-time %v).", longer)
		result.Remedies = []advice.Remedy{*advice.NewRemedy("Allow more time", settings.Compare, asked, func(s *settings.Settings) { s.MaxTime = &longer })}
	}
}
