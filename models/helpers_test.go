package models

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
)

type matrix = inference.Matrix

func read(t *testing.T, text string) *datasets.Table {
	t.Helper()
	table, err := datasets.Read(strings.NewReader(text), "test.csv", datasets.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// mixedTable has a column for every role, and more rows than one block.
func mixedTable(t *testing.T) *datasets.Table {
	random := rand.New(rand.NewPCG(1, 1))
	var text strings.Builder
	text.WriteString("a,b,group,hours,class,count,size,share,rating\n")
	for i := range 130 {
		a, b := random.NormFloat64(), 3*random.Float64()
		fmt.Fprintf(&text, "%.4f,%.4f,%c,%.2f,%v,%d,%.4f,%.4f,%d\n", a, b, "pqr"[i%3], 1+random.Float64(), a+random.NormFloat64() > 0, random.IntN(5), a-b+random.NormFloat64(), 0.01+0.98*random.Float64(), 1+random.IntN(4))
	}
	return read(t, text.String())
}

// specFor suits the model's outcome, so that a new model is tested without a new case.
func specFor(model Info, kernel string) Spec {
	spec := Spec{Model: model.Name, Kernel: kernel, Predictors: []string{"a,b,group"}, PriorSD: 1.5}
	if model.Indicators {
		spec.PriorMean = 0.2
	}
	switch model.Outcome {
	case Binary:
		spec.Response = "class"
	case Count:
		spec.Response, spec.Exposure = "count", "hours"
	case Continuous:
		spec.Response = "share"
	case Classes:
		spec.Response = "rating"
	case Points:
		spec.X, spec.Y, spec.Grid = "a", "b", []int{13, 9}
	}
	return spec
}

func eachModel(t *testing.T, test func(*testing.T, *Data, Joint)) {
	table := mixedTable(t)
	for _, model := range List() {
		kernels := []string{""}
		if model.Kernel {
			kernels = Kernels()
		}
		for _, kernel := range kernels {
			t.Run(model.Name+" "+kernel, func(t *testing.T) {
				data := prepare(t, table, specFor(model, kernel))
				test(t, data, build(t, data, KernelValues{Length: 1.2, SignalSD: 0.8}))
			})
		}
	}
}

func prepare(t *testing.T, table *datasets.Table, spec Spec) *Data {
	t.Helper()
	data, err := Prepare(table, spec)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func build(t *testing.T, data *Data, values KernelValues) Joint {
	t.Helper()
	joint, err := data.Joint(values)
	if err != nil {
		t.Fatal(err)
	}
	return joint
}

func randomBatch(dim, draws int) matrix {
	random, z := rand.New(rand.NewPCG(2, 2)), linalg.New(dim, draws)
	for i := range z.Data {
		z.Data[i] = 0.5 * random.NormFloat64()
	}
	return z
}

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Fatalf("%s is %v, want %v within %v", what, got, want, within)
	}
}
