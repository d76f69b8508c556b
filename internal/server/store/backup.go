package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"

	"sandwich/internal/text/fault"
)

// dataTables lists what a backup holds, each table after those that it refers to.
// River's tables are left out, since the queue refills them from runs.
var dataTables = []string{"secrets", "datasets", "dataset_chunks", "runs", "run_events"}

// Contents counts what a backup holds.
type Contents struct{ Datasets, Runs int }

// Backup copies the data, as they are at one moment, to a new SQLite file that only its owner
// can read. It writes nothing to the data, so a server may be using them.
func Backup(ctx context.Context, config Config, path string) (Contents, error) {
	if config.URL != "" {
		from, err := connectPostgres(ctx, config.URL)
		if err != nil {
			return Contents{}, err
		}
		defer from.close()
		return copyToFile(ctx, from, path)
	}
	source := filepath.Join(config.Dir, databaseFile)
	if _, err := os.Stat(source); errors.Is(err, os.ErrNotExist) {
		return Contents{}, fault.New(fault.NotFound, "There are no data in %s. Give the server's folder with --data, or its --database.", config.Dir)
	}
	from, err := connectFile(source, "_pragma=query_only(1)")
	if err != nil {
		return Contents{}, err
	}
	defer from.close()
	return copyToFile(ctx, from, path)
}

// Restore copies a backup into a data folder or a PostgreSQL database that has never been used.
func Restore(ctx context.Context, config Config, path string) (Contents, error) {
	from, err := connectFile(path, "_pragma=query_only(1)")
	if err != nil {
		return Contents{}, err
	}
	defer from.close()
	if config.URL != "" {
		to, err := connectPostgres(ctx, config.URL)
		if err != nil {
			return Contents{}, err
		}
		defer to.close()
		return copyData(ctx, from, to)
	}
	folder := sqliteBackend{dir: config.Dir}
	if err := folder.lockFolder(); err != nil {
		return Contents{}, err
	}
	defer func() { _ = folder.lock.Unlock() }()
	// SQLite would apply the log of an earlier database to this one.
	for _, name := range []string{databaseFile, databaseFile + "-wal"} {
		if _, err := os.Stat(filepath.Join(config.Dir, name)); err == nil {
			return Contents{}, fault.New(fault.Conflict, "%s already holds data, which were left as they are. Restore into a new folder, with --data.", config.Dir)
		}
	}
	return copyToFile(ctx, from, filepath.Join(config.Dir, databaseFile))
}

// database is one end of a copy.
type database struct {
	*sql.DB
	// name is for messages.
	name  string
	kind  goose.Dialect
	close func()
}

func connectPostgres(ctx context.Context, url string) (database, error) {
	pool, err := newPool(ctx, url)
	if err != nil {
		return database{}, err
	}
	if err := pool.Ping(ctx); err != nil {
		pool.Close()
		return database{}, cannotConnect(err)
	}
	db := stdlib.OpenDBFromPool(pool)
	return database{db, "The PostgreSQL database", goose.DialectPostgres, func() { _ = db.Close(); pool.Close() }}, nil
}

func connectFile(path, options string) (database, error) {
	absolute, err := filepath.Abs(path)
	if err == nil {
		_, err = os.Stat(path)
	}
	if err != nil {
		return database{}, fault.New(fault.Invalid, "Cannot open %s (%v).", path, cmp.Or(errors.Unwrap(err), err))
	}
	// goose asks for a second connection while it holds the first.
	db, err := sqlitePool(absolute, 2, options)
	return database{db, path, goose.DialectSQLite3, func() { _ = db.Close() }}, err
}

// copyToFile works under another name, so that a file at path is always whole.
func copyToFile(ctx context.Context, from database, path string) (Contents, error) {
	if _, err := os.Lstat(path); err == nil {
		return Contents{}, fault.New(fault.Conflict, "%s exists already, and was left as it is. Give the backup a new name.", path)
	}
	partial, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".partial-*")
	if err != nil {
		return Contents{}, fault.New(fault.Invalid, "Cannot write %s (%v).", path, errors.Unwrap(err))
	}
	defer os.Remove(partial.Name())
	if err := partial.Close(); err != nil {
		return Contents{}, err
	}
	// Vacuuming can only be chosen while the file is empty.
	to, err := connectFile(partial.Name(), "_pragma=auto_vacuum(incremental)&_pragma=foreign_keys(1)&_pragma=synchronous(full)")
	if err != nil {
		return Contents{}, err
	}
	contents, err := copyData(ctx, from, to)
	to.close()
	if err != nil {
		return Contents{}, err
	}
	return contents, os.Rename(partial.Name(), path)
}

// copyData leaves the copy at the source's schema. It is migrated, like any older data, when it is opened.
func copyData(ctx context.Context, from, to database) (Contents, error) {
	snapshot, err := from.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true})
	var version int64
	if err == nil {
		defer func() { _ = snapshot.Rollback() }()
		err = snapshot.QueryRowContext(ctx, `SELECT MAX(version_id) FROM `+versionTable).Scan(&version)
	}
	if err != nil {
		return Contents{}, cmp.Or(ctx.Err(), fault.New(fault.Invalid, "%s holds no data of Sandwich's that can be read (%v).", from.name, err))
	}
	if err := createSchema(ctx, to, version); err != nil {
		return Contents{}, err
	}
	conn, err := to.Conn(ctx)
	if err != nil {
		return Contents{}, err
	}
	defer conn.Close()
	var contents Contents
	_, err = transact(ctx, conn, func(tx *session) error {
		for _, table := range dataTables {
			if err := copyTable(snapshot, tx, table); err != nil {
				return fmt.Errorf("Nothing was copied, because the table %s failed: %w", table, err)
			}
		}
		if err := dropWorkInProgress(tx); err != nil {
			return err
		}
		return tx.row(`SELECT (SELECT COUNT(*) FROM datasets), (SELECT COUNT(*) FROM runs)`).Scan(&contents.Datasets, &contents.Runs)
	})
	return contents, err
}

// createSchema accepts the empty tables that a copy which failed has left.
func createSchema(ctx context.Context, to database, version int64) error {
	provider, found, err := schemaOf(ctx, to.kind, to.DB)
	if err != nil {
		return err
	}
	sources := provider.ListSources()
	if err := checkVersion(version, sources[len(sources)-1].Version); err != nil {
		return err
	}
	used := found > version
	for _, table := range dataTables {
		if found > 0 && !used {
			if err := to.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM `+table+`)`).Scan(&used); err != nil {
				return err
			}
		}
	}
	if used {
		return fault.New(fault.Conflict, "%s has been used already, and was left as it is. Restore into a new, empty one.", to.name)
	}
	_, err = provider.UpTo(ctx, version)
	return err
}

func copyTable(from *sql.Tx, to *session, table string) error {
	rows, err := from.QueryContext(to.ctx, `SELECT * FROM `+table)
	if err != nil {
		return err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	if err != nil {
		return err
	}
	values, targets, placeholders := make([]any, len(columns)), make([]any, len(columns)), make([]string, len(columns))
	for i := range columns {
		targets[i], placeholders[i] = &values[i], fmt.Sprintf("$%d", i+1)
	}
	// Both ends were made by the same migrations, so their columns are in the same order.
	insert := fmt.Sprintf(`INSERT INTO %s VALUES (%s)`, table, strings.Join(placeholders, ", "))
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		if err := to.execOne(insert, values...); err != nil {
			return err
		}
	}
	return rows.Err()
}

// dropWorkInProgress leaves the copy as a clean stop would have, so that opening it counts as no crash.
func dropWorkInProgress(tx *session) error {
	running, err := collect(tx, scanValue[string], `SELECT id FROM runs WHERE state = 'running'`)
	for i := 0; i < len(running) && err == nil; i++ {
		err = requeue(tx, running[i])
	}
	if err == nil {
		_, err = tx.exec(`DELETE FROM datasets WHERE process IS NOT NULL`)
	}
	return err
}
