package posterior

import (
	"slices"
	"testing"
)

func TestAnIntervalCutsOffBothTailsOfASkewedSample(t *testing.T) {
	// The squares lean so far right that their lower tail begins well within 1.5 sd of the mean.
	var squares []float64
	for i := range 100 {
		squares = append(squares, float64((i*37%100+1)*(i*37%100+1)))
	}
	if got := estimate("", squares, slices.Repeat([]float64{0.01}, 100)); got.Lower != 3*3 || got.Upper != 98*98 {
		t.Errorf("got %+v", got)
	}
}
