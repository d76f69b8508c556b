package datasets_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"slices"
	"strings"
	"testing"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
)

func readText(text string, options datasets.Options) (*datasets.Table, error) {
	return datasets.Read(strings.NewReader(text), "file", options)
}

func read(t testing.TB, text string, options datasets.Options) *datasets.Table {
	t.Helper()
	table, err := readText(text, options)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// render writes a table as "name=cell,cell | name:kind=cell,cell". Numbers show no kind.
func render(table *datasets.Table) string {
	var columns []string
	for _, c := range table.Columns {
		cells := make([]string, table.Rows)
		for row := range cells {
			cells[row] = c.Text(row)
		}
		name := c.Name
		if c.Kind != datasets.Number {
			name += ":" + string(c.Kind)
		}
		columns = append(columns, name+"="+strings.Join(cells, ","))
	}
	return strings.Join(columns, " | ")
}

// readCase is a file, the table that it holds, and a piece of each note that it must get.
type readCase struct {
	name, file, want string
	notes            []string
	options          datasets.Options
}

func runReadCases(t *testing.T, cases []readCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			table := read(t, c.file, c.options)
			if got := render(table); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
			if !slices.EqualFunc(table.Notes, c.notes, strings.Contains) {
				t.Errorf("got notes %q, want ones with %q", table.Notes, c.notes)
			}
		})
	}
}

func wantRefusal(t *testing.T, file string, options datasets.Options, want fault.Error) {
	t.Helper()
	table, err := readText(file, options)
	if err == nil {
		t.Fatalf("read %d rows, with notes %q", table.Rows, table.Notes)
	}
	if got := fault.From(err); got.Code != want.Code || got.Field != want.Field || !strings.Contains(got.Message, want.Message) {
		t.Errorf("got %+v, want %+v", *got, want)
	}
}

func gzipped(t testing.TB, text string) string {
	t.Helper()
	var out bytes.Buffer
	writer := gzip.NewWriter(&out)
	if _, err := writer.Write([]byte(text)); err != nil || writer.Close() != nil {
		t.Fatal(err)
	}
	return out.String()
}

// zipped takes names and contents in turn.
func zipped(t testing.TB, files ...string) string {
	t.Helper()
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for file := range slices.Chunk(files, 2) {
		writer, err := archive.CreateHeader(&zip.FileHeader{Name: file[0]})
		if err == nil {
			_, err = writer.Write([]byte(file[1]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// rawWorkbook wraps a sheet's XML rows. It has one shared string, and style 1 is a date.
func rawWorkbook(t testing.TB, shared, rows string) []byte {
	t.Helper()
	const schemas = "http://schemas.openxmlformats.org/"
	const main, links = ` xmlns="` + schemas + `spreadsheetml/2006/main"`, schemas + "officeDocument/2006/relationships"
	link := func(kind, target string) string {
		return `<Relationships xmlns="` + schemas + `package/2006/relationships"><Relationship Id="r1" Type="` + links + "/" + kind + `" Target="` + target + `"/></Relationships>`
	}
	return []byte(zipped(t,
		"[Content_Types].xml", `<Types xmlns="`+schemas+`package/2006/content-types"/>`,
		"_rels/.rels", link("officeDocument", "xl/workbook.xml"),
		"xl/workbook.xml", `<workbook`+main+` xmlns:r="`+links+`"><sheets><sheet name="S" sheetId="1" r:id="r1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/sheet1.xml"),
		"xl/sharedStrings.xml", `<sst`+main+`><si><t>`+shared+`</t></si></sst>`,
		"xl/styles.xml", `<styleSheet`+main+`><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
		"xl/worksheets/sheet1.xml", `<worksheet`+main+`><sheetData>`+rows+`</sheetData></worksheet>`))
}
