package advice_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/settings"
	. "sandwich/internal/dev/analysistest"
	"sandwich/models"
)

// table draws 60 rows. Each is given its number, and two standard normals.
func table(header string, row func(i int, u, v float64) []any) string {
	random := rand.New(rand.NewPCG(1, 2))
	return Lines(header, 60, func(i int) []any { return row(i, random.NormFloat64(), random.NormFloat64()) })
}

func yesIf(holds bool) string { return map[bool]string{true: "yes", false: "no"}[holds] }

var (
	curve  = table("x,y", func(_ int, u, v float64) []any { return []any{u, u*u + v/4} })
	design = table("growth,feed,level", func(i int, u, _ float64) []any { return []any{u, []string{"hay", "oats"}[i%2], 1 << (i % 3)} })
	leaky  = table("survived,rank,cabin,fare,berth,alive", func(i int, u, v float64) []any {
		rank, berth := i*i%7%3, any("NA")
		if i%4 == 0 {
			berth = i % 7
		}
		return []any{min(max(int(u+1), 0), 1), rank, []string{"first", "second", "third"}[rank], v, berth, yesIf(u >= 0)}
	})
)

func TestFirstSuggestions(t *testing.T) {
	for _, c := range []struct{ data, want string }{
		{design, "gaussian growth ~ feed + level"},
		{leaky, "logit survived ~ cabin + fare"},
		{curve, "gaussian y ~ x"},
		{table("x,y", func(_ int, u, v float64) []any { return []any{u, v} }), "cox ~ 1"},
		{table("speed,visit,patient", func(i int, u, _ float64) []any { return []any{u, i % 5, 101 + i/5} }), "gaussian speed ~ visit + (1 | patient)"},
		{table("dose,ticks", func(_ int, u, v float64) []any { return []any{u, int(math.Exp(1 + v))} }), "negbin ticks ~ dose"},
		{table("dose,killed,total", func(i int, u, _ float64) []any { return []any{u, i * i % 9, 10 + i%7} }), "logit killed | trials(total) ~ dose"},
		{table("time,status,weight", func(i int, u, v float64) []any { return []any{math.Exp(u), i % 3 % 2, v} }), "weibull Surv(time, status) ~ weight"},
		{table("followup,dead,weight", func(i int, u, v float64) []any { return []any{math.Exp(u), i % 3 % 2, v} }), "weibull Surv(followup, dead) ~ weight"},
		{table("time,status,event", func(i int, u, _ float64) []any { return []any{math.Exp(u), i % 3, i % 3 % 2} }), "weibull Surv(time, event) ~ status"},
		{table("time,relapse,status", func(i int, u, _ float64) []any { return []any{math.Exp(u), i % 5 % 2, i % 3 % 2} }), "weibull Surv(time, status) ~ relapse"},
		{table("time,status,weight", func(i int, _, v float64) []any { return []any{1 + i*i%7, i % 3 % 2, v} }), "weibull Surv(time, status) ~ weight"},
		{table("cases,controls,population", func(i int, _, _ float64) []any { return []any{3 + i*i%5, i * i % 7, 900 + 13*i} }), "poisson cases ~ controls + offset(log(population))"},
		{table("dose,correct,wrong", func(i int, u, _ float64) []any { return []any{u, i * i % 9, i % 7} }), "logit cbind(correct, wrong) ~ dose"},
		{table("dose,celsius,fahrenheit", func(_ int, u, v float64) []any { return []any{u, v, 32 + 1.8*v} }), "gaussian fahrenheit ~ dose"},
		{table("score,grade,dose", func(_ int, u, v float64) []any { return []any{u, min(max(int(u+2), 0), 3), v} }), "gaussian score ~ dose"},
		{table("score,dose", func(i int, u, _ float64) []any { return []any{u + float64(i%3*20), i % 3} }), "gaussian score ~ dose"},
		{table("score,animal,flies,combination", func(i int, u, _ float64) []any {
			return []any{u, []string{"bat", "owl", "cat"}[i%3], yesIf(i%3 < 2), 1 + i%6}
		}), "gaussian score ~ animal"},
		{table("score,go,drug", func(i int, u, _ float64) []any { return []any{u, string(rune('a' + i%10)), yesIf(i%10 < 5)} }), "gaussian score ~ drug + (1 | go)"},
		{"colour,size,bought,freq\nred,big,yes,12\nred,big,no,7\nred,small,yes,3\nred,small,no,9\nblue,big,yes,5\nblue,big,no,14\nblue,small,yes,8\nblue,small,no,2\n", "| weights(freq) ~"},
	} {
		s := advice.Suggest(Table(t, c.data), settings.Settings{}).Settings
		if got := s.Model + " " + s.Formula; got != c.want && (c.want[0] != '|' || !strings.Contains(got, c.want)) {
			t.Errorf("the suggestion is %q, want %q", got, c.want)
		}
	}
}

func remarksOn(t *testing.T, data, asked string) (*models.Data, advice.Remarks) {
	t.Helper()
	table := Table(t, data)
	prepared, s, err := advice.Prepare(table, Parse(t, asked))
	if err != nil {
		t.Fatal(err)
	}
	return prepared, advice.OnData(settings.Fit, table, s, prepared)
}

func TestDoubtfulDefaultsStayAndEachRemedyMendsItsWarning(t *testing.T) {
	for _, c := range []struct{ data, asked, model, warns string }{
		{design, `{}`, "linear", "only because it is the last column"},
		{curve, `{}`, "cox", "does not look like one"},
		{leaky, `{"response": "survived", "predictors": "fare,alive"}`, "probit", "“alive” alone predicts"},
		{leaky, `{"formula": "survived ~ fare * berth"}`, "logit", "Missing values cost 45 of 60 rows"},
	} {
		data, remarks := remarksOn(t, c.data, c.asked)
		i := slices.IndexFunc(remarks.Warnings, func(text string) bool { return strings.Contains(text, c.warns) })
		if data.Info.Name != c.model || i < 0 || remarks.Advice[i].Remedy == nil {
			t.Fatalf("%s got the %s model, and %+v", c.asked, data.Info.Name, remarks.Advice)
		}
		mended, _ := json.Marshal(remarks.Advice[i].Remedy.Settings)
		if _, after := remarksOn(t, c.data, string(mended)); slices.Contains(after.Warnings, remarks.Warnings[i]) {
			t.Errorf("%s still warns: %q", mended, after.Warnings)
		}
	}
}

func TestADefaultThatWasRefusedGetsTheSuggestion(t *testing.T) {
	data, remarks := remarksOn(t, table("gain,diet", func(i int, u, _ float64) []any { return []any{u, []string{"a", "b", "c"}[i%3]} }), `{}`)
	if MustSay(t, remarks.Notes, "No response or model was given"); data.Formula.Text != "gain ~ diet" {
		t.Errorf("the formula is %s", data.Formula.Text)
	}
}
