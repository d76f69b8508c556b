package jobs_test

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"sandwich/internal/analysis/settings"
	"sandwich/internal/dev/jobstest"
	"sandwich/internal/dev/storetest"
	"sandwich/internal/server/jobs"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// process is a store and its queue, as one server or worker has them.
type process struct {
	*jobs.Queue
	*jobstest.Engine
	t     *testing.T
	store *store.Store
	stop  func()
}

func start(t *testing.T, data store.Config, config jobs.Config) *process {
	t.Helper()
	p := &process{t: t, Engine: jobstest.New(), store: storetest.Open(t, data)}
	config.Engine, config.Log, config.Memory = p.Engine.Engine(), data.Log, cmp.Or(config.Memory, 1<<30)
	var err error
	if p.Queue, err = jobs.Start(t.Context(), p.store, config); err != nil {
		t.Fatal(err)
	}
	p.stop = sync.OnceFunc(func() { p.Stop(); _ = p.store.Close() })
	t.Cleanup(p.stop)
	return p
}

func (p *process) request(owner, asked string) (jobs.Receipt, error) {
	parsed, err := settings.Parse([]byte("{" + asked + "}"))
	p.check(err)
	source, err := p.Tables.Find(p.t.Context(), "sample:pima")
	p.check(err)
	return p.Submit(p.t.Context(), jobs.Request{Owner: owner, Kind: settings.Fit, Source: source, Settings: parsed})
}

func (p *process) submit(asked string) string {
	p.t.Helper()
	receipt, err := p.request("ann", asked)
	p.check(err)
	return receipt.ID
}

func (p *process) check(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}

func (p *process) status(id string) store.Status {
	p.t.Helper()
	status, err := p.store.Status(p.t.Context(), id)
	p.check(err)
	return status
}

func (p *process) await(id string, state store.State) store.Status {
	p.t.Helper()
	jobstest.Eventually(p.t, "the run is "+string(state), func() bool { return p.status(id).State == state })
	return p.status(id)
}

// viewer notes each message as a word: a state and its place, or else the type.
type viewer struct {
	t     *testing.T
	words chan string
}

func (p *process) watch(id string) viewer {
	v := viewer{t: p.t, words: make(chan string, 1000)}
	go func() {
		defer close(v.words)
		_ = p.Watch(p.t.Context(), id, func(message json.RawMessage) error {
			var event struct {
				Type, State string
				Place       json.Number
			}
			err := json.Unmarshal(message, &event)
			v.words <- cmp.Or(event.State+string(event.Place), event.Type)
			return err
		})
	}()
	return v
}

// expect reads the next messages. "end" is the end of the stream.
func (v viewer) expect(want string) {
	v.t.Helper()
	for word := range strings.FieldsSeq(want) {
		select {
		case got := <-v.words:
			if got = cmp.Or(got, "end"); got != word {
				v.t.Fatalf("got %s for %s in %q", got, word, want)
			}
		case <-time.After(30 * time.Second):
			v.t.Fatalf("%s never came in %q", word, want)
		}
	}
}

func TestEveryViewerGetsTheSameStory(t *testing.T) {
	storetest.Each(t, func(t *testing.T, data store.Config) {
		p := start(t, data, jobs.Config{Workers: 1})
		first := p.submit(`"model":"block"`)
		p.await(first, store.Running)
		second, id := p.submit(`"model":"block"`), p.submit(`"model":"block"`)
		early := p.watch(id)
		early.expect("queued2")
		p.check(p.store.CancelRun(t.Context(), second))
		early.expect("queued1")
		p.check(p.store.CancelRun(t.Context(), first))
		early.expect("running setup")
		late := p.watch(id)
		late.expect("running setup")
		p.Proceed()
		early.expect("bounds done result end")
		late.expect("bounds done result end")
		p.watch(first).expect("running")
		p.watch(second).expect("cancelled end")

		before, err := p.History(t.Context(), id)
		p.check(err)
		p.stop()
		p = start(t, data, jobs.Config{Workers: 1})
		p.watch(id).expect("running setup bounds done result end")
		after, err := p.History(t.Context(), id)
		if err != nil || fmt.Sprintf("%s", before) != fmt.Sprintf("%s", after) {
			t.Errorf("a restart changed the history (%v):\n%s\n%s", err, before, after)
		}
	})
}

func TestAFailureEndsOneRunAlone(t *testing.T) {
	storetest.Each(t, func(t *testing.T, data store.Config) {
		data.Log = slog.New(slog.DiscardHandler)
		p := start(t, data, jobs.Config{Workers: 2})
		bystander := p.submit(`"model":"block"`)
		for model, want := range map[string]string{"panic": "bug in Sandwich (on purpose)", "refuse": "The fit diverged."} {
			id := p.submit(`"model":"` + model + `"`)
			if status := p.await(id, store.Failed); !strings.Contains(status.Error, want) || status.Attempt != 1 {
				t.Errorf("got %+v, want %q at the first attempt", status, want)
			}
			p.watch(id).expect("running setup failed end")
		}
		p.Proceed()
		p.await(bystander, store.Done)
	})
}

func TestDeletingARunStopsItAndItsViewers(t *testing.T) {
	storetest.Each(t, func(t *testing.T, data store.Config) {
		p := start(t, data, jobs.Config{Workers: 1})
		id := p.submit(`"model":"block"`)
		p.await(id, store.Running)
		v := p.watch(id)
		v.expect("running setup")
		p.check(p.store.DeleteRun(t.Context(), id))
		v.expect("cancelled end")
		<-p.Interrupted
	})
}

func TestStoppingCleanlyIsNotATry(t *testing.T) {
	storetest.Each(t, func(t *testing.T, data store.Config) {
		p := start(t, data, jobs.Config{Workers: 1})
		id := p.submit(`"model":"block"`)
		const stops = 6
		for attempt := 1; attempt <= stops; attempt++ {
			jobstest.Eventually(t, "the run starts again", func() bool { return p.status(id).Attempt == attempt })
			p.stop()
			p = start(t, data, jobs.Config{Workers: 1})
		}
		p.Proceed()
		p.await(id, store.Done)
		p.watch(id).expect("running setup bounds done result end")
	})
}

// abandon leaves a run as a killed process would: running, with some events.
func abandon(t *testing.T, s *store.Store) {
	t.Helper()
	attempt, err := s.Claim(t.Context(), func(queue []store.Waiting) (store.Waiting, bool) { return queue[0], true })
	if err == nil {
		err = attempt.Append(t.Context(), []byte(`{"type":"stale"}`+"\n"))
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestACrashedRunStartsAgain(t *testing.T) {
	storetest.Each(t, func(t *testing.T, data store.Config) {
		p := start(t, data, jobs.Config{})
		id := p.submit(`"model":"quick"`)
		abandon(t, p.store)
		p.stop()
		p = start(t, data, jobs.Config{Workers: 1})
		p.await(id, store.Done)
		p.watch(id).expect("running setup bounds done result end")
	})
}

func TestWorkersOnOtherMachines(t *testing.T) {
	data := storetest.Postgres(t)
	server := start(t, data, jobs.Config{})
	id := server.submit(`"model":"block"`)
	v := server.watch(id)
	v.expect("queued1")

	doomed := storetest.Open(t, data)
	abandon(t, doomed)
	v.expect("running stale")
	worker := start(t, data, jobs.Config{Workers: 1})
	server.check(doomed.Close())
	// It may be seen back in the queue first.
	if word := <-v.words; word != "running" {
		v.expect("running")
	}
	v.expect("setup")

	server.check(server.store.CancelRun(t.Context(), id))
	<-worker.Interrupted
	v.expect("cancelled end")
}

func TestANewcomerStartsBesideAHundredLongRuns(t *testing.T) {
	storetest.Each(t, func(t *testing.T, data store.Config) {
		p := start(t, data, jobs.Config{Workers: 3, KeepSlot: true})
		var last string
		for range 100 {
			last = p.submit(`"model":"block"`)
		}
		receipt, err := p.request("bob", `"model":"quick"`)
		p.check(err)
		p.await(receipt.ID, store.Done)
		jobstest.Eventually(t, "two of the hundred run", func() bool { return p.status(last).Place == 98 })
		p.Proceed()
		p.await(last, store.Done)
	})
}

func TestMemory(t *testing.T) {
	storetest.Each(t, func(t *testing.T, data store.Config) {
		p := start(t, data, jobs.Config{Workers: 3, Memory: 100 << 20})
		if _, err := p.request("ann", `"iterations":101`); err == nil || !strings.Contains(err.Error(), "--max-memory") {
			t.Errorf("a run that can never fit gave %v", err)
		}
		p.await(p.submit(`"model":"block","iterations":60`), store.Running)
		large := p.submit(`"iterations":60`)
		p.await(p.submit(`"iterations":1`), store.Done)
		if state := p.status(large).State; state != store.Queued {
			t.Errorf("a run that does not fit yet is %s", state)
		}
		p.Proceed()
		p.await(large, store.Done)
	})
}

func TestTimeIsCapped(t *testing.T) {
	storetest.Each(t, func(t *testing.T, data store.Config) {
		p := start(t, data, jobs.Config{Workers: 1, MaxTime: 20 * time.Millisecond, Grace: time.Millisecond})
		defer p.Proceed()
		receipt, err := p.request("ann", `"model":"deaf","max_time":"1h"`)
		p.check(err)
		if want := []string{"This server gives a run at most 0.02s, so the time limit was lowered from 3600s."}; !slices.Equal(receipt.Notes, want) {
			t.Errorf("the notes are %q", receipt.Notes)
		}
		if status := p.await(receipt.ID, store.Failed); !strings.Contains(status.Error, "far past its time limit of 0.02s") {
			t.Errorf("the error is %q", status.Error)
		}
	})
}

func TestAFloodIsCutShortAndAStuckViewerHoldsUpNobody(t *testing.T) {
	storetest.Each(t, func(t *testing.T, data store.Config) {
		p := start(t, data, jobs.Config{Workers: 1})
		id := p.submit(`"model":"flood","batch_size":1000`)
		ctx := t.Context()
		stuck := make(chan struct{})
		go func() {
			_ = p.Watch(ctx, id, func(json.RawMessage) error { close(stuck); <-ctx.Done(); return ctx.Err() })
		}()
		<-stuck
		var size int
		var tail []string
		p.check(p.Watch(ctx, id, func(message json.RawMessage) error {
			size, tail = size+len(message), append(tail, fmt.Sprintf("%.80s", message))
			return nil
		}))
		ending := strings.Join(tail[len(tail)-3:], "\n")
		if size > 33<<20 || !strings.Contains(ending, "more to show") || !strings.Contains(ending, `"result"`) {
			t.Errorf("%d bytes came, and ended with\n%s", size, ending)
		}
	})
}

func TestQueuedRunsCannotPassTheirOwnersShare(t *testing.T) {
	data := storetest.SQLite(t)
	data.MaxBytesEach = 1_000_000
	p := start(t, data, jobs.Config{Workers: 1})
	p.submit(`"model":"block"`)
	ids := []string{p.submit(`"model":"flood","batch_size":100`), p.submit(`"model":"flood","batch_size":100`)}
	p.Proceed()
	for i, most := range []int{1_000_000, 300_000} {
		p.await(ids[i], store.Done)
		history, err := p.History(t.Context(), ids[i])
		if text := fmt.Sprintf("%s", history); err != nil || len(text) > most || !strings.Contains(text, "more to show") {
			t.Errorf("run %d kept %d bytes of 10 MB (%v)", i, len(text), err)
		}
	}
}

func TestNoGoroutineOutlivesItsRun(t *testing.T) {
	p := start(t, storetest.SQLite(t), jobs.Config{Workers: 2})
	cancelled, done := p.submit(`"model":"block"`), p.submit(`"model":"quick"`)
	p.await(cancelled, store.Running)
	p.await(done, store.Done)
	v := p.watch(cancelled)
	v.expect("running setup")
	p.check(p.store.CancelRun(t.Context(), cancelled))
	v.expect("cancelled end")
	p.watch(done).expect("running setup bounds done result end")
	jobstest.Eventually(t, "the runs' goroutines end", func() bool {
		// The report lists every goroutine, since the queue is still running.
		stacks := goleak.Find().Error()
		return !strings.Contains(stacks, "jobs.(*execution)") && !strings.Contains(stacks, "jobs.(*feeds)")
	})
}

func TestPool(t *testing.T) {
	pool := jobs.NewPool(1, time.Millisecond, slog.New(slog.DiscardHandler))
	idle := func() error { return nil }
	if err := pool.Do(t.Context(), func() error { return pool.Do(t.Context(), idle) }); err == nil || fault.From(err).Code != fault.Busy {
		t.Errorf("a full pool gave %v", err)
	}
	pool = jobs.NewPool(1, time.Hour, slog.New(slog.DiscardHandler))
	if err := pool.Do(t.Context(), func() error { panic("oops") }); err == nil || !strings.Contains(err.Error(), "oops") {
		t.Errorf("a panic gave %v", err)
	}
	ctx, leave := context.WithCancel(t.Context())
	if err := pool.Do(ctx, func() error { leave(); return pool.Do(ctx, idle) }); !errors.Is(err, context.Canceled) {
		t.Errorf("a caller who left got %v", err)
	}
}
