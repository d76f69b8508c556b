// Package storetest gives tests an empty database of each kind.
package storetest

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"log/slog"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"sandwich/internal/server/store"
)

// Variable holds the URL of a PostgreSQL server on which tests may make databases.
const Variable = "SANDWICH_TEST_DATABASE"

// Each runs test on an empty SQLite folder and on an empty PostgreSQL database.
func Each(t *testing.T, test func(t *testing.T, config store.Config)) {
	t.Run("sqlite", func(t *testing.T) { test(t, SQLite(t)) })
	t.Run("postgres", func(t *testing.T) { test(t, Postgres(t)) })
}

// SQLite returns a temporary data folder.
func SQLite(t testing.TB) store.Config {
	return store.Config{Dir: t.TempDir(), Log: Log(t)}
}

// FirstRelease returns a data folder that the first release made, with a run of each model and kind, and
// one that is still queued. Each is named for what it is. Never remake the file: add another.
func FirstRelease(t testing.TB) store.Config { return unpack(t, "data-folder-1-every-kind.db.gz") }

// SecondRelease is FirstRelease for schema 3: a fit with groups, a comparison of terms, a map in a region, and an SPSS file.
func SecondRelease(t testing.TB) store.Config { return unpack(t, "data-folder-3.db.gz") }

func unpack(t testing.TB, name string) store.Config {
	t.Helper()
	_, thisFile, _, _ := runtime.Caller(0)
	packed, err := os.ReadFile(filepath.Join(filepath.Dir(thisFile), "../../../testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	unpacker, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	config := SQLite(t)
	database, err := io.ReadAll(unpacker)
	if err = errors.Join(err, os.WriteFile(filepath.Join(config.Dir, "sandwich.db"), database, 0o600)); err != nil {
		t.Fatal(err)
	}
	return config
}

// Postgres returns a temporary database, or skips the test if there is no server.
func Postgres(t testing.TB) store.Config { return PostgresWith(t, "") }

// PostgresWith passes options to CREATE DATABASE.
func PostgresWith(t testing.TB, options string) store.Config {
	t.Helper()
	server := os.Getenv(Variable)
	if server == "" {
		t.Skipf("no PostgreSQL: export %s=$(.ci/postgres) to run this", Variable)
	}
	address, drop, err := NewDatabase(server, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := drop(); err != nil {
			t.Error(err)
		}
	})
	return store.Config{URL: address, Log: Log(t)}
}

// NewDatabase makes an empty database on a PostgreSQL server, and returns its URL.
func NewDatabase(server, options string) (address string, drop func() error, err error) {
	parsed, err := url.Parse(server)
	if err != nil {
		return "", nil, err
	}
	name := "sandwich_test_" + strings.ToLower(rand.Text())
	parsed.Path = "/" + name
	drop = func() error { return Exec(server, "DROP DATABASE "+name+" WITH (FORCE)") }
	return parsed.String(), drop, Exec(server, "CREATE DATABASE "+name+" "+options)
}

// Exec runs a statement on a PostgreSQL database, and scans its first row into any targets.
func Exec(address, statement string, into ...any) error {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, address)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close(ctx) }()
	if len(into) > 0 {
		return conn.QueryRow(ctx, statement).Scan(into...)
	}
	_, err = conn.Exec(ctx, statement)
	return err
}

// Log returns a logger whose warnings and errors go to the test's output.
func Log(t testing.TB) *slog.Logger {
	return slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn}))
}

// Open opens a store that closes with the test.
func Open(t testing.TB, config store.Config) *store.Store {
	t.Helper()
	s, err := store.Open(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}
