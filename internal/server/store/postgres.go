package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"

	"sandwich/internal/text/fault"
)

// The first keys of our advisory locks.
const (
	migrationLock = 0x53414e00 + iota
	queueLock
	// Each process holds (processLock, its number) for as long as it is connected.
	// PostgreSQL lets go the moment that the process dies, which is how others know.
	processLock
)

const (
	changedChannel = "sandwich_changed"
	stoppedChannel = "sandwich_stopped"
	// lease is how long a run may go without a heartbeat. It catches what the
	// lock cannot: a frozen process, or a machine that vanished from the network.
	lease            = 20 * time.Second
	statementTimeout = 30 * time.Second
	postgresConns    = 8
)

type postgresBackend struct {
	pool     *pgxpool.Pool
	db       *sql.DB
	process  int32
	announce func(Change)
	log      *slog.Logger

	stopListening context.CancelFunc
	listened      chan struct{}
}

func openPostgres(ctx context.Context, config Config, process int32, announce func(Change)) (backend, error) {
	pool, err := newPool(ctx, config.URL)
	if err != nil {
		return nil, err
	}
	b := &postgresBackend{pool: pool, db: stdlib.OpenDBFromPool(pool), process: process, announce: announce, log: config.Log}
	conn, err := b.connectListener(ctx)
	if err != nil {
		_ = b.close()
		return nil, fault.New(fault.Invalid, "Cannot connect to PostgreSQL. Check --database, and that the database exists and is running: %v", err)
	}
	if err := b.migrate(ctx, conn); err != nil {
		_ = conn.Close(ctx)
		_ = b.close()
		return nil, b.explain(err)
	}
	ctx, b.stopListening = context.WithCancel(context.WithoutCancel(ctx))
	b.listened = make(chan struct{})
	go b.listen(ctx, conn)
	return b, nil
}

func newPool(ctx context.Context, url string) (*pgxpool.Pool, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil || !strings.HasPrefix(url, "postgres") {
		// The parser's message can repeat the password.
		return nil, fault.New(fault.Invalid, "--database must be a URL such as postgres://user:password@host:5432/name. For SQLite, use --data.")
	}
	if !strings.Contains(url, "pool_max_conns") {
		config.MaxConns = postgresConns
	}
	if config.ConnConfig.ConnectTimeout == 0 {
		config.ConnConfig.ConnectTimeout = 10 * time.Second
	}
	// A process that freezes inside a transaction must not keep the queue's lock.
	config.ConnConfig.RuntimeParams["idle_in_transaction_session_timeout"] = "10s"
	return pgxpool.NewWithConfig(ctx, config)
}

func (b *postgresBackend) migrate(ctx context.Context, conn *pgx.Conn) error {
	if _, err := conn.Exec(ctx, `SELECT pg_advisory_lock($1, 0)`, migrationLock); err != nil {
		return err
	}
	if err := migrate(ctx, goose.DialectPostgres, b.db, riverpgxv5.New(b.pool)); err != nil {
		return err
	}
	_, err := conn.Exec(ctx, `SELECT pg_advisory_unlock($1, 0)`, migrationLock)
	return err
}

// connectListener opens the connection that hears of changes and shows that this process lives.
func (b *postgresBackend) connectListener(ctx context.Context) (*pgx.Conn, error) {
	conn, err := pgx.ConnectConfig(ctx, b.pool.Config().ConnConfig)
	if err != nil {
		return nil, err
	}
	// Shared, so that a dead connection which still holds the lock cannot block its successor.
	_, err = conn.Exec(ctx, fmt.Sprintf(`SELECT pg_advisory_lock_shared(%d, %d); LISTEN %s; LISTEN %s`,
		processLock, b.process, changedChannel, stoppedChannel))
	if err != nil {
		_ = conn.Close(ctx)
		return nil, err
	}
	return conn, nil
}

// listen passes on notifications until ctx ends, and reconnects when the connection is lost.
func (b *postgresBackend) listen(ctx context.Context, conn *pgx.Conn) {
	defer close(b.listened)
	for {
		err := b.relay(ctx, conn)
		_ = conn.Close(ctx)
		if ctx.Err() == nil {
			b.log.Warn("lost the connection to PostgreSQL; reconnecting", "error", err)
		}
		for err != nil {
			select {
			case <-ctx.Done():
				return
			case <-time.After(250 * time.Millisecond):
				conn, err = b.connectListener(ctx)
			}
		}
		b.announce(Change{})
	}
}

func (b *postgresBackend) relay(ctx context.Context, conn *pgx.Conn) error {
	for {
		notice, err := conn.WaitForNotification(ctx)
		if err != nil {
			return err
		}
		b.announce(Change{Run: notice.Payload, Stopped: notice.Channel == stoppedChannel})
	}
}

func (b *postgresBackend) close() error {
	if b.stopListening != nil {
		b.stopListening()
		<-b.listened
	}
	defer b.pool.Close()
	return b.db.Close()
}

func (b *postgresBackend) reader() *sql.DB { return b.db }

func (*postgresBackend) bound(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, statementTimeout)
}

func (b *postgresBackend) write(ctx context.Context, mode writeMode, body func(*session) error) error {
	conn, err := b.db.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	_, err = transact(ctx, conn, func(tx *session) error {
		if mode&exclusive != 0 {
			if _, err := tx.exec(`SELECT pg_advisory_xact_lock($1, 0)`, queueLock); err != nil {
				return err
			}
		}
		if err := body(tx); err != nil {
			return err
		}
		return notify(tx)
	})
	return err
}

// notify queues a transaction's changes, which PostgreSQL delivers if it commits.
func notify(tx *session) error {
	for _, change := range tx.changes {
		channel := changedChannel
		if change.Stopped {
			channel = stoppedChannel
		}
		if _, err := tx.exec(`SELECT pg_notify($1, $2)`, channel, change.Run); err != nil {
			return err
		}
	}
	return nil
}

func (b *postgresBackend) explain(err error) error {
	const diskFull, shuttingDown = "53100", "57P"
	failure, answered := errors.AsType[*pgconn.PgError](err)
	_, unreachable := errors.AsType[*pgconn.ConnectError](err)
	_, cutOff := errors.AsType[*net.OpError](err)
	for _, broken := range []error{io.ErrUnexpectedEOF, driver.ErrBadConn, pgconn.ErrConnClosed, context.DeadlineExceeded} {
		cutOff = cutOff || errors.Is(err, broken)
	}
	switch {
	case answered && failure.Code == diskFull:
		b.log.Error("PostgreSQL's disk is full", "error", err)
		return errDiskFull
	case unreachable, cutOff, answered && strings.HasPrefix(failure.Code, shuttingDown):
		return fault.New(fault.Busy, "The server cannot reach its database. Try again in a moment.")
	}
	return err
}

// releaseReserve has nothing to release: the disk is PostgreSQL's.
func (*postgresBackend) releaseReserve() {}

// reclaim leaves the work to autovacuum.
func (*postgresBackend) reclaim(context.Context) {}

func (*postgresBackend) dialect() dialect {
	const now = "CAST(extract(epoch FROM clock_timestamp()) * 1000000 AS BIGINT)"
	return dialect{
		lower: "lower",
		now:   now,
		living: fmt.Sprintf(`(SELECT CAST(objid AS BIGINT) FROM pg_locks WHERE locktype = 'advisory' AND classid = %d
			AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))`, processLock),
		silent: fmt.Sprintf("heartbeat < %s - %d", now, lease.Microseconds()),
	}
}

func (b *postgresBackend) queueClient(config *river.Config) (QueueClient, error) {
	return river.NewClient(riverpgxv5.New(b.pool), config)
}
