package inference_test

import (
	"math"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"sandwich/inference"
	"sandwich/internal/dev/shapes"
)

func densityOf(shape shapes.Density) inference.Density { return inference.Func(shape.Dim, shape.Log) }

func cube(sd, centre float64, dim int) shapes.Density {
	return shapes.Normal(sd, slices.Repeat([]float64{centre}, dim)...)
}

func twoModes(secondWeight float64) shapes.Density {
	return shapes.Mixture([]float64{1, secondWeight}, cube(0.3, 1.5, 4), cube(0.3, -1.7, 4))
}

func TestAwkwardShapesEndTightAndRight(t *testing.T) {
	schools, _ := shapes.Schools(shapes.SchoolEffects, shapes.SchoolErrors, true)
	for name, c := range map[string]struct {
		shape shapes.Density
		seeds uint64
	}{
		"a banana":                 {shapes.Banana(2, 0.5, 1), 3},
		"three Cauchys":            {shapes.Power(shapes.Student(1, 1), 3), 1},
		"two modes":                {twoModes(1), 3},
		"a start on their saddle":  {shapes.Mixture([]float64{1, 1}, cube(0.3, 3, 2), cube(0.3, -3, 2)), 3},
		"a narrower mirror image":  {shapes.Mixture([]float64{1, 1}, cube(0.3, 1.5, 25), cube(0.15, -1.6, 25)), 1},
		"modes in many dimensions": {shapes.Mixture([]float64{1, 3}, cube(1, 1, 120), cube(1, -1.1, 120)), 1},
		"a spike on a slab":        {shapes.Mixture([]float64{1, 1}, cube(0.02, 0, 3), cube(3, 0, 3)), 3},
		"a ring":                   {shapes.Ring(0.1), 1},
		"a funnel":                 {shapes.Funnel(3, 3), 1},
		"a funnel with no mode":    {schools, 1},
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range c.seeds {
				mustHold(t, sandwich(t, densityOf(c.shape), inference.Settings{Seed: seed, MaxTime: time.Hour}), inference.Tight, 0)
			}
		})
	}
}

func TestTheFitAndTheDrawsFollowTheModesMasses(t *testing.T) {
	// The search begins on the hill of the lighter mode.
	result := sandwich(t, densityOf(twoModes(4)), inference.Settings{Keep: 4000})
	near(t, "BBVI's mean", result.BBVI.Q.Mean()[0], -1.7, 0.05)
	first := result.Sample.Z.Data[:result.Sample.Z.Cols]
	near(t, "the draws' mean", stat.Mean(first, result.Sample.Shares()), 0.2*1.5-0.8*1.7, 0.25)
	near(t, "their sd", stat.PopStdDev(first, result.Sample.Shares()), math.Sqrt(0.09+0.16*3.2*3.2), 0.15)
}

func TestPlainBoundsThatMissMassAreNotTrusted(t *testing.T) {
	// One mode's weights are constant, so they pass every check of their own.
	result := sandwich(t, densityOf(twoModes(1)), inference.Settings{NoTightening: true})
	if mustHold(t, result, inference.Unreliable, 0); !result.Checks.Flat || !result.Checks.Unexplored || result.Checks.Funnel {
		t.Errorf("got %+v", result.Checks)
	}
}

func TestTooManyModesAreUnreliable(t *testing.T) {
	pair := shapes.Mixture([]float64{1, 1}, cube(0.3, -2, 1), cube(0.3, 2.2, 1))
	result := sandwich(t, densityOf(shapes.Power(pair, 7)), inference.Settings{MaxTime: time.Hour})
	if mustHold(t, result, inference.Unreliable, 0); !result.Checks.Unexplored {
		t.Errorf("got %+v", result.Checks)
	}
}

func TestAnUnreliableFunnelIsNamed(t *testing.T) {
	result := sandwich(t, densityOf(shapes.Funnel(10, 3)), inference.Settings{NoTightening: true})
	// From the mode, down the neck, the lower end would be dozens of nats short.
	if mustHold(t, result, inference.Unreliable, 0); !result.Checks.Funnel || result.Lower < -3 {
		t.Errorf("got %+v", result.Interval)
	}
}

type declared struct {
	inference.Density
	shape inference.Shape
}

func (d declared) Shape() inference.Shape { return d.shape }

func TestADeclaredShapeSavesTheSearch(t *testing.T) {
	var calls []int64
	for _, shape := range []inference.Shape{inference.LogConcave, inference.OneMode, inference.AnyShape} {
		var count atomic.Int64
		density := inference.Func(3, func(grad, z []float64) float64 {
			count.Add(1)
			return cube(2, 1, 3).Log(grad, z)
		})
		mustHold(t, sandwich(t, declared{density, shape}, inference.Settings{}), inference.Tight, 0)
		calls = append(calls, count.Load())
	}
	if calls[0] >= calls[1] || calls[1] >= calls[2] || calls[1] >= calls[0]*3/2 || calls[2] >= calls[0]*5/2 {
		t.Errorf("the density was evaluated %v times", calls)
	}
}
