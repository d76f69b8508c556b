package models

import (
	"math"
	"reflect"
	"testing"
)

func TestPointsOutsideTheWindowAreCounted(t *testing.T) {
	data := prepare(t, read(t, "x,y\n0.3,0\n1,1\n0,0.5\n1.01,0.2\n"), Spec{Model: "cox", Window: []float64{0, 1, 0, 1}})
	if len(data.Pattern.X) != 3 || !mentions(data.Notes, "Dropped 1 of 4 points") {
		t.Errorf("points %v, notes %q", data.Pattern.X, data.Notes)
	}
}

func TestShotsArePlacedOnTheCourt(t *testing.T) {
	data := prepare(t, read(t, "LOC_X,LOC_Y,SHOT_MADE_FLAG\n0,0,1\n-220,100,0\n5,700,1\n"), Spec{Model: "cox"})
	want := &Pattern{
		X: []float64{0, -22}, Y: []float64{5.25, 15.25}, Window: [4]float64{-25, 25, 0, 40}, Grid: [2]int{50, 40},
		XLabel: data.Pattern.XLabel, YLabel: data.Pattern.YLabel, Unit: "ft", Court: true, Made: []int{1, 0},
	}
	if !reflect.DeepEqual(data.Pattern, want) {
		t.Errorf("got %+v", data.Pattern)
	}
}

func TestDegreesBecomeKilometresAcrossTheDateLine(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		spec Spec
	}{
		"signed longitudes": {"lon,lat\n179.5,59.5\n-179.5,60.5\n180,60\n", Spec{}},
		"latitude first":    {"lat,long\n59.5,179.5\n60.5,180.5\n60,180\n", Spec{X: "lat", Y: "long", Window: []float64{59.5, 60.5, 179.5, 180.5}}},
		"a window across":   {"lon,lat\n179.5,59.5\n-179.5,60.5\n180,60\n0,60\n", Spec{Window: []float64{179.5, -179.5, 59.5, 60.5}}},
	} {
		c.spec.Model = "cox"
		data := prepare(t, read(t, c.text), c.spec)
		window := data.Pattern.Window
		width, height := window[1]-window[0], window[3]-window[2]
		// A degree of latitude is 111.2 km, and at 60° one of longitude is half that.
		near(t, name+": width", width, 55.6, 0.05)
		near(t, name+": height", height, 111.2, 0.05)
		near(t, name+": the point on the line", math.Hypot(data.Pattern.X[2], data.Pattern.Y[2]), 0, 1e-6)
		if len(data.Rows) != 3 || !mentions(data.Notes, "projected to kilometres") {
			t.Errorf("%s: rows %v, notes %q", name, data.Rows, data.Notes)
		}
	}
}
