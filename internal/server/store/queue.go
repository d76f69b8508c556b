package store

import (
	"context"
	"encoding/json"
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
	err := s.write(ctx, durable|exclusive|addsData, func(tx *session) error {
		var added bool
		if err := tx.row(`SELECT EXISTS (SELECT 1 FROM runs WHERE id = $1)`, id).Scan(&added); err != nil || added {
			return err
		}
		if err := checkQueue(tx, run.Owner, limits); err != nil {
			return err
		}
		if err := s.checkRoom(tx, run.Owner, int64(len(run.Settings))); err != nil {
			return err
		}
		round, err := nextRound(tx, run.Owner)
		if err != nil {
			return err
		}
		var upload, sample any
		if name, ok := strings.CutPrefix(run.Dataset, SamplePrefix); ok {
			sample = name
		} else if err := tx.row(`SELECT id FROM datasets WHERE id = $1`, run.Dataset).Scan(&upload); err != nil {
			return notFound(err, "data set", run.Dataset)
		}
		return tx.execOne(`INSERT INTO runs (id, owner, name, kind, dataset_id, sample, state, created, turn, memory, keywords, notes, settings, share)
			VALUES ($1, $2, $3, $4, $5, $6, 'queued', $7, $8, $9, $10, $11, $12, $13)`,
			id, run.Owner, run.Name, run.Kind, upload, sample, time.Now().UnixMicro(), round, run.Memory,
			run.Keywords, string(run.Notes), string(run.Settings), s.shareOf(run.Owner))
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

// nextRound makes the queue go in rounds, with one run of each owner in a round. A new
// run joins the round in progress, or the one after its owner's last if that is later.
// So a newcomer passes someone's hundred runs, and nobody is passed for ever.
func nextRound(tx *session, owner string) (int64, error) {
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
func (s *Store) Waiting(ctx context.Context) ([]Waiting, error) { return read(ctx, s, waiting) }

// Claim shows choose the queue in order, and starts a new attempt at the run that
// it picks. It returns nil if choose picks none. It does not wait out an outage, so choose picks at most one run.
func (s *Store) Claim(ctx context.Context, choose func([]Waiting) (Waiting, bool)) (*Attempt, error) {
	var attempt *Attempt
	d := s.backend.dialect()
	err := s.write(WithPatience(ctx, 0), exclusive|addsData, func(tx *session) error {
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
			heartbeat = `+d.now+` WHERE id = $1 AND CAST($2 AS BIGINT) IN `+d.connected, chosen.ID, int64(s.process), time.Now().UnixMicro())
		if err != nil || claimed == 0 {
			return err
		}
		run, err := scanRun(tx.row(selectRun, chosen.ID))
		if err != nil {
			return err
		}
		attempt = &Attempt{Run: run, store: s}
		tx.changes = []Change{{Run: run.ID}}
		attempt.Room, err = roomFor(tx, run)
		return err
	})
	if err != nil {
		return nil, err
	}
	return attempt, nil
}
