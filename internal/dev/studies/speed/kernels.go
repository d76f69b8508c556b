package main

import (
	"context"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sandwich/internal/dev/studies/rig"
)

var benchmarkLine = regexp.MustCompile(`(?m)^Benchmark(\S+)/(\w+)\s+\d+\s+([\d.]+) ns/op`)

// kernels runs the benchmarks of internal/numeric/simd, and reports each path's speed as a multiple of the plain alternative's.
func kernels(ctx context.Context, _ *rig.Rig) error {
	for _, c := range []struct{ work, pattern, baseline string }{
		{"Matrix product at our shapes, against gonum's, one core", "Gemm/(predictor|gradient|kronecker)", "gonum"},
		{"Probit terms with gradients, against scalar code", "ProbitTerms", "scalar"},
		{"Logit terms with gradients, against scalar code", "LogitTerms", "scalar"},
	} {
		output, err := exec.CommandContext(ctx, "go", "test", "-run", "^$", "-bench", c.pattern, "-cpu", "1", "-benchtime", "50ms", "-count", "3", "sandwich/internal/numeric/simd").Output()
		if err != nil {
			return err
		}
		best := map[[2]string]float64{}
		for _, match := range benchmarkLine.FindAllStringSubmatch(string(output), -1) {
			key := [2]string{match[1], match[2]}
			if nanoseconds, _ := strconv.ParseFloat(match[3], 64); best[key] == 0 || nanoseconds < best[key] {
				best[key] = nanoseconds
			}
		}
		var found []string
		for _, path := range []string{"avx512", "avx2", "go"} {
			var ratios []float64
			for key, nanoseconds := range best {
				if key[1] == path {
					ratios = append(ratios, best[[2]string{key[0], c.baseline}]/nanoseconds)
				}
			}
			switch {
			case len(ratios) == 1:
				found = append(found, fmt.Sprintf("%s %.1f times", path, ratios[0]))
			case len(ratios) > 1:
				found = append(found, fmt.Sprintf("%s %.1f to %.1f times", path, slices.Min(ratios), slices.Max(ratios)))
			}
		}
		rig.Row(c.work, "%s", strings.Join(found, "; "))
	}
	return nil
}
