package datasets

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"sandwich/internal/fault"
)

const maxLevels = 1000

// Read reads comma- or space-separated text and LIBSVM, plain or gzipped.
func Read(r io.Reader, name string, _ Options) (*Table, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxBytes))
	if z, zerr := gzip.NewReader(bytes.NewReader(data)); zerr == nil {
		data, err = io.ReadAll(io.LimitReader(z, MaxBytes))
	}
	if err != nil {
		return nil, fault.New(fault.Invalid, "%s could not be read: %v", name, err)
	}
	t := &Table{Reading: Reading{Format: "delimited", Encoding: "utf-8", Separator: "comma", Decimal: "point", HeaderLine: 1}}
	var rows [][]string
	if first, _, _ := strings.Cut(string(data), "\n"); strings.Contains(first, " 1:") {
		t.Label, rows = "label", [][]string{{"label"}}
		for line := range strings.Lines(string(data)) {
			fields := strings.Fields(line)
			row := []string{fields[0]}
			for _, field := range fields[1:] {
				index, value, _ := strings.Cut(field, ":")
				for i, _ := strconv.Atoi(index); len(row) < min(i, MaxColumns); {
					row = append(row, "0")
				}
				row = append(row, value)
			}
			for len(rows[0]) < len(row) {
				rows[0] = append(rows[0], "V"+strconv.Itoa(len(rows[0])))
			}
			rows = append(rows, row)
		}
	} else {
		reader := csv.NewReader(bytes.NewReader(data))
		if !strings.Contains(first, ",") {
			reader.Comma = ' '
		}
		if rows, err = reader.ReadAll(); err != nil || len(rows) < 2 {
			return nil, fault.New(fault.Invalid, "%s holds no table: %v", name, err)
		}
	}
	t.Rows = len(rows) - 1
	for j, name := range rows[0] {
		c := &Column{Name: name, Kind: Number, Values: make([]float64, t.Rows)}
		for i, row := range rows[1:] {
			if j >= len(row) {
				continue
			}
			if row[j] == "" || row[j] == "NA" {
				c.Values[i] = math.NaN()
				continue
			}
			c.Levels = append(c.Levels, row[j])
			if c.Values[i], err = strconv.ParseFloat(row[j], 64); err != nil {
				c.Kind, c.Values[i] = Category, 0
			}
		}
		slices.Sort(c.Levels)
		if c.Levels = slices.Compact(c.Levels); c.Kind == Number {
			c.Levels = nil
		}
		for i, row := range rows[1:] {
			if c.Kind != Number && !math.IsNaN(c.Values[i]) {
				level, _ := slices.BinarySearch(c.Levels, row[j])
				c.Values[i] = float64(level)
			}
		}
		t.Columns = append(t.Columns, c)
	}
	return t, checkSize(t.Rows, len(t.Columns))
}
