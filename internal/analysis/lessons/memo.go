package lessons

import (
	"context"
	"sync"
)

// memo keeps results for good, so its keys must be few. A class that
// asks for the same thing at once waits for one computation.
type memo[Key comparable, Value any] struct{ slots sync.Map }

type slot[Value any] struct {
	turn  chan struct{}
	value *Value
}

// get computes the value unless it is known. A failure is not kept: the next caller tries again.
func (m *memo[Key, Value]) get(ctx context.Context, key Key, compute func() (*Value, error)) (*Value, error) {
	stored, _ := m.slots.LoadOrStore(key, &slot[Value]{turn: make(chan struct{}, 1)})
	s := stored.(*slot[Value])
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if s.value == nil {
		value, err := compute()
		if err != nil {
			return nil, err
		}
		s.value = value
	}
	return s.value, nil
}
