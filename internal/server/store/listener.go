package store

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

const (
	changedChannel = "sandwich_changed"
	stoppedChannel = "sandwich_stopped"
	// pingInterval finds a connection that broke without a word, and keeps poolers and firewalls from dropping an idle one.
	pingInterval = 5 * time.Second
)

// connectListener opens the connection that hears of changes and shows that this process lives.
func (b *postgresBackend) connectListener(ctx context.Context) (*pgx.Conn, error) {
	ctx, cancel := b.statementContext(ctx)
	defer cancel()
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
		var err error
		for err == nil {
			err = b.relay(ctx, conn)
		}
		_ = conn.Close(ctx)
		if ctx.Err() == nil {
			b.log.Warn("lost the connection to PostgreSQL; reconnecting", "error", err)
		}
		// The pool's connections have most likely gone too.
		b.pool.Reset()
		for err != nil {
			select {
			case <-ctx.Done():
				return
			case <-time.After(retryInterval):
				conn, err = b.connectListener(ctx)
			}
		}
		b.log.Info("connected to PostgreSQL again")
		b.announce(Change{})
	}
}

// relay passes on one notification, or checks the connection if none comes.
func (b *postgresBackend) relay(ctx context.Context, conn *pgx.Conn) error {
	waiting, cancel := context.WithTimeout(ctx, pingInterval)
	defer cancel()
	notice, err := conn.WaitForNotification(waiting)
	if notice != nil {
		b.announce(Change{Run: notice.Payload, Stopped: notice.Channel == stoppedChannel})
	}
	if !pgconn.Timeout(err) {
		return err
	}
	pinging, cancel := b.statementContext(ctx)
	defer cancel()
	return conn.Ping(pinging)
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
