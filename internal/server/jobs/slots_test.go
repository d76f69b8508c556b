package jobs

import (
	"testing"

	"sandwich/internal/server/store"
)

func TestWhichRunStartsNext(t *testing.T) {
	type runs = []store.Waiting
	ann, bob := store.Waiting{Owner: "ann"}, store.Waiting{Owner: "bob"}
	needs := func(memory int64) store.Waiting { return store.Waiting{Memory: memory} }
	suspect := store.Waiting{Crashes: suspectCrashes}
	for _, c := range []struct {
		name           string
		keepLast       bool
		running, queue runs
		want           int
	}{
		{"the first", true, runs{ann}, runs{ann, bob}, 0},
		{"none when full", false, runs{ann, ann, ann}, runs{bob}, -1},
		{"the last slot is for a newcomer", true, runs{ann, ann}, runs{ann, bob}, 1},
		{"and waits for one", true, runs{ann, bob}, runs{ann, bob}, -1},
		{"unless there is only one user", false, runs{ann, ann}, runs{ann}, 0},
		{"a run waits for memory", false, runs{needs(50)}, runs{needs(70)}, -1},
		{"a small one passes it", false, runs{needs(50)}, runs{needs(70), needs(40), needs(10)}, 2},
		{"one for a larger worker blocks nothing", false, nil, runs{needs(101), needs(100)}, 1},
		{"suspects do not run together", false, runs{suspect}, runs{suspect, bob}, 1},
		{"but each runs", false, runs{ann}, runs{suspect}, 0},
	} {
		s := slots{size: 3, memory: 100, keepLast: c.keepLast}
		if got := s.next(c.running, c.queue); got != c.want {
			t.Errorf("%s: got %d, want %d", c.name, got, c.want)
		}
	}
}

func TestRunsLeaveRoomForAReading(t *testing.T) {
	queue := []store.Waiting{{Memory: 50}, {Memory: 30}, {Memory: 10}}
	reading, waiting := slots{size: 3, memory: 100, reading: 60, readingWants: 60}, slots{size: 3, memory: 100, readingWants: 60}
	if got := reading.next(nil, queue[1:]); got != 0 || reading.next(nil, queue[:1]) != -1 {
		t.Errorf("beside a reading, got %d", got)
	}
	if got := waiting.next(queue[:1], queue[1:]); got != 1 {
		t.Errorf("past a reading that waits, got %d", got)
	}
}

func TestTheCacheOfTablesIsBounded(t *testing.T) {
	var tables Tables
	for _, key := range []string{"a", "b", "c"} {
		tables.keep(&Parsed{key: key, bytes: cacheBytes / 3})
	}
	tables.lookUp("a")
	tables.keep(&Parsed{key: "d", bytes: cacheBytes / 3})
	if tables.lookUp("b") != nil || tables.lookUp("a") == nil || tables.lookUp("c") == nil {
		t.Error("the table to go should be the one used longest ago, and only that")
	}
	tables.keep(&Parsed{key: "huge", bytes: 2 * cacheBytes})
	if len(tables.cached) != 1 || tables.lookUp("huge") == nil {
		t.Error("a table over the limit should be kept alone")
	}
}
