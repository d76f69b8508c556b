package jobs

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/dustin/go-humanize"

	"sandwich/internal/text/fault"
)

// Reading a file takes memory that its size does not tell: 200 kB of gzip can hold 800 MB of numbers.
// So datasets.Read asks before it allocates. Each file is first tried within a small allowance. One that
// outgrows it starts over as the only large reading, which takes its memory from what the runs may use.
const (
	// smallReadingBytes covers about 2 MB of CSV. It is not counted, so a small file never waits for a run.
	smallReadingBytes = 16 << 20
	smallReadings     = 2
	// largePatience is how long a large file waits for those before it, and then again for memory.
	largePatience = 4 * time.Minute
)

var (
	errNotSmall   = errors.New("the reading outgrew the small allowance")
	errReaderBusy = fault.New(fault.Busy, "The server is busy reading other large files. Try again in a few minutes.")
	errMemoryBusy = fault.New(fault.Busy, "The runs in progress leave too little memory to read this file. "+
		"Try again when they have finished, or ask the host to raise --max-memory.")
)

// meteredReader is a file that datasets.Read asks for memory.
type meteredReader struct {
	io.Reader
	// allow is given the total so far.
	allow func(total int64) error
	total int64
	err   error
}

// Reserve is called before so many more bytes are allocated.
func (m *meteredReader) Reserve(bytes int64) error {
	if m.total += bytes; m.err == nil {
		m.err = m.allow(m.total)
	}
	return m.err
}

// readWithinMemory calls read with a function that bounds its memory, and again if the file proves large.
func (t *Tables) readWithinMemory(ctx context.Context, read func(allow func(total int64) error) error) error {
	err := t.small.Do(ctx, func() error {
		return read(func(total int64) error {
			if total > smallReadingBytes {
				return errNotSmall
			}
			return nil
		})
	})
	if !errors.Is(err, errNotSmall) {
		return err
	}
	err = t.large.Do(ctx, func() error {
		defer t.slots.endReading()
		waiting, cancel := context.WithTimeout(ctx, largePatience)
		defer cancel()
		return read(func(total int64) error { return t.allowLarge(waiting, total) })
	})
	if errors.Is(err, errPoolBusy) {
		return errReaderBusy
	}
	return err
}

func (t *Tables) allowLarge(ctx context.Context, total int64) error {
	if total > t.slots.memory {
		return fault.New(fault.TooLarge, "Reading this file would need more than the %s of memory that the server allows. "+
			"Keep fewer rows or columns, or ask the host to raise --max-memory.", humanize.Bytes(uint64(t.slots.memory)))
	}
	if !t.slots.growReading(ctx, total) {
		return errMemoryBusy
	}
	t.trim(t.slots.spare(), nil)
	return nil
}
