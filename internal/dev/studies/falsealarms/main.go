// Command falsealarms fits each family to data that it generated, and counts the runs that are warned of a bad fit.
//
//	go run ./internal/dev/studies/falsealarms -tables 100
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

	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/datasets"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
)

// scenario draws one row's response at a linear predictor, apart from the product's own simulators.
type scenario struct {
	model, left string
	// grouped gives each subject an intercept, in the data and in the formula.
	grouped bool
	draw    func(eta float64, random *rand.Rand) float64
}

const (
	trials     = 12
	perSubject = 5
)

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

func normal(eta float64, random *rand.Rand) float64 { return eta + random.NormFloat64() }

func poisson(eta float64, random *rand.Rand) float64 {
	return distuv.Poisson{Lambda: math.Exp(1 + eta), Src: random}.Rand()
}

func gamma(eta float64, random *rand.Rand) float64 {
	return distuv.Gamma{Alpha: 3, Beta: 3 / math.Exp(eta), Src: random}.Rand()
}

func negbin(eta float64, random *rand.Rand) float64 {
	return poisson(math.Log(gamma(eta, random)), random)
}

func inflated(base func(float64, *rand.Rand) float64) func(float64, *rand.Rand) float64 {
	return func(eta float64, random *rand.Rand) float64 {
		return math.Round(random.Float64()+0.25) * base(eta, random)
	}
}

func binomial(count float64) func(float64, *rand.Rand) float64 {
	return func(eta float64, random *rand.Rand) float64 {
		return distuv.Binomial{N: count, P: logistic(eta), Src: random}.Rand()
	}
}

var scenarios = []scenario{
	{"gaussian", "y", false, normal},
	{"gaussian", "y", true, normal},
	{"student", "y", false, func(eta float64, random *rand.Rand) float64 {
		return distuv.StudentsT{Mu: eta, Sigma: 1, Nu: 5, Src: random}.Rand()
	}},
	{"lognormal", "y", false, func(eta float64, random *rand.Rand) float64 { return math.Exp(normal(eta, random)) }},
	{"gamma", "y", false, gamma},
	{"weibull", "Surv(y, event)", false, func(eta float64, random *rand.Rand) float64 {
		return distuv.Weibull{K: 1.5, Lambda: math.Exp(eta), Src: random}.Rand()
	}},
	{"beta", "y", false, func(eta float64, random *rand.Rand) float64 {
		return min(distuv.Beta{Alpha: 20 * logistic(eta), Beta: 20 * logistic(-eta), Src: random}.Rand(), 1-1e-12)
	}},
	{"poisson", "y", false, poisson},
	{"poisson", "y", true, poisson},
	{"negbin", "y", false, negbin},
	{"zip", "y", false, inflated(poisson)},
	{"zinb", "y", false, inflated(negbin)},
	{"logit", "y", false, binomial(1)},
	{"logit", "y | trials(n)", false, binomial(trials)},
	{"ordinal", "y", false, func(eta float64, random *rand.Rand) float64 {
		chance := random.Float64()
		return min(max(math.Floor(eta+math.Log(chance/(1-chance))), -2), 1)
	}},
	{"multinomial", "y", false, func(eta float64, random *rand.Rand) float64 {
		return distuv.NewCategorical([]float64{1, math.Exp(eta), math.Exp(-eta / 2)}, random).Rand()
	}},
}

// table has 20 to 500 rows, a symmetric and a skewed number, a category, and subjects that repeat.
func (s scenario) table(random *rand.Rand) string {
	slopes := []float64{0.4 * random.NormFloat64(), 0.3 * random.NormFloat64(), 0.4 * random.NormFloat64()}
	lines := []string{"subject,a,b,g,n,event,y"}
	for subject := range int(4 * math.Pow(25, random.Float64())) {
		own := 0.0
		if s.grouped {
			own = 0.7 * random.NormFloat64()
		}
		for range perSubject {
			a, b, g := random.NormFloat64(), random.ExpFloat64(), random.IntN(3)
			y, event := s.draw(own+slopes[0]*a+slopes[1]*(b-1)+slopes[2]*float64(g-1), random), 1
			if end := 4 * random.Float64(); strings.HasPrefix(s.left, "Surv") && y > end {
				y, event = end, 0
			}
			lines = append(lines, fmt.Sprintf("s%d,%.4f,%.4f,%c,%d,%d,%v", subject, a, b, "pqr"[g], trials, event, y))
		}
	}
	return strings.Join(lines, "\n")
}

func main() {
	tables := flag.Int("tables", 100, "tables of each scenario")
	flag.Parse()
	fmt.Println("| Model | Runs | Tight | Warned | By the check of |\n|---|--:|--:|--:|---|")
	allWarned := 0
	for index, scenario := range scenarios {
		formula := scenario.left + " ~ a + b + g"
		if scenario.grouped {
			formula += " + (1 | subject)"
		}
		s, err := settings.Parse(fmt.Appendf(nil, `{"model": %q, "formula": %q, "null_model": false, "max_time": "10m"}`, scenario.model, formula))
		check(err)
		tight, warned, causes := 0, 0, []string{}
		for seed := range *tables {
			table, err := datasets.Read(strings.NewReader(scenario.table(rand.New(rand.NewPCG(uint64(index), uint64(seed))))), "table.csv", datasets.Options{})
			check(err)
			result, err := fit.Run(context.Background(), table, s, event.Watcher{})
			check(err)
			if result.Evidence.Status == "tight" {
				tight++
			}
			before := len(causes)
			for _, check := range result.Checks {
				if !check.Passed {
					causes = append(causes, check.Name)
				}
			}
			warned += min(len(causes)-before, 1)
		}
		allWarned += warned
		slices.Sort(causes)
		fmt.Printf("| `%s`, `%s` | %d | %d | %d | %s |\n", scenario.model, strings.ReplaceAll(formula, "|", `\|`), *tables, tight, warned, strings.Join(slices.Compact(causes), ", "))
	}
	fmt.Printf("\n%d of %d runs were warned.\n", allWarned, *tables*len(scenarios))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
