// Calibration measures how often Sandwich's intervals hold a log evidence that is known independently.
//
//	go run ./internal/dev/studies/calibration [-kind REGEXP] [-fraction 0.1] [-problem N] [-seed 1] [-v]
package main

import (
	"cmp"
	"flag"
	"fmt"
	"log"
	"maps"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"

	"sandwich/internal/numeric/parallel"
)

// The study fails if any kind's hit rate, or the built-in models' share of tight default runs, is lower.
const (
	targetHitRate   = 0.995
	targetTightRate = 0.95
)

const columns = "| Dimensions | Runs | Tight | Loose | Unreliable | Trusted, but missed | Worst miss, nats |\n|---|--:|--:|--:|--:|--:|--:|--:|"

func main() {
	pattern := flag.String("kind", "", "run only the kinds whose section and name match this regular expression")
	fraction := flag.Float64("fraction", 1, "the share of each kind's problems to run")
	only := flag.Int("problem", -1, "run only the problem of this number, and print its runs")
	seed := flag.Uint64("seed", 1, "the random seed")
	verbose := flag.Bool("v", false, "list each miss, and each default run that is not tight")
	flag.Parse()
	wanted, err := regexp.Compile(*pattern)
	if err != nil {
		log.Fatal(err)
	}

	var builtIn, own []trial
	var failed []string
	fmt.Println("| Kind", columns)
	for _, s := range sections() {
		s.kinds = slices.DeleteFunc(s.kinds, func(k kind) bool { return !wanted.MatchString(s.title + ": " + k.name) })
		if len(s.kinds) > 0 {
			fmt.Printf("| **%s** | | | | | | | |\n", s.title)
		}
		for _, k := range s.kinds {
			first, count := 0, int(math.Ceil(*fraction*float64(k.problems)))
			if *only >= 0 {
				first, count = *only, 1
			}
			trials, err := s.runTrials(k, *seed, first, count, true)
			if err != nil {
				log.Fatal(err)
			}
			for _, t := range trials {
				if *only >= 0 || (*verbose && (t.miss > 0 || (t.regime == regimeDefault && t.status != "tight"))) {
					fmt.Fprintln(os.Stderr, t.detail)
				}
			}
			switch printRow(k.name, trials); {
			case s.unreachable:
				continue
			case strings.HasPrefix(s.title, "Built-in"):
				builtIn = append(builtIn, trials...)
			default:
				own = append(own, trials...)
			}
			if tallyOf(trials).hitRate() < targetHitRate {
				failed = append(failed, k.name)
			}
		}
	}
	if summarise(builtIn, own) < targetTightRate {
		failed = append(failed, "tight runs of the built-in models")
	}
	if len(failed) > 0 {
		log.Fatalf("Below target: %s.", strings.Join(failed, "; "))
	}
}

func (s section) runTrials(k kind, seed uint64, first, count int, timed bool) ([]trial, error) {
	trials, failures := make([][]trial, count), make([]error, count)
	parallel.For(count, func(i int) { trials[i], failures[i] = s.try(k, seed, first+i, timed) })
	return slices.Concat(trials...), cmp.Or(failures...)
}

// summarise prints the built-in models' runs by their settings, and the totals. It returns the share of their default runs that are tight.
func summarise(builtIn, own []trial) float64 {
	regimes := map[string][]trial{}
	for _, t := range builtIn {
		regimes[t.regime] = append(regimes[t.regime], t)
	}
	fmt.Println("\n| Settings of the built-in models", columns)
	for _, name := range slices.Sorted(maps.Keys(regimes)) {
		printRow(name, regimes[name])
	}
	models, densities, usual, all := tallyOf(builtIn), tallyOf(own), tallyOf(regimes[regimeDefault]), tallyOf(slices.Concat(builtIn, own))
	fmt.Printf("\n- Built-in models: %d of %d trusted intervals hold the truth, and %d of %d default runs end tight.\n", models.held, models.trusted(), usual.tight, usual.runs)
	fmt.Printf("- Other densities, but for the modes that the search may not reach: %d of %d trusted intervals hold the truth.\n", densities.held, densities.trusted())
	fmt.Printf("- Of %d unreliable runs, %d have a lower bound above the truth.\n", all.unreliable, all.badLowers)
	fmt.Printf("- %d problems were drawn again because their quadrature did not settle to %v.\n", all.redrawn, worstTruth)
	return float64(usual.tight) / float64(usual.runs)
}

type tally struct {
	runs, tight, loose, unreliable, held, badLowers, redrawn int
	worst                                                    float64
}

func (t tally) trusted() int     { return t.tight + t.loose }
func (t tally) hitRate() float64 { return float64(t.held) / float64(t.trusted()) }

func tallyOf(trials []trial) tally {
	total := tally{runs: len(trials)}
	for _, t := range trials {
		total.redrawn += t.redrawn
		switch t.status {
		case "tight":
			total.tight++
		case "loose":
			total.loose++
		default:
			if total.unreliable++; t.miss > 0 {
				total.badLowers++
			}
			continue
		}
		if total.worst = max(total.worst, t.miss); t.miss == 0 {
			total.held++
		}
	}
	return total
}

func printRow(name string, trials []trial) {
	t, byDim := tallyOf(trials), func(a, b trial) int { return a.dim - b.dim }
	fmt.Printf("| %s | %d to %d | %d | %d | %d | %d | %d | %.2g |\n", name, slices.MinFunc(trials, byDim).dim, slices.MaxFunc(trials, byDim).dim,
		t.runs, t.tight, t.loose, t.unreliable, t.trusted()-t.held, t.worst)
}
