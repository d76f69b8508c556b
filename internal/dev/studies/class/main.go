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
		working.Go(func() { failures[i] = c.work(ctx, api, started) })
		browsers.Go(func() { failures[n+i] = c.browse(browsing, api, started, i, n) })
	}
	working.Wait()
	dismiss()
	browsers.Wait()
	return errors.Join(failures...)
}

func (c *class) work(ctx context.Context, api *client.Client, started chan<- string) error {
	began := time.Now()
	dataset, err := api.Upload("pima.csv", rig.Pima())
	if err != nil {
		return err
	}
	clicked := time.Now()
	id, err := api.Start(dataset, `"model":"probit"`)
	if err != nil {
		return err
	}
	started <- id
	seen := map[string]int{}
	err = api.Watch(ctx, id, func(event client.Event) {
		if seen[event.Type]++; event.Type == "bounds" && seen["bounds"] == 1 {
			c.firstPoints.Since(clicked)
		}
	})
	if err != nil || seen["bounds"] == 0 || seen["result"] != 1 {
		return errors.Join(fmt.Errorf("run %s sent %v", id, seen), err)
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
