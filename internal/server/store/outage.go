package store

import (
	"context"
	"errors"
	"time"

	"sandwich/internal/text/fault"
)

const (
	// defaultPatience outlasts a restart of PostgreSQL, and is short enough to wait for a page.
	defaultPatience = 10 * time.Second
	// UploadPatience is longer, since an upload is slow to send again.
	UploadPatience = 5 * time.Minute
	retryInterval  = 250 * time.Millisecond
)

// errOutage stands for every failure that the same statement may not meet again.
var errOutage = fault.New(fault.Busy, "The server cannot reach its database. Try again in a moment.")

type patienceKey struct{}

// WithPatience sets how long each of the store's methods waits out an outage of the database.
func WithPatience(ctx context.Context, patience time.Duration) context.Context {
	return context.WithValue(ctx, patienceKey{}, patience)
}

// retry repeats try through an outage, until ctx or its patience ends. The answer to a
// commit can be lost, so every write must do no harm if it is done twice.
func (s *Store) retry(ctx context.Context, try func() error) error {
	patience, ok := ctx.Value(patienceKey{}).(time.Duration)
	if !ok {
		patience = defaultPatience
	}
	for began := time.Now(); ; {
		err := s.backend.explain(try())
		if !errors.Is(err, errOutage) || ctx.Err() != nil {
			return err
		}
		s.suspects.reset()
		if time.Since(began) >= patience {
			return err
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(retryInterval):
		}
	}
}
