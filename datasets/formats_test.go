package datasets_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
)

const arffHeader = "% about\n@RELATION r\n@attribute 'x 1' REAL\n@attribute class {no, 'y\\'s'}\n@attribute k{0,1}\n@data\n"

func TestARFFAndLIBSVM(t *testing.T) {
	runReadCases(t, []readCase{
		{name: "dense", file: arffHeader + "1.5, no,1 % why\n?,'y\\'s',0\n", want: "x 1=1.5, | class:category=no,y's | k:category=1,0"},
		{name: "sparse", file: arffHeader + "{0 2, 2 1}\n{}\n{1 'y\\'s',2 ?}\n", want: "x 1=2,0,0 | class:category=no,no,y's | k:category=1,0,"},
		{name: "weights", file: arffHeader + "1,no,1,{3}\n", want: "x 1=1 | class:category=no | k:category=1", notes: []string{"weights on line 7"}},
		{name: "undeclared", file: arffHeader + "1,maybe,1\n", want: "x 1=1 | class:category=maybe | k:category=1", notes: []string{"line 7"}},
		{name: "LIBSVM", file: "# about\n+1 1:0.5 3:2 # why\n-1\n-1 qid:4 2:1e-2\n", want: "V1=0.5,0,0 | V2=0,0,0.01 | V3=2,0,0 | label=1,-1,-1"},
		{name: "LIBSVM from zero", file: "1 0:5\n0 1:6\n", want: "V0=5,0 | V1=0,6 | label=1,0"},
	})
	for file, want := range map[string]string{arffHeader + "1,no,1": "class", "1 1:2 2:3": "label", plainFile: ""} {
		if got := read(t, file, options{}).Label; got != want {
			t.Errorf("label %q, want %q", got, want)
		}
	}
}

func feature(kind, coordinates string) string {
	return `{"type":"Feature","properties":{"n":1},"geometry":{"type":"` + kind + `","coordinates":` + coordinates + "}}"
}

func TestJSON(t *testing.T) {
	const want = "x=1.5,2 | g:category=a,b"
	runReadCases(t, []readCase{
		{name: "records", file: `[{"x":1.5,"g":"a"},{"g":"b","x":"2"}]`, want: want},
		{name: "lines", file: "{\"x\":1.5,\"g\":\"a\"}\n\n{\"x\":2,\"g\":\"b\"}\n", want: want},
		{name: "comments", file: "// exported\n[{\"x\":1.5,\"g\":\"a\"}, // first\n{\"x\":2,\"g\":\"b\"}]", want: want},
		{name: "wrapped", file: `{"n":2,"result":{"items":[{"x":1.5,"g":"a"},{"x":2,"g":"b"}]}}`, want: want, notes: []string{"result.items"}},
		{name: "columns", file: `{"x":[1.5,2],"g":["a","b"]}`, want: want},
		{name: "pandas columns", file: `{"x":{"0":1.5,"1":2},"g":{"0":"a","1":"b"}}`, want: want},
		{name: "pandas index", file: `{"0":{"x":1.5,"g":"a"},"1":{"x":2,"g":"b"}}`, want: want},
		{name: "pandas split", file: `{"columns":["x","g"],"index":[0,1],"data":[[1.5,"a"],[2,"b"]]}`, want: want, notes: []string{`"data"`}},
		{name: "arrays", file: `[["x","g"],[1.5,"a"],[2,"b"]]`, want: want},
		{name: "nested and missing", file: `[{"a":{"b":1},"c":NaN,"s":"NaN?"},{"c":2,"d":true,"s":null}]`, want: "a.b=1, | c=,2 | s:category=NaN?, | d:category=,true"},
		{name: "NBA", file: `{"resultSets":[{"name":"LeagueAverages","headers":["FGA"],"rowSet":[[1],[2],[3],[4],[5]]},{"name":"Shot_Chart_Detail","headers":["LOC_X","LOC_Y"],"rowSet":[[-5,20]]}]}`, want: "LOC_X=-5 | LOC_Y=20"},
		{name: "GeoJSON", file: "{\"features\":[\n" + feature("Point", "[-0.1,51.5,9]") + ",\n" + feature("LineString", "[[0,0],[1,1]]") + "]}", want: "n=1 | longitude=-0.1 | latitude=51.5", notes: []string{"1 item, on line 3"}},
		{name: "projected GeoJSON", file: `{"features":[` + feature("MultiPoint", "[[530000,180000]]") + "]}", want: "n=1 | x=530000 | y=180000", notes: []string{"too large to be degrees"}},
		{name: "brackets in a header", file: "[x],[g]\n1.5,a\n2,b\n", want: "[x]=1.5,2 | [g]:category=a,b"},
	})
}

func TestDamagedFormats(t *testing.T) {
	for file, message := range map[string]string{
		arffHeader + "1,no\n":                             `Line 7 has 2 values instead of 3: it ends before column "k"`,
		arffHeader + "1,no,1,2\n":                         `Line 7 has "2" after the last column`,
		arffHeader + "1,'no,1\n":                          `Line 7, column "class": a quote`,
		arffHeader + "{3 1}\n":                            "from 0 to 2",
		"@relation r\n@attribute a relational\n":          `Line 2: column "a" has the type`,
		"1 1:2 2:3\n0 1:2 x\n":                            `Line 2 has "x"`,
		"1 1:2 2:3\n0 1:2 1:3\n":                          "Line 2 gives feature 1 twice",
		"[{\"a\":1},\n{\"a\" 2}]":                         "line 2, column 6",
		"{\"a\":1}\n{\"a\":":                              "line 2",
		`{"x":[1,2],"y":[1]}`:                             `Column "y" has 1 value`,
		"[[1,2],\n[3]]":                                   "Row 2, on line 2",
		"[]":                                              "no rows",
		`{"features":[` + feature("Polygon", "[]") + "]}": "no points",
		`{"resultSets":[{"name":"Shot_Chart_Detail","headers":["LOC_X"],"rowSet":[]}]}`: "no rows",
	} {
		t.Run(message, func(t *testing.T) {
			wantRefusal(t, file, options{}, fault.Error{Code: fault.Invalid, Message: message})
		})
	}
}

func TestWorkbook(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	book := excelize.NewFile()
	must(book.SetCellValue("Sheet1", "A1", "A cover page"))
	_, err := book.NewSheet("Data")
	must(err)
	must(book.SetCellValue("Data", "B1", "A title"))
	must(book.SetSheetRow("Data", "B3", &[]any{"x", "ok", "when"}))
	const rows = 300
	for i := range rows {
		must(book.SetSheetRow("Data", fmt.Sprint("B", 4+i), &[]any{float64(i) + 0.125, i%2 == 1, time.Date(2020, 1, 1+i, 0, 0, 0, 0, time.UTC)}))
	}
	rounded, err := book.NewStyle(&excelize.Style{NumFmt: 1})
	must(err)
	must(book.SetColStyle("Data", "B", rounded))
	file, err := book.WriteToBuffer()
	must(err)

	table := read(t, file.String(), options{})
	if r := table.Reading; r.Sheet != "Data" || len(r.Sheets) != 2 || r.HeaderLine != 3 || table.Rows != rows || table.Line(0) != 4 {
		t.Fatalf("%+v, with %d rows from row %d", r, table.Rows, table.Line(0))
	}
	for row, want := range map[int]string{0: "0.125 FALSE 2020-01-01", rows - 1: "299.125 TRUE 2020-10-26"} {
		if c := table.Columns; strings.Join([]string{c[0].Text(row), c[1].Text(row), c[2].Text(row)}, " ") != want || c[2].Kind != datasets.Date {
			t.Errorf("row %d is %s %s %s, want %s", row, c[0].Text(row), c[1].Text(row), c[2].Text(row), want)
		}
	}
	wantRefusal(t, file.String(), options{Sheet: "1"}, fault.Error{Code: fault.Invalid, Message: "no rows"})
	wantRefusal(t, file.String(), options{Sheet: "Other"}, fault.Error{Code: fault.Invalid, Field: "sheet", Message: `"Sheet1" and "Data"`})
	cutShort := zipped(t, "xl/workbook.xml", `<workbook><sheet id="a"/></workbook>`, "xl/_rels/workbook.xml.rels", `<Relationship Id="a" Target="/s.xml"/>`, "s.xml", "<worksheet><sheetData><row></row>")
	wantRefusal(t, cutShort, options{}, fault.Error{Code: fault.Invalid, Message: "cut short"})
	wantRefusal(t, file.String()[:500], options{}, fault.Error{Code: fault.Invalid, Message: "cut short"})
}

func TestNumbersTypedAsTextInASheet(t *testing.T) {
	const number = `<c><v>0.5</v></c></row>`
	file := string(rawWorkbook(t, "87.800", `<row><c t="str"><v>a</v></c><c t="str"><v>b</v></c></row>`+
		`<row><c t="s"><v>0</v></c>`+number+`<row><c t="str"><v>1.234</v></c>`+number))
	runReadCases(t, []readCase{
		{name: "in doubt", file: file, want: "a=87.8,1.234 | b=0.5,0.5", notes: []string{`Line 2, column "a": "87.800" is ambiguous`}},
		{name: "corrected", file: file, options: options{Decimal: "comma"}, want: "a=87800,1234 | b=0.5,0.5"},
	})
}

func TestLimits(t *testing.T) {
	megabyte := gzipped(t, strings.Repeat("0", 1<<20))
	for _, c := range []struct{ name, file, message string }{
		{"gzip that expands", strings.Repeat(megabyte, 2000), "200 MB"},
		{"shared string that expands", string(rawWorkbook(t, strings.Repeat("a", 1<<20), strings.Repeat(`<row><c t="s"><v>0</v></c></row>`, 300))), "200 MB"},
		{"wide sheet", string(rawWorkbook(t, "a", `<row><c r="XFD1"><v>1</v></c></row>`)), "2,000 columns"},
		{"endless row", string(rawWorkbook(t, "a", "<row>"+strings.Repeat("<c/>", 1<<20)+"</row>")), "too many"},
		{"rows", "x\n" + strings.Repeat("1\n", datasets.MaxRows+1), "1,000,000 rows"},
		{"columns", strings.Repeat("1,", 100_000) + "1\n", "2,000 columns"},
		{"LIBSVM index", "1 1:1 99999999999999999999:1\n", "2,000 columns"},
		{"sparse LIBSVM", strings.Repeat("1 1999:1\n", 60_000), "100,000,000 cells"},
		{"nested JSON", strings.Repeat("[", 1_000_000), "32 levels"},
	} {
		t.Run(c.name, func(t *testing.T) {
			wantRefusal(t, c.file, options{}, fault.Error{Code: fault.TooLarge, Message: c.message})
		})
	}
	if table := read(t, "x\n"+strings.Repeat("1\n", datasets.MaxRows), options{}); table.Rows != datasets.MaxRows {
		t.Errorf("read %d rows at the limit", table.Rows)
	}
}
