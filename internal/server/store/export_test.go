package store

import "fmt"

// LimitFile makes SQLite answer as it does on a full disk, once its file has reached a size.
func (s *Store) LimitFile(size int) error {
	const pageSize = 4096
	_, err := s.backend.(*sqliteBackend).writer.Exec(fmt.Sprintf("PRAGMA max_page_count = %d", size/pageSize))
	return err
}
