package jobs

import (
	"context"
	"log/slog"
	"runtime/debug"
	"time"

	"sandwich/internal/numeric/parallel"
	"sandwich/internal/text/fault"
)

var errPoolBusy = fault.New(fault.Busy, "The server is busy. Try again in a moment.")

// Pool bounds computations that a request waits for. They do not pass through the queue.
type Pool struct {
	slots    chan struct{}
	patience time.Duration
	log      *slog.Logger
}

// NewPool returns a pool that does size things at once, and refuses one that has waited for patience.
func NewPool(size int, patience time.Duration, log *slog.Logger) *Pool {
	return &Pool{slots: make(chan struct{}, size), patience: patience, log: log}
}

// Do calls work when there is room, unless ctx ends first. A panic becomes an error.
func (p *Pool) Do(ctx context.Context, work func() error) error {
	select {
	case p.slots <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(p.patience):
		return errPoolBusy
	}
	defer func() { <-p.slots }()
	return catchPanic(p.log, work)
}

// catchPanic turns a panic into an error, so that a bug fails one piece of work and not the process.
func catchPanic(log *slog.Logger, work func() error) (err error) {
	defer func() {
		value := recover()
		if value == nil {
			return
		}
		stack := debug.Stack()
		if relayed, ok := value.(*parallel.Panic); ok {
			stack = relayed.Stack
		}
		log.Error("panic", "value", value, "stack", string(stack))
		err = fault.New(fault.Internal, "This stopped on a bug in Sandwich (%v). The server's log has the details.", value)
	}()
	return work()
}
