package store_test

import (
	"bytes"
	"io"
	"log/slog"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/jackc/pgx/v5"

	"sandwich/internal/dev/jobstest"
	"sandwich/internal/dev/services"
	"sandwich/internal/dev/storetest"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
)

const otherSessions = ` FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()`

// quietPostgres keeps the expected outages out of the test's output.
func quietPostgres(t *testing.T) store.Config {
	config := storetest.Postgres(t)
	config.Log = slog.New(slog.DiscardHandler)
	return config
}

func number(t *testing.T, config store.Config, query string) (n int) {
	t.Helper()
	check(t, storetest.Exec(config.URL, query, &n))
	return n
}

// setForDatabase changes what new sessions start with, as a host would.
func setForDatabase(t *testing.T, config store.Config, settings ...string) {
	name := must(pgx.ParseConfig(config.URL)).Database
	for _, setting := range settings {
		check(t, storetest.Exec(config.URL, `BEGIN READ WRITE; ALTER DATABASE `+name+` SET `+setting+`; COMMIT`))
	}
}

// midway returns content that calls do when the first of its two chunks has been stored.
func midway(content []byte, do func()) io.Reader {
	return io.MultiReader(bytes.NewReader(content[:1<<20]), readerFunc(do), bytes.NewReader(content[1<<20:]))
}

type readerFunc func()

func (do readerFunc) Read([]byte) (int, error) { do(); return 0, io.EOF }

func TestAWriteWhoseAnswerIsLostHappensOnce(t *testing.T) {
	config := quietPostgres(t)
	relay := services.NewRelay(t, config.URL)
	s := storetest.Open(t, store.Config{URL: relay.URL, Log: config.Log})
	relay.LoseCommits.Store(true)

	content := noise(1<<20 + 9)
	d := must(upload(t, s, "a.csv", bytes.NewReader(content)))
	check(t, iotest.TestReader(s.Content(t.Context(), d), content))
	id := must(s.AddRun(t.Context(), newRun("ann", "", d.ID), store.QueueLimits{Total: 1, PerOwner: 1}))

	// The claim is stored, but nobody is working on the run.
	_, err := s.Claim(t.Context(), func(queue []store.Waiting) (store.Waiting, bool) { return queue[0], true })
	wantFault(t, err, fault.Busy, "cannot reach")
	if state := must(s.Status(t.Context(), id)).State; state != store.Running {
		t.Fatalf("the run is %s", state)
	}
	must(s.Recover(t.Context(), 1, func(string) bool { return false }))

	relay.LoseCommits.Store(false)
	attempt := claimFirst(t, s)
	relay.LoseCommits.Store(true)
	check(t, attempt.Append(t.Context(), []byte("{}\n")))
	if events := must(s.Events(t.Context(), id, 2, 0)); len(events) != 1 {
		t.Errorf("there are %d batches", len(events))
	}
	if n := number(t, config, `SELECT COUNT(*) FROM runs WHERE size = 3 AND crashes = 0`); n != 1 {
		t.Error("the events were counted twice, or the lost claim as a crash")
	}
	check(t, s.DeleteDataset(t.Context(), d.ID))
	if commits := relay.Commits.Load(); commits != 16 {
		t.Errorf("there were %d commits, so not each write lost an answer", commits)
	}
}

func TestAHostsTimeoutsEndNothing(t *testing.T) {
	config := storetest.Postgres(t)
	if number(t, config, `SELECT COUNT(*) FROM pg_settings WHERE name = 'idle_session_timeout'`) == 0 {
		t.Skip("this needs PostgreSQL 14")
	}
	setForDatabase(t, config, `idle_session_timeout = '500ms'`, `statement_timeout = '500ms'`)
	s, other := storetest.Open(t, config), storetest.Open(t, config)
	other.SetGrace(0)
	queueRun(t, s, "ann", "")
	attempt := claimFirst(t, s)
	must(upload(t, s, "slow", midway(noise(2<<20), func() {
		check(t, s.Write(t.Context(), func(exec func(string) error) error { return exec(`SELECT pg_sleep(0.6)`) }))
		for range 100 {
			must(other.Recover(t.Context(), 1, working))
			time.Sleep(5 * time.Millisecond)
		}
	})))
	check(t, attempt.Heartbeat(t.Context()))
}

func TestAProcessThatReconnectsKeepsItsWork(t *testing.T) {
	config := quietPostgres(t)
	relay := services.NewRelay(t, config.URL)
	s, other := storetest.Open(t, store.Config{URL: relay.URL, Log: config.Log}), storetest.Open(t, config)
	other.SetGrace(time.Hour)
	queueRun(t, s, "ann", "")
	attempt := claimFirst(t, s)
	content := noise(2 << 20)
	d := must(upload(t, s, "a.csv", midway(content, func() {
		relay.Cut()
		jobstest.Eventually(t, "its lock is gone", func() bool {
			return number(t, config, `SELECT COUNT(*) FROM pg_locks WHERE locktype = 'advisory' AND pid IN (SELECT pid`+otherSessions+`)`) == 1
		})
		must(other.Recover(t.Context(), 1, working))
		must(other.Recover(t.Context(), 1, working))
		wantFault(t, s.Ping(t.Context()), fault.Busy, "cannot reach")
		time.AfterFunc(300*time.Millisecond, relay.Mend)
	})))
	check(t, iotest.TestReader(s.Content(t.Context(), d), content))
	check(t, attempt.Heartbeat(t.Context()))
}

func TestPassingFailuresAreTriedAgain(t *testing.T) {
	config := quietPostgres(t)
	s := storetest.Open(t, config)
	const insert = `INSERT INTO secrets VALUES (CAST(random() AS TEXT), '')`
	for state, cause := range map[string]func(exec func(string) error) error{
		"25P03": func(exec func(string) error) error {
			check(t, exec(`SET LOCAL idle_in_transaction_session_timeout = 1`))
			jobstest.Eventually(t, "the session is ended", func() bool {
				return number(t, config, `SELECT COUNT(*)`+otherSessions+` AND state = 'idle in transaction'`) == 0
			})
			return exec(insert)
		},
		"57014": func(exec func(string) error) error {
			return exec(`SELECT pg_cancel_backend(pg_backend_pid()), pg_sleep(30)`)
		},
		"57P01": func(exec func(string) error) error {
			return exec(`SELECT pg_terminate_backend(pg_backend_pid()), pg_sleep(30)`)
		},
	} {
		var first error
		err := s.Write(store.WithPatience(t.Context(), time.Minute), func(exec func(string) error) error {
			if first != nil {
				return exec(insert)
			}
			first = cause(exec)
			return first
		})
		if err != nil || first == nil || !strings.Contains(first.Error(), state) {
			t.Errorf("%s: the first try gave %v, and the write %v", state, first, err)
		}
	}
	if err := s.Write(t.Context(), func(exec func(string) error) error { return exec(`SELECT 1/0`) }); fault.From(err).Code != fault.Internal {
		t.Errorf("a wrong statement gave %v", err)
	}
}

// After a failover, open connections lead to a server that stays read-only.
func TestAReadOnlyDatabaseIsWaitedOut(t *testing.T) {
	config := quietPostgres(t)
	s := storetest.Open(t, config)
	setForDatabase(t, config, `default_transaction_read_only = on`)
	check(t, storetest.Exec(config.URL, `SELECT pg_terminate_backend(pid, 30000)`+otherSessions))
	refusals := 0
	check(t, s.Write(store.WithPatience(t.Context(), time.Minute), func(exec func(string) error) error {
		err := exec(`INSERT INTO secrets VALUES ('a', 'b')`)
		if err != nil && strings.Contains(err.Error(), "25006") {
			if refusals++; refusals == 3 {
				setForDatabase(t, config, `default_transaction_read_only = off`)
			}
		}
		return err
	}))
	if refusals < 3 {
		t.Errorf("it was refused %d times", refusals)
	}
}

func TestPgBouncerInTransactionModeIsRefused(t *testing.T) {
	config := storetest.Postgres(t)
	config.URL = services.PgBouncer(t, config.URL, "transaction", 10)
	_, err := store.Open(t.Context(), config)
	wantFault(t, err, fault.Invalid, "pool_mode = session")
}
