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

	"sandwich/internal/analysis/compare"
	"sandwich/internal/dev/studies/rig"
)

//go:embed groups.R
var groupsScript []byte

// groupCase is a formula on a file of R's packages.
type groupCase struct{ name, model, formula string }

var (
	peerCases = []groupCase{
		{"cbpp", "logit", "cbind(incidence, size - incidence) ~ factor(period) + (1 | herd)"},
		{"epil", "poisson", "y ~ lbase * trt + lage + V4 + (1 | subject)"},
	}
	smallCases = []groupCase{
		{"sleepstudy", "gaussian", "Reaction ~ Days + (1 + Days | Subject)"},
		{"penicillin", "gaussian", "diameter ~ 1 + (1 | plate) + (1 | sample)"},
		{"pastes", "gaussian", "strength ~ 1 + (1 | batch/cask)"},
		{"radon", "gaussian", "log_radon ~ floor + log_uranium + (1 + floor | county)"},
		{"turtles", "probit", "y ~ x + (1 | clutch)"},
		{"epil", "negbin", "y ~ lbase * trt + lage + V4 + (1 | subject)"},
		{"wine", "ordinal", "rating ~ temp + contact + (1 | judge)"},
		{"mcycle", "gaussian", "accel ~ s(times)"},
	}
	largeCases = []groupCase{
		{"grouseticks", "poisson", "TICKS ~ factor(YEAR) + HEIGHT + (1 | BROOD) + (1 | INDEX) + (1 | LOCATION)"},
		{"verbagg", "logit", "r2 ~ Anger + Gender + btype + situ + (1 | id) + (1 | item)"},
		{"insteval", "gaussian", "y ~ service + (1 | s) + (1 | d)"},
	}
)

// findTable returns the path of NAME.csv, packed or not. If there is none it says so in the table.
func findTable(name string) string {
	for _, file := range []string{name + ".csv", name + ".csv.gz"} {
		if path := locate(file); path != "" {
			return path
		}
	}
	rig.Row("`"+name+"`", "skipped: no %s.csv under -data", name)
	return ""
}

// eachCase times the cases whose files are there.
func eachCase(ctx context.Context, r *rig.Rig, cases []groupCase, cores int, report func(c groupCase, path string, took timing) error) error {
	for _, c := range cases {
		path := findTable(c.name)
		if path == "" {
			continue
		}
		took, err := timeFit(ctx, r, cores, path, "--model", c.model, "--formula", c.formula)
		if err == nil {
			err = report(c, path, took)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func groupsAgainstPeer(ctx context.Context, r *rig.Rig) error {
	return eachCase(ctx, r, peerCases, 1, func(c groupCase, path string, ours timing) error {
		return rowAgainstNUTS(ctx, r, fmt.Sprintf("`%s` %s with group intercepts, one core", c.name, c.model), ours, groupsScript, path, c.name)
	})
}

func againstAnovaBF(ctx context.Context, r *rig.Rig) error {
	const work = "`puzzles`, `--prior jzs --all-terms` to 0.02, against `anovaBF` to 1%, one core"
	path := findTable("puzzles")
	if path == "" {
		return nil
	}
	ours, err := timeCommand(ctx, r, 1, func(result compare.Result) (timing, error) {
		for _, model := range result.Models {
			if !(model.Evidence.Upper-model.Evidence.Lower <= 0.02) {
				return timing{}, fmt.Errorf("%s is not known to 0.02", model.Label)
			}
		}
		return timing{}, nil
	}, "compare", path, "--prior", "jzs", "--formula", "RT ~ shape * color + (1 | ID)", "--all-terms", "--tolerance", "0.02")
	if err != nil {
		return err
	}
	if !hasPackages(ctx, "BayesFactor") {
		rig.Row(work, "%.3f s (R with BayesFactor is not installed)", ours.seconds)
		return nil
	}
	theirs, err := timePeer(ctx, r, groupsScript, path, "puzzles")
	if err == nil {
		rig.Row(work, "%.3f s against %.2f s: **%.1f times** as fast", ours.seconds, theirs.seconds, theirs.seconds/ours.seconds)
	}
	return err
}

func groupModels(ctx context.Context, r *rig.Rig) error {
	var slowest timing
	var which string
	if err := eachCase(ctx, r, smallCases, 0, func(c groupCase, _ string, took timing) error {
		if took.seconds > slowest.seconds {
			slowest, which = took, "`"+c.name+"` "+c.model
		}
		return nil
	}); err != nil {
		return err
	}
	rig.Row("The slowest of the small models with group terms or smooths", "%.2f s, for %s", slowest.seconds, which)
	return eachCase(ctx, r, largeCases, 0, func(c groupCase, _ string, took timing) error {
		rig.Row("`"+c.name+"` "+c.model, "%.1f s and %.0f MB", took.seconds, took.megabytes)
		return nil
	})
}

func manyGroups(ctx context.Context, r *rig.Rig) error {
	const groups, rowsEach = 30_000, 4
	for _, model := range []string{"gaussian", "logit"} {
		var timings [2]timing
		for i, count := range []int{groups / 10, groups} {
			file := filepath.Join(r.Dir, "groups.csv")
			err := os.WriteFile(file, simulateGroups(count, rowsEach), 0o600)
			if err != nil {
				return err
			}
			if timings[i], err = timeFit(ctx, r, 0, file, "--model", model, "--formula", model+" ~ x + (1 | group)"); err != nil {
				return err
			}
		}
		small, large := timings[0], timings[1]
		rig.Row("`"+model+"` on 30,000 simulated groups of 4 rows", "%.1f s and %.0f MB: %.1f times the time and %.1f times the memory of a tenth as many",
			large.seconds, large.megabytes, large.seconds/small.seconds, large.megabytes/small.megabytes)
	}
	return nil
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
