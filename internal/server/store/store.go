// Package store keeps data sets, runs and their events in SQLite or PostgreSQL.
// The two share every query. What differs is behind the backend interface.
package store

import (
	"cmp"
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"log/slog"
	"math"
	mathrand "math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"

	"sandwich/internal/text/fault"
)

// Config says where the data live.
type Config struct {
	// Dir is the data folder, for SQLite. It is made if it is missing.
	Dir string
	// URL names a PostgreSQL database, which is then used instead of Dir.
	URL string
	// MaxBytes caps the uploads, events and results held. Zero is no cap.
	MaxBytes int64
	// MaxBytesEach caps those of each owner but the host. Zero is a tenth of MaxBytes.
	MaxBytesEach int64
	Log          *slog.Logger
}

// Store is one process's handle on the data. It is safe for concurrent use.
type Store struct {
	backend backend
	// process marks the runs and uploads that this process has in hand.
	process                int32
	maxBytes, maxBytesEach int64

	suspects suspects
	// receiving holds the ids of this process's uploads in progress.
	receiving sync.Map
	observer  atomic.Pointer[func(Change)]
}

// backend is what SQLite and PostgreSQL do differently.
type backend interface {
	reader() *sql.DB
	// statementContext gives a context under which to run statements on behalf of ctx.
	statementContext(ctx context.Context) (context.Context, context.CancelFunc)
	// write runs body in a transaction and, once that commits, announces its changes to every process.
	write(ctx context.Context, mode writeMode, body func(*session) error) error
	// explain turns a failure that the host can put right, such as a full disk, into a fault.
	explain(err error) error
	// releaseReserve makes room on a full disk, where even recording a failure or deleting has to write.
	releaseReserve()
	// reclaim gives the space of deleted rows back to the disk.
	reclaim(ctx context.Context)
	// resumeReclaim finishes what reclaim had to put off.
	resumeReclaim(ctx context.Context)
	dialect() dialect
	queueClient(config *river.Config) (QueueClient, error)
	close() error
}

// dialect holds the fragments of SQL that the databases do not share.
type dialect struct {
	// contains tests whether the text of an expression holds a word, in any case. $%d stands for the argument.
	contains func(expression, word string) (condition, argument string)
	// now is the time in microseconds, by the one clock that all processes share.
	now string
	// connected lists the processes that are connected.
	connected string
	// leaseExpired is true of a run whose heartbeat has stopped.
	leaseExpired string
}

type writeMode int

const (
	// durable writes are on the disk, and survive a power cut, when they return.
	durable writeMode = 1 << iota
	// exclusive writes take turns, so each sees the queue as the last one left it.
	exclusive
	// addsData writes bring new work or data. A full disk refuses them, and keeps its reserve for the others.
	addsData
	ordinary writeMode = 0
)

// QueueClient is the part of River's client that does not depend on the driver.
type QueueClient interface {
	Insert(ctx context.Context, args river.JobArgs, opts *river.InsertOpts) (*rivertype.JobInsertResult, error)
	Start(ctx context.Context) error
	StopAndCancel(ctx context.Context) error
}

// Change says that a run was written to, by any process.
type Change struct {
	// Run is empty when changes may have been missed, so that any run may have changed.
	Run string
	// Stopped says that the run was cancelled or deleted, so its work should end.
	Stopped bool
}

// Open connects, and brings the schema up to date.
func Open(ctx context.Context, config Config) (*Store, error) {
	s := &Store{process: 1 + mathrand.Int32N(math.MaxInt32), maxBytes: config.MaxBytes}
	s.maxBytesEach = cmp.Or(config.MaxBytesEach, config.MaxBytes/defaultShares)
	var err error
	if config.URL != "" {
		s.suspects.runGrace, s.suspects.uploadGrace = reconnectGrace, UploadPatience
		s.backend, err = openPostgres(ctx, config, s.process, s.announce)
	} else {
		s.backend, err = openSQLite(ctx, config, s.process, s.announce)
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Close releases the database.
func (s *Store) Close() error { return s.backend.close() }

// Ping reports whether the database answers.
func (s *Store) Ping(ctx context.Context) error {
	_, err := readOne(WithPatience(ctx, 0), s, scanValue[int], `SELECT 1`)
	return err
}

// QueueClient returns a River client on this database.
func (s *Store) QueueClient(config *river.Config) (QueueClient, error) {
	return s.backend.queueClient(config)
}

// Explain words an error of the queue client as the store's own are.
func (s *Store) Explain(err error) error { return s.backend.explain(err) }

// Observe sets the function that hears of every change. It must not block.
func (s *Store) Observe(observer func(Change)) { s.observer.Store(&observer) }

func (s *Store) announce(change Change) {
	if change.Run == "" {
		s.suspects.reset()
	}
	if observer := s.observer.Load(); observer != nil {
		(*observer)(change)
	}
}

// Secret returns a random text that is made on first use and kept with the data.
func (s *Store) Secret(ctx context.Context, name string) (string, error) {
	var value string
	err := s.write(ctx, durable, func(tx *session) error {
		if _, err := tx.exec(`INSERT INTO secrets VALUES ($1, $2) ON CONFLICT DO NOTHING`, name, rand.Text()); err != nil {
			return err
		}
		return tx.row(`SELECT value FROM secrets WHERE name = $1`, name).Scan(&value)
	})
	return value, err
}

func read[T any](ctx context.Context, s *Store, body func(*session) (T, error)) (value T, err error) {
	err = s.retry(ctx, func() (err error) {
		ctx, cancel := s.backend.statementContext(ctx)
		defer cancel()
		value, err = body(&session{ctx: ctx, db: s.backend.reader()})
		return err
	})
	return value, err
}

func (s *Store) write(ctx context.Context, mode writeMode, body func(*session) error) error {
	try := func() error {
		// A write that has begun finishes, even if whoever asked for it has gone.
		ctx, cancel := s.backend.statementContext(context.WithoutCancel(ctx))
		defer cancel()
		return s.backend.write(ctx, mode, body)
	}
	err := s.retry(ctx, try)
	if errors.Is(err, errDiskFull) && mode&addsData == 0 {
		s.backend.releaseReserve()
		err = s.retry(ctx, try)
	}
	return err
}

// remove runs a deletion, and gives the space back.
func (s *Store) remove(ctx context.Context, body func(*session) error) error {
	found := false
	err := s.write(ctx, durable|exclusive, func(tx *session) error {
		err := body(tx)
		// If the row was there on an earlier try, that try deleted it.
		if found = found || err == nil; found && errors.Is(err, sql.ErrNoRows) {
			return nil
		}
		return err
	})
	if err == nil {
		s.backend.reclaim(ctx)
	}
	return err
}

var errDiskFull = fault.New(fault.StorageFull, "The server's disk is full, so this was not saved. "+
	"What was saved before is safe. Free some space, or delete data sets or runs, and try again.")

// newID returns 130 random bits: knowing a run's address is the permission to see it.
func newID() string { return strings.ToLower(rand.Text()) }

func notFound(err error, what, id string) error {
	if errors.Is(err, sql.ErrNoRows) {
		return fault.New(fault.NotFound, "There is no %s %.40q here. It may have been deleted.", what, id)
	}
	return err
}
