package models

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"sandwich/inference"
	"sandwich/internal/dev/truth"
	"sandwich/models/internal/latent"
)

func TestManyRowsWithARareSeparatedLevel(t *testing.T) {
	for _, rare := range []int{0, 4} {
		text := "x,y\n" + strings.Repeat("0,0\n0,0\n0,1\n", 2000) + strings.Repeat("1,1\n", rare)
		rows := []truth.Row{{X: []float64{1, 0}, Y: 0, Times: 4000}, {X: []float64{1, 0}, Y: 1, Times: 2000}, {X: []float64{1, 1}, Y: 1, Times: float64(rare)}}
		joint := build(t, prepare(t, read(t, text), Spec{Model: "probit", Predictors: []string{"x"}, PriorSD: 20, NoStandardize: true}), KernelValues{})
		laplace, err := inference.Laplace(t.Context(), joint)
		if err != nil {
			t.Fatal(err)
		}
		standIn := joint.(inference.HasSurrogate).Surrogate(laplace.Q)
		if checkGradient(t, standIn); standIn.(inference.Subsampled).Rows() != rare {
			t.Errorf("%d rows are kept whole, want %d", standIn.(inference.Subsampled).Rows(), rare)
		}
		got, _ := evaluate(standIn, latent.AsColumn(laplace.Q.Mean()))
		exact, _ := evaluate(joint, latent.AsColumn(laplace.Q.Mean()))
		near(t, "the surrogate at the mode", got[0], exact[0], 1e-6)

		want := truth.Regression("probit", rows, 0, 20).Log
		result, err := inference.Sandwich(t.Context(), joint, inference.Settings{})
		if err != nil || result.Status != inference.Tight || result.Lower > want || result.Upper < want {
			t.Errorf("got %+v (%v), want %v", result.Interval, err, want)
		}
	}
}

func TestRareLevelsThatSeparateAreAveragedAndNotAnnealed(t *testing.T) {
	const ordinary, rare, priorSD = 4, 8, 20
	text := "y"
	for level := range ordinary + rare {
		text += fmt.Sprint(",x", level)
	}
	for level := range ordinary + rare {
		indicators := strings.Repeat(",0", level) + ",1" + strings.Repeat(",0", ordinary+rare-1-level)
		if text += strings.Repeat("\n0"+indicators, 5); level < ordinary {
			text += strings.Repeat("\n1"+indicators, 3)
		}
	}
	zeros, ones := truth.Row{X: []float64{1}, Times: 5}, truth.Row{X: []float64{1}, Y: 1, Times: 3}
	want := truth.Blocks("probit", []truth.Block{{Rows: []truth.Row{zeros, ones}, Times: ordinary}, {Rows: []truth.Row{zeros}, Times: rare}}, priorSD).Log
	joint := build(t, prepare(t, read(t, text), Spec{Model: "probit", Formula: "y ~ .", Prior: "indicators", PriorSD: priorSD, NoStandardize: true}), KernelValues{})
	result, err := inference.Sandwich(t.Context(), joint, inference.Settings{MaxTime: time.Hour})
	if err != nil {
		t.Fatal(err)
	}
	if result.Status != inference.Tight || result.Lower > want || result.Upper < want || result.Averaged == 0 {
		t.Errorf("got %+v by averaging %d, want %v", result.Interval, result.Averaged, want)
	}
}
