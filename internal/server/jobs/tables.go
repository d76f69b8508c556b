package jobs

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/singleflight"

	"sandwich/datasets"
	"sandwich/internal/server/store"
)

const (
	// cacheBytes bounds the parsed tables kept. The latest stays even if it alone is larger.
	cacheBytes = 256 << 20
	// Files over largeFile are read one at a time, and never hold up the small ones.
	largeFile = 2 << 20
)

// Source is a data set of either kind: an upload, or a built-in sample.
type Source struct {
	store.Dataset
	// Sample is nil for an upload.
	Sample *datasets.Sample
}

// Parsed is a data set as it reads under some options. It is shared, so it must not be changed.
type Parsed struct {
	Table       *datasets.Table
	Description datasets.Description

	key   string
	bytes int64
}

// Tables reads data sets, and keeps those used last so that a run starts at once.
type Tables struct {
	store        *store.Store
	small, large *Pool
	reading      singleflight.Group

	mu sync.Mutex
	// cached has the most recently used last.
	cached []*Parsed
}

func newTables(s *store.Store, log *slog.Logger) *Tables {
	return &Tables{store: s, small: NewPool(2, time.Minute, log), large: NewPool(1, 5*time.Minute, log)}
}

// Find returns the upload or sample with an id.
func (t *Tables) Find(ctx context.Context, id string) (Source, error) {
	name, isSample := strings.CutPrefix(id, store.SamplePrefix)
	if !isSample {
		upload, err := t.store.Dataset(ctx, id)
		return Source{Dataset: upload}, err
	}
	sample, err := datasets.FindSample(name)
	if err != nil {
		return Source{}, err
	}
	return Source{Sample: &sample, Dataset: store.Dataset{
		ID: store.SamplePrefix + sample.Name, Name: sample.Title, FileName: sample.File, Options: json.RawMessage("{}"),
	}}, nil
}

// Read parses a data set under the given options.
func (t *Tables) Read(ctx context.Context, source Source, options datasets.Options) (*Parsed, error) {
	encoded, err := json.Marshal(options)
	if err != nil {
		return nil, err
	}
	key := source.ID + string(encoded)
	if parsed := t.lookUp(key); parsed != nil {
		return parsed, nil
	}
	// Others may be waiting for this reading, so it goes on if the first caller leaves.
	ctx = context.WithoutCancel(ctx)
	shared, err, _ := t.reading.Do(key, func() (any, error) {
		pool, parsed := t.small, &Parsed{key: key}
		if source.Size > largeFile {
			pool = t.large
		}
		return parsed, pool.Do(ctx, func() (err error) {
			if parsed.Table, err = datasets.Read(t.Content(ctx, source), source.FileName, options); err != nil {
				return err
			}
			parsed.Description, parsed.bytes = datasets.Describe(parsed.Table), footprint(parsed.Table)
			t.keep(parsed)
			return nil
		})
	})
	if err != nil {
		return nil, err
	}
	return shared.(*Parsed), nil
}

// Content returns a data set's original bytes.
func (t *Tables) Content(ctx context.Context, source Source) io.Reader {
	if source.Sample != nil {
		return bytes.NewReader(source.Sample.Bytes())
	}
	return t.store.Content(ctx, source.Dataset)
}

// Forget drops a deleted data set from memory.
func (t *Tables) Forget(id string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.cached = slices.DeleteFunc(t.cached, func(p *Parsed) bool { return strings.HasPrefix(p.key, id+"{") })
}

func (t *Tables) lookUp(key string) *Parsed {
	t.mu.Lock()
	defer t.mu.Unlock()
	i := slices.IndexFunc(t.cached, func(p *Parsed) bool { return p.key == key })
	if i < 0 {
		return nil
	}
	found := t.cached[i]
	t.cached = append(slices.Delete(t.cached, i, i+1), found)
	return found
}

func (t *Tables) keep(parsed *Parsed) {
	t.mu.Lock()
	defer t.mu.Unlock()
	oldest, total := len(t.cached), parsed.bytes
	for oldest > 0 && total+t.cached[oldest-1].bytes <= cacheBytes {
		oldest--
		total += t.cached[oldest].bytes
	}
	t.cached = append(slices.Delete(t.cached, 0, oldest), parsed)
}

// footprint estimates the bytes that a table and its description hold.
func footprint(table *datasets.Table) int64 {
	const perTable, perColumn, perLevel = 64 << 10, 1 << 10, 16
	total := perTable + 8*table.Rows
	for _, column := range table.Columns {
		total += perColumn + 8*len(column.Values)
		for _, level := range column.Levels {
			total += perLevel + len(level)
		}
	}
	return int64(total)
}
