package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"time"

	"sandwich/internal/analysis/fit"
	"sandwich/internal/dev/studies/rig"
)

// timing is one whole process.
type timing struct {
	seconds, megabytes float64
	evidence           fit.Evidence
}

// timeFit returns the median, over the seeds, of a fit that must end tight. Cores 0 means all.
func timeFit(ctx context.Context, r *rig.Rig, cores int, args ...string) (timing, error) {
	return timeCommand(ctx, r, cores, func(result fit.Result) (timing, error) {
		if result.Evidence.Status != "tight" {
			return timing{}, fmt.Errorf("ended %s", result.Evidence.Status)
		}
		return timing{evidence: result.Evidence}, nil
	}, append([]string{"fit"}, args...)...)
}

// timeCommand returns the median, over the seeds, of a command whose result must pass a check.
func timeCommand[Result any](ctx context.Context, r *rig.Rig, cores int, check func(Result) (timing, error), args ...string) (timing, error) {
	var timings []timing
	for seed := range *repeats {
		var output, messages bytes.Buffer
		command := exec.CommandContext(ctx, r.Binary(), slices.Concat(args, []string{"--json", "--seed", fmt.Sprint(seed + 1)})...)
		command.Stdout, command.Stderr = &output, &messages
		if cores > 0 {
			command.Env = append(os.Environ(), fmt.Sprint("GOMAXPROCS=", cores))
		}
		began := time.Now()
		if err := command.Run(); err != nil {
			return timing{}, fmt.Errorf("%v: %w: %s", args, err, &messages)
		}
		took := time.Since(began).Seconds()
		var result Result
		if err := json.Unmarshal(output.Bytes(), &result); err != nil {
			return timing{}, err
		}
		checked, err := check(result)
		if err != nil {
			return timing{}, fmt.Errorf("%v: %w", args, err)
		}
		timings = append(timings, timing{took, peakMegabytes(command.ProcessState), checked.evidence})
	}
	return median(timings), nil
}

func median(timings []timing) timing {
	slices.SortFunc(timings, func(a, b timing) int { return cmp.Compare(a.seconds, b.seconds) })
	return timings[len(timings)/2]
}
