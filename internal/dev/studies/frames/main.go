// Command frames fits each table of a folder with no settings, as a new user would: once as the
// command line does, and once as the dashboard suggests. save.R saves R's data frames for it.
//
//	Rscript internal/dev/studies/frames/save.R FOLDER
//	go run ./internal/dev/studies/frames FOLDER
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
)

const fewestRows, mostRows = 10, 3000

func main() {
	list := flag.Bool("list", false, "only list the suggestions")
	limit := flag.Duration("max-time", time.Minute, "each fit's time limit")
	flag.Parse()
	paths, _ := filepath.Glob(filepath.Join(flag.Arg(0), "*.csv"))
	var none settings.Settings
	none.MaxTime = new(settings.Duration(*limit))
	tables, tight := 0, [2]int{}
	for _, path := range paths {
		table, err := read(path)
		if err != nil {
			log.Fatalf("%s: %v", path, err)
		}
		if table.Rows < fewestRows || table.Rows > mostRows {
			continue
		}
		tables++
		suggested := advice.Suggest(table, none).Settings
		if *list {
			fmt.Printf("%-28s %-12s %s\n", filepath.Base(path), suggested.Model, suggested.Formula)
			continue
		}
		for way, s := range []settings.Settings{none, suggested} {
			result, err := fit.Run(context.Background(), table, s, event.Watcher{})
			if err != nil {
				fmt.Printf("%-28s refused: %v\n", filepath.Base(path), err)
				continue
			}
			if result.Evidence.Status == string(inference.Tight) {
				tight[way]++
			}
			fmt.Printf("%-28s %-10s %6.2f s  %s\n", filepath.Base(path), result.Evidence.Status, result.Seconds, result.Title)
		}
	}
	if !*list {
		fmt.Printf("Of %d tables, %d end tight on the command line, and %d as the dashboard suggests.\n", tables, tight[0], tight[1])
	}
}

func read(path string) (*datasets.Table, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return datasets.Read(file, filepath.Base(path), datasets.Options{})
}
