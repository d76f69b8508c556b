// Calibration measures how often Sandwich's intervals hold a log evidence that is known independently.
//
//	go run ./internal/dev/studies/calibration [-problems 2000] [-shapes 800] [-seed 1] [-v]
package main

import (
	"cmp"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"slices"

	"sandwich/internal/numeric/parallel"
)

func main() {
	problems := flag.Int("problems", 2000, "the number of random data sets")
	awkward := flag.Int("shapes", 800, "the number of skewed, heavy-tailed and two-mode densities")
	seed := flag.Uint64("seed", 1, "the random seed")
	verbose := flag.Bool("v", false, "list each miss, and each default run that is not tight")
	flag.Parse()

	models, err := runTrials(*problems, *seed, func(seed uint64, index int) (trial, error) { return tryModel(seed, index, true) })
	if err != nil {
		log.Fatal(err)
	}
	shaped, err := runTrials(*awkward, *seed, tryShape)
	if err != nil {
		log.Fatal(err)
	}
	for _, t := range slices.Concat(models, shaped) {
		if *verbose && (t.miss > 0 || (t.regime == regimeDefault && t.status != "tight")) {
			fmt.Println(t.detail)
		}
	}
	printTable("Settings", models, func(t trial) string { return t.regime })
	printTable("Model", models, func(t trial) string { return t.family })
	printTable("Density", shaped, func(t trial) string { return t.family })
	all, usual := tallyOf(models), tallyOf(withDefaults(models))
	fmt.Printf("\nModels: %d of %d trusted intervals hold the truth (%.2f%%; the target is 99%%).\n", all.held, all.trusted(), 100*all.hitRate())
	fmt.Printf("With default settings %d of %d end tight (%.1f%%; the target is 95%%).\n", usual.tight, usual.runs, 100*usual.tightRate())
	fmt.Printf("Of %d unreliable runs, %d have a lower bound above the truth.\n", all.unreliable, all.badLowers)
	fmt.Printf("%d problems were drawn again because their quadrature did not settle to %v.\n", all.redrawn, worstTruth)
	if all.hitRate() < 0.99 || usual.tightRate() < 0.95 {
		os.Exit(1)
	}
}

func runTrials(count int, seed uint64, try func(uint64, int) (trial, error)) ([]trial, error) {
	trials, failures := make([]trial, count), make([]error, count)
	parallel.For(count, func(i int) { trials[i], failures[i] = try(seed, i) })
	return trials, cmp.Or(failures...)
}

func withDefaults(trials []trial) []trial {
	return slices.DeleteFunc(slices.Clone(trials), func(t trial) bool { return t.regime != regimeDefault })
}

type tally struct {
	runs, tight, loose, unreliable, held, badLowers, redrawn int
	worst                                                    float64
}

func (t tally) trusted() int       { return t.tight + t.loose }
func (t tally) hitRate() float64   { return float64(t.held) / float64(t.trusted()) }
func (t tally) tightRate() float64 { return float64(t.tight) / float64(t.runs) }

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

func printTable(heading string, trials []trial, key func(trial) string) {
	groups := map[string][]trial{}
	for _, t := range trials {
		groups[key(t)] = append(groups[key(t)], t)
	}
	fmt.Printf("\n| %s | Runs | Tight | Loose | Unreliable | Trusted, but missed | Worst miss, nats |\n|---|--:|--:|--:|--:|--:|--:|\n", heading)
	for _, name := range slices.Sorted(maps.Keys(groups)) {
		t := tallyOf(groups[name])
		fmt.Printf("| %s | %d | %d | %d | %d | %d | %.2g |\n", name, t.runs, t.tight, t.loose, t.unreliable, t.trusted()-t.held, t.worst)
	}
}
