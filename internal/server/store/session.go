package store

import (
	"context"
	"database/sql"
	"strings"
	"time"
)

// session runs statements on a pool or in a transaction.
type session struct {
	ctx context.Context
	db  interface {
		ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
		QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
		QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
	}
	// changes are announced when the transaction commits.
	changes []Change
}

// scanner is a *sql.Row or *sql.Rows.
type scanner interface{ Scan(into ...any) error }

// exec returns the number of rows that a statement changed.
func (s *session) exec(query string, args ...any) (int64, error) {
	result, err := s.db.ExecContext(s.ctx, query, storable(args)...)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

// execOne returns sql.ErrNoRows if the statement changed nothing.
func (s *session) execOne(query string, args ...any) error {
	changed, err := s.exec(query, args...)
	if err == nil && changed == 0 {
		return sql.ErrNoRows
	}
	return err
}

func (s *session) row(query string, args ...any) *sql.Row {
	return s.db.QueryRowContext(s.ctx, query, storable(args)...)
}

// collect scans every row of a query.
func collect[T any](s *session, scan func(scanner) (T, error), query string, args ...any) ([]T, error) {
	rows, err := s.db.QueryContext(s.ctx, query, storable(args)...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var all []T
	for rows.Next() {
		item, err := scan(rows)
		if err != nil {
			return nil, err
		}
		all = append(all, item)
	}
	return all, rows.Err()
}

// readOne runs a query for one row, outside a transaction.
func readOne[T any](ctx context.Context, s *Store, scan func(scanner) (T, error), query string, args ...any) (T, error) {
	return read(ctx, s, func(db *session) (T, error) { return scan(db.row(query, args...)) })
}

// readAll runs a query for any number of rows, outside a transaction.
func readAll[T any](ctx context.Context, s *Store, scan func(scanner) (T, error), query string, args ...any) ([]T, error) {
	return read(ctx, s, func(db *session) ([]T, error) { return collect(db, scan, query, args...) })
}

func scanValue[T any](row scanner) (value T, err error) {
	err = row.Scan(&value)
	return value, err
}

// timeColumn scans microseconds since 1970, and leaves the time zero for a null.
type timeColumn struct{ *time.Time }

func (c timeColumn) Scan(value any) error {
	if micros, ok := value.(int64); ok {
		*c.Time = time.UnixMicro(micros).UTC()
	}
	return nil
}

// storable replaces what PostgreSQL refuses in text, so that both databases hold the same.
func storable(args []any) []any {
	for i, arg := range args {
		if text, ok := arg.(string); ok {
			args[i] = strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
		}
	}
	return args
}

// transact runs body in a transaction on conn, and returns the changes that it recorded.
func transact(ctx context.Context, conn *sql.Conn, body func(*session) error) ([]Change, error) {
	tx, err := conn.BeginTx(ctx, nil)
	if err != nil {
		return nil, err
	}
	defer func() { _ = tx.Rollback() }()
	inside := &session{ctx: ctx, db: tx}
	if err := body(inside); err != nil {
		return nil, err
	}
	return inside.changes, tx.Commit()
}
