package json

import (
	"iter"
	"strconv"

	"github.com/tidwall/gjson"

	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// jsonColumn is one entry of a table stored by columns.
type jsonColumn struct {
	name   string
	values gjson.Result
}

// jsonColumns recognises {"x": [1, 2], …}, and pandas's {"x": {"0": 1, "1": 2}, …}.
func jsonColumns(root gjson.Result) (columns []jsonColumn) {
	root.ForEach(func(key, values gjson.Result) bool {
		isColumn := false
		values.ForEach(func(index, first gjson.Result) bool {
			_, err := strconv.Atoi(index.Str)
			isColumn = first.Type != gjson.JSON && (values.IsArray() || err == nil)
			return false
		})
		if columns = append(columns, jsonColumn{key.Str, values}); !isColumn {
			columns = nil
		}
		return isColumn && len(columns) <= table.MaxColumns
	})
	return columns
}

// openJSONColumns keeps a cursor in each column, so that no column is held as text.
func openJSONColumns(columns []jsonColumn) (format.Source, error) {
	found := format.Source{Native: true}
	for j, column := range columns {
		rows := 0
		for range elements(column.values) {
			rows++
		}
		if j > 0 && rows != found.RowsAtMost {
			return found, fault.New(fault.Invalid, "Column %s has %s, but %s has %d.", note.Quoted(column.name), words.Count(rows, "value"), note.Quoted(columns[0].name), found.RowsAtMost)
		}
		found.Columns, found.RowsAtMost = append(found.Columns, format.Column{Name: column.name}), rows
	}
	found.Scan = func(visit format.Visitor) error {
		cursors := make([]func() (gjson.Result, gjson.Result, bool), len(columns))
		for j, column := range columns {
			next, stop := iter.Pull2(column.values.ForEach)
			defer stop()
			cursors[j] = next
		}
		cells := make([]string, len(columns))
		for row := range found.RowsAtMost {
			var firstKey string
			for j, next := range cursors {
				key, value, _ := next()
				if cells[j] = jsonCell(value); j == 0 {
					firstKey = key.Str
				} else if key.Str != firstKey {
					return fault.New(fault.Invalid, "Columns %s and %s do not list the same rows in the same order.", note.Quoted(columns[0].name), note.Quoted(columns[j].name))
				}
			}
			if !visit(row+1, cells) {
				break
			}
		}
		return nil
	}
	return found, table.CheckSize(found.RowsAtMost, len(columns))
}
