package datasets_test

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"
	"testing"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
)

// checkRead holds any input to the package's promises: a message for the user, or a sound table.
func checkRead(t *testing.T, data []byte, options datasets.Options) {
	t.Helper()
	table, err := datasets.Read(bytes.NewReader(data), "fuzz", options)
	if err != nil {
		if fault.From(err).Code == fault.Internal {
			t.Fatalf("the error is not for the user: %v", err)
		}
		return
	}
	if table.Rows == 0 || len(table.Columns) == 0 {
		t.Fatalf("%d rows and %d columns, but no error", table.Rows, len(table.Columns))
	}
	for _, c := range table.Columns {
		if found, _ := table.Find(c.Name); found != c || c.Name == "" {
			t.Fatalf("column %q cannot be found by its name", c.Name)
		}
		if len(c.Values) != table.Rows || !slices.IsSorted(c.Levels) || len(slices.Compact(slices.Clone(c.Levels))) != len(c.Levels) {
			t.Fatalf("column %q has %d values for %d rows, and levels %q", c.Name, len(c.Values), table.Rows, c.Levels)
		}
		for row, value := range c.Values {
			if math.IsInf(value, 0) || math.IsNaN(value) != (c.Text(row) == "") {
				t.Fatalf("column %q, row %d: value %v with text %q", c.Name, row, value, c.Text(row))
			}
		}
	}
	if _, err := table.Find(table.Label); table.Label != "" && err != nil {
		t.Fatalf("the label: %v", err)
	}
	if _, err := json.Marshal(datasets.Describe(table)); err != nil {
		t.Fatal(err)
	}
}

func fuzzAfter(f *testing.F, prefix string, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) { checkRead(t, append([]byte(prefix), data...), datasets.Options{}) })
}

// FuzzDelimited also covers decoding, aligned text, numbers and dates.
func FuzzDelimited(f *testing.F) {
	for _, seed := range []string{
		"a,b\n1,x\n2,\"y\n\"\"z\"\n", "Title\n\nx;y\n(m);(kg)\n1,5;1.200\n−2;3%\n\nSource: us\n", "sep=|\nid|date\r1|2020-01-02\r",
		"\"a\" \"b\"\n\"r1\" 1 2\n\"r2\" 3 NA\n", "city      n\nNew York  1\nRome       \n", "\xff\xfea\x00\t\x00b\x00\n\x001\x00\t\x002\x00",
		"g,n,v\na,1,<5\na,3,1 - x\na total,4,99\n\"NA\",.a,\"b\\\"\"\nb,None,5%\n",
		"# x y\n1 2\n3 4\n", "a,b\n1,2\n\nc,d,e\n1,2,3\nTotal,3\n", "n,2019,2020\ncaf\xe9,1,2\nYes,3,4\n yes,$5,(6)\n",
	} {
		f.Add([]byte(seed), int8(0), uint8(0))
	}
	separators := []string{"", "", "comma", "space", "aligned", "none"}
	f.Fuzz(func(t *testing.T, data []byte, header int8, choice uint8) {
		options := datasets.Options{HeaderLine: int(header % 4), Separator: separators[int(choice)%len(separators)]}
		if choice > 200 {
			options.Categories, options.Missing, options.Decimal = []string{"1"}, []string{"0"}, "comma"
		} else if choice > 150 {
			options.Missing, options.Interpret = []string{"1=9,x"}, []string{"none-is-zero", "na-is-level", "fractions", "half-limit"}
		}
		checkRead(t, data, options)
	})
}

func FuzzARFF(f *testing.F) {
	fuzzAfter(f, "@relation r\n",
		"@attribute a numeric\n@attribute 'b c' {x,'y\\'z'}\n@data\n1,x\n?,'y\\'z',{2} % note\n",
		"@attribute a real\n@attribute d date\n@attribute s string\n@attribute class {0,1}\n@data\n{0 2,3 1}\n{2 \"t\"}\n")
}

func FuzzLIBSVM(f *testing.F) {
	fuzzAfter(f, "1 1:0.5 2:1\n", "-1 qid:3 0:2 7:1e-3 # note\n+1\n", "1,2 3:4\n")
}

func FuzzJSON(f *testing.F) {
	fuzzAfter(f, "",
		`[{"a":1,"b":{"c":"x"}},{"a":NaN,"d":[1]}]`, "{\"a\":1}\n{\"a\":true}\n", `{"x":[1,2],"y":["a",null]}`, `{"x":{"0":1,"1":2}}`, `[["a","b"],[1,2]]`,
		`{"resultSets":[{"name":"Shot_Chart_Detail","headers":["LOC_X","LOC_Y"],"rowSet":[[1,2]]}]}`,
		`{"features":[{"type":"Feature","properties":{"n":1},"geometry":{"type":"Point","coordinates":[1,2]}}]}`)
}

// FuzzSheet varies a sheet inside a sound zip, which random bytes would never get past.
func FuzzSheet(f *testing.F) {
	f.Add(`<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="inlineStr"><is><t>b</t></is></c></row><row r="3"><c r="A3" s="1"><v>43000</v></c><c t="b"><v>1</v></c></row>`)
	f.Add(`<row><c t="s"><v>0</v></c><c t="s"><v>0</v></c></row><row hidden="1"><c/><c><v>1</v></c><c><f/></c></row><row><c><v>2</v></c><c/><c><v>3</v></c></row><mergeCell ref="A1:A2"/><mergeCell ref="B1:C1"/>`)
	f.Fuzz(func(t *testing.T, rows string) { checkRead(t, rawWorkbook(t, "name", rows), datasets.Options{}) })
}
