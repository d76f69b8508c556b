package jobs

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"sync"
	"time"

	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
)

const (
	// A queued run's place moves without a change to the run, so it is looked up this often.
	placeInterval = 400 * time.Millisecond
	// refreshInterval covers a notification that was lost.
	refreshInterval = 2 * time.Second
)

// ErrStopping says that the server is stopping, and that a viewer should come back later.
var ErrStopping = errors.New("the server is stopping")

// feeds has a feed for each run that has viewers.
type feeds struct {
	ctx     context.Context
	store   *store.Store
	log     *slog.Logger
	reading sync.WaitGroup

	mu    sync.Mutex
	byRun map[string]*feed
}

// feed reads one run from the store, once for all its viewers. Each viewer keeps
// its own position in the transcript, so a slow one holds up nobody and misses nothing.
type feed struct {
	stale   chan struct{}
	stop    context.CancelFunc
	viewers int // guarded by feeds.mu

	mu      sync.Mutex
	current transcript
	// changed closes when current is replaced.
	changed chan struct{}
}

// Watch passes send a run's history and then its live messages. It returns nil after the last.
func (q *Queue) Watch(ctx context.Context, id string, send func(json.RawMessage) error) error {
	f := q.feeds.join(id)
	if f == nil {
		return ErrStopping
	}
	defer q.feeds.leave(id, f)
	for generation, sent := 0, 0; ; {
		f.mu.Lock()
		t, changed := f.current, f.changed
		f.mu.Unlock()
		if t.generation != generation {
			generation, sent = t.generation, 0
		}
		for ; sent < len(t.messages); sent++ {
			if err := send(t.messages[sent]); err != nil {
				return err
			}
		}
		if t.ended {
			return nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return ctx.Err()
		case <-q.feeds.ctx.Done():
			return ErrStopping
		}
	}
}

func (fs *feeds) join(id string) *feed {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	if fs.ctx.Err() != nil {
		return nil
	}
	f := fs.byRun[id]
	if f == nil {
		ctx, stop := context.WithCancel(fs.ctx)
		f = &feed{stale: make(chan struct{}, 1), changed: make(chan struct{}), stop: stop}
		fs.byRun[id] = f
		fs.reading.Go(func() { fs.follow(ctx, id, f) })
	}
	f.viewers++
	return f
}

func (fs *feeds) leave(id string, f *feed) {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	if f.viewers--; f.viewers == 0 {
		f.stop()
		delete(fs.byRun, id)
	}
}

// wake has a run's feed read the store again, or every feed if id is empty.
func (fs *feeds) wake(id string) {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	if f := fs.byRun[id]; f != nil {
		signal(f.stale)
	}
	if id == "" {
		for _, f := range fs.byRun {
			signal(f.stale)
		}
	}
}

// wait returns when every feed has stopped. The context must have ended.
func (fs *feeds) wait() {
	// A join that saw the context alive has started its feed by the time that this lock is free.
	fs.mu.Lock()
	defer fs.mu.Unlock()
	fs.reading.Wait()
}

func (fs *feeds) follow(ctx context.Context, id string, f *feed) {
	var t transcript
	for {
		next, err := t.updated(ctx, fs.store, id)
		switch {
		case err == nil:
			t = next
		case fault.From(err).Code == fault.NotFound:
			t = t.deleted()
		case ctx.Err() == nil:
			fs.log.Warn("could not read a run's events", "run", logName(id), "error", err)
		}
		f.publish(t)
		if t.ended {
			return
		}
		interval := refreshInterval
		if t.status.State == store.Queued {
			interval = placeInterval
		}
		select {
		case <-f.stale:
		case <-time.After(interval):
		case <-ctx.Done():
			return
		}
	}
}

func (f *feed) publish(t transcript) {
	f.mu.Lock()
	defer f.mu.Unlock()
	close(f.changed)
	f.current, f.changed = t, make(chan struct{})
}
