package datasets_test

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/klauspost/compress/snappy"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	meta "github.com/parquet-go/parquet-go/format"
)

// These write the binary files that no program at hand would: big-endian, damaged or very long ones.

func fixture(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile("testdata/formats/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// pack writes fields in turn: a string as it is, an int in 4 bytes, and any other in its own size.
func pack(order binary.ByteOrder, fields ...any) string {
	var out []byte
	for _, field := range fields {
		switch f := field.(type) {
		case string:
			out = append(out, f...)
		case int:
			out, _ = binary.Append(out, order, int32(f))
		default:
			out, _ = binary.Append(out, order, f)
		}
	}
	return string(out)
}

func little(fields ...any) string { return pack(binary.LittleEndian, fields...) }
func big(fields ...any) string    { return pack(binary.BigEndian, fields...) }

func padded(size int, filler string, texts ...string) (out string) {
	for _, text := range texts {
		out += text + strings.Repeat(filler, size-len(text))
	}
	return out
}

func repeated(count int, piece func(i int) string) string {
	var out strings.Builder
	for i := range count {
		out.WriteString(piece(i))
	}
	return out.String()
}

// spssHead starts a file with a number x, a labelled number g, and a string s of 8 bytes.
func spssHead(write func(...any) string, compression, cases, codePage int, label string) string {
	variable := func(width int, name string) string {
		return write(2, width, 0, 0, 0x50802, 0x50802, padded(8, " ", name))
	}
	return write(padded(64, " ", "$FL2@(#) SPSS DATA FILE"), 2, 3, compression, 0, cases, 100.0, padded(84, " ", "01 Jan 2000:00:00"),
		variable(0, "X"), variable(0, "G"), variable(8, "S"),
		3, 2, 1.0, "\x0f", padded(15, " ", label), 0.0, "\x04none   ", 4, 1, 2,
		7, 3, 4, 8, 1, 0, 0, -1, 1, 1, 1, codePage, 999, 0)
}

func zsav(cases, declaredSize int, data string) string {
	var block bytes.Buffer
	writer := zlib.NewWriter(&block)
	_, _ = writer.Write([]byte(data))
	_ = writer.Close()
	head := spssHead(little, 2, cases, 65001, "some")
	at := int64(len(head))
	return head + little(at, at+24+int64(block.Len()), int64(48), block.String(), int64(-100), int64(0), len(data), 1, at, at+24, declaredSize, block.Len())
}

func longSPSS(rows int, zipped bool) string {
	data := repeated(rows, func(i int) string {
		return little("\xfd", byte(100+i%2), "\xfd\x00\x00\x00\x00\x00", float64(i)+0.5, fmt.Sprintf("Team %-3d", i%30))
	})
	if zipped {
		return zsav(rows, len(data), data)
	}
	return spssHead(little, 1, rows, 65001, "some") + data
}

type stataVariable struct {
	name    string
	storage uint16
	display string
}

// stata14 writes a big-endian file, in which any variable named g has labels for 0 and 1.
func stata14(variables []stataVariable, rows int64, data, longStrings string) string {
	part := func(tag string, field func(v stataVariable) string) string {
		return "<" + tag + ">" + repeated(len(variables), func(j int) string { return field(variables[j]) }) + "</" + tag + ">"
	}
	name := func(v stataVariable) string { return padded(129, "\x00", v.name) }
	parts := []string{
		big("<stata_dta><header><release>118</release><byteorder>MSF</byteorder><K>", uint16(len(variables)), "</K><N>", rows, "</N><label>\x00\x00</label><timestamp>\x00</timestamp></header><map>", [14]int64{}, "</map>"),
		part("variable_types", func(v stataVariable) string { return big(v.storage) }),
		part("varnames", name),
		big("<sortlist>", make([]uint16, len(variables)+1), "</sortlist>"),
		part("formats", func(v stataVariable) string { return padded(57, "\x00", cmp.Or(v.display, "%9.0g")) }),
		part("value_label_names", name),
		part("variable_labels", func(stataVariable) string { return padded(321, "\x00", "") }),
		big("<characteristics><ch>", 258, padded(129, "\x00", "_dta", "note"), "</ch></characteristics>"),
		"<data>" + data + "</data><strls>" + longStrings + "</strls>",
		big("<value_labels><lbl>", 31, padded(132, "\x00", "g"), 2, 7, 0, 3, 0, 1, "no\x00yes\x00</lbl></value_labels></stata_dta>"),
	}
	return strings.Join(parts, "")
}

func longStata(rows int) string {
	return stata14([]stataVariable{{"x", 65526, ""}, {"g", 65530, ""}, {"team", 8, ""}}, int64(rows), repeated(rows, func(i int) string {
		return big(float64(i)+0.5, byte(i%2), padded(8, "\x00", fmt.Sprint("Team ", i%30)))
	}), "")
}

func marshalThrift(t testing.TB, value any) string {
	t.Helper()
	data, err := thrift.Marshal(new(thrift.CompactProtocol), value)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// dictionaryPage, in place of an encoding, asks parquetPage for a dictionary.
const dictionaryPage meta.Encoding = -1

// parquetPage compresses a page with Snappy. A size of 0 declares the true one.
func parquetPage(t testing.TB, count, size int, encoding meta.Encoding, data string) string {
	t.Helper()
	packed := snappy.Encode(nil, []byte(data))
	header := meta.PageHeader{UncompressedPageSize: int32(cmp.Or(size, len(data))), CompressedPageSize: int32(len(packed))}
	if encoding == dictionaryPage {
		header.Type, header.DictionaryPageHeader = meta.DictionaryPage, thrift.New(meta.DictionaryPageHeader{NumValues: int32(count)})
	} else {
		header.DataPageHeader = thrift.New(meta.DataPageHeader{NumValues: int32(count), Encoding: encoding})
	}
	return marshalThrift(t, &header) + string(packed)
}

// parquetFile takes each column's type and pages. The columns are named a, b and so on.
func parquetFile(t testing.TB, rows int, types []meta.Type, pages ...string) string {
	t.Helper()
	footer := meta.FileMetaData{NumRows: int64(rows), Schema: []meta.SchemaElement{{Name: "root", NumChildren: thrift.New(int32(len(types)))}}}
	file, group := "PAR1", meta.RowGroup{NumRows: int64(rows)}
	for j, kind := range types {
		name := string(rune('a' + j))
		footer.Schema = append(footer.Schema, meta.SchemaElement{Name: name, Type: thrift.New(kind), RepetitionType: thrift.New(meta.Required)})
		chunk := meta.ColumnMetaData{Type: kind, Encoding: []meta.Encoding{meta.Plain}, PathInSchema: []string{name}, Codec: meta.Snappy, NumValues: int64(rows), DataPageOffset: int64(len(file))}
		group.Columns, file = append(group.Columns, meta.ColumnChunk{MetaData: chunk}), file+pages[j]
	}
	footer.RowGroups = []meta.RowGroup{group}
	encoded := marshalThrift(t, &footer)
	return file + little(encoded, len(encoded), "PAR1")
}

func longParquet(t testing.TB, rows int) string {
	t.Helper()
	const pageRows = 10_000
	pages := func(value func(i int) string) string {
		return repeated(rows/pageRows, func(page int) string {
			return parquetPage(t, pageRows, 0, meta.Plain, repeated(pageRows, func(i int) string { return value(page*pageRows + i) }))
		})
	}
	return parquetFile(t, rows, []meta.Type{meta.Double, meta.Int32, meta.ByteArray},
		pages(func(i int) string { return little(float64(i) + 0.5) }),
		pages(func(i int) string { return little(i % 2) }),
		pages(func(i int) string { return little(7, fmt.Sprintf("Team %02d", i%30)) }))
}

func biff(kind uint16, fields ...any) string {
	body := little(fields...)
	return little(kind, uint16(len(body)), body)
}

func biffCell(kind uint16, row, column, style int, fields ...any) string {
	return biff(kind, uint16(row), uint16(column), uint16(style), little(fields...))
}

func biffHeading(column int, text string) string {
	return biffCell(0x204, 0, column, 0, uint16(len(text)), "\x00", text)
}

func biffBegin(kind uint16) string { return biff(0x809, uint16(0x600), kind, [12]byte{}) }

var biffEnd = biff(0x0a)

// biff8 writes a workbook of one sheet as a bare stream of records. Style 1 is a date.
func biff8(globals, cells string) string {
	globals = biffBegin(5) + biff(0xe0, [10]uint16{}) + biff(0xe0, [10]uint16{0, 14}) + globals
	sheet := func(at int) string { return biff(0x85, at, "\x00\x00\x01\x00S") + biffEnd }
	return globals + sheet(len(globals)+len(sheet(0))) + biffBegin(0x10) + cells + biffEnd
}

func longXLS(rows int) string {
	return biff8(biff(0xfc, rows, 1, "\x04\x00\x00Team"), biffHeading(0, "x")+biffHeading(1, "team")+biffHeading(2, "y")+repeated(rows, func(i int) string {
		return biffCell(0x203, i+1, 0, 0, float64(i)+0.5) + biffCell(0xfd, i+1, 1, 0, 0) + biffCell(0x27e, i+1, 2, 0, i%2<<2|2)
	}))
}

func rawODS(t testing.TB, rows string) string {
	t.Helper()
	return zipped(t, "mimetype", "application/vnd.oasis.opendocument.spreadsheet", "content.xml",
		`<office:document-content><office:body><office:spreadsheet><table:table table:name="S">`+rows+`</table:table></office:spreadsheet></office:body></office:document-content>`)
}

func odsRow(attributes string, cells ...string) string {
	return "<table:table-row " + attributes + ">" + strings.Join(cells, "") + "</table:table-row>"
}

func odsText(text string) string {
	return `<table:table-cell office:value-type="string"><text:p>` + text + `</text:p></table:table-cell>`
}

func odsNumber(attributes string, value float64) string {
	return fmt.Sprintf(`<table:table-cell %s office:value-type="float" office:value="%v"><text:p>%v</text:p></table:table-cell>`, attributes, value, math.Round(value))
}

func longODS(t testing.TB, rows int) string {
	t.Helper()
	return rawODS(t, odsRow("", odsText("x"), odsText("team"), odsText("y"))+repeated(rows, func(i int) string {
		return odsRow("", odsNumber("", float64(i)+0.5), odsText(fmt.Sprint("Team ", i%30)), odsNumber("", float64(i%2)))
	}))
}
