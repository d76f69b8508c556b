// Paper reruns the three tables of Dieng and others (2017) on the data in a folder.
//
//	go run ./internal/dev/studies/paper [-tables probit,gp,cox] FOLDER
//
// It finds each file by name anywhere under the folder, and says so when one is absent.
package main

import (
	"context"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"strings"
	"time"

	"sandwich/datasets"
	"sandwich/internal/analysis/crossval"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
)

// experiment is one row of a table.
type experiment struct {
	name, file, asked string
	// published holds the paper's figures, in the order of the table's heading.
	published string
}

type table struct {
	name, heading string
	measure       func(*datasets.Table, settings.Settings) (string, error)
	experiments   []experiment
}

const (
	probit = `"model": "probit", "splits": 50, "baselines": "ep"`
	gp     = `"model": "gp", "folds": 10, "baselines": "laplace,ep"`
	cox    = `"model": "cox", "grid": "50x40", "length_scale": 4, "signal_sd": 2, "baselines": "hmc", "where": "PLAYER_NAME=`
	league = "league_2015-16.csv.gz"
)

var tables = []table{
	{"probit", "Probit test error | Paper BBVI | Paper EP | Paper CHIVI | BBVI | EP | CHIVI", testErrors("bbvi", "ep", "chivi"), []experiment{
		{"Pima", "pima.csv", probit, ".235 | .234 | .222 ± .048"},
		{"Ionosphere", "ionosphere.csv", probit, ".123 | .124 | .116 ± .05"},
		{"Madelon", "madelon.csv.gz", probit, ".457 | .445 | .453 ± .029"},
		{"Covertype", "covertype_sample.csv.gz", probit + `, "positive": 1`, ".157 | .155 | .154 ± .014"},
	}},
	{"gp", "GP test error | Paper Laplace | Paper EP | Paper CHIVI | Laplace | EP | CHIVI", testErrors("laplace", "ep", "chivi"), []experiment{
		{"Crabs", "crabs.csv", gp + `, "response": "sex", "predictors": "sp,FL,RW,CL,CW,BD"`, ".02 | .02 | .03 ± .03"},
		{"Sonar", "sonar.csv", gp, ".154 | .139 | .055 ± .035"},
		{"Ionosphere", "ionosphere.csv", gp, ".084 | .08 | .069 ± .034"},
	}},
	{"cox", "Error in posterior sd | Paper CHIVI | Paper BBVI | CHIVI | BBVI | HMC's R̂ and ESS", sdErrors, []experiment{
		{"Curry", league, cox + `Stephen Curry"`, ".060 | .066"},
		{"Cousins", league, cox + `DeMarcus Cousins"`, ".073 | .082"},
		{"James", league, cox + `LeBron James"`, ".0825 | .0812"},
		{"Duncan", league, cox + `Tim Duncan"`, ".0849 | .0871"},
	}},
}

func main() {
	wanted := flag.String("tables", "probit,gp,cox", "the tables to run")
	flag.Parse()
	if flag.NArg() != 1 {
		log.Fatal("usage: paper [-tables probit,gp,cox] FOLDER")
	}
	paths, err := filesUnder(flag.Arg(0))
	if err != nil {
		log.Fatal(err)
	}
	for _, t := range tables {
		if !strings.Contains(*wanted, t.name) {
			continue
		}
		fmt.Printf("\n| %s |\n|---%s|\n", t.heading, strings.Repeat("|--:", strings.Count(t.heading, "|")))
		for _, e := range t.experiments {
			ours := "no " + e.file
			if path, found := paths[e.file]; found {
				if ours, err = run(t, e, path); err != nil {
					log.Fatalf("%s: %v", e.name, err)
				}
			}
			fmt.Printf("| %s | %s | %s |\n", e.name, e.published, ours)
		}
	}
}

func filesUnder(folder string) (map[string]string, error) {
	paths := map[string]string{}
	return paths, filepath.WalkDir(folder+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			paths[entry.Name()] = path
		}
		return err
	})
}

func run(t table, e experiment, path string) (string, error) {
	asked, err := settings.Parse([]byte("{" + e.asked + "}"))
	if err != nil {
		return "", err
	}
	asked.MaxTime = new(settings.Duration(time.Hour))
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	data, err := datasets.Read(file, e.file, datasets.Options{})
	if err != nil {
		return "", err
	}
	return t.measure(data, asked)
}

func figure(n fit.Number) string { return strings.TrimPrefix(fmt.Sprintf("%.3f", n), "0") }

// testErrors reports the methods' errors, and the last one's sd over the splits.
func testErrors(methods ...string) func(*datasets.Table, settings.Settings) (string, error) {
	return func(data *datasets.Table, asked settings.Settings) (string, error) {
		result, err := crossval.Run(context.Background(), data, asked, event.Watcher{})
		if err != nil {
			return "", err
		}
		var cells []string
		for _, method := range methods {
			cells = append(cells, figure(result.Methods[method].Error))
		}
		return strings.Join(cells, " | ") + " ± " + figure(result.Methods[methods[len(methods)-1]].ErrorSD), nil
	}
}

func sdErrors(data *datasets.Table, asked settings.Settings) (string, error) {
	result, err := fit.Run(context.Background(), data, asked, event.Watcher{})
	if err != nil {
		return "", err
	}
	hmc := result.Methods["hmc"]
	if hmc.Problem != "" {
		return hmc.Problem, nil
	}
	return fmt.Sprintf("%s | %s | %.3f, %.0f", figure(*result.Methods["chivi"].SDError), figure(*result.Methods["bbvi"].SDError), *hmc.RHat, hmc.ESS), nil
}
