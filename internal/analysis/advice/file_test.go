package advice_test

import (
	"math"
	"strings"
	"testing"

	"sandwich/datasets"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/dev/analysistest"
)

func fileWarnings(t *testing.T, file string, s settings.Settings, complete ...string) (found []advice.Warning) {
	t.Helper()
	table, err := datasets.Read(strings.NewReader(file), "file", s.Options())
	if err != nil {
		t.Fatal(err)
	}
	data, s, err := advice.Prepare(table, s, complete...)
	if err != nil {
		t.Fatal(err)
	}
	for _, warning := range advice.OnData(settings.Fit, table, s, data).Advice {
		if warning.Topic == advice.File {
			found = append(found, warning)
		}
	}
	return found
}

// Each warning must name its flags, and its remedy must be a run that does not get it.
func TestDoubtsAboutTheFile(t *testing.T) {
	noise := func(i int) float64 { return math.Sin(float64(i * i)) }
	lines := func(header string, row func(i int) []any) string { return analysistest.Lines(header, 48, row) }
	codes := lines("alter,x,y", func(i int) []any { return []any{[]int{20 + i, 999}[i%8/7], noise(i + 50), noise(i)} })
	repeated := lines("Proband,x,y", func(i int) []any { return []any{301 + i/4, noise(i + 50), 3*noise(100+i/4) + noise(i)} })
	times := lines("x,futime,died", func(i int) []any { return []any{noise(i), math.Exp(noise(i + 50)), i % 3 % 2} })
	tallies := lines("x,won,lost", func(i int) []any { return []any{noise(i), i % 9, i * i % 7} })
	totals := "kjønn,x,y\nK,1,2.5\nM,2,1.5\nTotalt,7,9.5\nK,4,3.25\nM,3,0.5\nK,5,4\n"
	for name, c := range map[string]struct{ file, asked, flags string }{
		"codes in a predictor":    {codes, `{"response":"y"}`, "--missing alter=999"},
		"codes in a filter":       {codes, `{"response":"y","predictors":"x","where":["alter>30"]}`, "--missing alter=999"},
		"codes not in use":        {codes, `{"response":"y","predictors":"x"}`, ""},
		"codes filtered out":      {codes, `{"response":"y","where":["alter<100"]}`, ""},
		"a total that was kept":   {totals, `{"response":"y","predictors":"x"}`, "kjønn!=Totalt"},
		"a limit":                 {lines("x,y", func(i int) []any { return []any{noise(i + 50), []any{2 + noise(i), "<1"}[i%8/7]} }), `{"model":"linear","response":"y"}`, "--interpret y=half-limit"},
		"a running number":        {lines("Messung,x,y", func(i int) []any { return []any{i + 1, noise(i + 50), noise(i)} }), `{"response":"y"}`, "--predictors x"},
		"coded groups":            {lines("traitement,y", func(i int) []any { return []any{1 + i%3, noise(i)} }), `{"response":"y"}`, "--categories traitement"},
		"codes by any name":       {lines("q7,y", func(i int) []any { return []any{1 + i%3, float64(i%3%2*5) + noise(i)} }), `{"response":"y"}`, "--categories q7"},
		"a dose":                  {lines("q7,y", func(i int) []any { return []any{1 + i%3, float64(i%3*5) + noise(i)} }), `{"response":"y"}`, ""},
		"subjects left out":       {repeated, `{"response":"y","predictors":"x","no_standardize":true}`, "y ~ x + (1 | Proband)"},
		"subjects as a number":    {repeated, `{"formula":"y ~ Proband + x"}`, "y ~ x + (1 | Proband)"},
		"subjects as a category":  {repeated, `{"formula":"y ~ factor(Proband) + x"}`, ""},
		"subjects not alike":      {lines("Proband,x,y", func(i int) []any { return []any{1 + i/4, noise(i + 50), float64(i%4) + noise(i)/9} }), `{"response":"y","predictors":"x"}`, ""},
		"frequencies":             {"a,svar,antal\nx,ja,12\nx,nej,30\ny,ja,7\ny,nej,2\n", `{"model":"probit","response":"svar"}`, "svar | weights(antal) ~ a"},
		"frequencies explained":   {"a,svar,antal\nx,ja,12\nx,nej,30\ny,ja,7\ny,nej,2\n", `{"model":"poisson","response":"antal"}`, ""},
		"successes":               {lines("x,sown,up", func(i int) []any { return []any{noise(i), 10 + i%7, i % 9} }), `{"model":"poisson","response":"up"}`, "up | trials(sown) ~ x"},
		"successes by any name":   {lines("x,q1,q2", func(i int) []any { return []any{noise(i), 5 + i%23, (5 + i%23) * (i % 5) / 4} }), `{"model":"poisson","response":"q2"}`, "q2 | trials(q1) ~ x"},
		"counts that are smaller": {lines("x,q1,q2", func(i int) []any { return []any{noise(i), 9 + i%23, i % 10} }), `{"model":"poisson","response":"q2"}`, ""},
		"a count beside a measurement": {lines("ort,land,Anzahl,y", func(i int) []any {
			return []any{"abcdefgh"[i%8 : i%8+1], "uvwxyz"[i/8 : i/8+1], 1 + i*i%17, noise(i + 1)}
		}), `{"response":"y"}`, ""},
		"times taken as exact":   {times, `{"formula":"log(futime) ~ x + died"}`, "Surv(futime, died) ~ x"},
		"another kind of status": {lines("time,status", func(i int) []any { return []any{math.Exp(noise(i)), []int{200, 404}[i%2]} }), `{"formula":"time ~ 1"}`, ""},
		"only the events":        {times, `{"formula":"futime ~ x","where":["died=1"]}`, ""},
		"successes and failures": {tallies, `{"model":"poisson","response":"won"}`, "cbind(won, lost) ~ x"},
		"successes as a rate":    {lines("x,sown,up", func(i int) []any { return []any{noise(i), 10 + i%7, i % 9} }), `{"model":"poisson","response":"up","exposure":"sown"}`, ""},
	} {
		t.Run(name, func(t *testing.T) {
			warnings := fileWarnings(t, c.file, analysistest.Parse(t, c.asked))
			if len(warnings) != min(len(c.flags), 1) {
				t.Fatalf("got %+v", warnings)
			}
			for _, warning := range warnings {
				if warning.Remedy == nil || !strings.Contains(warning.Remedy.Flags, c.flags) || !strings.Contains(warning.Text, c.flags) {
					t.Fatalf("got %q, want a remedy with %s", warning.Text, c.flags)
				}
				if left := fileWarnings(t, c.file, warning.Remedy.Settings); len(left) > 0 {
					t.Errorf("after the remedy: %s", left[0].Text)
				}
			}
		})
	}
	if got := fileWarnings(t, repeated, analysistest.Parse(t, `{"formula":"y ~ x"}`), "Proband"); len(got) > 0 {
		t.Errorf("a candidate beside one that has the subjects gets %q", got[0].Text)
	}
}

func TestAStatusWithUnknownCodesIsWarnedOfAndNotGuessedAt(t *testing.T) {
	file := analysistest.Lines("time,status", 48, func(i int) []any { return []any{1.5 + float64(i*i%17), i % 3} })
	warnings := fileWarnings(t, file, analysistest.Parse(t, `{"formula":"time ~ 1"}`))
	if len(warnings) != 1 || warnings[0].Remedy != nil || !strings.Contains(warnings[0].Text, "Surv(time, event)") {
		t.Errorf("got %+v", warnings)
	}
}
