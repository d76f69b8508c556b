// Command workers times a batch on one and on two one-core workers, compares its
// numbers with SQLite's, and times how soon a lost worker's run is taken over.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"reflect"
	"strconv"
	"time"

	"sandwich/internal/dev/client"
	"sandwich/internal/dev/studies/rig"
)

var (
	batchSize = flag.Int("runs", 24, "the runs in the batch")
	sample    = flag.String("sample", "ionosphere", "the sample that they fit")
)

const (
	speedupTarget  = 1.6
	takeoverTarget = time.Minute
	// longRun lasts until it is cancelled.
	longRun = `"model":"probit","preset":"paper","iterations":1000000,"max_time":"5m"`
)

func main() { rig.Main(study) }

type cluster struct {
	*rig.Rig
	database string
	api      *client.Client
}

func study(ctx context.Context, r *rig.Rig) error {
	database, err := r.Database()
	if err != nil {
		return err
	}
	server, err := r.Serve("--database", database, "--workers", "0")
	if err != nil {
		return err
	}
	c := cluster{Rig: r, database: database, api: client.New(server.Link())}
	return errors.Join(c.scale(ctx), c.takeOver(ctx, "KILL", "killed"), c.takeOver(ctx, "STOP", "frozen"))
}

func (c cluster) addWorker() (*rig.Process, error) {
	return c.Start([]string{"GOMAXPROCS=1"}, "worker", "--database", c.database, "--workers", "1")
}

func (c cluster) scale(ctx context.Context) error {
	laptop, err := c.Serve("--data", c.Dir+"/data")
	if err != nil {
		return err
	}
	want, err := batch(ctx, client.New(laptop.Link()))
	if err != nil {
		return err
	}
	laptop.End(os.Interrupt)

	var batches [2]outcome
	for i := range batches {
		worker, err := c.addWorker()
		if err != nil {
			return err
		}
		defer worker.End(os.Interrupt)
		if batches[i], err = batch(ctx, c.api); err != nil {
			return err
		}
		if !reflect.DeepEqual(batches[i].results, want.results) {
			return fmt.Errorf("with %d workers the results differ from SQLite's", i+1)
		}
	}
	one, two := batches[0], batches[1]
	speedup := one.seconds / two.seconds
	rig.Row(fmt.Sprintf("%d fits of %s on one-core workers", *batchSize, *sample),
		"one %.1f s, two %.1f s: %.2f times as fast, with %.2f runs going on average; every result equals SQLite's",
		one.seconds, two.seconds, speedup, two.working/two.seconds)
	if speedup < speedupTarget {
		return fmt.Errorf("the target is %v times as fast; if nearly 2 runs were going, something else had the second core", speedupTarget)
	}
	return nil
}

// outcome is a batch's results, its seconds from start to end, and the sum of its runs' seconds.
type outcome struct {
	results          []map[string]any
	seconds, working float64
}

// batch queues a run for each seed, and waits for them all.
func batch(ctx context.Context, api *client.Client) (o outcome, err error) {
	began := time.Now()
	ids := make([]string, *batchSize)
	for i := range ids {
		if ids[i], err = api.Start("sample:"+*sample, fmt.Sprintf(`"model":"probit","seed":%d`, i+1)); err != nil {
			return o, err
		}
	}
	for _, id := range ids {
		run, err := api.Await(ctx, id)
		if err != nil || run.State != "done" {
			return o, errors.Join(fmt.Errorf("run %s is %s: %s", id, run.State, run.Error), err)
		}
		delete(run.Result, "seconds")
		o.results = append(o.results, run.Result)
		o.working += run.Finished.Sub(run.Started).Seconds()
	}
	o.seconds = time.Since(began).Seconds()
	return o, nil
}

// takeOver sends a signal to a worker in mid-run. A frozen one keeps its connections, as a machine that left the network does.
func (c cluster) takeOver(ctx context.Context, signal, fate string) error {
	victim, err := c.addWorker()
	if err != nil {
		return err
	}
	defer victim.End(os.Kill)
	id, err := c.api.Start("sample:"+*sample, longRun)
	if err != nil {
		return err
	}
	var (
		starts  int
		struck  time.Time
		took    time.Duration
		heir    *rig.Process
		failure error
	)
	watching, stop := context.WithTimeout(ctx, takeoverTarget)
	defer stop()
	_ = c.api.Watch(watching, id, func(event client.Event) {
		if event.State != "running" {
			return
		}
		if starts++; starts == 2 {
			took = time.Since(struck)
		} else if heir, failure = c.addWorker(); failure == nil {
			struck = time.Now()
			failure = exec.Command("kill", "-"+signal, strconv.Itoa(victim.Pid)).Run()
		}
		if starts == 2 || failure != nil {
			stop()
		}
	})
	if starts < 2 {
		return errors.Join(fmt.Errorf("a %s worker's run was not taken over within %v", fate, takeoverTarget), failure)
	}
	defer heir.End(os.Interrupt)
	rig.Row("A "+fate+" worker's run starts on another", "after %.1f s", took.Seconds())
	return c.api.Call("POST", "/api/runs/"+id+"/cancel", "", nil)
}
