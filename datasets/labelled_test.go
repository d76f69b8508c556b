package datasets_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"sandwich/datasets"
)

const (
	surveyStart = "income=1200.5,-3,,10000000000,0.1 | town:category=Zürich,,Zürich,Łódź,Łódź | born:date=1959-12-31,2020-02-29,,1970-01-01,1970-01-01 | seen:date=2021-03-04 05:06:07,,,,1955-01-01 23:59:59"
	surveyOften = ":category=Très souvent,Never,,Sometimes,Never"
)

var surveyEssay = "essay:category=" + strings.Repeat("é0123456789", 50) + "!,short,short,,short"

func TestSPSS(t *testing.T) {
	var cases []readCase
	for _, name := range []string{"survey.sav", "survey.zsav", "survey-plain.sav"} {
		cases = append(cases, readCase{name: name, file: fixture(t, name),
			want:  surveyStart + " | " + surveyEssay + " | HowOftenDoYouAgree" + surveyOften + " | age=31,,90,, | sex:category=Man,Woman,,Woman,Man | party:category=Greens,no-answer,Reds,Reds,other",
			notes: []string{`"HowOftenDoYouAgree" has 99 ("Refused"); "age" has -1, -8 and 999; "sex" has "x"`, `labels of "HowOftenDoYouAgree"`, `"age" has "90 = 90 or over"`}})
	}
	rows := func(write func(...any) string, text string) string {
		return write(1.5, 1.0, padded(8, " ", text), -math.MaxFloat64, 0.0, "b       ")
	}
	const want = "X=1.5, | G:category=some,none | S:category=a,b"
	labels := []string{`labels of "G"`}
	runReadCases(t, append(cases, []readCase{
		{name: "weights, times and a long string's missing values", file: fixture(t, "weighted.sav"),
			want:  "party:category=Greens,,Reds, | w=1,2,1,1 | at:date=09:15:00,10:00:00,10:00:00,10:00:00 | took=90000,60,60,60",
			notes: []string{`weights its rows by "w"`, `"party" has "no-ans" and "refused"`}},
		{name: "big-endian", file: spssHead(big, 0, 2, 65001, "some") + rows(big, "a"), want: want, notes: labels},
		{name: "big-endian bytecode, with rows uncounted", want: want, notes: labels,
			file: spssHead(big, 1, -1, 65001, "some") + big("\xfd\x65\xfd\x00\xff\x64\xfd\xfc", 1.5, "a       b       ")},
		{name: "a declared code page", file: spssHead(little, 0, 2, 1251, "\xe4\xe0") + rows(little, "\xff"), want: "X=1.5, | G:category=да,none | S:category=я,b", notes: labels},
		{name: "the user's encoding", file: spssHead(little, 0, 2, 1252, "\xe4\xe0") + rows(little, "\xff"), options: options{Encoding: "windows-1251"},
			want: "X=1.5, | G:category=да,none | S:category=я,b", notes: labels},
		{name: "no encoding", file: spssHead(little, 0, 2, 2, "tr\xe8s") + rows(little, "caf\xe9"), want: "X=1.5, | G:category=très,none | S:category=café,b", notes: []string{"encoding is a guess", labels[0]}},
		{name: "a letter cut in two", file: spssHead(little, 0, 2, 65001, "some") + rows(little, "aéééé"[:8]), want: "X=1.5, | G:category=some,none | S:category=aééé,b", notes: labels},
		{name: "codes that share a label", file: spssHead(little, 0, 2, 65001, "none") + rows(little, "a"), want: "X=1.5, | G:category=none (1),none (0) | S:category=a,b", notes: labels},
	}...))
}

func TestStata(t *testing.T) {
	const survey = surveyStart + " | often" + surveyOften + " | children=0,-5,,100000,2"
	notes := []string{`"often" has .r ("Refused")`, `labels of "often"`}
	dates := func(display string, value float64) string {
		return stata14([]stataVariable{{"t", 65526, display}}, 1, big(value), "")
	}
	runReadCases(t, []readCase{
		{name: "7", file: fixture(t, "survey7.dta"), want: "dose=0.5,,2 | n=1,2, | arm:category=low,high,low | id:category=a,b,a", notes: []string{`labels of "arm"`}},
		{name: "8", file: fixture(t, "survey8.dta"), want: survey, notes: notes},
		{name: "12", file: fixture(t, "survey12.dta"), want: survey, notes: notes},
		{name: "13", file: fixture(t, "survey13.dta"), want: survey + " | " + surveyEssay, notes: notes},
		{name: "14", file: fixture(t, "survey14.dta"), want: survey + " | " + surveyEssay, notes: notes},
		{name: "15", file: fixture(t, "survey15.dta"), want: survey + " | " + surveyEssay, notes: notes},
		{name: "big-endian, with each type's largest value and missing values",
			file: stata14([]stataVariable{{"b", 65530, ""}, {"i", 65529, ""}, {"l", 65528, ""}, {"f", 65527, ""}, {"d", 65526, ""}, {"g", 65530, ""}, {"s", 32768, ""}}, 4, big(
				int8(100), int16(32740), 2147483620, float32(1.1), 8e20, int8(1), "\x00\x07\x00\x00\x00\x00\x00\x01",
				int8(-127), int16(-2), -3, float32(-4), -5.5, int8(0), "\x00\x07\x00\x00\x00\x00\x00\x01",
				int8(101), int16(32741), 2147483621, 0x7f000000, int64(0x7fe0000000000000), int8(101), int64(0),
				int8(127), int16(32742), 2147483623, 0x7f001800, int64(0x7fe0040000000000), int8(1), int64(0),
			), big("GSO", 7, int64(1), "\x82", 5, "long\x00")),
			want:  "b=100,-127,, | i=32740,-2,, | l=2147483620,-3,, | f=1.1,-4,, | d=800000000000000000000,-5.5,, | g:category=yes,no,,yes | s:category=long,long,,",
			notes: []string{`"b" has .z; "i" has .a; "l" has .b; "f" has .c; "d" has .d`, `labels of "g"`}},
		{name: "an old date format", file: dates("%dD_m_Y", 366), want: "t:date=1961-01-01"},
		{name: "months", file: dates("%-tm", -1), want: "t:date=1959-12"},
		{name: "quarters", file: dates("%tq", 205), want: "t:date=2011-Q2"},
		{name: "years", file: dates("%ty", 2011), want: "t=2011"},
		{name: "leap seconds", file: dates("%tC", 1000*(21915*86400+27)), want: "t:date=2020-01-01 00:00:00"},
	})
}

func TestLabels(t *testing.T) {
	file := fixture(t, "survey.sav")
	for _, c := range []struct {
		name, column, want string
		options            options
		order              []string
	}{
		{"in the order of their codes", "HowOftenDoYouAgree", surveyOften, options{}, []string{"Never", "Sometimes", "Très souvent"}},
		{"of strings", "sex", ":category=Man,Woman,,Woman,Man", options{}, []string{"Woman", "Man"}},
		{"back to numbers", "HowOftenDoYouAgree", "=10,1,,2,1", options{Numbers: []string{"HowOftenDoYouAgree"}}, nil},
		{"asked for", "HowOftenDoYouAgree", surveyOften, options{Categories: []string{"HowOftenDoYouAgree"}}, []string{"Never", "Sometimes", "Très souvent"}},
		{"asked for, with codes that have none", "age", ":category=31,,90 or over,,", options{Categories: []string{"age"}}, []string{"31", "90 or over"}},
		{"missing by its code", "HowOftenDoYouAgree", ":category=,Never,,Sometimes,Never", options{Missing: []string{"10"}}, []string{"Never", "Sometimes"}},
		{"missing by its label", "HowOftenDoYouAgree", ":category=Très souvent,,,Sometimes,", options{Missing: []string{"never"}}, []string{"Sometimes", "Très souvent"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			table := read(t, file, c.options)
			column, err := table.Find(c.column)
			if err != nil {
				t.Fatal(err)
			}
			if got := render(&datasets.Table{Rows: table.Rows, Columns: []*datasets.Column{column}}); got != c.column+c.want || !slices.Equal(column.Order, c.order) {
				t.Errorf("got %s in the order %q", got, column.Order)
			}
		})
	}
	for _, name := range []string{"survey.sav", "survey8.dta", "survey14.dta"} {
		columns := datasets.Describe(read(t, fixture(t, name), options{})).Columns
		often := slices.IndexFunc(columns, func(c datasets.ColumnDescription) bool { return c.Label == "How often?" })
		if columns[0].Label != "Income, in €" || often < 0 || len(columns[often].Order) != 3 {
			t.Errorf("%s is described as %+v", name, columns)
		}
	}
}

func TestALabelThatSaysNoAnswerIsDoubtedOnce(t *testing.T) {
	// G runs from 0 to 4, and has one more code with the label.
	file := func(label string, code float64) string {
		head := strings.Replace(spssHead(little, 0, 60, 65001, label), little(3, 2, 1.0), little(3, 2, code), 1)
		return head + repeated(60, func(i int) string {
			return little(math.Sin(float64(i)), []float64{0, 2, 1, 3, 4, code, 2}[i%7], "a       ")
		})
	}
	for _, c := range []struct {
		label string
		code  float64
		want  []string
	}{{"Don't know", 5, []string{"G=5"}}, {"Refused", 99, []string{"G=99"}}, {"I know a lot", 5, nil}} {
		var got []string
		for _, doubt := range read(t, file(c.label, c.code), options{}).Doubts {
			got = append(got, doubt.Remedy.Value)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%v = %s has the remedies %q, want %q", c.code, c.label, got, c.want)
		}
		if table := read(t, file(c.label, c.code), options{Missing: got}); len(table.Doubts) > 0 {
			t.Errorf("after the remedy: %+v", table.Doubts)
		}
	}
}
