package datasets_test

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"pgregory.net/rapid"
)

// TestMain seeds rapid. Flags on the command line still override these.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "2000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// dialect is one way for a person or a program to write a table.
type dialect struct {
	Separator, Decimal, Thousands, Minus, Missing, LineEnd, Encoding, Title, Footer string
	QuoteAll, Header, Trailing, Gzip                                                bool
}

func pick(t *rapid.T, label string, choices ...string) string {
	return rapid.SampledFrom(choices).Draw(t, label)
}

func drawDialect(t *rapid.T) dialect {
	flip := func(label string) bool { return rapid.Bool().Draw(t, label) }
	d := dialect{
		Separator: pick(t, "separator", ",", ";", "\t", "|", " "),
		Decimal:   pick(t, "decimal", ".", ","),
		Minus:     pick(t, "minus", "-", "−"),
		Missing:   pick(t, "missing", "NA", "", "?", ".", "#N/A", "NaN"),
		LineEnd:   pick(t, "line end", "\n", "\r\n", "\r"),
		Encoding:  pick(t, "encoding", "utf-8", "marked", "utf-16", "windows-1252"),
		Title:     pick(t, "title", "", "Results\n", "Survey of 2020, second wave\n\n", "# made by a script\n# units: SI\n"),
		Footer:    pick(t, "footer", "", "\n\n", "\nSource: our own records\n"),
		QuoteAll:  flip("quote all"), Header: !flip("no header"), Trailing: flip("trailing"), Gzip: flip("gzip"),
	}
	d.Thousands = pick(t, "thousands", "", "\u00a0", map[string]string{".": ",", ",": "."}[d.Decimal])
	if d.Separator == "," && d.Thousands == "." {
		// Between commas, 1.000 alone is by convention one, and gets no note.
		d.Thousands = ""
	}
	if d.Encoding == "windows-1252" {
		d.Minus = "-"
	}
	return d
}

func (d dialect) number(plain string) string {
	digits, negative := strings.CutPrefix(plain, "-")
	text, decimals, fractional := strings.Cut(digits, ".")
	for at := len(text) - 3; at > 0; at -= 3 {
		text = text[:at] + d.Thousands + text[at:]
	}
	if fractional {
		text += d.Decimal + decimals
	}
	if negative {
		text = d.Minus + text
	}
	return text
}

func (d dialect) write(t *rapid.T, rows [][]string) string {
	text := d.Title
	for _, row := range rows {
		fields := slices.Clone(row)
		for j, field := range fields {
			if d.QuoteAll || strings.ContainsAny(field, d.Separator+"\"\n") || field == "" && d.Separator == " " {
				fields[j] = `"` + strings.ReplaceAll(field, `"`, `""`) + `"`
			}
		}
		if d.Trailing {
			fields = append(fields, "")
		}
		text += strings.Join(fields, d.Separator) + "\n"
	}
	text = strings.ReplaceAll(text+d.Footer, "\n", d.LineEnd)
	switch d.Encoding {
	case "marked":
		return "\ufeff" + text
	case "utf-16":
		return utf16("\ufeff" + text)
	case "windows-1252":
		encoded, err := charmap.Windows1252.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	return text
}

// drawColumn returns cells as they are written, and as they should be read.
// The first column is complete, because a row with no value at all is skipped.
func drawColumn(t *rapid.T, d dialect, rows int, first bool) (written, want []string) {
	words := []string{"red", "dark blue", "crème", "a,b", "x;y", `5" nail`, "two\nlines", "it's", "p|q"}
	levels := rapid.SliceOfNDistinct(rapid.SampledFrom(words), 2, 3, rapid.ID).Draw(t, "levels")
	numeric, scale := first || rapid.Bool().Draw(t, "numeric"), rapid.SampledFrom([]float64{1, 10, 1000}).Draw(t, "scale")
	for row := range rows {
		switch {
		case !first && row >= rows/2 && rapid.IntRange(0, 9).Draw(t, "gap") == 9:
			written, want = append(written, d.Missing), append(want, "")
		case numeric:
			plain := strconv.FormatFloat(float64(rapid.IntRange(-99_999, 9_999_999).Draw(t, "value"))/scale, 'f', -1, 64)
			written, want = append(written, d.number(plain)), append(want, plain)
		default:
			level := rapid.SampledFrom(levels).Draw(t, "level")
			written, want = append(written, level), append(want, strings.ReplaceAll(level, "\n", " "))
		}
	}
	return written, want
}

func outcome(file string, corrections options) (rendered, messages string) {
	table, err := readText(file, corrections)
	if err != nil {
		return "", err.Error()
	}
	return render(table), strings.Join(table.Notes, "\n")
}

// correct sets one more option that the messages ask about, and reports whether there was one.
func (d dialect) correct(corrections *options, messages string) bool {
	switch {
	case corrections.Separator == "" && strings.Contains(messages, " the separator"):
		corrections.Separator = d.Separator
	case corrections.HeaderLine == 0 && !d.Header && strings.Contains(messages, "set the header line to none"):
		corrections.HeaderLine = -1
	case corrections.Decimal == "" && strings.Contains(messages, "set the decimal mark"):
		corrections.Decimal = d.Decimal
	default:
		return false
	}
	return true
}

func TestRandomTablesReadBack(t *testing.T) {
	runs, doubts := 0, 0
	rapid.Check(t, func(r *rapid.T) {
		d := drawDialect(r)
		names := rapid.SliceOfNDistinct(rapid.SampledFrom([]string{"x", "age", "body mass", "größe", "cost, net", "T (°C)", "y2"}), 2, 6, rapid.ID).Draw(r, "names")
		rows := make([][]string, rapid.IntRange(5, 30).Draw(r, "rows"))
		var want []string
		for j, name := range names {
			written, cells := drawColumn(r, d, len(rows), j == 0)
			for i := range rows {
				rows[i] = append(rows[i], written[i])
			}
			if !d.Header {
				name = fmt.Sprint("V", j+1)
			}
			if _, err := strconv.ParseFloat(cells[0], 64); err != nil {
				name += ":category"
			}
			want = append(want, name+"="+strings.Join(cells, ","))
		}
		if d.Header {
			rows = slices.Insert(rows, 0, names)
		}
		file := d.write(r, rows)
		r.Logf("file: %q", file)
		if d.Gzip {
			file = gzipped(t, file)
		}
		runs++
		// A wrong guess must be reported, and the correction that the message names must mend it.
		var corrections options
		for attempt := 0; ; attempt++ {
			got, messages := outcome(file, corrections)
			if got == strings.Join(want, " | ") {
				doubts += min(attempt, 1)
				return
			}
			if !d.correct(&corrections, messages) {
				r.Fatalf("with %+v\ngot  %s\nwant %s\n%s", corrections, got, strings.Join(want, " | "), messages)
			}
		}
	})
	if t.Logf("%d of %d files needed a correction", doubts, runs); 20*doubts > runs {
		t.Error("too many files needed a correction")
	}
}
