package store

import (
	"context"
	"encoding/json"
	"fmt"
	"time"
)

// SamplePrefix starts the data set id of a built-in sample, which is not stored.
const SamplePrefix = "sample:"

// State is where a run is in its life.
type State string

// A run is queued, then running, then one of the other three. An interruption queues it again.
const (
	Queued    State = "queued"
	Running   State = "running"
	Done      State = "done"
	Failed    State = "failed"
	Cancelled State = "cancelled"
)

// Ended reports whether the state is final.
func (s State) Ended() bool { return s != Queued && s != Running }

// Status is the part of a run that changes as it proceeds.
type Status struct {
	State State
	// Place is a queued run's position, from 1.
	Place int
	// Attempt counts the times that the run has started.
	Attempt int
	Error   string
}

// Run is one analysis of one data set. The store does not look inside its JSON.
type Run struct {
	Status
	ID    string
	Owner string
	Name  string
	Kind  string
	// Dataset is an upload's id, or SamplePrefix and a sample's name.
	Dataset string
	// DatasetName and FileName are the upload's, and empty for a sample.
	DatasetName, FileName string
	Created               time.Time
	// Started and Finished are zero until then.
	Started, Finished time.Time
	// Notes is an array of what the server changed in the request.
	Notes    json.RawMessage
	Settings json.RawMessage
	// Result is nil until the run is done. In a list it is only the summary.
	Result json.RawMessage
}

const (
	statusColumns = `r.state, CASE WHEN r.state = 'queued' THEN (SELECT COUNT(*) FROM runs q WHERE q.state = 'queued'
		AND (q.turn, q.created, q.id) <= (r.turn, r.created, r.id)) ELSE 0 END, r.attempt, r.error`
	datasetColumn = `COALESCE(r.dataset_id, '` + SamplePrefix + `' || r.sample)`
	runColumns    = statusColumns + `, r.id, r.owner, r.name, r.kind, ` + datasetColumn + `, COALESCE(d.name, ''),
		COALESCE(d.file_name, ''), r.created, r.started, r.finished, r.notes, r.settings`
	fromRuns = ` FROM runs r LEFT JOIN datasets d ON d.id = r.dataset_id`
)

const selectRun = `SELECT ` + runColumns + `, r.result` + fromRuns + ` WHERE r.id = $1`

func scanRun(row scanner) (r Run, err error) {
	err = row.Scan(&r.State, &r.Place, &r.Attempt, &r.Error, &r.ID, &r.Owner, &r.Name, &r.Kind, &r.Dataset, &r.DatasetName, &r.FileName,
		timeColumn{&r.Created}, timeColumn{&r.Started}, timeColumn{&r.Finished}, (*[]byte)(&r.Notes), (*[]byte)(&r.Settings), (*[]byte)(&r.Result))
	return r, err
}

// Run returns one run, with its whole result.
func (s *Store) Run(ctx context.Context, id string) (Run, error) {
	run, err := readOne(ctx, s, scanRun, selectRun, id)
	return run, notFound(err, "run", id)
}

// Status returns a run's status alone.
func (s *Store) Status(ctx context.Context, id string) (Status, error) {
	status, err := readOne(ctx, s, func(row scanner) (status Status, err error) {
		err = row.Scan(&status.State, &status.Place, &status.Attempt, &status.Error)
		return status, err
	}, `SELECT `+statusColumns+` FROM runs r WHERE r.id = $1`, id)
	return status, notFound(err, "run", id)
}

// RunFilter chooses runs. An empty text chooses all.
type RunFilter struct {
	Owner   string
	Dataset string
	// Search holds words that must each appear, in any case, in the run's name,
	// kind, state or keywords, or in its data set's name.
	Search        string
	Limit, Offset int
}

func (f RunFilter) where(d dialect) (string, []any) {
	clause, args := ` WHERE TRUE`, []any{}
	add := func(condition, value string) {
		args = append(args, value)
		clause += fmt.Sprintf(" AND "+condition, len(args))
	}
	if f.Owner != "" {
		add(`r.owner = $%d`, f.Owner)
	}
	if f.Dataset != "" {
		add(datasetColumn+` = $%d`, f.Dataset)
	}
	for _, word := range searchWords(f.Search) {
		add(d.contains(`r.name || ' ' || r.kind || ' ' || r.state || ' ' || r.keywords || ' ' || COALESCE(d.name, '')`, word))
	}
	return clause, args
}

// Runs returns a page of runs, newest first, and the number that match in all.
func (s *Store) Runs(ctx context.Context, filter RunFilter) (page []Run, total int, err error) {
	where, args := filter.where(s.backend.dialect())
	if total, err = readOne(ctx, s, scanValue[int], `SELECT COUNT(*)`+fromRuns+where, args...); err != nil {
		return nil, 0, err
	}
	order := fmt.Sprintf(` ORDER BY r.created DESC, r.id LIMIT %d OFFSET %d`, filter.Limit, filter.Offset)
	page, err = readAll(ctx, s, scanRun, `SELECT `+runColumns+`, r.summary`+fromRuns+where+order, args...)
	return page, total, err
}

// RenameRun changes a run's name.
func (s *Store) RenameRun(ctx context.Context, id, name string) error {
	return notFound(s.write(ctx, durable, func(tx *session) error {
		return tx.execOne(`UPDATE runs SET name = $2 WHERE id = $1`, id, name)
	}), "run", id)
}

// CancelRun ends a queued or running run, and keeps the events so far. It leaves an ended run as it is.
func (s *Store) CancelRun(ctx context.Context, id string) error {
	return s.write(ctx, durable|exclusive, func(tx *session) error {
		tx.changes = []Change{{Run: id, Stopped: true}}
		_, err := tx.exec(`UPDATE runs SET state = 'cancelled', finished = $2, process = NULL
			WHERE id = $1 AND state IN ('queued', 'running')`, id, time.Now().UnixMicro())
		return err
	})
}

// DeleteRun removes a run and its events, and stops it if it is in progress.
func (s *Store) DeleteRun(ctx context.Context, id string) error {
	err := s.remove(ctx, func(tx *session) error {
		tx.changes = []Change{{Run: id, Stopped: true}}
		return tx.execOne(`DELETE FROM runs WHERE id = $1`, id)
	})
	return notFound(err, "run", id)
}
