// Race holds the all-subsets race against fitting every subset in full, and prints its table in docs/figures.md.
//
//	go run ./internal/dev/studies/race [-seeds 3]
package main

import (
	"bytes"
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"sandwich/datasets"
	"sandwich/internal/analysis/compare"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
)

var seeds = flag.Int("seeds", 3, "races for each sample")

func main() {
	flag.Parse()
	fmt.Println("| Sample | Subsets | Same winner | Inclusion ranges that hold | Widest range | Intervals that hold | Race | In full |\n|---|---|---|---|---|---|---|---|")
	for _, c := range [][2]string{
		{"pima532", `"model": "logit", "prior_sd": 10`},
		{"crabs", `"model": "probit", "response": "sex", "predictors": "sp,FL,RW,CL,CW,BD", "prior_sd": 3`},
		{"heart", `"model": "probit", "predictors": "2,3,4,5,6,7,8,9,10,11,12,13"`},
	} {
		if err := study(context.Background(), c[0], c[1]); err != nil {
			log.Fatal(err)
		}
	}
}

func study(ctx context.Context, name, members string) error {
	sample, err := datasets.FindSample(name)
	if err != nil {
		return err
	}
	table, err := datasets.Read(bytes.NewReader(sample.Bytes()), sample.File, datasets.Options{})
	if err != nil {
		return err
	}
	asked, err := settings.Parse([]byte(`{"max_time": "1h", "sensitivity": false, ` + members + `}`))
	if err != nil {
		return err
	}
	var score tally
	inFull, fullTime := map[string]float64{}, time.Duration(0)
	for seed := range *seeds {
		raced := asked
		raced.AllSubsets, raced.Seed = true, new(int64(seed+1))
		race, err := compare.Run(ctx, table, raced, event.Watcher{})
		if err != nil {
			return err
		}
		evidences := make([]float64, len(race.Models))
		for i, model := range race.Models {
			if _, known := inFull[model.Label]; !known {
				alone, began := asked, time.Now()
				alone.Predictors = settings.List{cmp.Or(strings.Join(model.Predictors, ","), "none")}
				// A seed for each, so that the full fits' errors do not all lean one way.
				alone.Seed = new(int64(i))
				fit, err := fit.Run(ctx, table, alone, event.Watcher{})
				if err != nil {
					return err
				}
				inFull[model.Label], fullTime = float64(fit.Evidence.Estimate), fullTime+time.Since(began)
			}
			evidences[i] = inFull[model.Label]
		}
		score.add(race, evidences)
	}
	fmt.Printf("| `%s` | %d | %d of %d | %d of %d | %.3f | %d of %d | %.1f s | %.1f s |\n", name, len(inFull), score.winners, *seeds,
		score.rangesHeld, score.ranges, score.widest, score.intervalsHeld, *seeds*len(inFull), score.seconds/float64(*seeds), fullTime.Seconds())
	return nil
}

type tally struct {
	winners, ranges, rangesHeld, intervalsHeld int
	widest, seconds                            float64
}

func (t *tally) add(race *compare.Result, evidences []float64) {
	count := func(into *int, r compare.Range, value float64) {
		const rounding = 1e-12
		if float64(r.Lower)-rounding <= value && value <= float64(r.Upper)+rounding {
			*into++
		}
	}
	if t.seconds += race.Seconds; floats.MaxIdx(evidences) == 0 {
		t.winners++
	}
	for i, model := range race.Models {
		count(&t.intervalsHeld, model.Bounds(), evidences[i])
	}
	total := floats.LogSumExp(evidences)
	for _, inclusion := range race.Inclusion {
		probability := 0.0
		for i, model := range race.Models {
			if slices.Contains(model.Predictors, inclusion.Predictor) {
				probability += math.Exp(evidences[i] - total)
			}
		}
		count(&t.rangesHeld, inclusion.Probability, probability)
		t.ranges, t.widest = t.ranges+1, max(t.widest, float64(inclusion.Probability.Upper-inclusion.Probability.Lower))
	}
}
