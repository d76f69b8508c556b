package datasets_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
)

func TestTextFormatsFollowTheirSpecifications(t *testing.T) {
	point := func(x int) string { return feature("Point", fmt.Sprintf("[%d,50]", x)) }
	const points, taken = "n=1,1 | longitude=7,8 | latitude=50,50", "taken for column names"
	inSystem := func(name string) string {
		return `{"type":"FeatureCollection","features":[` + point(7) + "," + point(8) + `],"crs":{"type":"name","properties":{"name":"` + name + `"}}}`
	}
	runReadCases(t, []readCase{
		{name: "a backslash is a character", file: "s,n\n\"a\\\"\", b\",1\n\"C:\\\",2\n", want: `s:category=a\", b,C:\ | n=1,2`, notes: []string{"ordinary character"}},
		{name: "unless the rows need it to escape", file: "s,n\n\"a \\\"b\\\", c\",1\n\"d\",2\n", want: `s:category=a "b", c,d | n=1,2`, notes: []string{"part of the value"}},
		{name: "MultiPoint", file: feature("MultiPoint", "[[7,50],[8,50]]"), want: points, notes: []string{"several points"}},
		{name: "bare geometries", file: `{"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[7,50]}]}`, want: "longitude=7 | latitude=50"},
		{name: "feature sequence", file: "\x1e" + point(7) + "\n\x1e" + point(8) + "\n", want: points},
		{name: "sequence of collections", file: "\x1e" + `{"type":"FeatureCollection","features":[` + point(7) + "]}\n\x1e" + point(8), want: points},
		{name: "crs in degrees", file: inSystem("urn:ogc:def:crs:OGC:1.3:CRS84"), want: points},
		{name: "crs by code", file: inSystem("EPSG:4258"), want: points},
		{name: "crs in metres", file: inSystem("urn:ogc:def:crs:EPSG::27700"), want: "n=1,1 | x=7,8 | y=50,50", notes: []string{"27700"}},
		{name: "records of type Feature", file: `[{"type":"Feature","h":2},{"type":"Bug","h":3}]`, want: "type:category=Feature,Bug | h=2,3"},
		{name: "LIBSVM like a clock", file: "1 3:12\n0 1:5 2:1\n", want: "V1=0,5 | V2=0,1 | V3=12,0 | label=1,0"},
		{name: "LIBSVM all like clocks", file: "1 2:12\n-1 1:30\n1 2:45\n", want: "V1=0,30,0 | V2=12,0,45 | label=1,-1,1"},
		{name: "times of day", file: "1 9:30\n2 9:45\n3 10:15\n", want: "V1=1,2,3 | V2:date=9:30,9:45,10:15", notes: []string{noHeader}},
		{name: "years", file: "2019,2020\n5,3\n1,2\n", want: "2019=5,1 | 2020=3,2", notes: []string{taken}},
		{name: "years downwards", file: "2021,2020,2015\n5,3,1\n1,2,8\n", want: "2021=5,1 | 2020=3,2 | 2015=1,8", notes: []string{taken}},
		{name: "years above values as large", file: "2019,2020\n1950,2010\n1500,2500\n1700,2200\n", want: "2019=1950,1500,1700 | 2020=2010,2500,2200", notes: []string{taken}},
		{name: "one year", file: "land,2020\nA,5\nB,1\n", want: "land:category=A,B | 2020=5,1", notes: []string{taken}},
		{name: "years as data", file: "2019,2020\n1990,1994\n2001,2008\n", want: "V1=2019,1990,2001 | V2=2020,1994,2008", notes: []string{noHeader}},
	})
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// workbookOf writes rows to a sheet, merges the ranges, and lets change do the rest.
func workbookOf(t *testing.T, rows [][]any, merged string, change func(book *excelize.File) error) string {
	t.Helper()
	book := excelize.NewFile()
	for i, row := range rows {
		check(t, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
	}
	for span := range strings.FieldsSeq(merged) {
		from, to, _ := strings.Cut(span, ":")
		check(t, book.MergeCell("Sheet1", from, to))
	}
	if change != nil {
		check(t, change(book))
	}
	file, err := book.WriteToBuffer()
	check(t, err)
	return file.String()
}

func TestSheets(t *testing.T) {
	const filled, joined = "Merged cells", "joined into one header"
	plain := [][]any{{"g", "x"}, {"a", 1}, {"b", 5}, {"a", 2}}
	hidden := workbookOf(t, plain, "", func(book *excelize.File) error { return book.SetRowVisible("Sheet1", 3, false) })
	runReadCases(t, []readCase{
		{name: "merged labels", file: workbookOf(t, [][]any{{"Étude"}, {"g", "âge", "x"}, {"a", 30, 1}, {nil, nil, 5}, {"b", 41, 2}, {nil, nil, 7}}, "A1:C1 A3:A4 B3:B4 A5:A6 B5:B6", nil),
			want: "g:category=a,a,b,b | âge=30,30,41,41 | x=1,5,2,7", notes: []string{filled, "above the table"}},
		{name: "tall rows", file: workbookOf(t, [][]any{{"g", "x"}, {"a", 1}, {}, {"b", 5}, {}}, "A2:A3 B2:B3 A4:A5 B4:B5", nil), want: "g:category=a,b | x=1,5"},
		{name: "headings over repeated names", file: workbookOf(t, [][]any{{"g", "Vorher", nil, "Nachher"}, {nil, "m", "sd", "m", "sd"}, {"a", 4, 2, 3, 1}, {"b", 9, 6, 7, 5}}, "A1:A2 B1:C1 D1:E1", nil),
			want: "g:category=a,b | Vorher m=4,9 | Vorher sd=2,6 | Nachher m=3,7 | Nachher sd=1,5", notes: []string{filled, joined}},
		{name: "a heading over years", file: workbookOf(t, [][]any{{"g", "Yield"}, {nil, 2019, 2020}, {"a", 4, 2}, {"b", 9, 6}}, "A1:A2 B1:C1", nil),
			want: "g:category=a,b | Yield 2019=4,9 | Yield 2020=2,6", notes: []string{filled, joined}},
		{name: "hidden rows", file: hidden, want: "g:category=a,b,a | x=1,5,2", notes: []string{"1 hidden row, on line 3"}},
		{name: "hidden rows skipped", file: hidden, options: options{SkipHidden: true}, want: "g:category=a,a | x=1,2", notes: []string{"Skipped 1 hidden row"}},
		{name: "formula with no result", file: workbookOf(t, append(plain, []any{"b"}), "", func(book *excelize.File) error { return book.SetCellFormula("Sheet1", "B5", "B2*2") }),
			want: "g:category=a,b,a,b | x=1,5,2,", notes: []string{"line 5 have no saved result"}},
	})
	if got := remedies(read(t, hidden, options{})); got != "skip_hidden" {
		t.Errorf("hidden rows offer %q", got)
	}
	const row = `<row><c><v>1</v></c></row>`
	for _, flaw := range []string{`<row><c><v>1</c></v></row>`, `<row><c t="str"><v>a & b</v></c></row>`, `<row><c t="s"><v>9</v></c></row>`} {
		wantRefusal(t, string(rawWorkbook(t, "a", row+row+flaw+row)), options{}, fault.Error{Code: fault.Invalid, Message: "damaged"})
	}
}

func TestNumberFormatsDecideWhatACellIs(t *testing.T) {
	for code, want := range map[string]string{
		"dddd": ":date=1900-01-01 12:00:00", `yyyy"年"`: ":date=1900-01-01 12:00:00", "[$-407]d. mmmm": ":date=1900-01-01 12:00:00", "mmm": ":date=1900-01-01 12:00:00",
		"[h]:mm": "=129600", "mm:ss.0": "=129600",
		`00\-00\-00`: "=1.5", `0.0 "days"`: "=1.5", "[Red]0.00E+00": "=1.5", `#,##0\ [$zł-415]`: "=1.5", "General": "=1.5",
	} {
		file := workbookOf(t, [][]any{{"g", "v"}, {"a", 1.5}}, "", func(book *excelize.File) error {
			style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &code})
			return errors.Join(err, book.SetCellStyle("Sheet1", "B2", "B2", style))
		})
		if got := cellsOf(read(t, file, options{})); got != "v"+want {
			t.Errorf("%s gives %s, want v%s", code, got, want)
		}
	}
}

// budget is a reader that allows so much memory.
type budget struct {
	io.Reader
	left int64
}

var errSpent = errors.New("the budget is spent")

func (b *budget) Reserve(bytes int64) error {
	if b.left -= bytes; b.left < 0 {
		return errSpent
	}
	return nil
}

func TestReadingAsksForItsMemory(t *testing.T) {
	for name, file := range map[string]string{
		"gzip":   gzipped(t, "x\n"+strings.Repeat("1.2345678901234567890\n", 200_000)),
		"LIBSVM": strings.Repeat("1 1999:1\n", 1000),
	} {
		if _, err := datasets.Read(&budget{strings.NewReader(file), 4 << 20}, name, options{}); !errors.Is(err, errSpent) {
			t.Errorf("%s in 4 MB: %v", name, err)
		}
		if _, err := datasets.Read(&budget{strings.NewReader(file), 40 << 20}, name, options{}); err != nil {
			t.Errorf("%s in 40 MB: %v", name, err)
		}
	}
}
