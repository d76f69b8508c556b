package store

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"sandwich/internal/text/fault"
)

// NewRun is a run to be queued.
type NewRun struct {
	Owner, Name, Kind, Dataset string
	// Keywords are what a search finds it by.
	Keywords        string
	Notes, Settings json.RawMessage
	// Memory is its estimated peak, in bytes.
	Memory int64
}

// QueueLimits bounds the runs that may wait.
type QueueLimits struct{ Total, PerOwner int }

// AddRun queues a run and returns its id.
func (s *Store) AddRun(ctx context.Context, run NewRun, limits QueueLimits) (string, error) {
	id := newID()
	err := s.write(ctx, durable|exclusive|growing, func(tx *session) error {
		if err := checkQueue(tx, run.Owner, limits); err != nil {
			return err
		}
		if err := s.checkRoom(tx, int64(len(run.Settings))); err != nil {
			return err
		}
		turn, err := nextTurn(tx, run.Owner)
		if err != nil {
			return err
		}
		var upload, sample any
		if name, ok := strings.CutPrefix(run.Dataset, SamplePrefix); ok {
			sample = name
		} else if err := tx.row(`SELECT id FROM datasets WHERE id = $1`, run.Dataset).Scan(&upload); err != nil {
			return notFound(err, "data set", run.Dataset)
		}
		return tx.execOne(`INSERT INTO runs (id, owner, name, kind, dataset_id, sample, state, created, turn, memory, keywords, notes, settings)
			VALUES ($1, $2, $3, $4, $5, $6, 'queued', $7, $8, $9, $10, $11, $12)`,
			id, run.Owner, run.Name, run.Kind, upload, sample, time.Now().UnixMicro(), turn, run.Memory,
			run.Keywords, string(run.Notes), string(run.Settings))
	})
	return id, err
}

func checkQueue(tx *session, owner string, limits QueueLimits) error {
	var total, own int
	err := tx.row(`SELECT COUNT(*), COUNT(*) FILTER (WHERE owner = $1) FROM runs WHERE state = 'queued'`, owner).Scan(&total, &own)
	switch {
	case err != nil:
		return err
	case own >= limits.PerOwner:
		return fault.New(fault.Busy, "You have %d runs in the queue, which is the most for one person. Let some finish, or cancel some.", own)
	case total >= limits.Total:
		return fault.New(fault.Busy, "The queue is full, with %d runs waiting. Try again in a minute.", total)
	}
	return nil
}

// nextTurn makes the queue go in rounds, with one run of each owner in a round. A new
// run joins the round in progress, or the one after its owner's last if that is later.
// So a newcomer passes someone's hundred runs, and nobody is passed for ever.
func nextTurn(tx *session, owner string) (int64, error) {
	var current, following int64
	err := tx.row(`SELECT (SELECT COALESCE(MAX(turn), 0) FROM runs WHERE attempt > 0),
		(SELECT COALESCE(MAX(turn) + 1, 0) FROM runs WHERE owner = $1 AND (attempt > 0 OR state = 'queued'))`,
		owner).Scan(&current, &following)
	return max(current, following), err
}

// Waiting is what a worker knows of a queued run as it chooses one.
type Waiting struct {
	ID, Owner string
	Memory    int64
	// Crashes counts the times that its process died under it.
	Crashes int
}

func waiting(db *session) ([]Waiting, error) {
	return collect(db, func(row scanner) (w Waiting, err error) {
		err = row.Scan(&w.ID, &w.Owner, &w.Memory, &w.Crashes)
		return w, err
	}, `SELECT id, owner, memory, crashes FROM runs WHERE state = 'queued' ORDER BY turn, created, id`)
}

// Waiting lists the queue in order.
func (s *Store) Waiting(ctx context.Context) (queue []Waiting, err error) {
	err = s.read(ctx, func(db *session) error {
		queue, err = waiting(db)
		return err
	})
	return queue, err
}

// Claim shows choose the queue in order, and starts a new attempt at the run that
// it picks. It returns nil if choose picks none.
func (s *Store) Claim(ctx context.Context, choose func([]Waiting) (Waiting, bool)) (*Attempt, error) {
	var attempt *Attempt
	d := s.backend.dialect()
	err := s.write(ctx, exclusive|growing, func(tx *session) error {
		queue, err := waiting(tx)
		if err != nil {
			return err
		}
		chosen, ok := choose(queue)
		if !ok {
			return nil
		}
		// A process that others take for dead, while it reconnects, would lose the run at once.
		claimed, err := tx.exec(`UPDATE runs SET state = 'running', attempt = attempt + 1, started = $3, process = $2,
			heartbeat = `+d.now+` WHERE id = $1 AND CAST($2 AS BIGINT) IN `+d.living, chosen.ID, int64(s.process), time.Now().UnixMicro())
		if err != nil || claimed == 0 {
			return err
		}
		run, err := readRun(tx, chosen.ID)
		attempt = &Attempt{Run: run, store: s}
		tx.changes = []Change{{Run: run.ID}}
		return err
	})
	if err != nil {
		return nil, err
	}
	return attempt, nil
}

// Recover tidies up after processes that died. Their half-received uploads go, and
// their runs are queued again, or fail at the maxCrashes-th death. It returns those runs.
func (s *Store) Recover(ctx context.Context, maxCrashes int) (ids []string, err error) {
	d := s.backend.dialect()
	selectOrphans := `SELECT id FROM runs WHERE state = 'running' AND (process NOT IN ` + d.living + ` OR ` + d.silent + `)`
	fromAbandoned := ` FROM datasets WHERE process IS NOT NULL AND process NOT IN ` + d.living

	var needed bool
	err = s.read(ctx, func(db *session) error {
		return db.row(`SELECT EXISTS (` + selectOrphans + `) OR EXISTS (SELECT 1` + fromAbandoned + `)`).Scan(&needed)
	})
	if err != nil || !needed {
		return nil, err
	}
	err = s.write(ctx, exclusive, func(tx *session) error {
		if ids, err = collect(tx, scanValue[string], selectOrphans); err != nil {
			return err
		}
		for _, id := range ids {
			if err := recordCrash(tx, id, maxCrashes); err != nil {
				return err
			}
		}
		_, err := tx.exec(`DELETE` + fromAbandoned)
		return err
	})
	return ids, err
}

func recordCrash(tx *session, id string, maxCrashes int) error {
	var crashes int
	if err := tx.row(`UPDATE runs SET crashes = crashes + 1 WHERE id = $1 RETURNING crashes`, id).Scan(&crashes); err != nil {
		return err
	}
	if crashes < maxCrashes {
		return requeue(tx, id)
	}
	tx.changes = append(tx.changes, Change{Run: id})
	message := fmt.Sprintf("The server stopped abruptly %d times during this run, so it will not be tried again. "+
		"It may need more memory than the machine has: try fewer rows or predictors, or a coarser grid.", crashes)
	return tx.execOne(`UPDATE runs SET state = 'failed', error = $2, finished = $3, process = NULL WHERE id = $1`,
		id, message, time.Now().UnixMicro())
}

// requeue keeps the run's turn, which puts it at the front.
func requeue(tx *session, id string) error {
	tx.changes = append(tx.changes, Change{Run: id})
	if err := tx.execOne(`UPDATE runs SET state = 'queued', started = NULL, process = NULL, size = 0 WHERE id = $1`, id); err != nil {
		return err
	}
	_, err := tx.exec(`DELETE FROM run_events WHERE run_id = $1`, id)
	return err
}
