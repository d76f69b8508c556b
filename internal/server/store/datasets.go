package store

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"time"
)

// chunkBytes is stored in a few milliseconds, so that an upload never holds the database for long.
const chunkBytes = 1 << 20

// Dataset is an uploaded file, without its bytes.
type Dataset struct {
	ID    string
	Owner string
	Name  string
	// FileName is the name it was uploaded under, which a rename leaves alone.
	FileName string
	Created  time.Time
	Size     int64
	Rows     int
	// Edition is that of the reader which counted the Rows.
	Edition int
	// Options says how to read it.
	Options json.RawMessage
	// Runs counts the runs that would be deleted with it.
	Runs int
}

const selectDatasets = `SELECT id, owner, name, file_name, created, size, row_count, edition, options,
	(SELECT COUNT(*) FROM runs WHERE dataset_id = datasets.id) FROM datasets WHERE process IS NULL`

func scanDataset(row scanner) (d Dataset, err error) {
	err = row.Scan(&d.ID, &d.Owner, &d.Name, &d.FileName, timeColumn{&d.Created}, &d.Size, &d.Rows, &d.Edition, (*[]byte)(&d.Options), &d.Runs)
	return d, err
}

// AddDataset stores content, and then asks accept to fill in Rows, Edition and Options. The
// data set appears only when both succeed. Otherwise nothing of it remains.
func (s *Store) AddDataset(ctx context.Context, owner, name string, content io.Reader, accept func(*Dataset) error) (d Dataset, err error) {
	d = Dataset{ID: newID(), Owner: owner, Name: name, FileName: name, Created: time.Now().UTC().Truncate(time.Microsecond)}
	s.receiving.Store(d.ID, true)
	defer s.receiving.Delete(d.ID)
	err = s.write(ctx, addsData, func(tx *session) error {
		_, err := tx.exec(`INSERT INTO datasets (id, owner, name, file_name, created, process) VALUES ($1, $2, $3, $3, $4, $5)
			ON CONFLICT DO NOTHING`, d.ID, owner, name, d.Created.UnixMicro(), s.process)
		return err
	})
	if err != nil {
		return d, err
	}
	defer func() {
		if err != nil {
			// If this fails too, Recover clears the remains.
			_ = s.DeleteDataset(WithPatience(ctx, 0), d.ID)
		}
	}()
	if d.Size, err = s.writeChunks(ctx, d.ID, owner, content); err != nil {
		return d, err
	}
	if err = accept(&d); err != nil {
		return d, err
	}
	return d, s.write(ctx, durable, func(tx *session) error {
		return tx.execOne(`UPDATE datasets SET row_count = $2, options = $3, edition = $4, process = NULL WHERE id = $1`, d.ID, d.Rows, string(d.Options), d.Edition)
	})
}

func (s *Store) writeChunks(ctx context.Context, id, owner string, content io.Reader) (int64, error) {
	var (
		chunk bytes.Buffer
		size  int64
	)
	for seq := 0; ; seq++ {
		chunk.Reset()
		n, err := io.CopyN(&chunk, content, chunkBytes)
		if err != nil && !errors.Is(err, io.EOF) {
			return 0, err
		}
		if n == 0 {
			return size, nil
		}
		size += n
		err = s.write(ctx, addsData, func(tx *session) error {
			if err := tx.execOne(`UPDATE datasets SET size = $2 WHERE id = $1`, id, size); err != nil {
				return notFound(err, "data set", id)
			}
			if err := s.checkRoom(tx, owner, 0); err != nil {
				return err
			}
			_, err := tx.exec(`INSERT INTO dataset_chunks VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`, id, seq, chunk.Bytes())
			return err
		})
		if err != nil {
			return 0, err
		}
	}
}

// Dataset returns one data set.
func (s *Store) Dataset(ctx context.Context, id string) (Dataset, error) {
	d, err := readOne(ctx, s, scanDataset, selectDatasets+` AND id = $1`, id)
	return d, notFound(err, "data set", id)
}

// Datasets lists an owner's data sets, or everyone's if owner is empty, newest first.
func (s *Store) Datasets(ctx context.Context, owner string) ([]Dataset, error) {
	return readAll(ctx, s, scanDataset, selectDatasets+` AND $1 IN ('', owner) ORDER BY created DESC, id`, owner)
}

// Content returns a reader of a data set's original bytes. It holds one chunk at a time.
func (s *Store) Content(ctx context.Context, d Dataset) io.Reader {
	return &chunkReader{ctx: ctx, store: s, id: d.ID, left: d.Size}
}

type chunkReader struct {
	ctx   context.Context
	store *Store
	id    string
	seq   int
	left  int64
	chunk []byte
}

func (r *chunkReader) Read(into []byte) (n int, err error) {
	if r.left == 0 {
		return 0, io.EOF
	}
	if len(r.chunk) == 0 {
		r.chunk, err = readOne(r.ctx, r.store, scanValue[[]byte], `SELECT data FROM dataset_chunks WHERE dataset_id = $1 AND seq = $2`, r.id, r.seq)
		if err != nil {
			return 0, notFound(err, "data set", r.id)
		}
		r.seq++
	}
	n = copy(into, r.chunk)
	r.chunk, r.left = r.chunk[n:], r.left-int64(n)
	return n, nil
}

// UpdateDataset saves a data set's Name, Options, Rows and Edition.
func (s *Store) UpdateDataset(ctx context.Context, d Dataset) error {
	return notFound(s.write(ctx, durable, func(tx *session) error {
		return tx.execOne(`UPDATE datasets SET name = $2, options = $3, row_count = $4, edition = $5 WHERE id = $1`, d.ID, d.Name, string(d.Options), d.Rows, d.Edition)
	}), "data set", d.ID)
}

// DeleteDataset removes a data set and its runs, and stops those in progress.
func (s *Store) DeleteDataset(ctx context.Context, id string) error {
	err := s.remove(ctx, func(tx *session) error {
		active, err := collect(tx, scanValue[string], `SELECT id FROM runs WHERE dataset_id = $1 AND state IN ('queued', 'running')`, id)
		if err != nil {
			return err
		}
		for _, run := range active {
			tx.changes = append(tx.changes, Change{Run: run, Stopped: true})
		}
		return tx.execOne(`DELETE FROM datasets WHERE id = $1`, id)
	})
	return notFound(err, "data set", id)
}
