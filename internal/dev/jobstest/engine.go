// Package jobstest has an engine whose runs do as a test tells them.
package jobstest

import (
	"context"
	"strings"
	"sync"
	"testing"
	"time"

	"sandwich/datasets"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/server/jobs"
	"sandwich/internal/text/fault"
)

// Engine reads a run's model as an instruction, and its iterations as the megabytes that it needs.
//
//	block  waits for Proceed, or for its context to end
//	deaf   waits for Proceed, and ignores its context
//	panic  panics on another goroutine
//	refuse returns an error
//	flood  sends batch_size events of 100 kB
//
// Any other ends at once. Each begins with a "setup" event, and if it ends well, ends with a "bounds" event.
type Engine struct {
	// Interrupted receives a value each time that a blocked run sees its context end.
	Interrupted chan struct{}
	// Proceed lets every blocked run, now or later, finish.
	Proceed func()

	proceeding chan struct{}
}

// New returns an engine.
func New() *Engine {
	e := &Engine{Interrupted: make(chan struct{}, 1000), proceeding: make(chan struct{})}
	e.Proceed = sync.OnceFunc(func() { close(e.proceeding) })
	return e
}

// Engine returns it in the form that a queue takes.
func (e *Engine) Engine() jobs.Engine { return jobs.Engine{Check: check, Run: e.run} }

func check(_ settings.Kind, _ *datasets.Table, s settings.Settings) (cost fit.Preview, err error) {
	if s.Order != nil && *s.Order <= 1 {
		return cost, fault.Setting("order", "The order must be above 1.")
	}
	if s.Iterations != nil {
		cost.Bytes = int64(*s.Iterations) << 20
	}
	return cost, nil
}

func (e *Engine) run(ctx context.Context, _ settings.Kind, t *datasets.Table, s settings.Settings, emit event.Emit) (any, error) {
	emit(event.Event{Type: "setup", Data: fit.Setup{Rows: t.Rows}})
	switch s.Model {
	case "block":
		select {
		case <-e.proceeding:
		case <-ctx.Done():
			e.Interrupted <- struct{}{}
			return nil, ctx.Err()
		}
	case "deaf":
		<-e.proceeding
	case "panic":
		parallel.For(2, func(int) { panic("on purpose") })
	case "refuse":
		return nil, fault.New(fault.Invalid, "The fit diverged.")
	case "flood":
		for i := range *s.BatchSize {
			emit(event.Event{Type: "progress", Data: event.Progress{Done: i, Message: strings.Repeat("x", 100_000)}})
		}
	}
	emit(event.Event{Type: "bounds", Data: fit.Bounds{Points: []fit.BoundsPoint{{Step: 1, ELBO: -2, CUBO: -1}}}})
	return fit.Result{Rows: t.Rows, Model: s.Model, Settings: s, Evidence: fit.Evidence{Lower: -2, Upper: -1, Status: "loose"}}, nil
}

// Eventually waits for a condition that other goroutines bring about.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
