//go:build ignore

// This writes the Parquet files of the tests.
package main

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"log"
	"time"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/parquet-go/parquet-go"
)

type place struct {
	City *string `parquet:"city,optional"`
}

type typed struct {
	Often  string    `parquet:"often,dict"`
	Arm    string    `parquet:"arm,dict"`
	Dose   *float32  `parquet:"dose,optional"`
	Cured  bool      `parquet:"cured"`
	Big    uint32    `parquet:"big"`
	Price  int64     `parquet:"price,decimal(2:10)"`
	Debt   [3]byte   `parquet:"debt,decimal(1:5)"`
	Day    int32     `parquet:"day,date"`
	Seen   time.Time `parquet:"seen,timestamp(microsecond)"`
	Visits []int32   `parquet:"visits,list"`
	Home   *place    `parquet:"home,optional"`
}

// encoded has a column for each encoding and compression.
type encoded struct {
	Plain    *int32  `parquet:"plain,optional,plain,uncompressed"`
	Indexed  int64   `parquet:"indexed,dict,snappy"`
	Delta    int64   `parquet:"delta,delta,gzip"`
	Split    float64 `parquet:"split,split,zstd"`
	Prefixed string  `parquet:"prefixed,delta,brotli"`
	Lengths  string  `parquet:"lengths,lz4"`
	Third    bool    `parquet:"third"`
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	factor := func(name string, ordered bool) arrow.Field {
		return arrow.Field{Name: name, Type: &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: arrow.BinaryTypes.String, Ordered: ordered}}
	}
	var schema bytes.Buffer
	fields := []arrow.Field{factor("often", true), factor("arm", false), {Name: "dose", Type: arrow.PrimitiveTypes.Float32}}
	check(ipc.NewWriter(&schema, ipc.WithSchema(arrow.NewSchema(fields, nil))).Close())
	seen := time.Date(2021, 3, 4, 5, 6, 7, 250e6, time.UTC)
	check(parquet.WriteFile("typed.parquet", []typed{
		{"never", "2", new(float32(1.1)), true, 4e9, 1999, [3]byte{0xff, 0xff, 0xfb}, -1, seen, []int32{1, 2}, &place{new("Łódź")}},
		{"sometimes", "1", nil, false, 0, -5, [3]byte{0, 1, 0}, 18321, seen, nil, &place{}},
		{"always", "2", new(float32(-2)), true, 7, 0, [3]byte{}, 0, seen, nil, nil},
	}, parquet.KeyValueMetadata("ARROW:schema", base64.StdEncoding.EncodeToString(schema.Bytes()))))

	rows := make([]encoded, 300)
	for i := range rows {
		text := fmt.Sprint("name ", i*i)
		rows[i] = encoded{nil, int64(i / 20), int64(i*i*(1-i%2*2)) << 20, float64(i) / 4, text, text, i%3 == 0}
		if i%7 != 0 && i < 250 {
			rows[i].Plain = new(int32(-i))
		}
	}
	for _, version := range []int{1, 2} {
		check(parquet.WriteFile(fmt.Sprintf("encoded%d.parquet", version), rows, parquet.DataPageVersion(version), parquet.PageBufferSize(512), parquet.MaxRowsPerRowGroup(250)))
	}
}
