// Package json reads JSON, JSON Lines, GeoJSON and the NBA's shot charts.
package json

import (
	"iter"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// Format reads JSON in any of its shapes.
var Format = format.Format{Text: true, Matches: matches, Open: open}

// jsonRows is the part of a JSON document that holds the table.
type jsonRows struct {
	text string
	rows iter.Seq[gjson.Result]
	// names are given for rows that are arrays, and nil for objects.
	names []string
	// records gives the values of each record in an item by name, and calls
	// end after each record until that returns false. It reports whether the item had any.
	records func(item gjson.Result, set func(name, value string), end func() bool) bool
}

func open(file *format.File) (format.Source, error) {
	text, values, err := parseJSON(file)
	if err != nil {
		return format.Source{}, err
	}
	list := jsonRows{text: text, rows: slices.Values(values), records: objectRecord}
	if file.Reading.Format = "jsonl"; isGeoJSON(values[0]) {
		return openGeoJSON(file, list, values[0].Get("crs"))
	} else if len(values) == 1 {
		file.Reading.Format = "json"
		root := values[0]
		if root.IsArray() {
			list.rows = elements(root)
		} else if columns := jsonColumns(root); columns != nil {
			return openJSONColumns(columns)
		} else {
			findJSONRows(file, root, &list)
		}
	}
	for first := range list.rows {
		if first.IsArray() {
			return openJSONArrays(file, list), nil
		}
		if isFeature(first) {
			return openGeoJSON(file, list, values[0].Get("crs"))
		}
		break
	}
	return openJSONObjects(file, list)
}

// elements steps through an array's or object's values without holding them all.
func elements(parent gjson.Result) iter.Seq[gjson.Result] {
	return func(yield func(gjson.Result) bool) {
		parent.ForEach(func(_, value gjson.Result) bool { return yield(value) })
	}
}

// findJSONRows looks inside an object for its rows. Failing that, the object is the only row.
func findJSONRows(file *format.File, root gjson.Result, list *jsonRows) {
	holder := root
	if set := chooseResultSet(root); set.Exists() {
		holder, file.Reading.Format = set, "nba"
	}
	path, rows := largestRowList(holder, "")
	if !rows.Exists() {
		if isKeyedRecords(root) {
			list.rows = elements(root)
		}
		return
	}
	list.rows = elements(rows)
	for _, key := range []string{"headers", "columns", "fields"} {
		for name := range elements(holder.Get(key)) {
			if name.Type == gjson.String && len(list.names) <= table.MaxColumns {
				list.names = append(list.names, name.Str)
			}
		}
	}
	if file.Reading.Format != "nba" && path != "features" {
		file.Note("The rows were taken from %s in the JSON.", note.Quoted(path))
	}
}

// chooseResultSet returns the shots in a reply of the NBA's statistics service.
func chooseResultSet(root gjson.Result) (chosen gjson.Result) {
	for set := range elements(root.Get("resultSets")) {
		if !chosen.Exists() || strings.EqualFold(set.Get("name").Str, "Shot_Chart_Detail") {
			chosen = set
		}
	}
	return chosen
}

// largestRowList finds the longest array of objects or arrays under an object.
func largestRowList(object gjson.Result, prefix string) (path string, rows gjson.Result) {
	object.ForEach(func(key, value gjson.Result) bool {
		name := prefix + note.Shortened(key.Str, 60)
		if value.IsObject() {
			name, value = largestRowList(value, name+".")
		} else if !value.IsArray() || value.Get("0").Type != gjson.JSON && (len(value.Raw) > 2 || key.Str != "features" && key.Str != "rowSet") {
			return true
		}
		if len(value.Raw) > len(rows.Raw) {
			path, rows = name, value
		}
		return true
	})
	return path, rows
}

// isKeyedRecords recognises {"ann": {…}, "bob": {…}}.
func isKeyedRecords(root gjson.Result) bool {
	for value := range elements(root) {
		if !value.IsObject() {
			return false
		}
	}
	return true
}

func objectRecord(item gjson.Result, set func(name, value string), end func() bool) bool {
	if item.IsObject() {
		flatten(item, "", set)
		end()
	}
	return item.IsObject()
}

// flatten names nested values by their path, as in address.city.
func flatten(object gjson.Result, prefix string, set func(name, value string)) {
	object.ForEach(func(key, value gjson.Result) bool {
		if value.IsObject() {
			flatten(value, note.Shortened(prefix+key.Str, 200)+".", set)
		} else {
			set(prefix+key.Str, jsonCell(value))
		}
		return true
	})
}

func jsonCell(value gjson.Result) string {
	switch value.Type {
	case gjson.Null:
		return ""
	case gjson.String:
		return value.Str
	default:
		return value.Raw
	}
}

// each gives every row with its line, until visit returns false.
func (j jsonRows) each(visit func(line int, row gjson.Result) bool) {
	line, at := 1, 0
	for row := range j.rows {
		if row.Index > at && row.Index <= len(j.text) {
			line, at = line+strings.Count(j.text[at:row.Index], "\n"), row.Index
		}
		if !visit(line, row) {
			return
		}
	}
}

func openJSONObjects(file *format.File, list jsonRows) (format.Source, error) {
	found := format.Source{Native: true}
	index := map[string]int{}
	var skipped note.Lines
	var err error
	list.each(func(line int, row gjson.Result) bool {
		if !list.records(row, func(name, _ string) {
			if _, known := index[name]; !known && len(index) <= table.MaxColumns {
				index[name], found.Columns = len(index), append(found.Columns, format.Column{Name: name})
			}
		}, func() bool {
			found.RowsAtMost++
			err = table.CheckSize(found.RowsAtMost, len(index))
			return err == nil
		}) {
			skipped.Add(line)
		}
		return err == nil
	})
	wanted := `records such as {"x": 1, "y": 2}`
	if file.Reading.Format == "geojson" {
		wanted = "points"
	}
	switch {
	case err != nil:
		return found, err
	case len(index) == 0:
		return found, fault.New(fault.Invalid, "The JSON holds no %s, so it has no rows of data.", wanted)
	case skipped.Count > 0:
		file.Note("Only %s were read. That leaves out %s, on %s.", wanted, words.Count(skipped.Count, "item"), skipped)
	}
	cells := make([]string, len(index))
	set := func(name, value string) { cells[index[name]] = value }
	found.Scan = func(visit format.Visitor) error {
		list.each(func(line int, row gjson.Result) bool {
			more := true
			list.records(row, set, func() bool {
				more = visit(line, cells)
				clear(cells)
				return more
			})
			return more
		})
		return nil
	}
	return found, nil
}

// openJSONArrays reads rows that are arrays. Unless the names are known, a first row of words gives them.
func openJSONArrays(file *format.File, list jsonRows) format.Source {
	found := format.Source{Native: true, Columns: format.Named(list.names), RowsAtMost: strings.Count(list.text, "[")}
	headerRows := 0
	for first := range list.rows {
		if len(found.Columns) > 0 {
			break
		}
		headerRows = 1
		for value := range elements(first) {
			if found.Columns = append(found.Columns, format.Column{Name: value.Str}); value.Type != gjson.String || table.KindOfCell(value.Str) == table.Number {
				headerRows = 0
			}
			if len(found.Columns) > table.MaxColumns {
				break
			}
		}
		if headerRows == 0 {
			clear(found.Columns)
			file.Reading.HeaderLine = -1
		}
		break
	}
	cells := make([]string, len(found.Columns))
	found.Scan = func(visit format.Visitor) (err error) {
		number := 0
		list.each(func(line int, row gjson.Result) bool {
			n := 0
			for value := range elements(row) {
				if n++; n <= len(cells) {
					cells[n-1] = jsonCell(value)
				}
			}
			if number++; n != len(cells) || !row.IsArray() {
				err = fault.New(fault.Invalid, "Row %d, on line %d, is not a list of %s like the others.", number, line, words.Count(len(cells), "value"))
			}
			return err == nil && (number <= headerRows || visit(line, cells))
		})
		return err
	}
	return found
}
