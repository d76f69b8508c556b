package models

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/dev/truth"
	"sandwich/internal/numeric/linalg"
	"sandwich/models/internal/latent"
)

func evaluate(density inference.Density, z matrix) (logp []float64, grad matrix) {
	logp, grad = make([]float64, z.Cols), linalg.New(z.Rows, z.Cols)
	density.LogDensity(logp, &grad, z)
	return logp, grad
}

func checkGradient(t *testing.T, density inference.Density) {
	t.Helper()
	const step, draws = 1e-5, 5
	z := randomBatch(density.Dim(), draws)
	logp, grad := evaluate(density, z)
	valueAt := func(j int, shift float64) []float64 {
		moved, values := linalg.Clone(z), make([]float64, draws)
		floats.AddConst(shift, linalg.Row(moved, j))
		density.LogDensity(values, nil, moved)
		return values
	}
	near(t, "the value without a gradient", valueAt(0, 0)[0], logp[0], 1e-9)
	for j := range z.Rows {
		above, below := valueAt(j, step), valueAt(j, -step)
		for s, slope := range linalg.Row(grad, j) {
			near(t, "the gradient", slope, (above[s]-below[s])/(2*step), 1e-5*(1+math.Abs(slope)))
		}
	}
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	eachModel(t, func(t *testing.T, _ *Data, joint Joint) {
		checkGradient(t, joint)
		checkGradient(t, joint.(inference.Subsampled).Subsample([]int{5, 99, 2}))
	})
}

func TestCurvaturesMatchFiniteDifferences(t *testing.T) {
	eachModel(t, func(t *testing.T, _ *Data, joint Joint) {
		const step = 1e-5
		z := randomBatch(joint.Dim(), 1).Data
		curvature := joint.(inference.Curved).Curvature(z)
		for j := range z {
			up, down := slices.Clone(z), slices.Clone(z)
			up[j], down[j] = z[j]+step, z[j]-step
			_, above := evaluate(joint, latent.AsColumn(up))
			_, below := evaluate(joint, latent.AsColumn(down))
			for k, got := range linalg.Row(curvature, j) {
				near(t, "the curvature", got, (below.Data[k]-above.Data[k])/(2*step), 1e-5*(1+math.Abs(got)))
			}
		}
	})
}

func TestMinibatchesAverageToTheWhole(t *testing.T) {
	eachModel(t, func(t *testing.T, _ *Data, joint Joint) {
		all, z := joint.(inference.Subsampled), randomBatch(joint.Dim(), 1)
		mean := 0.0
		for row := range all.Rows() {
			logp, _ := evaluate(all.Subsample([]int{row}), z)
			mean += logp[0] / float64(all.Rows())
		}
		whole, _ := evaluate(joint, z)
		near(t, "the mean of the minibatches", mean, whole[0], 1e-8)
	})
}

// Rows whose predictors are orthogonal are independent, and then EP is exact.
func TestEPMatchesQuadratureOnOrthogonalRows(t *testing.T) {
	table := read(t, "x,y\n-1,0\n1,1\n")
	rows := []truth.Row{{X: []float64{1, -1}, Y: 0, Times: 1}, {X: []float64{1, 1}, Y: 1, Times: 1}}
	for _, model := range []string{"probit", "logit", "poisson"} {
		want := truth.Regression(model, rows, 0.5, 3)
		joint := build(t, prepare(t, table, Spec{Model: model, PriorMean: 0.5, PriorSD: 3, NoStandardize: true}), KernelValues{})
		laplace, err := inference.Laplace(t.Context(), joint)
		if err != nil {
			t.Fatal(err)
		}
		ep := inference.EP(t.Context(), joint.(inference.Latent), laplace.Q, 1e-10)
		near(t, model+" evidence", ep.LogEvidence, want.Log, 1e-3)
		near(t, model+" mean", ep.Q.Mean()[1], want.Mean[1], 1e-3)
		near(t, model+" sd", ep.Q.SD()[1], want.SD[1], 1e-3)
		if !ep.Converged || math.Abs(laplace.Q.Mean()[1]-want.Mean[1]) < 0.05 {
			t.Errorf("%s: EP converged: %v, from a Laplace mean of %v", model, ep.Converged, laplace.Q.Mean())
		}
	}
}

func TestLinearEvidenceMatchesTheStudentDensity(t *testing.T) {
	for name, text := range map[string]string{
		"ordinary":          "a,b,y\n1,2,3\n2,1,5\n3,5,4\n4,3,9\n5,8,8\n",
		"a repeated column": "a,b,y\n1000,1000,3\n2000,2000,5\n3000,3000,4\n4000,4000,9\n5000,5000,8\n",
	} {
		table := read(t, text)
		var x [][]float64
		for i := range table.Rows {
			x = append(x, []float64{1, table.Columns[0].Values[i], table.Columns[1].Values[i]})
		}
		spec := Spec{Model: "linear", Predictors: []string{"a,b"}, PriorMean: 0.3, PriorSD: 4, NoStandardize: true}
		joint := build(t, prepare(t, table, spec), KernelValues{})
		near(t, name, joint.(Exact).LogEvidence(), truth.Linear(x, table.Columns[2].Values, 0.3, 4), 1e-5)
	}
}

func TestGPForecastsAgreeWithItsSummaryAndItsPrior(t *testing.T) {
	data := prepare(t, mixedTable(t), specFor(gaussianProcess.Info, "matern32"))
	joint := build(t, data, KernelValues{Length: 2, SignalSD: 3})
	laplace, err := inference.Laplace(t.Context(), joint)
	if err != nil {
		t.Fatal(err)
	}
	x := data.Design.Matrix(data.Rows)
	linalg.Row(x, 0)[0] = 1e3 // Far from all the data.
	forecast := joint.(Predictive).Forecaster(x, nil)(laplace.Q)
	mean, sd := joint.Summary(laplace.Q)
	mean[0], sd[0] = 0, 3
	for i := range mean {
		probability := math.Exp(truth.LogPhi(mean[i] / math.Sqrt(1+sd[i]*sd[i])))
		drawn, _ := forecast.Expected(i)
		near(t, "the drawn probability", drawn, probability, 1e-4)
		near(t, "the log loss of a 0", forecast.LogDensity(i, 0), math.Log1p(-probability), 1e-6)
	}
}
