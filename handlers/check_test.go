package handlers_test

import (
	"net/http"
	"strings"
	"testing"
)

type checked struct {
	Rows     int
	Settings struct{ Model, Formula, Prior string }
	Formula  struct{ Terms []struct{ Text string } }
	Models   []struct {
		Name  string
		Suits bool
	}
	Candidates struct {
		AllTerms  int `json:"all_terms"`
		AllModels int `json:"all_models"`
	}
	Error struct {
		Field string
		Span  [2]int
	}
}

func TestADraftIsCheckedBeforeItStarts(t *testing.T) {
	s := workingSite(t)
	id := s.id(s.Upload("plots.csv", []byte("seeds,shade,water\n3,sun,wet\n41,sun,dry\n0,dark,wet\n12,dark,dry\n7,sun,wet\n65,sun,dry\n1,dark,wet\n2,dark,dry\n")))
	check := func(settings string) (draft checked) {
		s.ok(s.Call(http.MethodPost, "/api/check", `{"dataset": "`+id+`", `+settings+`}`, &draft))
		return draft
	}
	first := check(`"suggest": true`)
	if first.Settings.Formula != "seeds ~ shade + water" || first.Settings.Prior != "effects" || first.Rows != 8 || first.Candidates.AllTerms != 4 || first.Candidates.AllModels < 2 || first.Models[0].Name != first.Settings.Model {
		t.Errorf("the suggestion is %+v", first)
	}
	if slip := check(`"formula": "seeds ~ shade + watr"`); slip.Error.Field != "formula" || slip.Error.Span != [2]int{16, 20} {
		t.Errorf("a slip gave %+v", slip.Error)
	}
	if unsuited := check(`"formula": "seeds ~ shade * water", "model": "beta"`); unsuited.Error.Field == "" || len(unsuited.Formula.Terms) != 3 || !unsuited.Models[0].Suits {
		t.Errorf("a family that does not suit gave %+v", unsuited)
	}
	if mistyped := check(`"order": "two"`); mistyped.Error.Field != "order" {
		t.Errorf("a mistyped setting gave %+v", mistyped.Error)
	}
	mustRefuse(t, s.Call(http.MethodPost, "/api/check", `{"dataset": "absent"}`, nil), http.StatusNotFound, "")
}

func TestRunsTellThemselvesApartInTheList(t *testing.T) {
	s := workingSite(t)
	const shared = `"model": "logit", "predictors": "glu,bmi", `
	for _, settings := range []string{`"order": 2`, `"order": 4, "where": "age>30"`, `"kind": "compare", "all_terms": true, "sensitivity": false`} {
		s.fitted("sample:pima532", shared+settings)
	}
	var list struct {
		Runs []struct {
			Name   string
			Result struct{ Answer string }
		}
	}
	s.ok(s.Call(http.MethodGet, "/api/runs", "", &list))
	for i, want := range [][2]string{
		{": terms of type ~ glu + bmi, logit", "glu + bmi, by a Bayes factor of"},
		{": type ~ glu + bmi, logit, age>30, n = 4", "against no predictors"},
		{": type ~ glu + bmi, logit", "Bayes factor"},
	} {
		if run := list.Runs[i]; !strings.HasSuffix(run.Name, want[0]) || !strings.Contains(run.Result.Answer, want[1]) {
			t.Errorf("%+v, want %q", run, want)
		}
	}
}
