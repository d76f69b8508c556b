// Package jobs runs analyses in the background, and carries their events to viewers.
//
// The runs table is the record of what is to be done. A River job only
// wakes a free worker, in any process, which then claims the run that should go
// next. Choosing at that moment is what lets the queue be fair and mind memory.
// A spare job does nothing, and the watchdog replaces one that was lost.
package jobs

import (
	"cmp"
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/riverqueue/river"

	"sandwich/datasets"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
)

// The limits that Config leaves at zero.
const (
	DefaultMaxTime       = 10 * time.Minute
	DefaultQueueTotal    = 1000
	DefaultQueuePerOwner = 200
	defaultGrace         = 30 * time.Second
)

const (
	// LongestMaxTime is the highest that the cap on a run's time can be set.
	LongestMaxTime = 24 * time.Hour
	// maxCrashes is the number of times that a run's process may die under it before it is failed.
	maxCrashes = 5
	// watchdogInterval bounds the delay of a run whose job was lost, for one small query.
	watchdogInterval = time.Second
	// Checking a request builds its design, so few go at once. Past poolPatience a user has given up.
	checksAtOnce, poolPatience = 4, time.Minute
	// stopPatience is how long stopping waits for work that ignores its context.
	stopPatience = 2 * time.Second
	// wakeLimit keeps a database that hangs from holding up the receipt of a run that it has stored.
	wakeLimit = 5 * time.Second
)

// Engine is the analysis that a queue runs.
type Engine struct {
	Check func(settings.Kind, *datasets.Table, settings.Settings) (fit.Preview, error)
	Run   func(context.Context, settings.Kind, *datasets.Table, settings.Settings, event.Emit) (any, error)
}

// Config sets a queue's engine and limits.
type Config struct {
	Engine Engine
	// Workers is the number of runs at once in this process. With none it only queues them.
	Workers int
	// Memory is the bytes that this process's runs may need together, by their estimates.
	Memory int64
	// MaxTime caps each run's max_time.
	MaxTime time.Duration
	// Grace is how far past one and a half times its max_time a run may go before it is stopped.
	Grace  time.Duration
	Limits store.QueueLimits
	// KeepSlot keeps the last free worker for an owner who has no run going here, if there are three or more.
	KeepSlot bool
	Log      *slog.Logger
}

// Queue accepts runs, works them, and lets viewers follow them.
type Queue struct {
	// Tables reads the data sets.
	Tables *Tables

	config   Config
	store    *store.Store
	river    store.QueueClient
	slots    *slots
	feeds    *feeds
	checking *Pool

	stop     context.CancelFunc
	watchdog sync.WaitGroup
}

// wakeUp is the River job. Its kind is stored.
type wakeUp struct{}

func (wakeUp) Kind() string { return "turn" }

// Start queues again whatever a crash interrupted, and starts the workers.
func Start(ctx context.Context, s *store.Store, config Config) (*Queue, error) {
	config.MaxTime = cmp.Or(config.MaxTime, DefaultMaxTime)
	config.Grace = cmp.Or(config.Grace, defaultGrace)
	config.Limits.Total = cmp.Or(config.Limits.Total, DefaultQueueTotal)
	config.Limits.PerOwner = cmp.Or(config.Limits.PerOwner, DefaultQueuePerOwner)
	q := &Queue{
		config:   config,
		store:    s,
		slots:    &slots{size: config.Workers, memory: config.Memory, keepLast: config.KeepSlot},
		checking: NewPool(checksAtOnce, poolPatience, config.Log),
	}
	q.Tables = newTables(s, q.slots, config.Log)
	// Only Stop ends the queue, so that it stops after whatever depends on it.
	ctx, q.stop = context.WithCancel(context.WithoutCancel(ctx))
	q.feeds = &feeds{ctx: ctx, store: s, log: config.Log, byRun: map[string]*feed{}}
	s.Observe(func(change store.Change) {
		if change.Stopped {
			q.slots.interrupt(change.Run)
		}
		q.feeds.wake(change.Run)
	})
	if err := q.startRiver(ctx); err != nil {
		q.stop()
		return nil, s.Explain(err)
	}
	q.recoverRuns(ctx)
	q.watchdog.Go(func() {
		for sleep(ctx, watchdogInterval) {
			q.recoverRuns(ctx)
		}
	})
	return q, nil
}

func (q *Queue) startRiver(ctx context.Context) (err error) {
	config := &river.Config{
		Logger:        slog.New(warningsOnly{q.config.Log.Handler()}),
		FetchCooldown: river.FetchCooldownMin,
		// Runs keep their own time and count their own tries. The timeout is
		// finite only so that River clears away the jobs of dead workers.
		JobTimeout:                  2 * LongestMaxTime,
		MaxAttempts:                 1,
		CompletedJobRetentionPeriod: time.Minute,
		DiscardedJobRetentionPeriod: time.Hour,
	}
	if q.config.Workers > 0 {
		config.Queues = map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: q.config.Workers}}
		config.Workers = river.NewWorkers()
		river.AddWorker(config.Workers, river.WorkFunc(func(jobCtx context.Context, _ *river.Job[wakeUp]) error {
			if ctx.Err() == nil {
				q.runNext(jobCtx)
			}
			return nil
		}))
	}
	if q.river, err = q.store.QueueClient(config); err != nil || q.config.Workers == 0 {
		return err
	}
	return q.river.Start(context.WithoutCancel(ctx))
}

// Stop interrupts the runs in progress and queues them again, which does not count as a try.
func (q *Queue) Stop() {
	q.stop()
	q.watchdog.Wait()
	q.feeds.wait()
	if q.config.Workers == 0 {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*stopPatience)
	defer cancel()
	if err := q.river.StopAndCancel(ctx); err != nil {
		q.config.Log.Warn("the workers did not stop in time", "error", err)
	}
}

// wakeWorker adds a job. A failure only delays a run until the watchdog's next round.
func (q *Queue) wakeWorker(ctx context.Context) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), wakeLimit)
	defer cancel()
	if _, err := q.river.Insert(ctx, wakeUp{}, nil); err != nil {
		q.config.Log.Warn("could not wake a worker", "error", err)
	}
}

// fillSlots wakes a worker for each waiting run that this process could start now.
func (q *Queue) fillSlots(ctx context.Context) {
	if ctx.Err() != nil || q.slots.full() {
		return
	}
	// After a failure the watchdog tries again.
	waiting, _ := q.store.Waiting(store.WithPatience(ctx, 0))
	for range q.slots.startable(waiting) {
		q.wakeWorker(ctx)
	}
}

// recoverRuns queues again the runs of processes that died, and sees that free workers have work.
func (q *Queue) recoverRuns(ctx context.Context) {
	orphans, err := q.store.Recover(ctx, maxCrashes, q.slots.has)
	if err != nil {
		// The store logs an outage once.
		if ctx.Err() == nil && fault.From(err).Code != fault.Busy {
			q.config.Log.Warn("could not look for interrupted runs", "error", err)
		}
		return
	}
	for _, id := range orphans {
		q.config.Log.Warn("a run's process died", "run", logName(id))
	}
	q.fillSlots(ctx)
}

// sleep waits, and reports false if ctx ended first.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

// logName shortens a run's id, since the whole of it is the permission to see the run.
func logName(id string) string { return id[:min(len(id), 8)] }

// warningsOnly keeps River's routine chatter out of the log.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}
