package datasets_test

import (
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	meta "github.com/parquet-go/parquet-go/format"

	"sandwich/internal/text/fault"
)

func TestOldExcelAndOpenDocument(t *testing.T) {
	const book = "site:category=Île Nord,Île Nord,Sud,Sud | dose=0.125,0,-2.5,40 | day:date=2020-02-29,2021-03-04 05:06:07,, | took=91800,60,, | at:date=09:15:00,,, | inverse=8,,-0.4,0.025 | size:category=small,small,,big"
	notes := []string{`the sheet "Data"`, "durations", "Merged cells", "hidden row"}
	header, odsHeader := biffHeading(0, "a")+biffHeading(1, "b"), odsRow("", odsText("a"), odsText("b"))
	runReadCases(t, []readCase{
		{name: "ods", file: fixture(t, "book.ods"), want: book, notes: notes},
		{name: "xls", file: fixture(t, "book.xls"), want: book, notes: notes},
		{name: "Excel 95", file: fixture(t, "book95.xls"), want: book, notes: notes},
		{name: "a hidden sheet by name", file: fixture(t, "book.ods"), options: options{Sheet: "Old"}, want: "a=7,7,7,7,7,7 | b=7,7,7,7,7,7"},
		{name: "shared texts that run over records, and change their width there", want: "a:category=abя,x | b=1,2",
			file: biff8(biff(0xfc, 2, 2, "\x03\x00\x08\x02\x00ab")+biff(0x3c, "\x01\x4f\x04", 0)+biff(0x3c, 0)+biff(0x3c, "\x01\x00\x00x"),
				header+biffCell(0xfd, 1, 0, 0, 0)+biffCell(0x203, 1, 1, 0, 1.0)+biffCell(0xfd, 2, 0, 0, 1)+biffCell(0x203, 2, 1, 0, 2.0))},
		{name: "packed numbers out of order, and a chart's own cells", want: "a=-7,1 | b=12.34,0.01",
			file: biff8("", biffCell(0xbd, 2, 0, 0, 0x3ff00000, uint16(0), 0x3ff00001, uint16(1))+header+biffCell(0x27e, 1, 1, 0, 1234<<2|3)+biffCell(0x27e, 1, 0, 0, -7<<2|2)+
				biffBegin(0x20)+biffCell(0x203, 1, 0, 0, 99.0)+biffEnd)},
		{name: "dates from 1904, truth values and errors", want: "a:date=1904-01-02,1904-01-03 | b:category=TRUE,",
			file: biff8(biff(0x22, uint16(1)), header+biffCell(0x203, 1, 0, 1, 1.0)+biffCell(0x205, 1, 1, 0, "\x01\x00")+biffCell(0x203, 2, 0, 1, 2.0)+biffCell(0x205, 2, 1, 0, "\x07\x01"))},
		{name: "a bare sheet, as web exports write", want: "café=1.5",
			file: biff(0x809, [4]uint16{0, 0x10}) + biffCell(0x204, 0, 0, 0, "\x04\x00caf\xe9") + biffCell(0x203, 1, 0, 0, 1.5) + biffEnd},
		{name: "repeats, and the empty rest of a sheet", want: "a=1.5,1.5 | b=1.5,1.5",
			file: rawODS(t, odsHeader+"<table:table-row-group>"+odsRow(`table:number-rows-repeated="2"`, odsNumber(`table:number-columns-repeated="2"`, 1.5))+"</table:table-row-group>"+
				odsRow(`table:number-rows-repeated="1048573"`, `<table:table-cell table:number-columns-repeated="16384"/>`))},
		{name: "a formula with no result", want: "a=1,2 | b=,3", notes: []string{"line 2"},
			file: rawODS(t, odsHeader+odsRow("", odsNumber("", 1), `<table:table-cell table:formula="of:=1"/>`)+odsRow("", odsNumber("", 2), odsNumber("", 3)))},
	})
}

func TestASheetOfWordsIsDataUnlessItDescribesAnother(t *testing.T) {
	numbers := odsRow("", odsText("age"), odsText("dose")) + odsRow(`table:number-rows-repeated="8"`, odsNumber("", 1), odsNumber("", 2))
	for rows, want := range map[string]string{
		"smokes,ill yes,yes yes,no no,no no,no yes,yes no,yes":                           "S",
		"variable,type Age,number Dose,number sex,word arm,word site,word weight,number": "Numbers",
		"sheet,kind Numbers,data Notes,text Old,data Plan,text Raw,data Log,text":        "Numbers",
		"title,trial author,us year,last place,here funder,none licence,open":            "Numbers",
	} {
		first := ""
		for row := range strings.FieldsSeq(rows) {
			left, right, _ := strings.Cut(row, ",")
			first += odsRow("", odsText(left), odsText(right))
		}
		if got := read(t, rawODS(t, first+`</table:table><table:table table:name="Numbers">`+numbers), options{}).Reading.Sheet; got != want {
			t.Errorf("after %s, read the sheet %s", rows, got)
		}
	}
}

func TestParquet(t *testing.T) {
	runReadCases(t, []readCase{{name: "types", file: fixture(t, "typed.parquet"), notes: []string{`not read: "visits"`},
		want: "often:category=never,sometimes,always | arm:category=2,1,2 | dose=1.1,,-2 | cured:category=TRUE,FALSE,TRUE | big=4000000000,0,7 | price=19.99,-0.05,0 | debt=-0.5,25.6,0 | " +
			"day:date=1969-12-31,2020-02-29,1970-01-01 | seen:date=" + strings.Repeat(",2021-03-04 05:06:07.25", 3)[1:] + " | home.city:category=Łódź,,"},
		{name: "Spark's timestamps", want: "a:date=2009-03-01 00:01:00",
			file: parquetFile(t, 1, []meta.Type{meta.Int96}, parquetPage(t, 1, 0, meta.Plain, little(int64(60e9), 2454892)))},
	})
	columns := read(t, fixture(t, "typed.parquet"), options{}).Columns
	if !slices.Equal(columns[0].Order, []string{"never", "sometimes", "always"}) || columns[1].Order != nil {
		t.Errorf("the ordered factor has the order %q, and the other %q", columns[0].Order, columns[1].Order)
	}
	for _, name := range []string{"encoded1.parquet", "encoded2.parquet"} {
		table := read(t, fixture(t, name), options{})
		if table.Rows != 300 {
			t.Fatalf("%s has %d rows", name, table.Rows)
		}
		for i := range table.Rows {
			text := fmt.Sprint("name ", i*i)
			want := []string{"", fmt.Sprint(i / 20), fmt.Sprint(i * i * (1 - i%2*2) << 20), fmt.Sprint(float64(i) / 4), text, text, strings.ToUpper(fmt.Sprint(i%3 == 0))}
			if i%7 != 0 && i < 250 {
				want[0] = fmt.Sprint(-i)
			}
			for j, column := range table.Columns {
				if got := column.Text(i); got != want[j] {
					t.Fatalf("%s, row %d of %s: got %q, want %q", name, i, column.Name, got, want[j])
				}
			}
		}
	}
}

// Each of these files is small, and asks for much.
func TestDeclaredSizesTakeNoMemory(t *testing.T) {
	const huge, mostAllocated = math.MaxInt32, 16 << 20
	double, doubles := []stataVariable{{"x", 65526, ""}}, []meta.Type{meta.Double}
	footer := func(text string) string { return little("PAR1\x15", text, len(text), "PAR1") }
	for name, c := range map[string]struct {
		file    string
		code    fault.Code
		message string
	}{
		"SPSS rows":              {spssHead(little, 0, huge, 2, ""), fault.TooLarge, "rows"},
		"SPSS rows not there":    {spssHead(little, 0, 900_000, 2, "") + little(1.0, 1.0, 1.0), fault.Invalid, "cut short"},
		"SPSS labels":            {strings.Replace(spssHead(little, 0, 1, 2, ""), little(3, 2, 1.0), little(3, huge, 1.0), 1), fault.Invalid, "cut short"},
		"SPSS block":             {zsav(1, huge, "x"), fault.TooLarge, "200 MB"},
		"SPSS block that lies":   {zsav(1, 8, strings.Repeat("\x65", 30<<20)), fault.Invalid, "size that it declares"},
		"Stata rows":             {stata14(double, math.MaxInt64, "", ""), fault.TooLarge, "rows"},
		"Stata rows not there":   {stata14(double, 1_000_000, "", ""), fault.Invalid, "cut short"},
		"Stata columns":          {little("\x72\x02\x01\x00", uint16(30_000), 1), fault.TooLarge, "columns"},
		"Stata long string":      {stata14(double, 1, big(1.0), big("GSO", 1, int64(1), "\x82", huge)), fault.Invalid, "cut short"},
		"Parquet rows":           {parquetFile(t, huge, doubles, ""), fault.TooLarge, "rows"},
		"Parquet page":           {parquetFile(t, 1, doubles, parquetPage(t, 1, huge, meta.Plain, little(1.0))), fault.TooLarge, "200 MB"},
		"Parquet page that lies": {parquetFile(t, 1, doubles, parquetPage(t, 1, 8, meta.Plain, strings.Repeat("x", 30<<20))), fault.Invalid, "size that it declares"},
		"Parquet values":         {parquetFile(t, 1, doubles, parquetPage(t, huge, 0, meta.Plain, little(1.0))), fault.Invalid, "more values"},
		"Parquet dictionary":     {parquetFile(t, 1, doubles, parquetPage(t, huge, 0, dictionaryPage, little(1.0))), fault.Invalid, "dictionary"},
		"Parquet text in every row": {parquetFile(t, 1000, []meta.Type{meta.ByteArray},
			parquetPage(t, 1, 0, dictionaryPage, little(1<<20, strings.Repeat("x", 1<<20)))+parquetPage(t, 1000, 0, meta.RLEDictionary, "\x00\xfe\xff\xff\xff\x0f")), fault.TooLarge, "200 MB"},
		"Parquet nesting":  {footer(strings.Repeat("\x1c", 1<<20)), fault.Invalid, "nested too deeply"},
		"Parquet list":     {footer("\x49\xfc\x80\x80\x20" + strings.Repeat("\x00", 1<<19+1)), fault.TooLarge, "200 MB"},
		"xls shared texts": {biff8(biff(0xfc, huge, huge, "\xff\xff\x00a"), ""), fault.Invalid, "cut short"},
		"xls column":       {biff8("", biffHeading(60_000, "a")), fault.TooLarge, "columns"},
		"ods columns":      {rawODS(t, odsRow("", odsNumber(`table:number-columns-repeated="2000000000"`, 1))), fault.TooLarge, "columns"},
		"ods rows":         {rawODS(t, odsRow(`table:number-rows-repeated="2000000000"`)+odsRow("", odsText("a"))), fault.TooLarge, "rows"},
	} {
		t.Run(name, func(t *testing.T) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			wantRefusal(t, c.file, options{}, fault.Error{Code: c.code, Message: c.message})
			if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > mostAllocated {
				t.Errorf("took %d MB", (after.TotalAlloc-before.TotalAlloc)>>20)
			}
		})
	}
}

func TestBinaryFilesThatAreNotRead(t *testing.T) {
	for file, message := range map[string]string{
		biff8(biff(0x2f, 0), ""): "password",
		strings.Replace(fixture(t, "book.xls"), "W\x00o\x00r\x00k", "W\x00o\x00r\x00d", 1):                                              "not a workbook",
		zipped(t, "mimetype", "application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml", "<manifest:encryption-data/>"): "password",
		zipped(t, "mimetype", "application/vnd.oasis.opendocument.text", "META-INF/manifest.xml", ""):                                   "OpenDocument text",
		rawODS(t, odsRow("", odsText("a"))+odsRow("", odsText("b & c"))):                                                                "damaged",
		"\x1c\x00\x00\x00\x00\x00\x00\x00ENCRYPTEDSAV":                                                                                  "password",
		"\x6c\x02\x01\x00\x01\x00": "Stata 6",
		little("PARE", 0, "PARE"):  "encryption",
	} {
		wantRefusal(t, file, options{}, fault.Error{Code: fault.Invalid, Message: message})
	}
	for _, name := range []string{"PAR1", "$FL2"} {
		if got := render(read(t, name+",b\n1,2\n", options{})); got != name+"=1 | b=2" {
			t.Errorf("a text that begins like a binary file was read as %s", got)
		}
	}
}

func binaryFixtures(t testing.TB, patterns ...string) map[string]string {
	files := map[string]string{}
	for _, pattern := range patterns {
		names, _ := filepath.Glob("testdata/formats/" + pattern)
		if len(names) == 0 {
			t.Fatalf("no file is named %s", pattern)
		}
		for _, name := range names {
			files[name] = fixture(t, filepath.Base(name))
		}
	}
	return files
}

func TestACutFileLosesNothingInSilence(t *testing.T) {
	for name, file := range binaryFixtures(t, "*sav", "*.dta", "*.xls", "*.ods", "*.parquet") {
		whole := render(read(t, file, options{}))
		for size := 16; size < len(file); size += 13 {
			table, err := readText(file[:size], options{})
			if err != nil && fault.From(err).Code != fault.Invalid {
				t.Fatalf("%s cut at %d: %v", name, size, err)
			}
			// Before Stata 13, a file that ends where its value labels begin is a sound one without them.
			if err == nil && render(table) != whole && !strings.Contains(render(table), "often=10") && !strings.Contains(render(table), "arm=1") {
				t.Fatalf("%s cut at %d was read as %s", name, size, render(table))
			}
		}
	}
}

func fuzzFixtures(f *testing.F, pattern string, seeds ...string) {
	for _, file := range binaryFixtures(f, pattern) {
		seeds = append(seeds, file)
	}
	fuzzAfter(f, "", seeds...)
}

func FuzzSPSS(f *testing.F)  { fuzzFixtures(f, "*sav", longSPSS(3, false), longSPSS(3, true)) }
func FuzzStata(f *testing.F) { fuzzFixtures(f, "*.dta", longStata(3)) }
func FuzzXLS(f *testing.F)   { fuzzFixtures(f, "*.xls", longXLS(3)) }

func FuzzParquet(f *testing.F) { fuzzFixtures(f, "*.parquet") }

// FuzzParquetPage varies a page before it is compressed and summed, which random bytes would never get past.
func FuzzParquetPage(f *testing.F) {
	const deltas = "\x80\x01\x04\x03\x02\x00\x01\x00\x00\x00\x02\x00\x00\x00"
	f.Add(uint8(meta.Int64), uint8(meta.DeltaBinaryPacked), deltas)
	f.Add(uint8(meta.ByteArray), uint8(meta.DeltaLengthByteArray), deltas+"abcd")
	f.Add(uint8(meta.ByteArray), uint8(meta.DeltaByteArray), "\x80\x01\x04\x03\x00\x00\x00\x00\x00\x00"+deltas+"abcd")
	f.Add(uint8(meta.Float), uint8(meta.ByteStreamSplit), "abcdefghijkl")
	f.Add(uint8(meta.Int32), uint8(meta.RLEDictionary), "\x01\x02\x01\x03\x02")
	f.Add(uint8(meta.Boolean), uint8(meta.RLE), "\x02\x00\x00\x00\x06\x01")
	f.Fuzz(func(t *testing.T, physical, encoding uint8, page string) {
		pages := parquetPage(t, 2, 0, dictionaryPage, little(1, "a", 1, "b", [14]byte{})) + parquetPage(t, 3, 0, meta.Encoding(encoding%11), page)
		checkRead(t, []byte(parquetFile(t, 3, []meta.Type{meta.Type(physical % 8)}, pages)), options{})
	})
}

// FuzzODS varies a sheet inside a sound zip.
func FuzzODS(f *testing.F) {
	f.Add(`<table-column number-columns-repeated="2" default-cell-style-name="s"/><table-row><table-cell number-rows-spanned="2" number-columns-spanned="1"><p>a<s/><span>b</span></p></table-cell><table-cell formula="1"/></table-row>` +
		`<table-row number-rows-repeated="2" visibility="filter"><covered-table-cell/><table-cell value-type="time" time-value="PT1H2M3S" number-columns-repeated="2"/><table-cell value-type="date" date-value="2020-01-02T03:04:05"/></table-row>`)
	f.Fuzz(func(t *testing.T, rows string) { checkRead(t, []byte(rawODS(t, rows)), options{}) })
}
