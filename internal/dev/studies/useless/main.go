// Command useless counts how often a predictor that has no effect wins strong evidence, in tables
// that mislead a plain regression. It sets the suggested model against that plain one.
//
//	go run ./internal/dev/studies/useless -tables 200
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/datasets"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/compare"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/ranking"
	"sandwich/internal/analysis/settings"
)

// scenario draws tables whose last column depends on dose, and not on the column useless.
type scenario struct {
	name string
	draw func(random *rand.Rand) string
	// plain is the regression that ignores what is wrong.
	plain string
}

var scenarios = []scenario{
	{"overdispersed counts", overdispersed, `{"model": "poisson", "response": "visits", "predictors": "dose,useless"}`},
	{"repeated measures", repeated, `{"model": "linear", "response": "strength", "predictors": "dose,useless"}`},
}

// overdispersed counts are Poisson about gamma means, so the variance is 2 to 30 times the mean.
func overdispersed(random *rand.Rand) string {
	rows, level, shape := 40+random.IntN(160), 1.5+1.5*random.Float64(), 0.7+3*random.Float64()
	var text strings.Builder
	text.WriteString("dose,useless,visits\n")
	for range rows {
		dose := random.NormFloat64()
		mean := math.Exp(level+0.4*dose) * distuv.Gamma{Alpha: shape, Beta: shape, Src: random}.Rand()
		fmt.Fprintf(&text, "%.3f,%.3f,%.0f\n", dose, random.NormFloat64(), distuv.Poisson{Lambda: mean, Src: random}.Rand())
	}
	return text.String()
}

// repeated measures have a useless predictor that is the same in all of a subject's rows, which is when it misleads most.
func repeated(random *rand.Rand) string {
	subjects, visits, spread := 10+random.IntN(20), 4+random.IntN(7), 0.7+1.3*random.Float64()
	var text strings.Builder
	text.WriteString("subject,dose,useless,strength\n")
	for subject := range subjects {
		own, useless := spread*random.NormFloat64(), random.NormFloat64()
		for range visits {
			dose := random.NormFloat64()
			fmt.Fprintf(&text, "%d,%.3f,%.3f,%.3f\n", subject+1, dose, useless, 20+0.5*dose+own+random.NormFloat64())
		}
	}
	return text.String()
}

func main() {
	tables := flag.Int("tables", 200, "tables of each scenario")
	flag.Parse()
	for index, scenario := range scenarios {
		plain, err := settings.Parse([]byte(scenario.plain))
		check(err)
		misled, chosen := [2]int{}, map[string]int{}
		for seed := range *tables {
			text := scenario.draw(rand.New(rand.NewPCG(uint64(index), uint64(seed))))
			table, err := datasets.Read(strings.NewReader(text), "table.csv", datasets.Options{})
			check(err)
			suggested := advice.Suggest(table, settings.Settings{}).Settings
			chosen[suggested.Model+" "+suggested.Formula]++
			for way, s := range []settings.Settings{suggested, plain} {
				if isMisled(table, s) {
					misled[way]++
				}
			}
		}
		fmt.Printf("%s, %d tables: strong evidence for the useless predictor in %d with the suggested model, and in %d with %s.\n  Suggested: %v\n",
			scenario.name, *tables, misled[0], misled[1], plain.Model, chosen)
	}
}

// isMisled counts against the model whenever the interval allows a strong Bayes factor.
func isMisled(table *datasets.Table, s settings.Settings) bool {
	s.AllTerms, s.Keep, s.Sensitivity, s.MaxTime = true, settings.List{"dose"}, new(false), new(settings.Duration(time.Hour))
	result, err := compare.Run(context.Background(), table, s, event.Watcher{})
	check(err)
	i := slices.IndexFunc(result.Inclusion, func(term compare.Inclusion) bool { return term.Predictor == "useless" })
	if i < 0 {
		log.Fatalf("The useless predictor is not in %s.", s.Formula)
	}
	grade := ranking.Strength(max(result.Inclusion[i].LogBayesFactor.Interval().Upper, 0))
	return grade == ranking.Strong || grade == ranking.VeryStrong
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
