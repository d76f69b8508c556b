package jobs

import (
	"context"
	"slices"
	"sync"
	"time"

	"sandwich/internal/server/store"
)

const (
	// suspectCrashes is how often a run's process must have died for the run to be suspected of it.
	suspectCrashes = 2
	// With fewer slots than this, keeping one free would idle half of them.
	fewestToKeepOne = 3
	// memoryInterval is how often a reading that waits for memory looks again.
	memoryInterval = 50 * time.Millisecond
)

// slots decides which runs this process takes on, knows those that it has, and accounts for their memory.
type slots struct {
	size     int
	memory   int64
	keepLast bool

	mu    sync.Mutex
	taken []*slot
	// reading is the memory of the large file that is being read, and readingWants what it is waiting to have.
	reading, readingWants int64
}

// slot is one worker, and the run that it has.
type slot struct {
	store.Waiting
	cancel context.CancelCauseFunc
}

// take gives place the first run in the queue that may start, if there is one.
func (s *slots) take(place *slot, queue []store.Waiting) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	i := s.next(s.running(), queue)
	if i >= 0 {
		place.Waiting = queue[i]
		s.taken = append(s.taken, place)
	}
	return i >= 0
}

func (s *slots) free(place *slot) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.taken = slices.DeleteFunc(s.taken, func(other *slot) bool { return other == place })
}

// has reports whether this process has a run in hand.
func (s *slots) has(id string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.ContainsFunc(s.taken, func(place *slot) bool { return place.ID == id })
}

// spare returns the memory that neither a run nor the reading has.
func (s *slots) spare() int64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.roomBeside(s.running())
}

func (s *slots) roomBeside(running []store.Waiting) int64 {
	room := s.memory - s.reading
	for _, run := range running {
		room -= run.Memory
	}
	return room
}

// growReading waits until the runs leave the reading so many bytes in all. It reports false if ctx ends first.
func (s *slots) growReading(ctx context.Context, total int64) bool {
	for {
		s.mu.Lock()
		fits := total-s.reading <= s.roomBeside(s.running())
		if s.readingWants = total; fits {
			s.reading = total
		}
		s.mu.Unlock()
		if fits || !sleep(ctx, memoryInterval) {
			return fits
		}
	}
}

func (s *slots) endReading() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.reading, s.readingWants = 0, 0
}

func (s *slots) full() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.taken) >= s.size
}

// startable counts the runs in the queue that could start now, one after another.
func (s *slots) startable(queue []store.Waiting) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	running, queue := s.running(), slices.Clone(queue)
	for {
		i := s.next(running, queue)
		if i < 0 {
			return len(running) - len(s.taken)
		}
		running = append(running, queue[i])
		queue = slices.Delete(queue, i, i+1)
	}
}

// interrupt ends the work on a run that was cancelled or deleted.
func (s *slots) interrupt(id string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, place := range s.taken {
		if place.ID == id {
			place.cancel(store.ErrSuperseded)
		}
	}
}

func (s *slots) running() []store.Waiting {
	running := make([]store.Waiting, len(s.taken))
	for i, place := range s.taken {
		running[i] = place.Waiting
	}
	return running
}

// next returns the index of the first run in the queue that may start beside those running, or -1.
func (s *slots) next(running, queue []store.Waiting) int {
	if len(running) >= s.size {
		return -1
	}
	room, busy, hasSuspect := s.roomBeside(running), map[string]bool{}, false
	// Only runs so small that they could never keep it out may pass what waits for memory.
	waitFor := func(memory int64) { room = min(room, (s.memory-memory)/int64(s.size)) }
	if s.readingWants > s.reading {
		waitFor(s.readingWants)
	}
	for _, run := range running {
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
			waitFor(run.Memory)
		}
	}
	return -1
}
