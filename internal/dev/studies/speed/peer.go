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
	"sandwich/internal/dev/studies/rig"
)

//go:embed peer.R
var peerScript []byte

func againstPeer(ctx context.Context, r *rig.Rig) error {
	for _, c := range [][2]string{{"pima", "probit"}, {"ionosphere", "probit"}, {"ionosphere", "logit"}, {"sonar", "logit"}} {
		sample, err := datasets.FindSample(c[0])
		if err != nil {
			return err
		}
		file, work := filepath.Join(r.Dir, sample.File), fmt.Sprintf("`%s` %s, one core", c[0], c[1])
		if err := os.WriteFile(file, sample.Bytes(), 0o600); err != nil {
			return err
		}
		ours, err := timeFit(ctx, r, 1, file, "--model", c[1])
		if err != nil {
			return err
		}
		if err := rowAgainstNUTS(ctx, r, work, ours, peerScript, file, c[1]); err != nil {
			return err
		}
	}
	return nil
}

func hasPackages(ctx context.Context, names ...string) bool {
	return exec.CommandContext(ctx, "Rscript", "-e", "library("+strings.Join(names, "); library(")+")").Run() == nil
}

func rowAgainstNUTS(ctx context.Context, r *rig.Rig, work string, ours timing, script []byte, file, model string) error {
	if !hasPackages(ctx, "rstanarm", "bridgesampling") {
		rig.Row(work, "%.3f s (R with rstanarm and bridgesampling is not installed)", ours.seconds)
		return nil
	}
	theirs, err := timePeer(ctx, r, script, file, model)
	if err == nil {
		rig.Row(work, "%.3f s against %.1f s: **%.0f times** as fast; [%.2f, %.2f] against %.2f", ours.seconds, theirs.seconds,
			theirs.seconds/ours.seconds, ours.evidence.Lower, ours.evidence.Upper, theirs.evidence.Estimate)
	}
	return err
}

// timePeer leaves out the time that R takes to start and to load its packages.
func timePeer(ctx context.Context, r *rig.Rig, source []byte, file, model string) (timing, error) {
	script := filepath.Join(r.Dir, "peer.R")
	if err := os.WriteFile(script, source, 0o600); err != nil {
		return timing{}, err
	}
	command := exec.CommandContext(ctx, "Rscript", script, file, model, fmt.Sprint(*repeats))
	command.Env, command.Stderr = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1"), os.Stderr
	output, err := command.Output()
	if err != nil {
		return timing{}, err
	}
	timings, lines := make([]timing, *repeats), bytes.NewReader(output)
	for i := range timings {
		if _, err := fmt.Fscan(lines, &timings[i].seconds, &timings[i].evidence.Estimate); err != nil {
			return timing{}, fmt.Errorf("reading R's output %q: %w", output, err)
		}
	}
	return median(timings), nil
}
