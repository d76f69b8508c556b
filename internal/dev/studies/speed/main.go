// Speed runs the whole benchmark and prints its tables in docs/figures.md.
//
//	go run ./internal/dev/studies/speed [-data FOLDER] [-only 'cbpp|verbagg']
//
// It times the R route beside Sandwich where R has rstanarm and bridgesampling, or BayesFactor.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"regexp"
	"runtime"
	"slices"

	"sandwich/internal/dev/studies/rig"
	"sandwich/internal/numeric/simd"
)

var (
	dataFolder  = flag.String("data", "", "a folder that holds the cases' files that do not ship with Sandwich")
	only        = flag.String("only", "", "run only the parts whose names match this regular expression")
	list        = flag.Bool("list", false, "print the names of the parts, and run none")
	repeats     = flag.Int("repeats", 3, "each time is the median of this many seeds")
	peerRepeats = flag.Int("peer-repeats", 1, "the same, for R")
)

// part prints some rows of a table.
type part struct {
	name string
	run  func(context.Context, *rig.Rig) error
}

func main() { rig.Main(study) }

func study(ctx context.Context, r *rig.Rig) error {
	wanted, err := regexp.Compile(*only)
	if err != nil {
		return err
	}
	fmt.Printf("%s/%s, %d cores, %s kernels\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), simd.Path())
	others := []part{{"kernels", kernels}, {"cores", twoCores}, {"cases", namedCases}, {"map", integratedMap}, {"rows", manyRows}, {"first", firstPoint}}
	return errors.Join(
		table(ctx, r, "| Work | Target | Measured |\n|---|---|---|", targets(), wanted),
		table(ctx, r, "| Work | Measured |\n|---|---|", others, wanted),
	)
}

// table goes on after a part that fails, since the rest take minutes to repeat.
func table(ctx context.Context, r *rig.Rig, head string, parts []part, wanted *regexp.Regexp) (failures error) {
	parts = slices.DeleteFunc(parts, func(p part) bool { return !wanted.MatchString(p.name) })
	if len(parts) > 0 && !*list {
		fmt.Printf("\n%s\n", head)
	}
	for _, p := range parts {
		if *list {
			fmt.Println(p.name)
		} else if err := p.run(ctx, r); err != nil {
			failures = errors.Join(failures, fmt.Errorf("%s: %w", p.name, err))
		}
	}
	return failures
}
