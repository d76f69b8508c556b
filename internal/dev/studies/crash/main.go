// Command crash kills a loaded server at random moments, or restarts its PostgreSQL, and checks that nothing it acknowledged is lost.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"reflect"
	"strings"
	"sync"
	"time"

	"sandwich/internal/dev/client"
	"sandwich/internal/dev/services"
	"sandwich/internal/dev/studies/rig"
)

var (
	kills    = flag.Int("kills", 20, "how often to kill the server, or to restart PostgreSQL")
	seed     = flag.Uint64("seed", 1, "seed of the moments")
	postgres = flag.Bool("postgres", false, "use PostgreSQL and not SQLite")
	restarts = flag.Bool("restarts", false, "leave the server alone, and restart PostgreSQL under it")
)

const (
	users = 4
	// Each life of the server is uniform up to this long, counted from its launch, so some end while it starts.
	longestLife = 2 * time.Second
)

func main() {
	rig.Main(func(ctx context.Context, r *rig.Rig) error {
		if *restarts {
			return restartDatabase(ctx, r)
		}
		return killServer(ctx, r)
	})
}

// ledger is what the server has acknowledged.
type ledger struct {
	mu      sync.Mutex
	uploads map[string][]byte
	// runs holds the result that was seen, or nil.
	runs map[string]map[string]any
	// interrupted holds the runs whose viewer was cut off while they ran.
	interrupted map[string]bool
	refusal     error
	// unavailable counts the requests that were refused because the database was away.
	unavailable int
}

func killServer(ctx context.Context, r *rig.Rig) error {
	addr, err := services.FreeAddress()
	if err != nil {
		return err
	}
	args, storage := []string{"serve", "--addr", addr, "--data", r.Dir + "/data"}, "SQLite"
	if *postgres {
		database, err := r.Database()
		if err != nil {
			return err
		}
		args, storage = append(args, "--database", database), "PostgreSQL"
	}

	l, stopLoad := startLoad(ctx, "http://"+addr)
	defer stopLoad()
	moments := rand.New(rand.NewPCG(*seed, 0))
	for range *kills {
		server, err := r.Launch(nil, args...)
		if err != nil {
			return err
		}
		time.Sleep(time.Duration(moments.Int64N(int64(longestLife))))
		server.End(os.Kill)
	}
	stopLoad()

	if _, err := r.Start(nil, args...); err != nil {
		return err
	}
	ends, err := l.audit(ctx, client.New("http://"+addr))
	if err != nil {
		return err
	}
	if len(l.interrupted) == 0 {
		return errors.New("no kill interrupted a run, so nothing was shown")
	}
	rig.Row(fmt.Sprintf("%d kills, on %s", *kills, storage),
		"%d uploads and %d runs acknowledged, none lost; at least %d runs interrupted; %d done, %d given up after repeated kills",
		len(l.uploads), len(l.runs), len(l.interrupted), ends["done"], ends["failed"])
	return nil
}

// startLoad sets the users to work until stop is called.
func startLoad(ctx context.Context, url string) (l *ledger, stop func()) {
	l = &ledger{uploads: map[string][]byte{}, runs: map[string]map[string]any{}, interrupted: map[string]bool{}}
	ctx, cancel := context.WithCancel(ctx)
	var load sync.WaitGroup
	for user := range users {
		load.Go(func() { l.work(ctx, client.New(url), user) })
	}
	return l, func() { cancel(); load.Wait() }
}

// work uploads a file, starts a run and watches it, again and again.
func (l *ledger) work(ctx context.Context, api *client.Client, user int) {
	for round := 0; ctx.Err() == nil; round++ {
		err := l.round(ctx, api, user, round)
		if refusal, refused := errors.AsType[*client.Refusal](err); refused && *restarts && refusal.Status == http.StatusServiceUnavailable {
			l.note(func() { l.unavailable++ })
		} else if refused {
			l.note(func() { l.refusal = err })
		}
		if err != nil {
			time.Sleep(20 * time.Millisecond)
		}
	}
}

func (l *ledger) round(ctx context.Context, api *client.Client, user, round int) error {
	// Every file differs. One user's are large enough to be stored in several pieces.
	content := rig.Pima()
	if user == 0 {
		_, rows, _ := bytes.Cut(content, []byte("\n"))
		content = append(bytes.Clone(content), bytes.Repeat(rows, 100)...)
	}
	content = append(bytes.Clone(content), bytes.Repeat([]byte("\n"), users*round+user)...)
	dataset, err := api.Upload("pima.csv", content)
	if err != nil {
		return err
	}
	l.note(func() { l.uploads[dataset] = content })
	if user == 0 {
		time.Sleep(200 * time.Millisecond)
		return nil
	}
	id, err := api.Start(dataset, fmt.Sprintf(`"model":"probit","seed":%d`, round+1))
	if err != nil {
		return err
	}
	l.note(func() { l.runs[id] = nil })
	state := ""
	err = api.Watch(ctx, id, func(event client.Event) {
		if event.Type == "state" {
			state = event.State
		}
	})
	if err != nil {
		if state == "running" && ctx.Err() == nil {
			l.note(func() { l.interrupted[id] = true })
		}
		return err
	}
	run, err := api.Run(id)
	l.note(func() { l.runs[id] = run.Result })
	return err
}

func (l *ledger) note(change func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	change()
}

// audit waits for every run, and counts them by how they ended.
func (l *ledger) audit(ctx context.Context, api *client.Client) (map[string]int, error) {
	if l.refusal != nil {
		return nil, fmt.Errorf("the server refused a request: %w", l.refusal)
	}
	for id, content := range l.uploads {
		if _, kept, err := api.Fetch("GET", "/api/datasets/"+id+"/file", "", nil); err != nil || !bytes.Equal(kept, content) {
			return nil, errors.Join(fmt.Errorf("upload %s is lost or changed", id), err)
		}
	}
	ends := map[string]int{}
	for id, seen := range l.runs {
		run, err := api.Await(ctx, id)
		if err != nil {
			return nil, fmt.Errorf("run %s is lost or never ended: %w", id, err)
		}
		if seen != nil && !reflect.DeepEqual(seen, run.Result) {
			return nil, fmt.Errorf("the result of run %s changed", id)
		}
		if run.State != "done" && !strings.Contains(run.Error, "stopped abruptly") {
			return nil, fmt.Errorf("run %s is %s: %s", id, run.State, run.Error)
		}
		ends[run.State]++
	}
	return ends, nil
}
