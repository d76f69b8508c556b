package models

import (
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"sandwich/internal/text/fault"
)

func mentions(notes []string, text string) bool {
	return slices.ContainsFunc(notes, func(note string) bool { return strings.Contains(note, text) })
}

func TestDesignCodesAndScales(t *testing.T) {
	table := read(t, "dose,site,same,y\n1,b,7,no\n2,a,7,yes\n3,c,7,no\n6,a,7,yes\nNA,Z,8,no\n")
	data := prepare(t, table, Spec{Model: "probit", Predictors: []string{"dose,site,same"}})
	// Level Z and the value 8 occur only in the dropped row, and leave no trace.
	if want := []string{"(intercept)", "dose", "site=b", "site=c"}; !reflect.DeepEqual(data.Names(), want) {
		t.Errorf("names %v", data.Names())
	}
	x := data.Design.Matrix(data.Rows)
	near(t, "the first dose", x.Data[0], -2/math.Sqrt(14.0/3), 1e-12)
	near(t, "the first indicator", x.Data[1], 1.5, 1e-12)
	if !reflect.DeepEqual(data.Y, []float64{0, 1, 0, 1}) || data.Spec.Positive != "yes" {
		t.Errorf("y %v, positive %q", data.Y, data.Spec.Positive)
	}
	for _, text := range []string{"Dropped 1 of 5 rows for a missing value in “dose”", "constant in the rows used: “same”", "“yes” counts as positive"} {
		if !mentions(data.Notes, text) {
			t.Errorf("no note %q in %q", text, data.Notes)
		}
	}
	if !mentions(data.Warnings, "“site” alone predicts") || mentions(data.Warnings, "dose") {
		t.Errorf("warnings %q", data.Warnings)
	}
}

func TestSubsetScalesByItsOwnRows(t *testing.T) {
	data := prepare(t, read(t, "x,y\n0,0\n2,1\n4,0\n1000,1\n"), Spec{Model: "probit"})
	part, err := data.Subset([]int{0, 1, 2})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the held-out row", part.Design.Matrix([]int{3}).Data[0], 499, 1e-9)
}

func TestOneValueAgainstTheRest(t *testing.T) {
	data := prepare(t, read(t, "x,kind\n1,a\n2,b\n3,c\n4,b\n"), Spec{Model: "logit", Positive: "B"})
	if !reflect.DeepEqual(data.Y, []float64{0, 1, 0, 1}) || !mentions(data.Notes, "against “a” and “c”") {
		t.Errorf("y %v, notes %q", data.Y, data.Notes)
	}
}

func TestWhereCombinesConditions(t *testing.T) {
	table := read(t, "who,a=b,y\nAnn,1,0\nBo,1,1\nCy,1,1\nAnn,2,1\n")
	data := prepare(t, table, Spec{Model: "probit", Where: []string{"who=Ann", "who=bo", "a=b=1.0"}})
	if !reflect.DeepEqual(data.Rows, []int{0, 1}) {
		t.Errorf("rows %v", data.Rows)
	}
}

func TestAValueMayHaveADecimalComma(t *testing.T) {
	data := prepare(t, read(t, "dose;y\n0,5;0\n1,5;1\n0,5;1\n"), Spec{Model: "probit", Where: []string{"dose=0,5"}})
	if !reflect.DeepEqual(data.Rows, []int{0, 2}) {
		t.Errorf("rows %v", data.Rows)
	}
}

func TestBadInputNamesItsCauseAndField(t *testing.T) {
	table := read(t, "x,z,kind,claims,years,share,flat\n1,5,a,2,1,0.5,1\n2,3,b,0,0,1,1\n3,4,c,1,2,2.5,1\n")
	for _, c := range []struct {
		spec        Spec
		field, want string
	}{
		{Spec{Model: "svm"}, "model", "probit, logit"},
		{Spec{Model: "probit", Response: "knd"}, "response", "kind"},
		{Spec{Model: "probit", Response: "kind"}, "response", "has 3: “a”, “b” and “c”. To set one against the rest"},
		{Spec{Model: "probit", Response: "flat"}, "response", "in every row"},
		{Spec{Model: "probit", Response: "kind", Positive: "d"}, "positive", "never “d”"},
		{Spec{Model: "linear", Response: "x", Predictors: []string{"x"}}, "predictors", "is the response"},
		{Spec{Model: "linear", Response: "kind"}, "response", "needs numbers"},
		{Spec{Model: "poisson", Response: "share"}, "response", "0.5 in row 1 (line 2"},
		{Spec{Model: "poisson", Response: "claims", Exposure: "years"}, "exposure", "0 in row 2 (line 3"},
		{Spec{Model: "linear", Response: "x", PriorSD: -1}, "prior_sd", "positive"},
		{Spec{Model: "linear", Response: "x", Where: []string{"kind=e"}}, "where", "“a”, “b” and “c”"},
		{Spec{Model: "linear", Response: "x", Where: []string{"kind"}}, "where", "COLUMN=VALUE"},
		{Spec{Model: "gp", Kernel: "rbf"}, "kernel", "matern32"},
		{Spec{Model: "cox"}, "x", "coordinates"},
		{Spec{Model: "cox", X: "x", Y: "z", Grid: []int{500, 500}}, "grid", "100x100 would do"},
		{Spec{Model: "cox", X: "x", Y: "z", Window: []float64{3, 1, 0, 1}}, "window", "x0 below x1"},
		{Spec{Model: "cox", X: "x", Y: "z", Window: []float64{8, 9, 0, 1}}, "window", "No point"},
	} {
		_, err := Prepare(table, c.spec)
		if err == nil || fault.From(err).Field != c.field || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v, want %q beside %s", c.spec, err, c.want, c.field)
		}
	}
}

func TestLimitsNameWhatWouldDo(t *testing.T) {
	table := read(t, "x,y\n0,0\n100,100\n40,3\n")
	data := prepare(t, table, Spec{Model: "cox", Grid: []int{100, 100}})
	_, err := data.Size(KernelValues{Length: 1, SignalSD: 1})
	advice := regexp.MustCompile(`length of ([\d.]+) or more, or a grid of 54x54`).FindStringSubmatch(fmt.Sprint(err))
	if advice == nil {
		t.Fatal(err)
	}
	length, _ := strconv.ParseFloat(advice[1], 64)
	if size, err := data.Size(KernelValues{Length: length, SignalSD: 1}); err != nil || size.Dims < 2000 {
		t.Errorf("the advised length gives %+v, %v", size, err)
	}
	data = prepare(t, table, Spec{Model: "cox", Kernel: "matern32", Grid: []int{60, 60}})
	if _, err := data.Joint(KernelValues{Length: 1, SignalSD: 1}); !strings.Contains(fmt.Sprint(err), "54x54") {
		t.Errorf("got %v", err)
	}
	data = prepare(t, read(t, "x,y\n"+strings.Repeat("1,0\n2,1\n3,0\n", 667)), Spec{Model: "gp"})
	if _, err := data.Joint(KernelValues{Length: 1, SignalSD: 1}); !strings.Contains(fmt.Sprint(err), "at most 2,000 rows") {
		t.Errorf("got %v", err)
	}
}
