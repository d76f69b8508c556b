// Package analysis turns a table and settings into events and a result. The
// command line and the background jobs both call it, so they agree to the digit.
package analysis

import (
	"cmp"
	"context"

	"sandwich/datasets"
	"sandwich/internal/analysis/compare"
	"sandwich/internal/analysis/crossval"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// procedure is what one kind of analysis does.
type procedure struct {
	check func(*datasets.Table, settings.Settings) (fit.Preview, error)
	run   func(context.Context, *datasets.Table, settings.Settings, event.Watcher) (any, error)
}

func procedureFor(kind settings.Kind) (procedure, error) {
	switch cmp.Or(kind, settings.Fit) {
	case settings.Fit:
		return procedure{fit.Check, untyped(fit.Run)}, nil
	case settings.Crossval:
		return procedure{crossval.Check, untyped(crossval.Run)}, nil
	case settings.Compare:
		return procedure{compare.Check, untyped(compare.Run)}, nil
	}
	return procedure{}, fault.Setting("kind", "There is no kind of run called %s.", words.Quoted(string(kind)))
}

func untyped[R any](run func(context.Context, *datasets.Table, settings.Settings, event.Watcher) (*R, error)) func(context.Context, *datasets.Table, settings.Settings, event.Watcher) (any, error) {
	return func(ctx context.Context, table *datasets.Table, s settings.Settings, watcher event.Watcher) (any, error) {
		return run(ctx, table, s, watcher)
	}
}

// Check finds what is wrong with settings, quickly, before a run is queued. It previews the run that they make.
func Check(kind settings.Kind, table *datasets.Table, s settings.Settings) (fit.Preview, error) {
	p, err := procedureFor(kind)
	if err != nil {
		return fit.Preview{}, err
	}
	return p.check(table, s)
}

// Run carries out an analysis, and sends every event that a page needs.
// The context cancels it. At the settings' time limit it ends with a result.
func Run(ctx context.Context, kind settings.Kind, table *datasets.Table, s settings.Settings, emit event.Emit) (any, error) {
	return RunWatched(ctx, kind, table, s, event.Watcher{Emit: emit, Pictures: emit != nil})
}

// RunWatched is Run with a choice of events. The numbers do not depend on that choice.
func RunWatched(ctx context.Context, kind settings.Kind, table *datasets.Table, s settings.Settings, watcher event.Watcher) (any, error) {
	p, err := procedureFor(kind)
	if err != nil {
		return nil, err
	}
	return p.run(ctx, table, s, watcher)
}
