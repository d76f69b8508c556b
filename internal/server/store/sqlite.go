package store

import (
	"cmp"
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/gofrs/flock"
	"github.com/pressly/goose/v3"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riversqlite"
	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"

	"sandwich/internal/text/fault"
)

const (
	databaseFile = "sandwich.db"
	lockFile     = "sandwich.lock"
	// The reserve holds space that is given up when the disk fills. It must be
	// larger than the write-ahead log, which is folded in at about 1 MB.
	reserveFile  = "sandwich.reserve"
	reserveBytes = 4 << 20
	// sqliteReaders is the number of queries that can run beside the one writer.
	sqliteReaders = 8
	// logPages is the length at which the write-ahead log is folded in: 1 MB.
	logPages = 256
	// lockWait is for a lock that another program holds. checkpointWait outlasts one of our own queries.
	lockWait       = 10 * time.Second
	checkpointWait = 10 * time.Millisecond
)

// ErrFolderInUse starts the message that names the folder.
var ErrFolderInUse = fault.New(fault.Conflict, "Another Sandwich server is using the data folder")

// sqliteBackend has the data folder to itself, so no other process is alive.
type sqliteBackend struct {
	dir             string
	lock            *flock.Flock
	writer, readers *sql.DB
	process         int32
	announce        func(Change)
	log             *slog.Logger

	reclaimPending atomic.Bool

	reserveMu sync.Mutex
	reserved  bool
}

func openSQLite(ctx context.Context, config Config, process int32, announce func(Change)) (backend, error) {
	dir, err := filepath.Abs(config.Dir)
	if err != nil {
		return nil, err
	}
	b := &sqliteBackend{dir: dir, process: process, announce: announce, log: config.Log}
	if err := b.lockFolder(); err != nil {
		return nil, err
	}
	// On a full disk, this is the room that opening needs.
	b.releaseReserve()
	if err := b.connect(ctx); err != nil {
		err = b.explain(err)
		_ = b.close()
		return nil, fmt.Errorf("Cannot open %s: %w", filepath.Join(dir, databaseFile), err)
	}
	_ = b.keepReserve()
	return b, nil
}

func (b *sqliteBackend) lockFolder() error {
	b.lock = flock.New(filepath.Join(b.dir, lockFile))
	locked := false
	err := os.MkdirAll(b.dir, 0o700)
	if err == nil {
		locked, err = b.lock.TryLock()
	}
	if err != nil {
		return fault.New(fault.Invalid, "Cannot use %s as the data folder (%v). Choose another with --data.", b.dir, err)
	}
	if !locked {
		return fmt.Errorf("%w %s. Use that server, or stop it, or give this one a folder of its own with --data.", ErrFolderInUse, b.dir)
	}
	return nil
}

func (b *sqliteBackend) connect(ctx context.Context) (err error) {
	path := filepath.Join(b.dir, databaseFile)
	if err := b.keepPrivate(path); err != nil {
		return err
	}
	b.writer, err = sqlitePool(path, 1, "_txlock=immediate&_pragma=foreign_keys(1)&_pragma=synchronous(normal)"+
		fmt.Sprintf("&_pragma=wal_autocheckpoint(%d)&_pragma=journal_size_limit(%d)", logPages, reserveBytes/2))
	if err != nil {
		return err
	}
	var journal string
	if err := b.writer.QueryRowContext(ctx, `PRAGMA journal_mode`).Scan(&journal); err != nil {
		return err
	}
	// Only a new or restored file is written to, so that a full disk does not keep the server from starting.
	if journal != "wal" {
		// In this order: vacuuming can only be chosen while the file is empty.
		if _, err := b.writer.ExecContext(ctx, `PRAGMA auto_vacuum = incremental; PRAGMA journal_mode = wal`); err != nil {
			return err
		}
	}
	if err := migrate(ctx, goose.DialectSQLite3, b.writer, riversqlite.New(b.writer)); err != nil {
		return err
	}
	b.readers, err = sqlitePool(path, sqliteReaders, "_pragma=query_only(1)")
	return err
}

// keepPrivate creates the database if it is missing. It holds the secret behind the
// links, and SQLite, or whoever restored a backup, would let everyone read it.
func (b *sqliteBackend) keepPrivate(path string) error {
	file, err := os.OpenFile(path, os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return err
	}
	for _, suffix := range []string{"", "-wal", "-shm"} {
		if err := os.Chmod(path+suffix, 0o600); err != nil && !errors.Is(err, os.ErrNotExist) {
			b.log.Warn("other users may be able to read the database", "error", err)
		}
	}
	return file.Close()
}

// sqlitePool connects to the file at an absolute path, which must exist.
func sqlitePool(path string, size int, options string) (*sql.DB, error) {
	address := url.URL{
		Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: fmt.Sprintf("mode=rw&_pragma=busy_timeout(%d)&%s", lockWait.Milliseconds(), options),
	}
	db, err := sql.Open("sqlite", address.String())
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(size)
	db.SetMaxIdleConns(size)
	return db, nil
}

func (b *sqliteBackend) close() error {
	var errs []error
	for _, db := range []*sql.DB{b.readers, b.writer} {
		if db != nil {
			errs = append(errs, db.Close())
		}
	}
	return errors.Join(append(errs, b.lock.Unlock())...)
}

func (b *sqliteBackend) reader() *sql.DB { return b.readers }

// statementContext drops cancellation: statements are short, and a context that can end
// costs each a goroutine, which waits for a core behind the running fits.
func (*sqliteBackend) statementContext(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithoutCancel(ctx), func() {}
}

func (b *sqliteBackend) write(ctx context.Context, mode writeMode, body func(*session) error) error {
	conn, err := b.writer.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	if mode&addsData != 0 {
		if err := b.keepReserve(); err != nil {
			return err
		}
	}
	if mode&durable != 0 {
		if _, err := conn.ExecContext(ctx, `PRAGMA synchronous = full`); err != nil {
			return err
		}
		defer func() { _, _ = conn.ExecContext(ctx, `PRAGMA synchronous = normal`) }()
	}
	changes, err := transact(ctx, conn, body)
	if err != nil {
		return err
	}
	for _, change := range changes {
		b.announce(change)
	}
	return nil
}

func (b *sqliteBackend) explain(err error) error {
	code := 0
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		code = failure.Code()
	}
	switch {
	case code == codes.SQLITE_FULL, code == codes.SQLITE_IOERR_WRITE, code == codes.SQLITE_IOERR_SHMSIZE, errors.Is(err, syscall.ENOSPC):
		b.log.Error("the disk is full or cannot be written", "folder", b.dir, "error", err)
		return errDiskFull
	case code == codes.SQLITE_NOTADB, code&0xff == codes.SQLITE_CORRUPT:
		return fault.New(fault.Internal, "The database is damaged (%v). Restore a backup, or choose another folder with --data.", err)
	}
	return err
}

// reclaim frees a few pages at a time, so that other writes get in between. While a long
// reader such as a backup holds the log, that would only lengthen the log, so it is put off.
func (b *sqliteBackend) reclaim(ctx context.Context) {
	ctx = context.WithoutCancel(ctx)
	b.reclaimPending.Store(false)
	for before := -1; ; {
		if !b.emptyLog(ctx) {
			b.reclaimPending.Store(true)
			return
		}
		var free int
		err := b.writer.QueryRowContext(ctx, `PRAGMA freelist_count`).Scan(&free)
		if err != nil || free == 0 || free == before {
			break
		}
		before = free
		// The pragma frees one page for each row that is read from it.
		_, _ = collect(&session{ctx: ctx, db: b.writer}, func(scanner) (struct{}, error) { return struct{}{}, nil },
			fmt.Sprintf(`PRAGMA incremental_vacuum(%d)`, logPages))
	}
	_ = b.keepReserve()
}

func (b *sqliteBackend) resumeReclaim(ctx context.Context) {
	if b.reclaimPending.Load() {
		b.reclaim(ctx)
	}
}

// emptyLog folds the write-ahead log into the file, and reports false if a reader stood in the way.
// A checkpoint holds up every write while it waits for readers, so it hardly waits.
func (b *sqliteBackend) emptyLog(ctx context.Context) bool {
	conn, err := b.writer.Conn(ctx)
	if err != nil {
		return false
	}
	defer conn.Close()
	setWait := func(wait time.Duration) {
		_, _ = conn.ExecContext(ctx, fmt.Sprintf(`PRAGMA busy_timeout = %d`, wait.Milliseconds()))
	}
	setWait(checkpointWait)
	defer setWait(lockWait)
	var blocked bool
	_ = conn.QueryRowContext(ctx, `PRAGMA wal_checkpoint(truncate)`).Scan(&blocked, new(int), new(int))
	return !blocked
}

func (b *sqliteBackend) keepReserve() error {
	b.reserveMu.Lock()
	defer b.reserveMu.Unlock()
	if b.reserved {
		return nil
	}
	// Random bytes, because some file systems store zeros in no space.
	filler := make([]byte, 2*reserveBytes)
	_, _ = rand.Read(filler)
	path := filepath.Join(b.dir, reserveFile)
	// Writing double and giving half back makes sure that the reserve does not itself fill the disk.
	if err := cmp.Or(os.WriteFile(path, filler, 0o600), os.Truncate(path, reserveBytes)); err != nil {
		_ = os.Remove(path)
		return fmt.Errorf("%w (%w)", syscall.ENOSPC, err)
	}
	b.reserved = true
	return nil
}

func (b *sqliteBackend) releaseReserve() {
	b.reserveMu.Lock()
	defer b.reserveMu.Unlock()
	b.reserved = false
	_ = os.Remove(filepath.Join(b.dir, reserveFile))
}

func (b *sqliteBackend) dialect() dialect {
	return dialect{
		contains:  sqliteContains,
		now:       "CAST(unixepoch('subsec') * 1000000 AS BIGINT)",
		connected: "(" + strconv.Itoa(int(b.process)) + ")",
		// A laptop that slept has not crashed.
		leaseExpired: "FALSE",
	}
}

func (b *sqliteBackend) queueClient(config *river.Config) (QueueClient, error) {
	return river.NewClient[*sql.Tx](soleClientDriver{riversqlite.New(b.writer)}, config)
}

// soleClientDriver turns off River's stand-in for LISTEN, which polls a table every
// 50 ms. Without it a client wakes its own workers as it inserts, and there is no other.
type soleClientDriver struct{ *riversqlite.Driver }

func (soleClientDriver) SupportsListener() bool     { return false }
func (soleClientDriver) SupportsListenNotify() bool { return false }
