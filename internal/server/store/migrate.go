package store

import (
	"context"
	"database/sql"
	"embed"
	"fmt"
	"io/fs"
	"log/slog"

	"github.com/pressly/goose/v3"
	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/rivermigrate"

	"sandwich/internal/text/fault"
)

//go:embed migrations/*.sql
var migrations embed.FS

const versionTable = "schema_versions"

// migrate brings our tables and River's up to date. The caller keeps other processes out.
// An upgrade of River that changes its schema needs a migration of ours too, even an
// empty one, so that older binaries refuse the data.
func migrate[Tx any](ctx context.Context, kind goose.Dialect, db *sql.DB, queue riverdriver.Driver[Tx]) error {
	provider, _, err := schemaOf(ctx, kind, db)
	if err != nil {
		return err
	}
	if _, err := provider.Up(ctx); err != nil {
		return fmt.Errorf("updating the schema: %w", err)
	}
	migrator, err := rivermigrate.New(queue, &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		return err
	}
	if _, err := migrator.Migrate(ctx, rivermigrate.DirectionUp, nil); err != nil {
		return fmt.Errorf("updating the queue's schema: %w", err)
	}
	return nil
}

// schemaOf returns the version of our tables in a database, and the means to change it. It refuses one that is too new.
func schemaOf(ctx context.Context, kind goose.Dialect, db *sql.DB) (*goose.Provider, int64, error) {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return nil, 0, err
	}
	provider, err := goose.NewProvider(kind, db, files, goose.WithTableName(versionTable))
	if err != nil {
		return nil, 0, err
	}
	found, known, err := provider.GetVersions(ctx)
	if err != nil {
		return nil, 0, fmt.Errorf("reading the schema's version: %w", err)
	}
	return provider, found, checkVersion(found, known)
}

func checkVersion(found, known int64) error {
	if found > known {
		return fault.New(fault.Conflict, "These data were written by a newer Sandwich (schema %d; this one knows up to %d). "+
			"Upgrade Sandwich to open them. Nothing was changed.", found, known)
	}
	return nil
}
