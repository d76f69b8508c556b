package jobs

import (
	"context"
	"slices"
	"sync"

	"sandwich/internal/server/store"
)

const (
	// suspectCrashes is how often a run's process must have died for the run to be suspected of it.
	suspectCrashes = 2
	// With fewer slots than this, keeping one free would idle half of them.
	fewestToKeepOne = 3
)

// slots decides which runs this process takes on, and knows those that it has.
type slots struct {
	size     int
	memory   int64
	keepLast bool

	mu   sync.Mutex
	held []*hold
}

// hold is a run's place among the slots.
type hold struct {
	store.Waiting
	cancel context.CancelCauseFunc
}

// take gives h the first run in the queue that may start, if there is one.
func (s *slots) take(h *hold, queue []store.Waiting) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	i := s.next(s.running(), queue)
	if i >= 0 {
		h.Waiting = queue[i]
		s.held = append(s.held, h)
	}
	return i >= 0
}

func (s *slots) free(h *hold) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.held = slices.DeleteFunc(s.held, func(other *hold) bool { return other == h })
}

func (s *slots) full() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.held) >= s.size
}

// startable counts the runs in the queue that could start now, one after another.
func (s *slots) startable(queue []store.Waiting) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	running, queue := s.running(), slices.Clone(queue)
	for {
		i := s.next(running, queue)
		if i < 0 {
			return len(running) - len(s.held)
		}
		running = append(running, queue[i])
		queue = slices.Delete(queue, i, i+1)
	}
}

// interrupt ends the work on a run that was cancelled or deleted.
func (s *slots) interrupt(id string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, h := range s.held {
		if h.ID == id {
			h.cancel(store.ErrSuperseded)
		}
	}
}

func (s *slots) running() []store.Waiting {
	running := make([]store.Waiting, len(s.held))
	for i, h := range s.held {
		running[i] = h.Waiting
	}
	return running
}

// next returns the index of the first run in the queue that may start beside those running, or -1.
func (s *slots) next(running, queue []store.Waiting) int {
	if len(running) >= s.size {
		return -1
	}
	room, busy, hasSuspect := s.memory, map[string]bool{}, false
	for _, run := range running {
		room -= run.Memory
		busy[run.Owner] = true
		hasSuspect = hasSuspect || run.Crashes >= suspectCrashes
	}
	lastSlot := s.keepLast && s.size >= fewestToKeepOne && len(running) == s.size-1
	for i, run := range queue {
		switch {
		case run.Memory > s.memory: // It is for a larger worker.
		case lastSlot && busy[run.Owner]:
		case hasSuspect && run.Crashes >= suspectCrashes:
			// One suspect at a time, so that the culprit does not take the others down with it.
		case run.Memory <= room:
			return i
		default:
			// It waits for memory. Only runs so small that they could never keep it out may pass.
			room = min(room, (s.memory-run.Memory)/int64(s.size))
		}
	}
	return -1
}
