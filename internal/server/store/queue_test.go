package store_test

import (
	"errors"
	"strings"
	"sync"
	"testing"

	"sandwich/internal/dev/jobstest"
	"sandwich/internal/dev/storetest"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
)

// working says that a process has all of its own runs in hand.
func working(string) bool { return true }

func TestOwnersTakeTurns(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		s := storetest.Open(t, config)
		for range 5 {
			queueRun(t, s, "ann", "a")
		}
		order := claimFirst(t, s).Run.Name + claimFirst(t, s).Run.Name
		newcomer := queueRun(t, s, "bob", "b")
		if place := must(s.Status(t.Context(), newcomer)).Place; place != 1 {
			t.Errorf("a newcomer has place %d behind one person's runs", place)
		}
		// Bob queues again as soon as his run starts, which must not shut Ann out.
		for range 6 {
			started := claimFirst(t, s).Run.Name
			if order += started; started == "b" {
				queueRun(t, s, "bob", "b")
			}
		}
		if order != "aabababa" {
			t.Errorf("the runs started in the order %s", order)
		}
	})
}

func TestTheQueueIsBounded(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		s := storetest.Open(t, config)
		add := func(owner string) (string, error) {
			return s.AddRun(t.Context(), newRun(owner, "", "sample:pima"), store.QueueLimits{Total: 3, PerOwner: 2})
		}
		var all sync.WaitGroup
		for range 8 {
			all.Go(func() { _, _ = add("ann") })
		}
		all.Wait()
		_, err := add("ann")
		wantFault(t, err, fault.Busy, "You have 2 runs")
		last := must(add("bob"))
		_, err = add("cy")
		wantFault(t, err, fault.Busy, "queue is full")
		check(t, s.CancelRun(t.Context(), last))
		must(add("cy"))
	})
}

func TestARunThatKeepsKillingItsProcessFails(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		const maxCrashes = 3
		s := storetest.Open(t, config)
		id := queueRun(t, s, "ann", "")
		for range 2 * maxCrashes {
			check(t, claimFirst(t, s).Release(t.Context()))
		}
		for crash := 1; crash <= maxCrashes; crash++ {
			check(t, claimFirst(t, s).Append(t.Context(), []byte("{}\n")))
			if orphans := must(s.Recover(t.Context(), maxCrashes, working)); len(orphans) != 0 {
				t.Fatal("a living process lost its run")
			}
			check(t, s.Close())
			s = storetest.Open(t, config)
			s.SetGrace(0)
			jobstest.Eventually(t, "the death is noticed", func() bool { return len(must(s.Recover(t.Context(), maxCrashes, working))) == 1 })
			status := must(s.Status(t.Context(), id))
			if crash < maxCrashes && (status.State != store.Queued || len(must(s.Events(t.Context(), id, status.Attempt, 0))) != 0) {
				t.Fatalf("after crash %d: %+v, or its old events remain", crash, status)
			}
		}
		if status := must(s.Status(t.Context(), id)); status.State != store.Failed || !strings.Contains(status.Error, "3 times") {
			t.Errorf("got %+v", status)
		}
	})
}

func TestACancelledRunStaysCancelled(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		s := storetest.Open(t, config)
		id := queueRun(t, s, "ann", "")
		attempt := claimFirst(t, s)
		check(t, s.CancelRun(t.Context(), id))
		wantSuperseded(t, attempt)
		if state := must(s.Status(t.Context(), id)).State; state != store.Cancelled {
			t.Errorf("it is %s", state)
		}
	})
}

func TestAFrozenWorkerLosesItsRun(t *testing.T) {
	config := storetest.Postgres(t)
	frozen, other := storetest.Open(t, config), storetest.Open(t, config)
	id := queueRun(t, frozen, "ann", "")
	other.SetGrace(0)
	stale := claimFirst(t, frozen)
	check(t, storetest.Exec(config.URL, `UPDATE runs SET heartbeat = heartbeat - 30000000`))
	if orphans := must(other.Recover(t.Context(), 3, working)); len(orphans) != 1 {
		t.Fatal("a run that has been silent for 30 s was not taken back")
	}
	fresh := claimFirst(t, other)
	wantSuperseded(t, stale)
	check(t, fresh.Finish(t.Context(), []byte(`{"by":"other"}`), []byte(`{}`), ""))
	if result := string(must(other.Run(t.Context(), id)).Result); result != `{"by":"other"}` {
		t.Errorf("the result is %s", result)
	}
}

func wantSuperseded(t *testing.T, a *store.Attempt) {
	t.Helper()
	ctx := t.Context()
	for i, err := range []error{a.Heartbeat(ctx), a.Append(ctx, []byte("{}\n")), a.Release(ctx), a.Fail(ctx, "no"), a.Finish(ctx, nil, nil, "")} {
		if !errors.Is(err, store.ErrSuperseded) {
			t.Errorf("write %d gave %v", i, err)
		}
	}
}
