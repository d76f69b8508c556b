package main

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/analysis/compare"
	"sandwich/internal/dev/studies/rig"
)

var (
	//go:embed peer.R
	peerScript []byte
	//go:embed groups.R
	groupsScript []byte
)

func regressionAgainstNUTS(name, link string) measurement {
	return func(ctx context.Context, r *rig.Rig) (string, bool, error) {
		sample, err := datasets.FindSample(name)
		if err != nil {
			return "", false, err
		}
		file := filepath.Join(r.Dir, sample.File)
		if err := os.WriteFile(file, sample.Bytes(), 0o600); err != nil {
			return "", false, err
		}
		return againstNUTS(ctx, r, peerScript, file, link, "--model", link)
	}
}

func groupsAgainstNUTS(name, model, formula string) measurement {
	return func(ctx context.Context, r *rig.Rig) (string, bool, error) {
		file, err := find(name + ".csv")
		if err != nil {
			return "", false, err
		}
		return againstNUTS(ctx, r, groupsScript, file, name, "--model", model, "--formula", formula)
	}
}

// againstNUTS gives the script its argument, and Sandwich the flags.
func againstNUTS(ctx context.Context, r *rig.Rig, script []byte, file, argument string, flags ...string) (string, bool, error) {
	ours, err := timeFit(ctx, r, 1, append([]string{file}, flags...)...)
	if err == nil {
		err = needPackages(ctx, ours, "rstanarm", "bridgesampling")
	}
	if err != nil {
		return "", false, err
	}
	theirs, err := timePeer(ctx, r, script, file, argument)
	gain := theirs.seconds / ours.seconds
	return fmt.Sprintf("%.3f s against %.1f s: **%.0f times** as fast; [%.2f, %.2f] against %.2f", ours.seconds, theirs.seconds,
		gain, ours.evidence.Lower, ours.evidence.Upper, theirs.evidence.Estimate), gain >= leastGain, err
}

func againstAnovaBF(ctx context.Context, r *rig.Rig) (string, bool, error) {
	const tolerance = 0.02
	file, err := find("puzzles.csv")
	if err != nil {
		return "", false, err
	}
	ours, err := timeCommand(ctx, r, 1, func(result compare.Result) (timing, error) {
		for _, model := range result.Models {
			if !(model.Evidence.Upper-model.Evidence.Lower <= tolerance) {
				return timing{}, fmt.Errorf("%s is not known to %v", model.Label, tolerance)
			}
		}
		return timing{}, nil
	}, "compare", file, "--prior", "jzs", "--formula", "RT ~ shape * color + (1 | ID)", "--all-terms", "--tolerance", fmt.Sprint(tolerance))
	if err == nil {
		err = needPackages(ctx, ours, "BayesFactor")
	}
	if err != nil {
		return "", false, err
	}
	theirs, err := timePeer(ctx, r, groupsScript, file, "puzzles")
	gain := theirs.seconds / ours.seconds
	return fmt.Sprintf("%.3f s against %.2f s: **%.1f times** as fast", ours.seconds, theirs.seconds, gain), gain >= leastAnovaGain, err
}

func needPackages(ctx context.Context, ours timing, names ...string) error {
	if exec.CommandContext(ctx, "Rscript", "-e", "library("+strings.Join(names, "); library(")+")").Run() != nil {
		return skipped(fmt.Sprintf("R with %s is not installed. Sandwich took %.3f s", strings.Join(names, " and "), ours.seconds))
	}
	return nil
}

// timePeer leaves out the time that R takes to start and to load its packages.
func timePeer(ctx context.Context, r *rig.Rig, source []byte, file, model string) (timing, error) {
	script := filepath.Join(r.Dir, "peer.R")
	if err := os.WriteFile(script, source, 0o600); err != nil {
		return timing{}, err
	}
	command := exec.CommandContext(ctx, "Rscript", script, file, model, fmt.Sprint(*peerRepeats))
	command.Env, command.Stderr = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1"), os.Stderr
	output, err := command.Output()
	if err != nil {
		return timing{}, err
	}
	timings, lines := make([]timing, *peerRepeats), bytes.NewReader(output)
	for i := range timings {
		if _, err := fmt.Fscan(lines, &timings[i].seconds, &timings[i].evidence.Estimate); err != nil {
			return timing{}, fmt.Errorf("reading R's output %q: %w", output, err)
		}
	}
	return median(timings), nil
}
