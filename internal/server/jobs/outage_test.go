package jobs_test

import (
	"context"
	"log/slog"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"sandwich/internal/dev/jobstest"
	"sandwich/internal/dev/services"
	"sandwich/internal/dev/storetest"
	"sandwich/internal/server/jobs"
	"sandwich/internal/server/store"
)

// count is 0 while the database is away.
func count(database, from string) (n int) {
	_ = storetest.Exec(database, `SELECT COUNT(*) FROM `+from, &n)
	return n
}

func (p *process) upload(owner, content string) (jobs.Source, error) {
	d, err := p.store.AddDataset(p.t.Context(), owner, "a.csv", strings.NewReader(content), func(*store.Dataset) error { return nil })
	return jobs.Source{Dataset: d}, err
}

func TestARestartCostsOnlyTime(t *testing.T) {
	t.Parallel()
	cluster := services.Postgres(t)
	data := store.Config{URL: cluster.URL, Log: slog.New(slog.DiscardHandler)}
	server, computing := start(t, data, jobs.Config{}), start(t, data, jobs.Config{Workers: 1})
	blocked := server.submit(`"model":"block"`)
	v := server.watch(blocked)
	server.await(blocked, store.Running)

	// Another worker is held at the point of loading its data.
	source, err := server.upload("ann", "x,y\n1,2\n3,4\n")
	server.check(err)
	receipt, err := server.Submit(t.Context(), jobs.Request{Owner: "ann", Kind: "fit", Source: source})
	server.check(err)
	locker, err := pgx.Connect(t.Context(), cluster.URL)
	server.check(err)
	defer locker.Close(context.Background())
	_, err = locker.Exec(t.Context(), `BEGIN; LOCK dataset_chunks`)
	server.check(err)
	start(t, data, jobs.Config{Workers: 1})
	jobstest.Eventually(t, "it waits for its data", func() bool { return count(cluster.URL, `pg_locks WHERE NOT granted AND locktype = 'relation'`) > 0 })

	server.check(cluster.Down("fast"))
	server.check(cluster.Up())
	server.await(receipt.ID, store.Done)
	// And a run ends while the database is away after a crash.
	server.check(cluster.Down("immediate"))
	computing.Proceed()
	server.check(cluster.Up())
	server.await(blocked, store.Done)
	if n := count(cluster.URL, `runs WHERE attempt = 1 AND crashes = 0`); n != 2 {
		t.Errorf("only %d of the two runs ended at their first try", n)
	}
	var story string
	for word := range v.words {
		story += " " + word
	}
	if !strings.HasSuffix(story, "running setup bounds done result") {
		t.Errorf("a viewer saw%s", story)
	}
}

func TestAWorkerThatWasCutOffClearsItsRunOfTheCrash(t *testing.T) {
	t.Parallel()
	data := storetest.Postgres(t)
	data.Log = slog.New(slog.DiscardHandler)
	relay := services.NewRelay(t, data.URL)
	server, worker := start(t, data, jobs.Config{}), start(t, store.Config{URL: relay.URL, Log: data.Log}, jobs.Config{Workers: 1})
	id := server.submit(`"model":"block"`)
	server.await(id, store.Running)

	relay.Cut()
	jobstest.Eventually(t, "it is taken for dead", func() bool { return count(data.URL, `runs WHERE crashes = 1`) == 1 })
	relay.Mend()
	<-worker.Interrupted
	worker.Proceed()
	server.await(id, store.Done)
	if count(data.URL, `runs WHERE crashes = 0`) != 1 {
		t.Error("the crash still counts")
	}
}

func TestThroughPgBouncerWithTenSessions(t *testing.T) {
	t.Parallel()
	data := storetest.Postgres(t)
	direct := data.URL
	// The pooler has more than a process should take, so that an eleventh would show.
	data.URL = services.PgBouncer(t, direct, "session", 20)
	p := start(t, data, jobs.Config{Workers: 12})
	var ids []string
	for range 12 {
		ids = append(ids, p.submit(`"model":"block"`))
	}
	for _, id := range ids {
		p.await(id, store.Running)
	}
	p.check(p.store.CancelRun(t.Context(), ids[0]))
	<-p.Interrupted

	// While the table is locked, the runs that end take every connection that they can.
	locker, err := pgx.Connect(t.Context(), direct)
	p.check(err)
	defer locker.Close(context.Background())
	_, err = locker.Exec(t.Context(), `BEGIN; LOCK runs`)
	p.check(err)
	p.Proceed()
	const sessions = `pg_stat_activity WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()`
	jobstest.Eventually(t, "the pool is full", func() bool { return count(direct, sessions+` AND wait_event_type = 'Lock'`) >= 8 })
	jobstest.Eventually(t, "it has ten sessions beside the locker's", func() bool { return count(direct, sessions) == 11 })
	p.check(locker.Close(t.Context()))
	for _, id := range ids[1:] {
		p.await(id, store.Done)
	}
}
