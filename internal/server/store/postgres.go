package store

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"slices"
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
	// lease is how long a run may go without a heartbeat. It catches what the
	// lock cannot: a frozen process, or a machine that vanished from the network.
	lease = 15 * time.Second
	// reconnectGrace is how long a run's process must then stay missing to be taken for dead. It is longer than a heartbeat.
	reconnectGrace = 5 * time.Second
	// No statement moves more than a few megabytes, so one that takes statementTimeout has lost its connection.
	statementTimeout = 30 * time.Second
	connectTimeout   = 10 * time.Second
	// poolConns serves a lecture hall. With our listener and River's, a process takes two more.
	poolConns = 8
)

// sessionSettings overrides what a host may have set for other programs. They are not start-up
// parameters, which PgBouncer refuses, and those that this PostgreSQL lacks are left out.
//
// A process that freezes inside a transaction must not keep the queue's lock. A transaction must see
// what was committed while it waited for that lock. What is acknowledged must be on the disk.
const sessionSettings = `SELECT set_config(name, wanted, FALSE) FROM pg_settings JOIN (VALUES
	('idle_session_timeout', '0'), ('statement_timeout', '0'), ('lock_timeout', '0'), ('transaction_timeout', '0'),
	('idle_in_transaction_session_timeout', '10s'), ('default_transaction_isolation', 'read committed'),
	('synchronous_commit', COALESCE(NULLIF(current_setting('synchronous_commit'), 'off'), 'on'))
	) AS settings (name, wanted) USING (name)`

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
		return nil, cannotConnect(err)
	}
	if err = b.checkOwnSession(ctx, conn); err == nil {
		err = b.migrate(ctx, conn)
	}
	if err != nil {
		_ = conn.Close(ctx)
		_ = b.close()
		return nil, err
	}
	ctx, b.stopListening = context.WithCancel(context.WithoutCancel(ctx))
	b.listened = make(chan struct{})
	go b.listen(ctx, conn)
	return b, nil
}

func cannotConnect(err error) error {
	return fault.New(fault.Invalid, "Cannot connect to PostgreSQL. Check --database, and that the database exists and is running: %v", err)
}

func newPool(ctx context.Context, url string) (*pgxpool.Pool, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil || !strings.HasPrefix(url, "postgres") {
		// The parser's message can repeat the password.
		return nil, fault.New(fault.Invalid, "--database must be a URL such as postgres://user:password@host:5432/name. For SQLite, use --data.")
	}
	if !strings.Contains(url, "pool_max_conns") {
		config.MaxConns = poolConns
	}
	config.ConnConfig.ConnectTimeout = cmp.Or(config.ConnConfig.ConnectTimeout, connectTimeout)
	config.ConnConfig.AfterConnect = func(ctx context.Context, conn *pgconn.PgConn) error {
		return conn.Exec(ctx, sessionSettings).Close()
	}
	return pgxpool.NewWithConfig(ctx, config)
}

// checkOwnSession refuses a pooler that lends one session to many clients, under which locks and LISTEN go astray.
// It gives itself away when two connections reach the same session, or one connection reaches two.
func (b *postgresBackend) checkOwnSession(ctx context.Context, listener *pgx.Conn) error {
	const query = `SELECT pg_backend_pid()`
	var before, during, other int32
	if err := listener.QueryRow(ctx, query, pgx.QueryExecModeExec).Scan(&before); err != nil {
		return cannotConnect(err)
	}
	ctx, cancel := b.statementContext(ctx)
	defer cancel()
	err := pgx.BeginFunc(ctx, b.pool, func(tx pgx.Tx) error {
		if err := tx.QueryRow(ctx, query, pgx.QueryExecModeExec).Scan(&other); err != nil || other == before {
			return err
		}
		return listener.QueryRow(ctx, query, pgx.QueryExecModeExec).Scan(&during)
	})
	switch {
	case err != nil:
		return cannotConnect(err)
	case during != before:
		return fault.New(fault.Invalid, "--database leads to a pooler that shares sessions, such as PgBouncer in transaction mode. "+
			"Connect to PostgreSQL directly, or set pool_mode = session.")
	}
	return nil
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

func (b *postgresBackend) close() error {
	if b.stopListening != nil {
		b.stopListening()
		<-b.listened
	}
	defer b.pool.Close()
	return b.db.Close()
}

func (b *postgresBackend) reader() *sql.DB { return b.db }

func (*postgresBackend) statementContext(ctx context.Context) (context.Context, context.CancelFunc) {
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

// The SQLSTATE codes that explain tells apart.
const (
	diskFullState = "53100"
	readOnlyState = "25006"
)

// outageStates starts the codes that say nothing against the statement itself.
var outageStates = []string{
	"08",    // The connection failed. PgBouncer reports its own troubles so.
	"57",    // A restart, a session or statement that was ended, or an idle session's timeout.
	"25P03", // This process paused too long inside a transaction.
	"40",    // The transaction gave way to another.
	readOnlyState,
}

func (b *postgresBackend) explain(err error) error {
	state := ""
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		state = failure.Code
	}
	switch state {
	case diskFullState:
		b.log.Error("PostgreSQL's disk is full", "error", err)
		return errDiskFull
	case readOnlyState:
		// After a failover these connections lead to a standby, and only new ones find the primary.
		b.pool.Reset()
	}
	if isDisconnection(err) || slices.ContainsFunc(outageStates, func(start string) bool { return strings.HasPrefix(state, start) }) {
		return errOutage
	}
	return err
}

func isDisconnection(err error) bool {
	_, unreachable := errors.AsType[*pgconn.ConnectError](err)
	_, cutOff := errors.AsType[*net.OpError](err)
	// database/sql ends a transaction itself when its time is up.
	return unreachable || cutOff || slices.ContainsFunc([]error{
		io.EOF, io.ErrUnexpectedEOF, driver.ErrBadConn, pgconn.ErrConnClosed, sql.ErrConnDone, sql.ErrTxDone, context.DeadlineExceeded,
	}, func(broken error) bool { return errors.Is(err, broken) })
}

// releaseReserve has nothing to release: the disk is PostgreSQL's.
func (*postgresBackend) releaseReserve() {}

// reclaim leaves the work to autovacuum.
func (*postgresBackend) reclaim(context.Context)       {}
func (*postgresBackend) resumeReclaim(context.Context) {}

func (*postgresBackend) dialect() dialect {
	const now = "CAST(extract(epoch FROM clock_timestamp()) * 1000000 AS BIGINT)"
	return dialect{
		contains: postgresContains,
		now:      now,
		connected: fmt.Sprintf(`(SELECT CAST(objid AS BIGINT) FROM pg_locks WHERE locktype = 'advisory' AND classid = %d
			AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))`, processLock),
		leaseExpired: fmt.Sprintf("heartbeat < %s - %d", now, lease.Microseconds()),
	}
}

func (b *postgresBackend) queueClient(config *river.Config) (QueueClient, error) {
	return river.NewClient(riverpgxv5.New(b.pool), config)
}
