package lessons

import (
	"fmt"
	"math"
	"testing"
)

// The evidence is a Voigt profile, whose Fourier transform is a Gaussian's times a Cauchy's.
func voigt() float64 {
	return midpoint(func(t float64) float64 { return math.Exp(-t*t/2-readingScale*t) * math.Cos(reading*t) }, 0, 10) / math.Pi
}

func TestBoundsOfAGuessMatchPlainSums(t *testing.T) {
	near(t, "the truth", ask[*Optimiser](t, "optimiser").Truth, math.Log(voigt()), 1e-6)
	for _, q := range [][2]float64{{-2, 2.5}, {1.3, 0.95}, {3, 0.8}, {0.2, 0.72}, {-1, 0.72}} {
		g := guess(q[0], q[1])
		logQ := func(z float64) float64 { return logNormal(z, q[0], q[1]) }
		elbo := midpoint(func(z float64) float64 { return math.Exp(logQ(z)) * (skewedJoint(z) - logQ(z)) }, -30, 30)
		squares := midpoint(func(z float64) float64 { return math.Exp(2*skewedJoint(z) - logQ(z)) }, -120, 120)
		near(t, fmt.Sprint("ELBO of ", q), g.ELBO, elbo, 1e-6)
		near(t, fmt.Sprint("CUBO of ", q), float64(g.CUBO), math.Log(squares)/2, 1e-4)
	}
}

func TestTheCUBOIsInfiniteWhereItsIntegrandGrows(t *testing.T) {
	const far = 1e4
	for _, mean := range []float64{leastMean, 0, 1.3, mostMean} {
		a := ask[*Optimiser](t, fmt.Sprint("optimiser?mean=", mean))
		for _, g := range a.Widths {
			grows := 2*skewedJoint(far) > logNormal(far, mean, g.SD)
			if g.CUBO.Finite() == grows || grows != (g.SD < a.Wall) {
				t.Errorf("%+v: the integrand grows = %v, and the wall is at %v", g, grows, a.Wall)
			}
			if !(g.ELBO < a.Truth && a.Truth < float64(g.CUBO)) {
				t.Errorf("%+v does not hold the truth, %v", g, a.Truth)
			}
			if g.ELBO > a.Best.BBVI.ELBO || g.CUBO < a.Best.CHIVI.CUBO {
				t.Errorf("%+v beats the best, %+v", g, a.Best)
			}
		}
	}
}

// The page calls an ELBO perfect within 0.007 of the best, and says that its q then has an infinite CUBO.
func TestAPerfectELBOLiesBehindTheWall(t *testing.T) {
	best := bestGuesses().BBVI
	for _, mean := range span(1, 2, 51) {
		if g := guess(mean, 0.72); best.CUBO.Finite() || g.ELBO > best.ELBO-0.007 {
			t.Fatalf("%+v has a finite CUBO, and is as good as %+v", g, best)
		}
	}
}

func TestTheRaceEndsNearTheBestGaussians(t *testing.T) {
	for _, start := range []string{"", "&mean=-2&sd=0.4", "&mean=3&sd=2.5", "&mean=2&sd=0.4"} {
		a := ask[*Optimiser](t, "optimiser?race=yes"+start)
		if first := a.Race[0]; first.BBVI != a.Guess || first.CHIVI != a.Guess {
			t.Errorf("the race begins at %+v, not at the guess %+v", first, a.Guess)
		}
		last := a.Race[len(a.Race)-1]
		near(t, "BBVI's ELBO"+start, last.BBVI.ELBO, a.Best.BBVI.ELBO, 0.03)
		near(t, "CHIVI's CUBO"+start, float64(last.CHIVI.CUBO), float64(a.Best.CHIVI.CUBO), 0.1)
	}
}
