package jobs

import (
	"context"
	"encoding/json"
	"sync"
	"time"

	"sandwich/internal/analysis/event"
	"sandwich/internal/server/store"
)

const (
	// batchInterval spaces the writes of a chatty run. An event after a lull goes at once.
	batchInterval = 25 * time.Millisecond
	// heartbeatInterval is well within the time after which the store takes a silent process for dead.
	heartbeatInterval = 3 * time.Second
	// maxEventBytes bounds what one run can put in memory and on disk.
	maxEventBytes = 32 << 20
	// minEventBytes is kept even past the owner's share of the storage. It holds the curve of a regression.
	minEventBytes = 256 << 10
)

var eventsDropped = event.Event{Type: "progress", Data: event.Progress{
	Message: "This run has more to show than the server keeps, so the pictures stop here. The result will follow.",
}}

// recorder takes a run's events without ever making it wait, and stores them in batches.
// Viewers read only what is stored, so each sees the same, now or after a restart.
type recorder struct {
	attempt *store.Attempt
	limit   int
	arrived chan struct{}

	mu      sync.Mutex
	pending []byte
	total   int
	err     error
}

func newRecorder(attempt *store.Attempt) *recorder {
	return &recorder{attempt: attempt, limit: int(max(minEventBytes, min(attempt.Room, maxEventBytes))), arrived: make(chan struct{}, 1)}
}

func (r *recorder) emit(e event.Event) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.total > r.limit || r.err != nil {
		return
	}
	var line []byte
	line, r.err = e.MarshalJSON()
	if r.total += len(line); r.total > r.limit {
		line, r.err = json.Marshal(eventsDropped)
	}
	r.pending = append(append(r.pending, line...), '\n')
	signal(r.arrived)
}

// record stores events and heartbeats. It returns nil once returned has closed and every event is stored.
func (r *recorder) record(ctx context.Context, returned <-chan struct{}) error {
	for {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-returned:
			return r.flush(ctx)
		case <-time.After(heartbeatInterval):
			if err := r.attempt.Heartbeat(ctx); err != nil {
				return err
			}
		case <-r.arrived:
			if err := r.flush(ctx); err != nil {
				return err
			}
			select {
			case <-returned:
			case <-time.After(batchInterval):
			}
		}
	}
}

func (r *recorder) flush(ctx context.Context) error {
	r.mu.Lock()
	lines, err := r.pending, r.err
	r.pending = nil
	r.mu.Unlock()
	if err != nil || len(lines) == 0 {
		return err
	}
	return r.attempt.Append(ctx, lines)
}

// signal leaves a token in a channel of capacity one, unless one is there.
func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
