package datasets

import (
	"iter"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// jsonRows is the part of a JSON document that holds the table.
type jsonRows struct {
	text string
	rows iter.Seq[gjson.Result]
	// names are given for rows that are arrays, and nil for objects.
	names []string
	// cells gives a row's values by name. It returns false for a row to skip.
	cells func(row gjson.Result, set func(name, value string)) bool
}

func (r *reader) openJSON(data []byte) (source, error) {
	text, values, err := parseJSON(data)
	if err != nil {
		return source{}, err
	}
	table := jsonRows{text: text, rows: slices.Values(values), cells: objectCells}
	if r.Reading.Format = "jsonl"; len(values) == 1 {
		r.Reading.Format = "json"
		root := values[0]
		if root.IsArray() {
			table.rows = elements(root)
		} else if columns := jsonColumns(root); columns != nil {
			return openJSONColumns(columns)
		} else {
			r.findJSONRows(root, &table)
		}
	}
	for first := range table.rows {
		if first.IsArray() {
			return r.openJSONArrays(table), nil
		}
		if first.Get("type").Str == "Feature" || first.Get("geometry.coordinates").IsArray() {
			return r.openGeoJSON(table)
		}
		break
	}
	return r.openJSONObjects(table)
}

// elements steps through an array's or object's values without holding them all.
func elements(parent gjson.Result) iter.Seq[gjson.Result] {
	return func(yield func(gjson.Result) bool) {
		parent.ForEach(func(_, value gjson.Result) bool { return yield(value) })
	}
}

// findJSONRows looks inside an object for its rows. Failing that, the object is the only row.
func (r *reader) findJSONRows(root gjson.Result, table *jsonRows) {
	holder := root
	if set := chooseResultSet(root); set.Exists() {
		holder, r.Reading.Format = set, "nba"
	}
	path, rows := largestRowList(holder, "")
	if !rows.Exists() {
		if isKeyedRecords(root) {
			table.rows = elements(root)
		}
		return
	}
	table.rows = elements(rows)
	for _, key := range []string{"headers", "columns", "fields"} {
		for name := range elements(holder.Get(key)) {
			if name.Type == gjson.String && len(table.names) <= MaxColumns {
				table.names = append(table.names, name.Str)
			}
		}
	}
	if r.Reading.Format != "nba" && path != "features" {
		r.note("The rows were taken from %s in the JSON.", quoted(path))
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
		name := prefix + shortened(key.Str, 60)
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

// objectCells names nested values by their path, as in address.city.
func objectCells(row gjson.Result, set func(name, value string)) bool {
	if !row.IsObject() {
		return false
	}
	flatten(row, "", set)
	return true
}

func flatten(object gjson.Result, prefix string, set func(name, value string)) {
	object.ForEach(func(key, value gjson.Result) bool {
		if value.IsObject() {
			flatten(value, shortened(prefix+key.Str, 200)+".", set)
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

func (r *reader) openJSONObjects(table jsonRows) (source, error) {
	found := source{native: true}
	index := map[string]int{}
	var skipped lineList
	var err error
	table.each(func(line int, row gjson.Result) bool {
		if !table.cells(row, func(name, _ string) {
			if _, known := index[name]; !known && len(index) <= MaxColumns {
				index[name], found.names = len(index), append(found.names, name)
			}
		}) {
			skipped.add(line)
		}
		found.rowsAtMost++
		err = checkSize(found.rowsAtMost, len(index))
		return err == nil
	})
	wanted := `records such as {"x": 1, "y": 2}`
	if r.Reading.Format == "geojson" {
		wanted = "points"
	}
	switch {
	case err != nil:
		return found, err
	case len(index) == 0:
		return found, fault.New(fault.Invalid, "The JSON holds no %s, so it has no rows of data.", wanted)
	case skipped.count > 0:
		r.note("Only %s were read. That leaves out %s, on %s.", wanted, words.Count(skipped.count, "item"), skipped)
	}
	cells := make([]string, len(index))
	set := func(name, value string) { cells[index[name]] = value }
	found.scan = func(visit rowVisitor) error {
		table.each(func(line int, row gjson.Result) bool {
			clear(cells)
			return !table.cells(row, set) || visit(line, cells)
		})
		return nil
	}
	return found, nil
}

// openJSONArrays reads rows that are arrays. Unless the names are known, a first row of words gives them.
func (r *reader) openJSONArrays(table jsonRows) source {
	found := source{native: true, names: table.names, rowsAtMost: strings.Count(table.text, "[")}
	headerRows := 0
	for first := range table.rows {
		if found.names != nil {
			break
		}
		headerRows = 1
		for value := range elements(first) {
			if found.names = append(found.names, value.Str); value.Type != gjson.String || kindOfCell(value.Str) == Number {
				headerRows = 0
			}
			if len(found.names) > MaxColumns {
				break
			}
		}
		if headerRows == 0 {
			clear(found.names)
			r.Reading.HeaderLine = -1
		}
		break
	}
	cells := make([]string, len(found.names))
	found.scan = func(visit rowVisitor) (err error) {
		number := 0
		table.each(func(line int, row gjson.Result) bool {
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
