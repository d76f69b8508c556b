package models

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
)

// evenPoints are uniform over the part of a square that keep allows, whose corner is at (100, 50).
func evenPoints(header string, seed uint64, count int, keep func(x, y float64) bool) string {
	random := rand.New(rand.NewPCG(seed, 0))
	for count > 0 {
		if x, y := random.Float64(), random.Float64(); keep(x, y) {
			header, count = header+fmt.Sprintf("%.4f,%.4f\n", 100+x, 50+y), count-1
		}
	}
	return header
}

func anywhere(_, _ float64) bool { return true }

func TestOnlyEmptyCornersAreDoubted(t *testing.T) {
	for seed := range uint64(60) {
		if d := prepare(t, read(t, evenPoints("x,y\n", seed, 10+int(seed*seed)/4, anywhere)), Spec{Model: "cox"}); d.Pattern.Doubt != nil {
			t.Errorf("%d points that fill a square: %s", len(d.Rows), d.Pattern.Doubt.Text)
		}
	}
	disc := read(t, evenPoints("x,y\n", 1, 300, func(x, y float64) bool { return math.Hypot(x-0.5, y-0.5) < 0.5 }))
	if d := prepare(t, disc, Spec{Model: "cox"}); len(d.Warnings) != 1 || !strings.Contains(d.Warnings[0], "--region") {
		t.Errorf("a disc gets %q", d.Warnings)
	}
	outlined := prepare(t, disc, Spec{Model: "cox", Outline: true})
	if near(t, "the outline's area", outlined.Pattern.Area(), math.Pi/4, 0.08); len(outlined.Warnings) > 0 || len(outlined.Rows) != 300 {
		t.Errorf("its outline keeps %d points, with %q", len(outlined.Rows), outlined.Warnings)
	}
}

func TestStrayPoints(t *testing.T) {
	points := evenPoints("x,y\n", 1, 50, func(x, y float64) bool { return max(x, y) < 0.99 })
	if d := prepare(t, read(t, points+"0,0\n0,0\n"), Spec{Model: "cox"}); len(d.Rows) != 50 || !strings.Contains(d.Warnings[0], "2 points at exactly (0, 0)") {
		t.Errorf("%d points are kept, with %q", len(d.Rows), d.Warnings)
	}
	nearOrigin := strings.NewReplacer("100.", "0.", ",50.", ",0.").Replace(points)
	if d := prepare(t, read(t, nearOrigin+"0,0\n"), Spec{Model: "cox"}); len(d.Rows) != 51 {
		t.Error("a point at the origin was dropped from among the others")
	}
	// The latitude comes first, so the window that mends it must too.
	for _, header := range []string{"x,y", "lat,lon"} {
		table := read(t, header+strings.ReplaceAll(points, "100.", "10.")[len("x,y"):]+"10.5,5.05\n")
		spec := Spec{Model: "cox", X: table.Columns[0].Name, Y: table.Columns[1].Name}
		doubt := prepare(t, table, spec).Pattern.Doubt
		if doubt == nil || !strings.Contains(doubt.Text, "5.05") {
			t.Fatalf("%s: the doubt is %+v", header, doubt)
		}
		if spec.Window = doubt.Window; len(prepare(t, table, spec).Rows) != 50 {
			t.Errorf("%s: the window %v does not hold just the other points", header, doubt.Window)
		}
	}
}

func TestARegionAcrossThe180thMeridian(t *testing.T) {
	const split = `{"type":"MultiPolygon","coordinates":[
		[[[179,-1],[180,-1],[180,1],[179,1],[179,-1]],[[179.25,0],[179.75,0],[179.75,0.5],[179.25,0.5],[179.25,0]]],
		[[[-180,-1],[-179,-1],[-179,1],[-180,1],[-180,-1]]]]}`
	region, err := datasets.Read(strings.NewReader(split), "region.geojson", datasets.Options{})
	if err != nil {
		t.Fatal(err)
	}
	d := prepare(t, read(t, "lat,lon\n0,-179.5\n-0.5,179.5\n0.25,179.5\n0,178\n0.9,180.9\n"), Spec{Region: region})
	// A degree at the equator is 111.195 km.
	if near(t, "the area", d.Pattern.Area(), 3.75*111.195*111.195, 1); !slices.Equal(d.Rows, []int{0, 1, 4}) {
		t.Errorf("the rows kept are %v", d.Rows)
	}
}

func TestMapsThatAreRefused(t *testing.T) {
	table := read(t, "x,y,id,one\n"+strings.Repeat("1,1,a,k\n2,3,b,k\n3,1,c,k\n1,2,d,k\n2,2,e,k\n3,3,f,k\n2,1,g,k\n", 2))
	heights := read(t, "x,y,height\n1,1,5\n3,3,7\n2,2,6\n")
	for _, c := range []struct {
		spec        Spec
		field, says string
	}{
		{Spec{Region: read(t, "x,y\n0,0\n4,4\n4,0\n0,4\n")}, "region", "crosses itself at (2, 2)"},
		{Spec{Region: read(t, "x,y\n0,0\n4,4\n")}, "region", "three corners"},
		{Spec{Region: read(t, "x,y\n0,0\n2,2\n4,4\n")}, "region", "no area"},
		{Spec{Region: read(t, "x,y\n10,10\n14,10\n14,14\n")}, "region", "No point lies"},
		{Spec{Region: read(t, "x,y\n0,0\n4,\n4,4\n0,4\n")}, "region", "line 3"},
		{Spec{By: "id"}, "by", "more than 6"},
		{Spec{By: "one"}, "by", "no groups"},
		{Spec{Model: "cox", Fields: SharedField}, "by", "--by"},
		{Spec{Formula: "~ height"}, "formula", "--covariates"},
		{Spec{Formula: "~ s(height)", Covariates: heights}, "formula", "smooths"},
		{Spec{Model: "cox", Formula: "x ~ height", Covariates: heights}, "formula", "nothing before"},
		{Spec{Covariates: read(t, "x,y,height\n100,100,5\n300,300,7\n")}, "covariates", "same unit"},
		{Spec{Covariates: read(t, "a,b,height\n1,1,5\n3,3,7\n")}, "covariates", "coordinates"},
	} {
		if _, err := Prepare(table, c.spec); err == nil || fault.From(err).Field != c.field || !strings.Contains(err.Error(), c.says) {
			t.Errorf("got %v, want %s to be refused with %q", err, c.field, c.says)
		}
	}
}
