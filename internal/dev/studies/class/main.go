// Command class has a lecture hall use one server at the same moment, and times its pages meanwhile.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"strings"
	"sync"
	"time"

	"sandwich/datasets"
	"sandwich/internal/dev/client"
	"sandwich/internal/dev/studies/rig"
)

var students = flag.Int("clients", 60, "the size of the class")

const (
	// Each student asks for a page this often, until the whole class has its results.
	browseInterval = time.Second
	pageTarget     = 200 * time.Millisecond
	firstPointGoal = 150 * time.Millisecond
	soloRuns       = 20
)

// exercise is a sample's file, which a student uploads, and the settings of their run.
type exercise struct{ sample, settings string }

// exercises are dealt out in turn. A student alone does the first.
var exercises = []exercise{
	{"pima", `"model":"probit"`},
	{"warpbreaks", `"model":"negbin","formula":"breaks ~ wool * tension"`},
	{"insurance", `"model":"poisson","formula":"Claims ~ Group + Age + offset(log(Holders)) + (1 | District)"`},
	{"finpines", `"model":"cox","formula":"~ 1","x":"x","y":"y","window":[-5,5,-8,2],"grid":"12x12"`},
	{"crabs", `"model":"student","formula":"RW ~ CL * sex"`},
	{"warpbreaks", `"kind":"compare","model":"gaussian","formula":"log(breaks) ~ wool * tension","all_terms":true`},
	{"crabs", `"model":"gaussian","formula":"RW ~ sex + sp + (1 | index)"`},
	{"moons", `"model":"gp","response":"moon","length_scale":0.8,"signal_sd":3`},
	{"warpbreaks", `"model":"ordinal","formula":"tension ~ breaks","levels":"L,M,H"`},
	{"finpines", `"model":"cox","x":"x","y":"y","window":[-5,5,-8,2],"grid":"32x32","length_scale":1,"signal_sd":1`},
}

func main() { rig.Main(study) }

// class holds the timings.
type class struct {
	link                         string
	pages, firstPoints, finishes rig.Times
}

func study(ctx context.Context, r *rig.Rig) error {
	server, err := r.Serve("--data", r.Dir+"/data", "--token", "class")
	if err != nil {
		return err
	}
	solo, crowd := &class{link: server.Link()}, &class{link: server.Link()}
	for range soloRuns {
		if err := solo.attend(ctx, 1); err != nil {
			return err
		}
	}
	if err := crowd.attend(ctx, *students); err != nil {
		return err
	}
	firstPoint, slowPage := solo.firstPoints.Quantile(0.5), crowd.pages.Quantile(0.95)
	rig.Row("Start to the first point of a Pima curve, alone", "median %v, slowest of %d %v", firstPoint, soloRuns, solo.firstPoints.Quantile(1))
	rig.Row(fmt.Sprintf("%d clients at once: upload to result", *students), "all got one; median %v, last %v",
		crowd.finishes.Quantile(0.5), crowd.finishes.Quantile(1))
	rig.Row("Pages meanwhile", "median %v, 95th percentile %v, slowest of %d %v",
		crowd.pages.Quantile(0.5), slowPage, crowd.pages.Len(), crowd.pages.Quantile(1))
	if slowPage > pageTarget || firstPoint > firstPointGoal {
		return fmt.Errorf("the targets are %v for pages and %v to the first point", pageTarget, firstPointGoal)
	}
	return nil
}

// attend has n students each upload a file, start a run and watch it, browsing all the while.
func (c *class) attend(ctx context.Context, n int) error {
	browsing, dismiss := context.WithCancel(ctx)
	defer dismiss()
	var working, browsers sync.WaitGroup
	failures := make([]error, 2*n)
	for i := range n {
		origin, _, _ := strings.Cut(c.link, "/?")
		api := client.New(origin)
		if err := api.Follow(c.link); err != nil {
			return err
		}
		started := make(chan string, 1)
		working.Go(func() { failures[i] = c.work(ctx, api, exercises[i%len(exercises)], started) })
		browsers.Go(func() { failures[n+i] = c.browse(browsing, api, started, i, n) })
	}
	working.Wait()
	dismiss()
	browsers.Wait()
	return errors.Join(failures...)
}

func (c *class) work(ctx context.Context, api *client.Client, task exercise, started chan<- string) error {
	sample, err := datasets.FindSample(task.sample)
	if err != nil {
		return err
	}
	began := time.Now()
	dataset, err := api.Upload(sample.File, sample.Bytes())
	if err != nil {
		return err
	}
	clicked := time.Now()
	id, err := api.Start(dataset, task.settings)
	if err != nil {
		return fmt.Errorf("%s: %w", task.settings, err)
	}
	started <- id
	seen := map[string]int{}
	err = api.Watch(ctx, id, func(event client.Event) {
		if seen[event.Type]++; event.Type == "bounds" && seen["bounds"] == 1 {
			c.firstPoints.Since(clicked)
		}
	})
	if err != nil || seen["result"] != 1 || seen["bounds"] == 0 && !strings.Contains(task.settings, `"compare"`) {
		return errors.Join(fmt.Errorf("the run with %s sent %v", task.settings, seen), err)
	}
	c.finishes.Since(began)
	return nil
}

// browse asks in turn for the pages, and for the JSON that fills them. Student i of n starts at their own moment.
func (c *class) browse(ctx context.Context, api *client.Client, started <-chan string, i, n int) error {
	paths := []string{"/", "/api/samples", "/api/datasets", "/runs", "/api/runs"}
	next := time.After(browseInterval * time.Duration(i) / time.Duration(n))
	for ; ; i++ {
		select {
		case <-ctx.Done():
			return nil
		case id := <-started:
			paths = append(paths, "/runs/"+id, "/api/runs/"+id)
		case <-next:
			next = time.After(browseInterval)
			began := time.Now()
			if err := api.Call("GET", paths[i%len(paths)], "", nil); err != nil {
				return err
			}
			c.pages.Since(began)
		}
	}
}
