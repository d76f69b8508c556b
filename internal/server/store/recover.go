package store

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"
)

// Recover tidies up after processes that died. Their half-received uploads go, and their
// runs are queued again, or fail at the maxCrashes-th death. It returns those runs.
//
// working reports whether this process has a run in hand. One that it has not, because the answer
// to its claim was lost, is queued again with no crash counted. Call Recover about once a second.
func (s *Store) Recover(ctx context.Context, maxCrashes int, working func(id string) bool) (crashed []string, err error) {
	s.backend.resumeReclaim(ctx)
	ctx = WithPatience(ctx, 0)
	find := func(db *session) ([]orphan, error) { return s.findOrphans(db, working) }
	if orphans, err := read(ctx, s, find); err != nil || len(orphans) == 0 {
		return nil, err
	}
	err = s.write(ctx, exclusive, func(tx *session) error {
		crashed = nil
		orphans, err := find(tx)
		for i := 0; i < len(orphans) && err == nil; i++ {
			switch o := orphans[i]; {
			case o.upload:
				_, err = tx.exec(`DELETE FROM datasets WHERE id = $1 AND process IS NOT NULL`, o.id)
			case o.own:
				err = requeue(tx, o.id)
			default:
				crashed, err = append(crashed, o.id), recordCrash(tx, o.id, maxCrashes)
			}
		}
		return err
	})
	return crashed, err
}

// orphan is a run or an upload in progress that nobody seems to have in hand.
type orphan struct {
	id          string
	upload, own bool
	// progress is a run's heartbeat or an upload's size. If it moves, the process lives.
	progress int64
}

func (s *Store) findOrphans(db *session, working func(id string) bool) ([]orphan, error) {
	d := s.backend.dialect()
	found, err := collect(db, func(row scanner) (o orphan, err error) {
		err = row.Scan(&o.id, &o.upload, &o.own, &o.progress)
		return o, err
	}, `SELECT id, FALSE, process = $1, heartbeat FROM runs
			WHERE state = 'running' AND (process = $1 OR process NOT IN `+d.connected+` OR `+d.leaseExpired+`)
		UNION ALL SELECT id, TRUE, process = $1, size FROM datasets
			WHERE process IS NOT NULL AND (process = $1 OR process NOT IN `+d.connected+`)`, int64(s.process))
	if err != nil {
		return nil, err
	}
	return s.suspects.confirm(slices.DeleteFunc(found, func(o orphan) bool {
		_, receiving := s.receiving.Load(o.id)
		return o.own && (receiving || working(o.id))
	})), nil
}

// suspects gives other processes time to reconnect: one that lost its connection looks just like one that died.
type suspects struct {
	runGrace, uploadGrace time.Duration

	mu    sync.Mutex
	since map[orphan]time.Time
}

// confirm returns those that have been found, unchanged, for the whole of their grace.
func (s *suspects) confirm(found []orphan) (confirmed []orphan) {
	s.mu.Lock()
	defer s.mu.Unlock()
	before, now := s.since, time.Now()
	s.since = map[orphan]time.Time{}
	for _, o := range found {
		since, seen := before[o]
		if !seen {
			since = now
		}
		s.since[o] = since
		grace := s.runGrace
		if o.upload {
			grace = s.uploadGrace
		}
		if o.own || now.Sub(since) >= grace {
			confirmed = append(confirmed, o)
		}
	}
	return confirmed
}

// reset starts every grace afresh. What kept this process from the database will have kept the others too.
func (s *suspects) reset() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.since = nil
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

// requeue keeps the run's round, which puts it at the front.
func requeue(tx *session, id string) error {
	tx.changes = append(tx.changes, Change{Run: id})
	if err := tx.execOne(`UPDATE runs SET state = 'queued', started = NULL, process = NULL, size = 0 WHERE id = $1`, id); err != nil {
		return err
	}
	_, err := tx.exec(`DELETE FROM run_events WHERE run_id = $1`, id)
	return err
}
