package datasets_test

import (
	"fmt"
	"strings"
	"testing"

	"sandwich/datasets"
)

func TestPolygonsAreReadAsCorners(t *testing.T) {
	const outer, hole = `[[0,0],[9,0],[0,9],[0,0]]`, `[[1,1],[2,1],[1,2.5],[1,1]]`
	for file, want := range map[string]string{
		`{"type":"Polygon","coordinates":[` + outer + `,` + hole + `]}`: "polygon[1 1 1 1 1 1 1 1] ring[1 1 1 1 2 2 2 2] longitude[0 9 0 0 1 2 1 1] latitude[0 0 9 0 1 1 2.5 1] ",
		`{"type":"FeatureCollection","crs":{"properties":{"name":"EPSG:27700"}},"features":[
			{"type":"Feature","properties":{"a":1},"geometry":{"type":"MultiPolygon","coordinates":[[` + outer + `],[[[5,6]]]]}},
			{"type":"Feature","properties":{},"geometry":{"type":"Polygon","coordinates":[[[7,8,100]]]}}]}`: "polygon[1 1 1 1 2 3] ring[1 1 1 1 1 1] x[0 9 0 0 5 7] y[0 0 9 0 6 8] ",
	} {
		table, err := datasets.Read(strings.NewReader(file), "region.geojson", datasets.Options{})
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		for _, column := range table.Columns {
			got += fmt.Sprint(column.Name, column.Values, " ")
		}
		if got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
