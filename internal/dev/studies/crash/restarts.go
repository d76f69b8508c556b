package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"sandwich/internal/dev/client"
	"sandwich/internal/dev/services"
	"sandwich/internal/dev/storetest"
	"sandwich/internal/dev/studies/rig"
)

// longOutage is longer than a run's lease and a request's patience. One restart takes that long.
const longOutage = 25 * time.Second

// restartDatabase has a server and a worker, each ready to take the other for dead, on a PostgreSQL of their own.
func restartDatabase(ctx context.Context, r *rig.Rig) error {
	cluster, err := services.StartCluster()
	if err != nil {
		return err
	}
	defer func() { _ = cluster.Remove() }()
	server, err := r.Serve("--database", cluster.URL, "--workers", "1")
	if err != nil {
		return err
	}
	if _, err := r.Start(nil, "worker", "--database", cluster.URL, "--workers", "2"); err != nil {
		return err
	}
	l, stopLoad := startLoad(ctx, server.Link())
	defer stopLoad()
	outages, err := restartRepeatedly(cluster)
	if err != nil {
		return err
	}
	stopLoad()
	ends, err := l.audit(ctx, client.New(server.Link()))
	if err != nil {
		return err
	}
	var spanned, charged, restarted int
	err = storetest.Exec(cluster.URL, `SELECT COUNT(*) FILTER (WHERE `+strings.Join(outages, " OR ")+`),
		COUNT(*) FILTER (WHERE crashes > 0), COUNT(*) FILTER (WHERE attempt > 1) FROM runs`, &spanned, &charged, &restarted)
	if err != nil {
		return err
	}
	rig.Row(fmt.Sprintf("%d restarts of PostgreSQL", *kills),
		"%d uploads and %d runs acknowledged, none lost; %d done; %d ran through an outage, %d started over, %d charged a try; %d requests refused",
		len(l.uploads), len(l.runs), ends["done"], spanned, restarted, charged, l.unavailable)
	switch {
	case ends["done"] != len(l.runs) || charged > 0:
		return errors.New("every run must end done, and none be charged a try")
	case spanned == 0:
		return errors.New("no run was going at a restart, so nothing was shown")
	}
	return nil
}

// restartRepeatedly alternates clean stops with crashes. For each it returns SQL that is true of a run that spanned it.
func restartRepeatedly(cluster services.Cluster) (outages []string, err error) {
	moments := rand.New(rand.NewPCG(*seed, 0))
	for i := range *kills {
		time.Sleep(time.Second + time.Duration(moments.Int64N(int64(longestLife))))
		if err := cluster.Down([]string{"fast", "immediate"}[i%2]); err != nil {
			return nil, err
		}
		outages = append(outages, fmt.Sprintf("%d BETWEEN started AND finished", time.Now().UnixMicro()))
		if i == *kills/2 {
			time.Sleep(longOutage)
		}
		time.Sleep(time.Duration(moments.Int64N(int64(time.Second))))
		if err := cluster.Up(); err != nil {
			return nil, err
		}
	}
	return outages, nil
}
