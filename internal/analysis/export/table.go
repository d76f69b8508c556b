package export

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"sandwich/internal/analysis/fit"
)

// table is rows of cells, each a string, a bool, an int, a float64 or a fit.Number.
type table struct {
	name, title string
	columns     []string
	rows        [][]any
}

func newTable(name, title, columns string) table {
	return table{name: name, title: title, columns: strings.Fields(columns)}
}

func (t *table) add(cells ...any) {
	for i, cell := range cells {
		if value, ok := cell.(float64); ok {
			cells[i] = fit.Number(value)
		}
	}
	t.rows = append(t.rows, cells)
}

func (t table) writeCSV(w io.Writer) error {
	records := [][]string{nil}
	for _, column := range t.columns {
		records[0] = append(records[0], asText(column))
	}
	for _, row := range t.rows {
		record := make([]string, len(row))
		for i, cell := range row {
			record[i] = csvCell(cell)
		}
		records = append(records, record)
	}
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(records); err != nil {
		return err
	}
	// Without a byte-order mark Excel misreads anything beyond ASCII. With one some scripts trip, so it comes only when needed.
	if bytes.ContainsFunc(text.Bytes(), func(r rune) bool { return r > unicode.MaxASCII }) {
		if _, err := io.WriteString(w, "\uFEFF"); err != nil {
			return err
		}
	}
	_, err := text.WriteTo(w)
	return err
}

func csvCell(cell any) string {
	switch value := cell.(type) {
	case string:
		return asText(value)
	case fit.Number:
		if !value.Finite() {
			return ""
		}
		return strconv.FormatFloat(float64(value), 'g', -1, 64)
	}
	return fmt.Sprint(cell)
}

// asText keeps a spreadsheet from taking a name for a formula, by the apostrophe that marks text.
func asText(text string) string {
	if strings.IndexAny(strings.TrimLeftFunc(text, unicode.IsSpace), "=+-@＝＋－＠") == 0 {
		return "'" + text
	}
	return text
}

// writeJSON writes an array with one object a row.
func (t table) writeJSON(w io.Writer) error {
	objects := make([]map[string]any, len(t.rows))
	for i, row := range t.rows {
		objects[i] = make(map[string]any, len(row))
		for j, cell := range row {
			objects[i][t.columns[j]] = cell
		}
	}
	return json.NewEncoder(w).Encode(objects)
}
