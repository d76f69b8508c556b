package jobs

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sync/singleflight"

	"sandwich/datasets"
	"sandwich/internal/server/store"
)

// cacheBytes bounds the parsed tables kept. The latest stays even if it alone is larger, until its memory is needed.
const cacheBytes = 256 << 20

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

	key string
	// bytes is the memory that it holds, and peak what reading it took.
	bytes, peak int64
}

// Tables reads data sets, and keeps those used last so that a run starts at once.
type Tables struct {
	store        *store.Store
	slots        *slots
	small, large *Pool
	reading      singleflight.Group

	mu sync.Mutex
	// cached has the most recently used last.
	cached []*Parsed
}

func newTables(s *store.Store, slots *slots, log *slog.Logger) *Tables {
	return &Tables{store: s, slots: slots, small: NewPool(smallReadings, poolPatience, log), large: NewPool(1, largePatience, log)}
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

// Read parses a data set under the given options, for a request. A large one waits for memory.
func (t *Tables) Read(ctx context.Context, source Source, options datasets.Options) (*Parsed, error) {
	return t.read(ctx, source, options, false)
}

// read never waits if it is for a run, whose memory covers its reading. The cache then gives way to the run.
func (t *Tables) read(ctx context.Context, source Source, options datasets.Options, forRun bool) (*Parsed, error) {
	encoded, err := json.Marshal(options)
	if err != nil {
		return nil, err
	}
	key := source.ID + string(encoded)
	cached := t.lookUp(key)
	if forRun {
		t.trim(t.slots.spare(), cached)
	}
	if cached != nil {
		return cached, nil
	}
	// Others may be waiting for this reading, so it goes on if the first caller leaves.
	ctx = context.WithoutCancel(ctx)
	parsed := &Parsed{key: key}
	parse := func(allow func(int64) error) error {
		file := &meteredReader{Reader: t.Content(ctx, source), allow: allow}
		table, err := datasets.Read(file, source.FileName, options)
		if err = cmp.Or(file.err, err); err != nil {
			return err
		}
		parsed.Table, parsed.Description, parsed.bytes, parsed.peak = table, datasets.Describe(table), tableBytes(table), file.total
		t.keep(parsed)
		return nil
	}
	// A run must not join a request's reading, which may be waiting for that run's memory.
	shared, err, _ := t.reading.Do(key+strconv.FormatBool(forRun), func() (any, error) {
		if forRun {
			return parsed, parse(func(int64) error { return nil })
		}
		return parsed, t.readWithinMemory(ctx, parse)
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
	t.cached = append(t.cached, parsed)
	t.mu.Unlock()
	t.trim(cacheBytes-parsed.bytes, parsed)
}

// trim drops the tables used longest ago until the rest fit in room. It neither counts nor drops exempt.
func (t *Tables) trim(room int64, exempt *Parsed) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for i, parsed := range slices.Backward(t.cached) {
		if parsed == exempt {
			continue
		}
		if room -= parsed.bytes; room < 0 {
			t.cached = slices.Delete(t.cached, i, i+1)
		}
	}
}

// tableBytes estimates the bytes that a table and its description hold.
func tableBytes(table *datasets.Table) int64 {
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
