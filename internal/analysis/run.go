package analysis

import (
	"cmp"
	"context"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// Kind is a sort of analysis, named as its command is. The empty Kind is a fit.
type Kind string

// The kinds.
const (
	KindFit      Kind = "fit"
	KindCrossval Kind = "crossval"
	KindCompare  Kind = "compare"
)

// Cost is what a run is expected to need.
type Cost struct {
	// Bytes is the peak memory, not counting the table.
	Bytes int64
}

// Watcher says who sees a run, and how much of it. The zero value sees nothing.
type Watcher struct {
	Emit Emit
	// Pictures asks for coefficients and heatmaps too, which take time to work out.
	Pictures bool
}

func (w Watcher) send(kind string, data any) {
	if w.Emit != nil {
		w.Emit(Event{Type: kind, Data: data})
	}
}

func (w Watcher) say(message string) { w.send("progress", Progress{Message: message}) }

// procedure is what one Kind does.
type procedure struct {
	check func(*datasets.Table, Settings) (Cost, error)
	run   func(context.Context, *datasets.Table, Settings, Watcher) (any, error)
}

func procedureFor(kind Kind) (procedure, error) {
	switch cmp.Or(kind, KindFit) {
	case KindFit:
		return procedure{checkFit, untyped(Fit)}, nil
	case KindCrossval:
		return procedure{checkCrossval, untyped(Crossval)}, nil
	case KindCompare:
		return procedure{checkCompare, untyped(Compare)}, nil
	}
	return procedure{}, fault.Setting("kind", "There is no kind of run called %s.", words.Quoted(string(kind)))
}

func untyped[R any](run func(context.Context, *datasets.Table, Settings, Watcher) (*R, error)) func(context.Context, *datasets.Table, Settings, Watcher) (any, error) {
	return func(ctx context.Context, table *datasets.Table, settings Settings, watcher Watcher) (any, error) {
		result, err := run(ctx, table, settings, watcher)
		if err != nil {
			return nil, err
		}
		return result, nil
	}
}

// Check finds what is wrong with settings, quickly, before a run is queued.
func Check(kind Kind, table *datasets.Table, settings Settings) (Cost, error) {
	p, err := procedureFor(kind)
	if err != nil {
		return Cost{}, err
	}
	return p.check(table, settings)
}

// Run carries out an analysis, and sends every event that a page needs.
// The context cancels it. At the settings' time limit it ends with a result.
func Run(ctx context.Context, kind Kind, table *datasets.Table, settings Settings, emit Emit) (any, error) {
	return RunWatched(ctx, kind, table, settings, Watcher{Emit: emit, Pictures: emit != nil})
}

// RunWatched is Run with a choice of events. The numbers do not depend on that choice.
func RunWatched(ctx context.Context, kind Kind, table *datasets.Table, settings Settings, watcher Watcher) (any, error) {
	p, err := procedureFor(kind)
	if err != nil {
		return nil, err
	}
	return p.run(ctx, table, settings, watcher)
}
