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

// migrate brings our tables and River's up to date. The caller keeps other processes out.
// An upgrade of River that changes its schema needs a migration of ours too, even an
// empty one, so that older binaries refuse the data.
func migrate[Tx any](ctx context.Context, kind goose.Dialect, db *sql.DB, queue riverdriver.Driver[Tx]) error {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(kind, db, files, goose.WithTableName("schema_versions"))
	if err != nil {
		return err
	}
	found, known, err := provider.GetVersions(ctx)
	if err != nil {
		return fmt.Errorf("reading the schema's version: %w", err)
	}
	if found > known {
		return fault.New(fault.Conflict, "These data were written by a newer Sandwich (schema %d; this one knows up to %d). "+
			"Upgrade Sandwich to open them. Nothing was changed.", found, known)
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
