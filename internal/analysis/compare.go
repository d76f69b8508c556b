package analysis

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

func checkCompare(table *datasets.Table, settings Settings) (Cost, error) {
	l, err := newLineup(table, settings)
	if err != nil {
		return Cost{}, err
	}
	return Cost{Bytes: l.bytes * int64(l.abreast())}, nil
}

// abreast is how many models are fitted at once. A large one fills the cores by itself.
func (l *lineup) abreast() int {
	const large = 128 << 20
	if l.bytes > large {
		return 1
	}
	return runtime.GOMAXPROCS(0)
}

// Compare ranks several models of the same observations by their evidence.
func Compare(ctx context.Context, table *datasets.Table, settings Settings, watcher Watcher) (*Comparison, error) {
	began := time.Now()
	l, err := newLineup(table, settings)
	if err != nil {
		return nil, err
	}
	r, err := newRace(l, watcher, began)
	if err != nil {
		return nil, err
	}
	watcher.send("setup", l.Entries)
	if r.run(ctx); ctx.Err() != nil {
		return nil, ctx.Err()
	}
	order := r.order()
	if failure := order[0].failure; failure != nil {
		return nil, failure
	}
	result := &Comparison{Rows: l.Rows, Outcome: l.Outcome, Best: order[0].ownSettings(), Notes: slices.Clone(l.Notes), Warnings: slices.Clone(l.Warnings)}
	result.Models, result.Standing = r.rank(order, len(order))
	watcher.send("leaders", Leaders{Models: result.Models[:min(len(order), leadersShown)], Standing: result.Standing, Settled: true})
	r.annotate(result, order, settings)
	if valueOr(settings.Sensitivity, true) {
		if r.addSensitivity(ctx, result, order, settings.Sensitivity != nil); ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	result.Seconds = time.Since(began).Seconds()
	return result, nil
}

// annotate adds what the user should know of how the race went, and what to try next.
func (r *race) annotate(result *Comparison, order []*runner, asked Settings) {
	const mostNamed = 8
	inFull := 0
	for place, one := range order {
		if one.effort.kind != rough && one.fitted() {
			inFull++
		}
		if place < mostNamed {
			result.Notes = append(result.Notes, about(one, one.notes)...)
			result.Warnings = append(result.Warnings, about(one, one.warnings)...)
		}
	}
	failed := slices.DeleteFunc(slices.Clone(order), func(one *runner) bool { return one.failure == nil })
	for _, one := range failed[:min(len(failed), mostNamed)] {
		result.Warnings = append(result.Warnings, fmt.Sprintf("%s could not be fitted, and is left out of the probabilities. %s", words.Quoted(one.label), fault.From(one.failure).Message))
	}
	if len(r.subsetsOf) > 0 && inFull > 0 {
		result.Notes = append(result.Notes, fmt.Sprintf("Of %s, %s could win or carried real probability, and were fitted in full. The rest keep their rough bounds. Equal prior odds give each predictor a prior probability of one half.", words.Count(len(order), "subset"), words.Grouped(inFull)))
	}
	if r.hurried {
		result.Notes = append(result.Notes, fmt.Sprintf("The time limit of %v cut this comparison short, so the same seed may give other numbers another time.", Duration(r.engine.MaxTime)))
	}
	unbounded := slices.ContainsFunc(order, func(one *runner) bool { return one.failure == nil && one.Status == inference.Unreliable })
	switch {
	case result.Decided:
	case r.engine.NoTightening && (unbounded || result.Verdict == TooClose):
		asked.Tighten = new(true)
		result.Reason += " To do better, turn on tightening (--tighten)."
		result.Remedies = []Remedy{{Label: "Tighten the bounds", Settings: asked}}
	case r.hurried:
		asked.MaxTime = new(Duration(4 * r.engine.MaxTime))
		result.Reason += fmt.Sprintf(" To do better, allow more time (--max-time %v).", asked.MaxTime)
		result.Remedies = []Remedy{{Label: "Allow more time", Settings: asked}}
	}
}

func about(one *runner, remarks []string) []string {
	var named []string
	for _, remark := range remarks {
		named = append(named, words.Quoted(one.label)+": "+remark)
	}
	return named
}
