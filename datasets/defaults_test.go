package datasets_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"sandwich/datasets"
)

// generated writes a header, and then rows numbered from 1.
func generated(header string, rows int, row func(i int) string) string {
	var file strings.Builder
	file.WriteString(header + "\n")
	for i := 1; i <= rows; i++ {
		file.WriteString(row(i) + "\n")
	}
	return file.String()
}

func TestLeftOut(t *testing.T) {
	table := read(t, generated(",PassengerId,paid,year,index,group_id,name,same,gaps,void,day", 60, func(i int) string {
		gaps := ""
		if i%3 == 0 {
			gaps = fmt.Sprint(i)
		}
		return fmt.Sprintf("%d,%d,%d,%d,%d,%d,Person %d,7,%s,,2020-01-%02d", i, 3*i, i, 1950+i, i%30, i%3, i, gaps, 1+i%28)
	}), options{})
	want := []string{"it is an ID", "it is an ID", "", "", "", "", "it is free text", "it is constant", "it is missing in 40 of 60 rows", "it is empty", "it is a date or time"}
	for i, c := range table.Columns {
		if c.LeftOut != want[i] {
			t.Errorf("%s: left out because %q, want %q", c.Name, c.LeftOut, want[i])
		}
	}
}

func TestFind(t *testing.T) {
	table := read(t, "\"weight, kg\",weight,âge moyen,1,kg\n5,2,3,9,1\n6,1,7,2,2\n", options{HeaderLine: 1})
	for refs, want := range map[string]string{
		"weight, kg,kg":             "weight, kg|kg",
		"kg,weight":                 "kg|weight",
		"a\u0302ge moyen, WEIGHT,2": "âge moyen|weight",
		"1,5,":                      "1|kg",
	} {
		columns, err := table.FindAll(refs)
		var names []string
		for _, c := range columns {
			names = append(names, c.Name)
		}
		if got := strings.Join(names, "|"); err != nil || got != want {
			t.Errorf("%q gives %q and %v, want %q", refs, got, err, want)
		}
	}
	for ref, want := range map[string]string{"wieght": `nearest names are "weight",`, "6": "from 1 to 5"} {
		if _, err := table.Find(ref); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", ref, err, want)
		}
	}
}

func TestSuggest(t *testing.T) {
	type suggestion = datasets.Suggestion
	for file, want := range map[string]suggestion{
		"survived,age,alone\n0,20,no\n1,30,yes\n1,40,no\n":                {Model: "probit", Response: "survived"},
		"x,y\n1.5,0\n2.5,1\n3.5,1\n":                                      {Model: "probit", Response: "y"},
		"a,price\n1,2.5\n2,7.1\n5,3.3\n":                                  {Model: "linear", Response: "price"},
		"x,y\n10.1234,45.1234\n10.2345,45.2345\n10.3456,45.1111\n":        {Model: "cox", Response: "y", X: "x", Y: "y"},
		"x,y,label\n1.5,2,a\n2.5,1,b\n3.5,7,a\n":                          {Model: "probit", Response: "label", X: "x", Y: "y"},
		"X,Y,a,b,c,area\n1,2,3,4,5,0.5\n7,3,1,1,1,2.5\n2,9,2,2,2,1.5\n":   {Model: "linear", Response: "area", X: "X", Y: "Y"},
		"lat,long,mag\n-20.4,181.6,4.8\n-26,184.1,5.4\n-17,170,4.1\n":     {Model: "cox", Response: "mag", X: "long", Y: "lat", LonLat: true},
		"X coordinate,Y coordinate\n48.85,2.35\n48.86,2.36\n48.87,2.33\n": {Model: "cox", Response: "Y coordinate", X: "Y coordinate", Y: "X coordinate", LonLat: true},
		"X coordinate,Y coordinate\n48.5,2.5\n12.25,30.5\n3.5,17.5\n":     {Model: "cox", Response: "Y coordinate", X: "X coordinate", Y: "Y coordinate"},
		"lon,lat\n530000,180000\n530100,180200\n530400,180100\n":          {Model: "cox", Response: "lat", X: "lon", Y: "lat"},
	} {
		if got := datasets.Suggest(read(t, file, options{})); got != want {
			t.Errorf("%q: got %+v, want %+v", file, got, want)
		}
	}
}

func TestDescribe(t *testing.T) {
	const rows = 30_000
	d := datasets.Describe(read(t, generated("flag,die,player,remark", rows, func(i int) string {
		return fmt.Sprintf("%d,%d,P%d,remark %d", min(i%3, 1), 1+i%6, i%500, i)
	}), options{}))
	flag, die, player, remark := d.Columns[0], d.Columns[1], d.Columns[2], d.Columns[3]
	if !slices.Equal(flag.Levels, []string{"0", "1"}) || !slices.Equal(flag.Counts, []int{rows / 3, 2 * rows / 3}) {
		t.Errorf("flag: %+v", flag)
	}
	if !slices.Equal(die.Histogram, slices.Repeat([]int{rows / 6}, 6)) || *die.Mean < 3.499999 || *die.Mean > 3.500001 {
		t.Errorf("die: %v, mean %v", die.Histogram, *die.Mean)
	}
	if len(player.Levels) != 500 || remark.Distinct != rows || !slices.Equal(d.Preview[1], []string{"1", "3", "P2", "remark 2"}) {
		t.Errorf("%d players, %d remarks, second row %q", len(player.Levels), remark.Distinct, d.Preview[1])
	}
	if encoded, err := json.Marshal(d); err != nil || len(encoded) > 10_000 {
		t.Errorf("%d bytes of JSON, %v", len(encoded), err)
	}
}

func TestSamples(t *testing.T) {
	rows := map[string]int{
		"pima": 768, "pima532": 532, "ionosphere": 351, "sonar": 208, "heart": 270, "crabs": 200, "insurance": 64,
		"warpbreaks": 54, "finpines": 126, "bei": 3604, "shots": 3400, "moons": 200, "regression": 80,
		"sleepstudy": 180, "toothgrowth": 60, "epil": 236, "lung": 228, "wine": 72, "mcycle": 133,
	}
	for _, sample := range datasets.Samples() {
		t.Run(sample.Name, func(t *testing.T) {
			table := read(t, string(sample.Bytes()), options{})
			if table.Rows != rows[sample.Name] || len(table.Notes) > 0 || !slices.Equal(sample.Bytes(), sample.Bytes()) {
				t.Errorf("%d rows, with notes %q", table.Rows, table.Notes)
			}
			var settings struct {
				Model, Formula, Response, Exposure, X, Y string
				Predictors                               []string
			}
			if err := json.Unmarshal(sample.Settings, &settings); err != nil {
				t.Fatal(err)
			}
			if _, err := table.FindAll(append(settings.Predictors, settings.Response, settings.Exposure, settings.X, settings.Y)...); err != nil {
				t.Error(err)
			}
			family := strings.NewReplacer("logit", "probit", "gp", "probit").Replace(settings.Model)
			// Suggest knows no formulas.
			if s := datasets.Suggest(table); (s.Model != family && settings.Formula == "") || s.Exposure != settings.Exposure || s.ShotChart != (sample.Name == "shots") {
				t.Errorf("suggested %+v for a %s sample", s, settings.Model)
			}
			if sample.Simulated != strings.Contains(sample.Title, "simulated") {
				t.Errorf("the title %q must say whether it is simulated", sample.Title)
			}
		})
	}
	if _, err := datasets.FindSample("iris"); err == nil || !strings.Contains(err.Error(), "pima") {
		t.Errorf("an unknown sample gives %v", err)
	}
}
