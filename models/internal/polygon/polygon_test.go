package polygon

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func box(x0, x1, y0, y1 float64) Ring { return Ring{{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}} }

func mustMake(t *testing.T, polygons ...Polygon) *Region {
	t.Helper()
	region, crossing := New(polygons)
	if crossing != nil {
		t.Fatalf("a crossing at %v", *crossing)
	}
	return region
}

func TestSharesOfShapesWithKnownAreas(t *testing.T) {
	for name, c := range map[string]struct {
		polygons []Polygon
		want     []float64
	}{
		"a triangle":           {[]Polygon{{{{0, 0}, {2, 0}, {0, 2}}}}, []float64{1, 0.5, 0.5, 0}},
		"the same, clockwise":  {[]Polygon{{{{0, 0}, {0, 2}, {2, 0}}}}, []float64{1, 0.5, 0.5, 0}},
		"a hole":               {[]Polygon{{box(0, 2, 0, 2), box(0.5, 1.5, 0.5, 1)}}, []float64{0.75, 0.75, 1, 1}},
		"an island in a hole":  {[]Polygon{{box(-1, 3, -1, 3), box(0, 2, 0, 2)}, {box(0.25, 0.75, 1.25, 1.75)}}, []float64{0, 0, 0.25, 0}},
		"an overlap, and more": {[]Polygon{{box(0, 1.5, 0, 1)}, {box(0.5, 9, 0.5, 1.5)}}, []float64{1, 0.75, 0.25, 0.5}},
		"neighbours":           {[]Polygon{{box(0, 0.5, 0, 2)}, {box(0.5, 1, 0, 2)}}, []float64{1, 0, 1, 0}},
	} {
		if got := mustMake(t, c.polygons...).Shares([4]float64{0, 2, 0, 2}, [2]int{2, 2}); !floats.EqualApprox(got, c.want, 1e-12) {
			t.Errorf("%s has the shares %v, want %v", name, got, c.want)
		}
	}
}

// A star is inside wherever its radius, which is known at every angle, is not passed.
func TestAJaggedStar(t *testing.T) {
	const corners, side, samples = 200, 5, 150
	random, area := rand.New(rand.NewPCG(1, 1)), 0.0
	var ring Ring
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / corners)
		radius := 0.3 + 0.7*random.Float64()
		ring = append(ring, Point{radius * cos, radius * sin})
	}
	for i, corner := range ring {
		area += turn(Point{}, corner, ring[(i+1)%corners]) / 2
	}
	region := mustMake(t, Polygon{ring})
	shares, counted := region.Shares([4]float64{-1, 1, -1, 1}, [2]int{side, side}), make([]float64, side*side)
	for i := range side * samples * side * samples {
		column, row := i%(side*samples), i/(side*samples)
		p := Point{(float64(column)+0.5)*2/(side*samples) - 1, (float64(row)+0.37)*2/(side*samples) - 1}
		sector := int((math.Atan2(-p[1], -p[0])+math.Pi)/(2*math.Pi)*corners) % corners
		inside := turn(ring[sector], ring[(sector+1)%corners], p) > 0
		if inside {
			counted[row/samples*side+column/samples] += 1.0 / samples / samples
		}
		if i%101 == 0 && region.Contains(p) != inside {
			t.Fatalf("%v should be inside: %v", p, inside)
		}
	}
	if total := floats.Sum(shares) * 4 / side / side; math.Abs(total-area) > 1e-9 || floats.Distance(shares, counted, math.Inf(1)) > 0.01 {
		t.Errorf("the area is %v, want %v, and the shares %v, want %v", total, area, shares, counted)
	}
}

func TestABowTieIsRefusedAtItsKnot(t *testing.T) {
	if _, crossing := New([]Polygon{{{{0, 0}, {4, 2}, {4, 0}, {0, 2}}}}); crossing == nil || *crossing != (Point{2, 1}) {
		t.Errorf("the crossing is %v", crossing)
	}
}

func TestAHullHoldsItsOwnPoints(t *testing.T) {
	points := []Point{{0.1, 0.1}, {0.7, 0.1}, {0.4, 0.1}, {0.3, 0.2}, {0.1, 0.7}, {0.4, 0.4}, {0.1, 0.1}}
	hull := Hull(points)
	if math.Abs(hull.Area()-0.18) > 1e-12 {
		t.Errorf("the hull %v has the area %v", hull, hull.Area())
	}
	for _, p := range points {
		if !mustMake(t, Polygon{hull}).Contains(p) {
			t.Errorf("%v is outside", p)
		}
	}
}
