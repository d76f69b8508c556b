package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"time"
)

// ErrSuperseded says that an attempt no longer holds its run, which was
// cancelled, deleted or given to another worker.
var ErrSuperseded = errors.New("the run is no longer this attempt's")

// Attempt is one worker's hold on a run. Each of its writes happens only if it still
// has that hold, so a worker that was taken for dead cannot spoil its successor's work.
type Attempt struct {
	Run Run
	// Room is the bytes that were left of its owner's share of the storage when it began. It can be negative.
	Room int64

	store               *Store
	batches, eventBytes int
}

// write renews the hold, and runs body in the same transaction.
func (a *Attempt) write(ctx context.Context, mode writeMode, addedBytes int, body func(*session) error) error {
	return a.store.write(ctx, mode, func(tx *session) error {
		err := tx.execOne(`UPDATE runs SET size = $3, heartbeat = `+a.store.backend.dialect().now+`
			WHERE id = $1 AND attempt = $2 AND state = 'running'`, a.Run.ID, a.Run.Attempt, a.eventBytes+addedBytes)
		if errors.Is(err, sql.ErrNoRows) {
			return ErrSuperseded
		}
		if err != nil {
			return err
		}
		return body(tx)
	})
}

// Heartbeat shows that the worker is alive. Every other write does so too.
func (a *Attempt) Heartbeat(ctx context.Context) error {
	return a.write(ctx, ordinary, 0, func(*session) error { return nil })
}

// Append stores the next batch of events, each a line of JSON. It is for one goroutine.
func (a *Attempt) Append(ctx context.Context, lines []byte) error {
	err := a.write(ctx, addsData, len(lines), func(tx *session) error {
		tx.changes = []Change{{Run: a.Run.ID}}
		_, err := tx.exec(`INSERT INTO run_events VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING`, a.Run.ID, a.Run.Attempt, a.batches, lines)
		return err
	})
	if err == nil {
		a.batches, a.eventBytes = a.batches+1, a.eventBytes+len(lines)
	}
	return err
}

// Finish stores the result, its summary for lists, and more words to find the run by.
func (a *Attempt) Finish(ctx context.Context, result, summary json.RawMessage, keywords string) error {
	return a.write(ctx, durable|exclusive|addsData, len(result)+len(summary), func(tx *session) error {
		tx.changes = []Change{{Run: a.Run.ID}}
		return tx.execOne(`UPDATE runs SET state = 'done', finished = $2, process = NULL, result = $3, summary = $4,
			keywords = keywords || ' ' || $5 WHERE id = $1`, a.Run.ID, time.Now().UnixMicro(), string(result), string(summary), keywords)
	})
}

// Fail ends the run with a message for its owner.
func (a *Attempt) Fail(ctx context.Context, message string) error {
	return a.write(ctx, durable|exclusive, 0, func(tx *session) error {
		tx.changes = []Change{{Run: a.Run.ID}}
		return tx.execOne(`UPDATE runs SET state = 'failed', finished = $2, process = NULL, error = $3 WHERE id = $1`,
			a.Run.ID, time.Now().UnixMicro(), message)
	})
}

// Release queues the run again without counting a crash, as when the process stops cleanly.
func (a *Attempt) Release(ctx context.Context) error {
	return a.write(ctx, exclusive, 0, func(tx *session) error { return requeue(tx, a.Run.ID) })
}

// RetractCrash is for an attempt that finds itself superseded. If its run was taken from it, then
// its process was taken for dead, as when it alone is cut off. That crash did not happen.
func (a *Attempt) RetractCrash(ctx context.Context) error {
	return a.store.write(ctx, exclusive, func(tx *session) error {
		_, err := tx.exec(`UPDATE runs SET crashes = crashes - 1
			WHERE id = $1 AND crashes > 0 AND (attempt > $2 OR state = 'queued')`, a.Run.ID, a.Run.Attempt)
		return err
	})
}

// Events returns the batches of one attempt at a run, leaving out the first skip.
func (s *Store) Events(ctx context.Context, id string, attempt, skip int) ([][]byte, error) {
	return readAll(ctx, s, scanValue[[]byte], `SELECT data FROM run_events WHERE run_id = $1 AND attempt = $2 AND seq >= $3 ORDER BY seq`, id, attempt, skip)
}
