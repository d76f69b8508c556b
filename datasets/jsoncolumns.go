package datasets

import (
	"iter"
	"strconv"

	"github.com/tidwall/gjson"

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
		return isColumn && len(columns) <= MaxColumns
	})
	return columns
}

// openJSONColumns keeps a cursor in each column, so that no column is held as text.
func openJSONColumns(columns []jsonColumn) (source, error) {
	found := source{native: true}
	for j, column := range columns {
		rows := 0
		for range elements(column.values) {
			rows++
		}
		if j > 0 && rows != found.rowsAtMost {
			return found, fault.New(fault.Invalid, "Column %s has %s, but %s has %d.", quoted(column.name), words.Count(rows, "value"), quoted(columns[0].name), found.rowsAtMost)
		}
		found.names, found.rowsAtMost = append(found.names, column.name), rows
	}
	found.scan = func(visit rowVisitor) error {
		cursors := make([]func() (gjson.Result, gjson.Result, bool), len(columns))
		for j, column := range columns {
			next, stop := iter.Pull2(column.values.ForEach)
			defer stop()
			cursors[j] = next
		}
		cells := make([]string, len(columns))
		for row := range found.rowsAtMost {
			var firstKey string
			for j, next := range cursors {
				key, value, _ := next()
				if cells[j] = jsonCell(value); j == 0 {
					firstKey = key.Str
				} else if key.Str != firstKey {
					return fault.New(fault.Invalid, "Columns %s and %s do not list the same rows in the same order.", quoted(columns[0].name), quoted(columns[j].name))
				}
			}
			if !visit(row+1, cells) {
				break
			}
		}
		return nil
	}
	return found, checkSize(found.rowsAtMost, len(columns))
}
