package store

import (
	"context"
	"fmt"
	"time"
)

// LimitFile makes SQLite answer as it does on a full disk, once its file has reached a size.
func (s *Store) LimitFile(size int) error {
	const pageSize = 4096
	_, err := s.backend.(*sqliteBackend).writer.Exec(fmt.Sprintf("PRAGMA max_page_count = %d", size/pageSize))
	return err
}

// DataTables are those that a backup holds.
var DataTables = dataTables

// SetGrace sets how long another process may be missing before it is taken for dead.
func (s *Store) SetGrace(grace time.Duration) {
	s.suspects.runGrace, s.suspects.uploadGrace = grace, grace
}

// Write runs body as the store runs its own writes.
func (s *Store) Write(ctx context.Context, body func(exec func(statement string) error) error) error {
	return s.write(ctx, ordinary, func(tx *session) error {
		return body(func(statement string) error { _, err := tx.exec(statement); return err })
	})
}
