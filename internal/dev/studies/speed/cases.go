package main

import (
	"context"
	"io/fs"
	"path/filepath"
	"strings"
	"time"

	"sandwich/internal/dev/client"
	"sandwich/internal/dev/studies/rig"
)

func twoCores(ctx context.Context, r *rig.Rig) error {
	var seconds [2]float64
	for i := range seconds {
		took, err := timeFit(ctx, r, i+1, strings.Fields("sample:sonar --model gp --length-scale 10 --signal-sd 20 --tolerance 0.5")...)
		if err != nil {
			return err
		}
		seconds[i] = took.seconds
	}
	rig.Row("A long run (`sonar` gp, length 10, signal sd 20, tolerance 0.5)", "one core %.1f s, two %.1f s: %.2f times as fast", seconds[0], seconds[1], seconds[0]/seconds[1])
	return nil
}

func namedCases(ctx context.Context, r *rig.Rig) error {
	for _, c := range []struct{ work, file, flags string }{
		{"`sonar` gp, length 8, signal sd 3", "sample:sonar", "--model=gp|--length-scale=8|--signal-sd=3"},
		{"Curry's shots on 50 × 40 cells, reading the league's 207,893 included", "league_2015-16.csv.gz", "--model=cox|--where=PLAYER_NAME=Stephen Curry|--length-scale=4|--signal-sd=2"},
		{"Madelon probit, 2,600 × 500, prior sd 0.1", "madelon.csv.gz", "--model=probit|--prior-sd=0.1"},
		{"Pines on 40 × 40 cells, exponential kernel, 1,600 dimensions, tolerance 0.5", "pines_unit_square.csv",
			"--model=cox|--x=1|--y=2|--window=0,1,0,1|--grid=40x40|--kernel=exponential|--length-scale=0.0303030303|--signal-sd=1.382027496|--mean=3.881281907|--tolerance=0.5"},
	} {
		path := locate(c.file)
		if path == "" {
			rig.Row(c.work, "skipped: no %s under -data", c.file)
			continue
		}
		took, err := timeFit(ctx, r, 0, append([]string{path}, strings.Split(c.flags, "|")...)...)
		if err != nil {
			return err
		}
		rig.Row(c.work, "%.2f s", took.seconds)
	}
	return nil
}

func locate(file string) (found string) {
	if strings.HasPrefix(file, "sample:") {
		return file
	}
	if *dataFolder != "" {
		_ = filepath.WalkDir(*dataFolder+string(filepath.Separator), func(path string, _ fs.DirEntry, _ error) error {
			if filepath.Base(path) == file {
				found = path
			}
			return nil
		})
	}
	return found
}

// firstPoint times from the request that starts a run to the first bounds on its WebSocket.
func firstPoint(ctx context.Context, r *rig.Rig) error {
	server, err := r.Serve("--data", filepath.Join(r.Dir, "data"))
	if err != nil {
		return err
	}
	api, times := client.New(server.Link()), &rig.Times{}
	dataset, err := api.Upload("pima.csv", rig.Pima())
	if err != nil {
		return err
	}
	for range 20 {
		began, seen := time.Now(), false
		id, err := api.Start(dataset, `"model":"probit"`)
		if err != nil {
			return err
		}
		if err := api.Watch(ctx, id, func(event client.Event) {
			if event.Type == "bounds" && !seen {
				seen = true
				times.Since(began)
			}
		}); err != nil {
			return err
		}
		time.Sleep(200 * time.Millisecond)
	}
	rig.Row("From Start to the first point on the WebSocket, `pima`, 20 runs", "median %v, longest %v", times.Quantile(0.5), times.Quantile(1))
	return nil
}
