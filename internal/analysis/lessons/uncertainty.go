package lessons

import (
	"context"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sandwich/inference"
	"sandwich/internal/analysis/fit"
	"sandwich/models"
)

const (
	// The plot is a square of this many metres, and this many cells, a side.
	plotSide, plotCells = 15, 20
	mostTrees           = 200
	// priorIntensity is the prior's median, in trees a square metre. It is fixed, so that each tree is news.
	priorIntensity = 0.1
)

var plotKernel = models.KernelValues{Length: 3.75, SignalSD: 1.5}

// Belief is one method's posterior of the log intensity, with a value for each cell.
type Belief struct {
	Mean []float64 `json:"mean"`
	SD   []float64 `json:"sd"`
	// AverageSD is over the cells. SDError is the mean absolute difference from HMC's sd.
	AverageSD float64 `json:"average_sd"`
	SDError   float64 `json:"sd_error"`
}

// Uncertainty is the sixth lesson's answer.
type Uncertainty struct {
	Layout fit.MapLayout `json:"layout"`
	// Methods has bbvi, chivi and hmc.
	Methods map[string]Belief `json:"methods"`
	RHat    fit.Number        `json:"rhat"`
}

func readUncertainty(q *query) Work {
	x, y := readTrees(q)
	meanField := q.choice("family", "full", "meanfield") == "meanfield"
	return func(ctx context.Context) (any, error) { return answerUncertainty(ctx, x, y, meanField) }
}

// readTrees reads "1.5-2_7-8.1" as (1.5, 2) and (7, 8.1). These separators need no escaping in an address.
func readTrees(q *query) (x, y []float64) {
	text := q.text("trees")
	if text == "" {
		return nil, nil
	}
	if strings.Count(text, "_") >= mostTrees {
		q.refuse("trees", "The plot holds at most %d trees.", mostTrees)
		return nil, nil
	}
	coordinate := func(text string) (float64, bool) {
		value, err := strconv.ParseFloat(text, 64)
		return value, err == nil && value >= 0 && value <= plotSide
	}
	for tree := range strings.SplitSeq(text, "_") {
		first, second, _ := strings.Cut(tree, "-")
		across, goodX := coordinate(first)
		up, goodY := coordinate(second)
		if !goodX || !goodY {
			q.refuse("trees", "A tree is written x-y, each from 0 to %d, not %.40q.", plotSide, tree)
		}
		x, y = append(x, across), append(y, up)
	}
	return x, y
}

func answerUncertainty(ctx context.Context, x, y []float64, meanField bool) (*Uncertainty, error) {
	joint, err := plotModel(x, y)
	if err != nil {
		return nil, err
	}
	bbvi, chivi, err := inference.Fit(ctx, joint, inference.Settings{Seed: seed, Iterations: 60})
	if err != nil {
		return nil, err
	}
	// The sampler always runs in the space of the full fit, so the yardstick is the same for both families.
	sampled, err := inference.HMC(ctx, joint, chivi.Q, seed)
	if err != nil {
		return nil, err
	}
	if meanField {
		if bbvi, chivi, err = inference.Fit(ctx, joint, inference.Settings{Seed: seed, MeanField: true, Initial: bbvi.Q, Iterations: 150}); err != nil {
			return nil, err
		}
	}
	a := &Uncertainty{Layout: plotLayout(x, y), Methods: map[string]Belief{}, RHat: fit.Number(sampled.RHat)}
	_, yardstick := joint.Summary(sampled.Moments)
	for method, q := range map[string]*inference.Gaussian{"bbvi": bbvi.Q, "chivi": chivi.Q, "hmc": sampled.Moments} {
		mean, sd := joint.Summary(q)
		a.Methods[method] = Belief{
			Mean: tabulate(mean, rounded), SD: tabulate(sd, rounded),
			AverageSD: stat.Mean(sd, nil), SDError: floats.Distance(sd, yardstick, 1) / float64(len(sd)),
		}
	}
	return a, ctx.Err()
}

func plotModel(x, y []float64) (models.Joint, error) {
	// A file must have a row, but an empty plot is data too. So the trees replace a stand-in afterwards.
	table, err := readTable("plot.csv", "x,y\n1,2\n3,4\n")
	if err != nil {
		return nil, err
	}
	data, err := models.Prepare(table, models.Spec{
		Model: "cox", X: "x", Y: "y", Window: []float64{0, plotSide, 0, plotSide}, Grid: []int{plotCells, plotCells}, Mean: new(math.Log(priorIntensity)),
	})
	if err != nil {
		return nil, err
	}
	data.Pattern.X, data.Pattern.Y = x, y
	return data.Joint(plotKernel)
}

func plotLayout(x, y []float64) fit.MapLayout {
	number := func(value float64) fit.Number { return fit.Number(value) }
	return fit.MapLayout{
		Kind: "intensity", Unit: "m",
		X:      fit.Axis{Label: "East", Max: plotSide, Cells: plotCells},
		Y:      fit.Axis{Label: "North", Max: plotSide, Cells: plotCells},
		Points: fit.MapPoints{X: tabulate(x, number), Y: tabulate(y, number), Total: len(x)},
	}
}
