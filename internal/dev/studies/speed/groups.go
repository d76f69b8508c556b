package main

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"sandwich/internal/dev/studies/rig"
)

// formulas has a file, a model, a prior and a formula on each line.
//
//go:embed formulas.tsv
var formulas string

func smallFormulas(ctx context.Context, r *rig.Rig) (string, bool, error) {
	var timings []timing
	slowest, which := 0.0, ""
	for line := range strings.Lines(formulas) {
		cells := strings.Split(strings.TrimSpace(line), "\t")
		file, err := find(cells[0])
		if err != nil {
			return "", false, err
		}
		took, err := timeFit(ctx, r, 0, file, "--model", cells[1], "--prior", cells[2], "--formula", cells[3])
		if err != nil {
			return "", false, err
		}
		if timings = append(timings, took); took.seconds > slowest {
			slowest, which = took.seconds, fmt.Sprintf("`%s` %s", strings.TrimSuffix(cells[0], ".csv"), cells[1])
		}
	}
	return fmt.Sprintf("median of %d, %.2f s; slowest %.2f s, for %s", len(timings), median(timings).seconds, slowest, which), slowest < 1, nil
}

func manyGroups(model string) measurement {
	const groups, rowsEach = 30_000, 4
	return func(ctx context.Context, r *rig.Rig) (string, bool, error) {
		var timings [2]timing
		for i, count := range []int{groups / 10, groups} {
			file := filepath.Join(r.Dir, "groups.csv")
			err := os.WriteFile(file, simulateGroups(count, rowsEach), 0o600)
			if err == nil {
				timings[i], err = timeFit(ctx, r, 0, file, "--model", model, "--formula", model+" ~ x + (1 | group)")
			}
			if err != nil {
				return "", false, err
			}
		}
		small, large := timings[0], timings[1]
		slower, larger := large.seconds/small.seconds, large.megabytes/small.megabytes
		return fmt.Sprintf("%.1f s and %.0f MB: %.1f and %.1f times", large.seconds, large.megabytes, slower, larger), slower <= mostTimeGrowth && !(larger > mostMemoryGrowth), nil
	}
}

// simulateGroups writes a response for each of two models, named after it.
func simulateGroups(groups, rowsEach int) []byte {
	out, random := bytes.NewBufferString("gaussian,logit,x,group\n"), rand.New(rand.NewPCG(1, 1))
	for group := range groups {
		effect := random.NormFloat64()
		for range rowsEach {
			x := random.NormFloat64()
			eta := effect + x/2
			fmt.Fprintf(out, "%.3f,%c,%.3f,g%d\n", eta+random.NormFloat64(), digit(random.Float64()*(1+math.Exp(-eta)) < 1), x, group)
		}
	}
	return out.Bytes()
}
