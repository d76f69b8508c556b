package datasets_test

import (
	"fmt"
	"strings"
	"testing"
)

// BenchmarkRead reads each format at one size and at ten times that.
// Time and memory grow in proportion if MB/s holds and B/op grows tenfold.
func BenchmarkRead(b *testing.B) {
	for _, format := range []struct {
		name string
		rows int
		file func(rows int) string
	}{
		{"csv55", 58_101, func(rows int) string {
			return generated("v"+strings.Repeat(",v", 54), rows, func(i int) string {
				return strings.Repeat(fmt.Sprint(i*7919%3000, ","), 10) + strings.Repeat("0,", 44) + fmt.Sprint(i%7)
			})
		}},
		{"csv", 100_000, func(rows int) string {
			return generated("x;team;remark;y", rows, func(i int) string { return fmt.Sprintf("%d,5;Team %d;\"remark %d\";%d", i, i%30, i, i%2) })
		}},
		{"libsvm", 100_000, func(rows int) string {
			return generated("# rows", rows, func(i int) string { return fmt.Sprintf("%d 1:%d.5 %d:1", i%2, i, 2+i%10) })
		}},
		{"arff", 100_000, func(rows int) string {
			return generated(arffHeader, rows, func(i int) string { return fmt.Sprintf("%d.5,no,%d", i, i%2) })
		}},
		{"jsonl", 100_000, func(rows int) string {
			return generated("", rows, func(i int) string { return fmt.Sprintf(`{"x":%d.5,"team":"Team %d","y":%d}`, i, i%30, i%2) })
		}},
		{"xlsx", 10_000, func(rows int) string {
			return string(rawWorkbook(b, "a", generated("", rows, func(i int) string {
				return fmt.Sprintf(`<row><c><v>%d.5</v></c><c t="s"><v>0</v></c><c><v>%d</v></c></row>`, i, i%2)
			})))
		}},
		{"sav", 100_000, func(rows int) string { return longSPSS(rows, false) }},
		{"zsav", 100_000, func(rows int) string { return longSPSS(rows, true) }},
		{"dta", 100_000, longStata},
		{"parquet", 100_000, func(rows int) string { return longParquet(b, rows) }},
		{"xls", 6_000, longXLS},
		{"ods", 10_000, func(rows int) string { return longODS(b, rows) }},
	} {
		for _, rows := range []int{format.rows, 10 * format.rows} {
			b.Run(fmt.Sprintf("%s/%d", format.name, rows), func(b *testing.B) {
				file := format.file(rows)
				b.SetBytes(int64(len(file)))
				b.ReportAllocs()
				for b.Loop() {
					if got := read(b, file, options{}).Rows; got != rows {
						b.Fatalf("read %d rows", got)
					}
				}
			})
		}
	}
}
