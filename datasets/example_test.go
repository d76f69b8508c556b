package datasets_test

import (
	"fmt"
	"log"
	"strings"

	"sandwich/datasets"
)

func ExampleRead() {
	const file = `Trial results

id;dose;cured
1;0,5;no
2;1,5;Yes
3;-200;yes
4;2,25;yes
`
	table, err := datasets.Read(strings.NewReader(file), "trial.csv", datasets.Options{Missing: []string{"-200"}})
	if err != nil {
		log.Fatal(err)
	}
	for _, column := range table.Columns {
		fmt.Printf("%s %s %v %q %q\n", column.Name, column.Kind, column.Values, column.Levels, column.LeftOut)
	}
	fmt.Println(strings.Join(table.Notes, "\n"))
	suggestion := datasets.Suggest(table)
	fmt.Println(suggestion.Model, suggestion.Response)
	// Output:
	// id number [1 2 3 4] [] "it is an ID"
	// dose number [0.5 1.5 NaN 2.25] [] ""
	// cured category [0 1 1 1] ["no" "yes"] ""
	// Skipped the text above the table, on line 1: "Trial results".
	// In column "cured", spellings of one word were merged into one level: "Yes" as "yes".
	// probit cured
}
