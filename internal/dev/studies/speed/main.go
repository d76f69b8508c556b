// Speed runs the whole benchmark and prints its table in docs/figures.md.
//
//	go run ./internal/dev/studies/speed [-data FOLDER] [-only peer,kernels,cores,cases,map,rows,first,nuts,anova,mixed,levels]
//
// It times the R route beside Sandwich where R has rstanarm and bridgesampling, or BayesFactor.
package main

import (
	"context"
	"flag"
	"fmt"
	"runtime"
	"strings"

	"sandwich/internal/dev/studies/rig"
	"sandwich/internal/numeric/simd"
)

var (
	dataFolder = flag.String("data", "", "a folder that holds the cases' files that do not ship with Sandwich")
	only       = flag.String("only", "", "the parts to run (default: all)")
	repeats    = flag.Int("repeats", 3, "each time is the median of this many seeds")
)

func main() { rig.Main(study) }

func study(ctx context.Context, r *rig.Rig) error {
	fmt.Printf("%s/%s, %d cores, %s kernels\n\n| Work | Measured |\n|---|---|\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), simd.Path())
	for _, part := range []struct {
		name string
		run  func(context.Context, *rig.Rig) error
	}{
		{"peer", againstPeer}, {"kernels", kernels}, {"cores", twoCores}, {"cases", namedCases}, {"map", integratedMap}, {"rows", manyRows}, {"first", firstPoint},
		{"nuts", groupsAgainstPeer}, {"anova", againstAnovaBF}, {"mixed", groupModels}, {"levels", manyGroups},
	} {
		if *only != "" && !strings.Contains(*only, part.name) {
			continue
		}
		if err := part.run(ctx, r); err != nil {
			return fmt.Errorf("%s: %w", part.name, err)
		}
	}
	return nil
}
