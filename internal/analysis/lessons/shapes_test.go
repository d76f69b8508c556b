package lessons

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
)

// The correlated target's moments, from its definition as z₂ = 0.8 z₁ + noise.
var (
	correlatedSD = [2]float64{1.4, math.Hypot(0.8*1.4, 0.45)}
	correlation  = 0.8 * 1.4 / correlatedSD[1]
)

func TestTargetsAreNormalisedAndHaveTheirGradients(t *testing.T) {
	for name, shape := range targets {
		near(t, name+"'s mass", survey(shape).total, 1, 1e-3)
		for _, z := range [][]float64{{0.1, -0.2}, {-2, 1}, {4, 3}} {
			grad := make([]float64, 2)
			want := fd.Gradient(nil, func(z []float64) float64 { return shape(grad, z) }, z, &fd.Settings{Formula: fd.Central})
			shape(grad, z)
			for i := range grad {
				near(t, name+"'s gradient", grad[i], want[i], 1e-5)
			}
		}
	}
}

func TestContoursOfAGaussianAreItsEllipses(t *testing.T) {
	exact := Ellipse{SD: correlatedSD, Correlation: correlation}
	for _, contour := range ask[*Shapes](t, "shapes").Contours {
		if len(contour.Loops) != 1 {
			t.Fatalf("the %v contour has %d loops", contour.Share, len(contour.Loops))
		}
		loop, area := contour.Loops[0], 0.0
		for i, point := range loop {
			_, within := exact.logDensity(point[0], point[1])
			near(t, "the mass inside a point of the contour", within, contour.Share, 0.01)
			next := loop[(i+1)%len(loop)]
			area += (point[0]*next[1] - next[0]*point[1]) / 2
		}
		near(t, "the area over the ellipse's", math.Abs(area)/(-2*math.Log(1-contour.Share)*math.Pi*1.4*0.45), 1, 0.03)
	}
	if loops := survey(twoModes).contour(0.8).Loops; len(loops) != 2 {
		t.Errorf("two modes have %d loops", len(loops))
	}
}

func TestFitsToTheCorrelatedTargetMatchTheory(t *testing.T) {
	a := ask[*Shapes](t, "shapes")
	fitted, rest := a.Frames[len(a.Frames)-1], 1-correlation*correlation
	// Setting the derivative of the Gaussian integral ∫p²/q to zero gives CHIVI's variance over the marginal one.
	widening := (3 + math.Sqrt(9-8*rest)) / 4
	for i, sd := range correlatedSD {
		near(t, "BBVI's sd over the conditional one", fitted.BBVI.SD[i]/(sd*math.Sqrt(rest)), 1, 0.08)
		near(t, "CHIVI's sd over the best one", fitted.CHIVI.SD[i]/(sd*math.Sqrt(widening)), 1, 0.15)
	}

	full := ask[*Shapes](t, "shapes?family=full")
	near(t, "the fitted correlation", full.Frames[len(full.Frames)-1].CHIVI.Correlation, correlation, 0.01)
	for _, overlap := range []Overlap{full.Overlap.BBVI, full.Overlap.CHIVI} {
		near(t, "an exact q's cover", overlap.Covers, held, 0.005)
		near(t, "an exact q's spill", overlap.Spills, 1-held, 0.005)
	}
}

func TestBBVIHidesAndCHIVICovers(t *testing.T) {
	for _, settings := range []string{"target=correlated", "target=banana", "target=banana&family=full", "target=modes", "target=modes&family=full"} {
		o := ask[*Shapes](t, "shapes?"+settings).Overlap
		if o.BBVI.Covers > 0.85 || o.CHIVI.Covers < 0.88 || o.BBVI.Spills > 0.15 || o.CHIVI.Spills < 0.25 {
			t.Errorf("%s: %+v", settings, o)
		}
	}
}

func TestOneModeIsHalfTheEvidence(t *testing.T) {
	for start, side := range map[string]float64{"x=3.5": 1, "x=-3.5": -1} {
		a := ask[*Shapes](t, "shapes?target=modes&"+start)
		near(t, "the ELBO's shortfall", a.Truth-float64(a.Evidence.Lower), math.Ln2, 0.02)
		near(t, "the mode that BBVI chose", a.Frames[len(a.Frames)-1].BBVI.Mean[0], 1.8*side, 0.05)
	}
	if between := ask[*Shapes](t, "shapes?target=modes&x=0&y=0"); between.Evidence.Lower > -1 {
		t.Errorf("the lesson says that a start between the modes gets stuck, but the ELBO reached %v", between.Evidence.Lower)
	}
}
