package export

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"sandwich/internal/analysis/settings"
)

// Four cells of a degree lie across the 180th meridian, and the region leaves one out. Ash crowds the west, and oak the east.
func TestAMapOfGroupsInDegrees(t *testing.T) {
	data := "lon,lat,kind\n"
	for i := range 200 {
		data += fmt.Sprintf("%v,%v,%s\n", []float64{179.5, -179.5}[(i%2+i%20/18)%2], 0.1+float64(i%8)/10, []string{"ash", "oak"}[i%2])
	}
	files := exported(t, settings.Fit, data, `{"by": "kind", "grid": "2x2", "length_scale": 30, "signal_sd": 2, "null_model": false,
		"region": "corners:179 0,-179 0,-179 1,180 1,180 2,179 2"}`)
	var collection struct {
		Features []struct {
			Geometry   struct{ Coordinates [][][2]float64 }
			Properties map[string]float64
		}
	}
	if err := json.Unmarshal([]byte(files["maps.geojson"]), &collection); err != nil || len(collection.Features) != 3 {
		t.Fatalf("%v: %s", err, files["maps.geojson"])
	}
	// The map is projected about 1° north.
	area := 111.195 * 111.195 * math.Cos(math.Pi/180)
	for i, want := range []struct{ west, ash, ratio float64 }{{179, 90, 9}, {-180, 10, 1.0 / 9}} {
		cell := collection.Features[i]
		if corner := cell.Geometry.Coordinates[0][0]; math.Hypot(corner[0]-want.west, corner[1]) > 1e-9 {
			t.Errorf("cell %d begins at %v", i, corner)
		}
		if ash, ratio := cell.Properties["intensity: ash"]*area, cell.Properties["ratio: ash / oak"]; math.Abs(ash/want.ash-1) > 0.12 || math.Abs(ratio/want.ratio-1) > 0.15 {
			t.Errorf("cell %d has %v ash and the ratio %v, want %+v", i, ash, ratio, want)
		}
	}
	if groups, longitudes := columnOf(t, files["maps.csv"], "group"), columnOf(t, files["maps.csv"], "longitude"); len(groups) != 2*2*3 || groups[3] != "oak" || math.Abs(numberIn(t, longitudes[1])+179.5) > 1e-9 {
		t.Errorf("the table has the groups %q at %q", groups, longitudes)
	}
	if report := files["report.html"]; strings.Count(report, "<image ") != 5 || !strings.Contains(report, "ash / oak") {
		t.Errorf("the report has %d maps, want two of each group and their ratio", strings.Count(report, "<image "))
	}
}
