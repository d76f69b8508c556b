package datasets_test

import (
	"fmt"
	"strings"
	"testing"

	"sandwich/internal/text/fault"
)

func TestWhere(t *testing.T) {
	table := read(t, "site,years,age>60,seen,ward,band\nOst,0,yes,2023-12-31,2,<5\nWest,1.5,no,2024-01-01 08:00,10,=5\nNord,,no,2024-01-02,3,<5\nOst,3,yes,2025-06-01,2,>5\n",
		options{Categories: []string{"ward"}})
	for conditions, want := range map[string]string{
		"":                           "[0 1 2 3]",
		"years>0":                    "[1 3]",
		"years >= 1,5":               "[1 3]",
		"years<1.5":                  "[0]",
		"years≤1.5":                  "[0 1]",
		"years!=3":                   "[0 1]",
		"years!=7":                   "[0 1 3]",
		"years!=NA":                  "[0 1 3]",
		"years>0&years<3":            "[1]",
		"site=ost&site=West":         "[0 1 3]",
		"site=Ost&site=West&years>0": "[1 3]",
		"site!=Ost&site!=West":       "[2]",
		`site == "Nord"`:             "[2]",
		"age>60=yes":                 "[0 3]",
		"age>60!=yes":                "[1 2]",
		"band=<5":                    "[0 2]",
		"band==5":                    "[1]",
		"ward>2":                     "[1 2]",
		"seen<=2024-01-01":           "[0 1]",
		"seen>2024":                  "[3]",
		"site>Ost":                   "have no order",
		"site!=Süd":                  "No row has “Süd”",
		"years>many":                 "is not one",
		"years>3":                    "No row meets",
		"seen>1/2/2024":              "written like 2024-12-31",
		"yeers>=3":                   `no column "yeers"`,
		"years":                      "has no equals sign",
	} {
		rows, err := table.Where(strings.Split(conditions, "&")...)
		got := fmt.Sprint(rows)
		if err != nil && fault.From(err).Field == "where" {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", conditions, got, want)
		}
	}
}
