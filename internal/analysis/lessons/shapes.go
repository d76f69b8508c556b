package lessons

import (
	"context"
	"math"

	"sandwich/inference"
)

const (
	// The picture spans ± these.
	planeWidth, planeHeight = 5, 3.5
	shapeSteps              = 200
	// held is the share of its mass that a q's ellipse, and the target's outer contour, hold.
	held = 0.95
)

// target is a log density on the plane, which writes its gradient to grad.
type target func(grad, z []float64) float64

var targets = map[string]target{"correlated": correlated, "banana": banana, "modes": twoModes}

func correlated(grad, z []float64) float64 {
	return ridge(grad, z, 1.4, 0.8*z[0], 0.8, 0.45)
}

// banana bends along a hyperbola. A parabola's tails would make every Gaussian's CUBO infinite.
func banana(grad, z []float64) float64 {
	const bend, bluntness, drop = 2, 2.6, 6.4
	arm := math.Hypot(z[0], bluntness)
	return ridge(grad, z, 1.3, bend*arm-drop, bend*z[0]/arm, 0.42)
}

// ridge is N(z₁; 0, length²) · N(z₂; crest, thickness²), where the crest has this height and slope at z₁.
func ridge(grad, z []float64, length, crest, slope, thickness float64) float64 {
	grad[1] = (crest - z[1]) / (thickness * thickness)
	grad[0] = -z[0]/(length*length) - grad[1]*slope
	return logNormal(z[0], 0, length) + logNormal(z[1], crest, thickness)
}

// twoModes is an even mixture of round Gaussians at ±(x, y).
func twoModes(grad, z []float64) float64 {
	const x, y, sd = 1.8, 0.8, 0.55
	lean := (x*z[0] + y*z[1]) / (sd * sd)
	grad[0], grad[1] = (x*math.Tanh(lean)-z[0])/(sd*sd), (y*math.Tanh(lean)-z[1])/(sd*sd)
	side := math.Copysign(1, lean)
	return logNormal(z[0], side*x, sd) + logNormal(z[1], side*y, sd) + math.Log1p(math.Exp(-2*math.Abs(lean))) - math.Ln2
}

// Ellipse is a Gaussian on the plane.
type Ellipse struct {
	Mean        [2]float64 `json:"mean"`
	SD          [2]float64 `json:"sd"`
	Correlation float64    `json:"correlation"`
}

// Overlap compares a q with the target, by quadrature.
type Overlap struct {
	// Covers is the share of the target inside the ellipse that holds 95% of q.
	Covers float64 `json:"covers"`
	// Spills is the share of q outside the contour that holds 95% of the target.
	Spills float64 `json:"spills"`
}

// Shapes is the third lesson's answer.
type Shapes struct {
	Film
	Truth    float64   `json:"truth"`
	Contours []Contour `json:"contours"`
	// Frames has both q's at each step, and last the fitted ones, which Overlap describes.
	Frames  []pair[Ellipse] `json:"frames"`
	Overlap pair[Overlap]   `json:"overlap"`
}

func readShapes(q *query) Work {
	shape, meanField := targets[q.choice("target", "correlated", "banana", "modes")], q.meanField()
	start := []float64{q.number("x", 3.5, -planeWidth, planeWidth), q.number("y", -2, -planeHeight, planeHeight)}
	return func(ctx context.Context) (any, error) { return answerShapes(ctx, shape, meanField, start) }
}

func answerShapes(ctx context.Context, shape target, meanField bool, start []float64) (*Shapes, error) {
	a := &Shapes{}
	run, result, err := film(ctx, inference.Func(2, shape), inference.Settings{
		Seed: seed, MeanField: meanField, Initial: inference.Independent(start, []float64{1, 1}),
		Iterations: shapeSteps, NoTightening: true, Observe: path(&a.Frames, ellipseOf),
	})
	if err != nil {
		return nil, err
	}
	fitted, ground := pair[Ellipse]{ellipseOf(result.BBVI.Q), ellipseOf(result.CHIVI.Q)}, survey(shape)
	a.Film, a.Frames, a.Truth = run, append(a.Frames, fitted), math.Log(ground.total)
	a.Contours = tabulate([]float64{held, 0.8, 0.5, 0.2}, ground.contour)
	a.Overlap = pair[Overlap]{ground.overlap(fitted.BBVI), ground.overlap(fitted.CHIVI)}
	return a, nil
}

func ellipseOf(q *inference.Gaussian) Ellipse {
	sd, root := q.SD(), q.Root()
	covariance := root.Data[root.Stride] * root.Data[root.Stride+1]
	return Ellipse{Mean: [2]float64(q.Mean()), SD: [2]float64(sd), Correlation: covariance / (sd[0] * sd[1])}
}

// logDensity returns the log density at a point, and the share of the mass that is nearer the centre.
func (e Ellipse) logDensity(x, y float64) (value, within float64) {
	u, v := (x-e.Mean[0])/e.SD[0], (y-e.Mean[1])/e.SD[1]
	rest := 1 - e.Correlation*e.Correlation
	half := (u*u - 2*e.Correlation*u*v + v*v) / rest / 2
	return -half - math.Log(2*math.Pi*e.SD[0]*e.SD[1]*math.Sqrt(rest)), -math.Expm1(-half)
}
