package datasets_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
)

// columnOf writes a file whose column has the cells given, with spaces between them and _ for a space inside one.
func columnOf(name, cells string) string {
	fields := strings.Fields(cells)
	return generated("mesure;"+name, len(fields), func(i int) string {
		return fmt.Sprintf("%d.25;%s", 10+i*37%11, strings.ReplaceAll(fields[i-1], "_", " "))
	})
}

func cellsOf(table *datasets.Table) string {
	_, cells, _ := strings.Cut(render(table), " | ")
	return cells
}

func remedies(table *datasets.Table) string {
	var all []string
	for _, doubt := range table.Doubts {
		if doubt.Remedy == nil {
			all = append(all, doubt.Text)
		} else {
			all = append(all, strings.TrimSpace(doubt.Remedy.Setting+" "+doubt.Remedy.Value))
		}
	}
	return strings.Join(all, "; ")
}

func TestCertainMeanings(t *testing.T) {
	for cells, want := range map[string]string{
		"3 .a 1 .z 2 .D .c":                          "v=3,,1,,2,,",
		"Mann .a Frau .b Mann":                       "v:category=Mann,,Frau,,Mann",
		".c .csv .h .c":                              "v:category=.c,.csv,.h,.c",
		"1_=_jamais 2 3 4_=_très_souvent 1_=_jamais": "v=1,2,3,4,1",
		"0_(gar_nicht) 5 10_(völlig) 7":              "v=0,5,10,7",
		"Никогда_(1) 2 3 Всегда_(4)":                 "v=1,2,3,4",
		"-2:_низко -1 0 1 2:_высоко":                 "v=-2,-1,0,1,2",
		"1_Never 2 3_Always 1_Never":                 "v=1,2,3,1",
		"1-全くない 2 3-いつも":                             "v=1,2,3",
		"1_-_Never 2_-_Often 1_-_Never":              "v:category=1 - Never,2 - Often,1 - Never",
		"1 2 3_or_more 3_or_more 1 3_or_more":        "v:category=1,2,3 or more,3 or more,1,3 or more",
		"1 2_Days 3_Days 2_Days 1":                   "v:category=1,2 Days,3 Days,2 Days,1",
		"4 1-Feb 2-Mar 1-Feb 4":                      "v:category=4,1-Feb,2-Mar,1-Feb,4",
	} {
		table := read(t, columnOf("v", cells), options{})
		if got := cellsOf(table); got != want || len(table.Doubts) > 0 {
			t.Errorf("%s: got %s with doubts %q, want %s", cells, got, remedies(table), want)
		}
		if changed := !strings.Contains(strings.ReplaceAll(want, " ", "_"), strings.ReplaceAll(cells, " ", ",")); changed && len(table.ChangesSince(1)) == 0 {
			t.Errorf("%s: no change is recorded, and the notes are %q", cells, table.Notes)
		}
	}
}

// Each doubt must offer the remedy, and the remedy must give the right values and settle the doubt.
func TestDoubtsAndTheirRemedies(t *testing.T) {
	const scale, kept = "1 2 3 4 5 1 2 3 4 5 ", "v=1,2,3,4,5,1,2,3,4,5,"
	for _, c := range []struct{ cells, remedy, want string }{
		{scale + "77 88", "missing v=77,88", kept + ","},
		{scale + "8 9 9", "missing v=8,9", kept + ",,"},
		{scale + "999", "missing v=999", kept},
		{scale + "-1 -1", "missing v=-1", kept + ","},
		{scale + "-7 -77 997", "missing v=-77,-7,997", kept + ",,"},
		{scale + "90 91 90 91 90 91", "missing v=90,91", kept + ",,,,,"},
		{scale + "-3 -5 -5", "missing v=-5,-3", kept + ",,"},
		{"-0.5 1.2 -1.4 0.3 0.9 -0.2 -9 -9", "missing v=-9", "v=-0.5,1.2,-1.4,0.3,0.9,-0.2,,"},
		{"5 7 <5 <5 9 6 8 <5 <5 5 7", "interpret v=half-limit", "v=5,7,2.5,2.5,9,6,8,2.5,2.5,5,7"},
		{"0 3 7 10 10 10 1 2 4 5 -1 -2 -1", "missing v=-2,-1", "v=0,3,7,10,10,10,1,2,4,5,,,"},
		{"0 1 0 1 9 1 9", "missing v=9", "v=0,1,0,1,,1,"},
		{"23 41 35 64 58 61 19 99 99", "missing v=99", "v=23,41,35,64,58,61,19,,"},
		{"-3.5 12.1 4.4 -8.2 0.3 -999.9", "missing v=-999.9", "v=-3.5,12.1,4.4,-8.2,0.3,"},
		{"1.5 2.5 3.1 4.2 2.2 1000 1000 1000", "missing v=1000", "v=1.5,2.5,3.1,4.2,2.2,,,"},
		{"1_-_nie 2 3_-_oft 4_-_weiß_nicht", "missing v=4", "v=1,2,3,"},
		{"0.7 <0.5 1.3 <_0.2 2.8 <0.5 <0.5", "interpret v=half-limit", "v=0.7,0.25,1.3,0.1,2.8,0.25,0.25"},
		{"7.5 ≥100 13.2 28.1", "interpret v=at-limit", "v=7.5,100,13.2,28.1"},
		{"0.25 40% 0.5 7.5_%", "interpret v=fractions", "v=0.25,0.4,0.5,0.075"},
		{"2 None 1 4 none", "interpret v=none-is-zero", "v=2,0,1,4,0"},
		{"2 keine 1 keine 2 keine", "interpret v=none-is-zero", "v=2,0,1,0,2,0"},
		{`"EU" "NA" "Asia" NA`, "interpret v=na-is-level", "v:category=EU,NA,Asia,"},
		{`"low" "N/A" "high" NA`, "missing v=N/A", "v:category=low,,high,"},
	} {
		file := columnOf("v", c.cells)
		table := read(t, file, options{})
		if got := remedies(table); got != c.remedy || table.Doubts[0].Column != "v" {
			t.Errorf("%s: offers %q, want %q", c.cells, got, c.remedy)
			continue
		}
		setting, value, _ := strings.Cut(c.remedy, " ")
		table = read(t, file, map[string]options{"missing": {Missing: []string{value}}, "interpret": {Interpret: []string{value}}}[setting])
		if got := cellsOf(table); got != c.want || len(table.Doubts) > 0 {
			t.Errorf("%s with %s: got %s with doubts %q, want %s", c.cells, c.remedy, got, remedies(table), c.want)
		}
	}
}

func TestOrdinaryValuesAreNotDoubted(t *testing.T) {
	for _, cells := range []string{
		"-1 0 1 -1 0 1", "-3 -1 1 3 -3 -1 1 3", "0 1 10 100 0 1 10 100 0 1 10 100", "0 1 2 3 4 5 8 0 1 2 5 8 8", "72 85 91 99 99 64 95 88",
		"34 None 51 27", "0 12% 40% 0", "12 30% 45 8%", `"1" "NA" "2"`, "<25 25-29 >35 <25", "0 1 2 >3 >3 >3",
	} {
		if table := read(t, columnOf("v", cells), options{}); len(table.Doubts) > 0 {
			t.Errorf("%s: %s", cells, table.Doubts[0].Text)
		}
	}
	random, doubted := rand.New(rand.NewPCG(1, 2)), 0
	draws := []func() float64{
		func() float64 { return 5 + 3*random.NormFloat64() },
		func() float64 { return 70 + 12*random.NormFloat64() },
		func() float64 { return 20 * random.ExpFloat64() },
		func() float64 { return 1.5 * random.ExpFloat64() },
		func() float64 { return 3 * random.ExpFloat64() * random.ExpFloat64() },
	}
	const files = 1000
	for i := range files {
		rows := 10 + random.IntN(200)
		table := read(t, generated("g,v", rows, func(int) string {
			return fmt.Sprintf("%s,%.0f", []string{"a", "b", "a", "b", "a", "b", ""}[random.IntN(7)], draws[i%len(draws)]())
		}), options{})
		if len(table.Doubts) > 0 {
			doubted++
			t.Log(table.Doubts[0].Text)
		}
		if table.Rows != rows {
			t.Errorf("random rows were taken for totals: %q", table.Notes)
		}
	}
	if doubted > files/50 {
		t.Errorf("%d of %d random columns were doubted", doubted, files)
	}
}

func TestMissingOption(t *testing.T) {
	const file = "a;b=c;w\n7;7;\"no, thanks\"\n8;8;no\n1,5;2;x=y\n"
	for missing, want := range map[string]string{
		"7,8":        "a=,,1.5 | b=c=,,2 | w:category=no, thanks,no,x=y",
		"a=7, 8":     "a=,,1.5 | b=c=7,8,2 | w:category=no, thanks,no,x=y",
		"b=c=8":      "a=7,8,1.5 | b=c=7,,2 | w:category=no, thanks,no,x=y",
		"1,5":        "a=7,8, | b=c=7,8,2 | w:category=no, thanks,no,x=y",
		"a=1,5;7":    "a=,8, | b=c=7,8,2 | w:category=no, thanks,no,x=y",
		"No, thanks": "a=7,8,1.5 | b=c=7,8,2 | w:category=,no,x=y",
		"x=y":        "a=7,8,1.5 | b=c=7,8,2 | w:category=no, thanks,no,",
		"NA,no":      "a=7,8,1.5 | b=c=7,8,2 | w:category=no, thanks,,x=y",
	} {
		if table := read(t, file, options{Missing: []string{missing}}); render(table) != want || len(table.Doubts) > 0 {
			t.Errorf("%s: got %s with doubts %q", missing, render(table), remedies(table))
		}
	}
}

func TestNoOptionIsIgnoredInSilence(t *testing.T) {
	for want, given := range map[string]options{
		`"31" matched no cell,`:              {Missing: []string{"10,31"}},
		`"10" matched no cell of column "x"`: {Missing: []string{"x=10"}},
		`There is no column "z"`:             {Missing: []string{"z=10,20"}},
		`"x=fractions" found no cell`:        {Interpret: []string{"x=fractions"}},
		"the table has none":                 {SkipHidden: true},
		"The sheet was set":                  {Sheet: "2"},
	} {
		if got := remedies(read(t, plainFile, given)); !strings.Contains(got, want) {
			t.Errorf("%+v: got %q, want %q", given, got, want)
		}
	}
	wantRefusal(t, plainFile, options{Interpret: []string{"x=zero"}}, fault.Error{Code: fault.Invalid, Field: "interpret", Message: "none-is-zero"})
	wantRefusal(t, plainFile, options{Interpret: []string{"z=fractions"}}, fault.Error{Code: fault.Invalid, Field: "interpret", Message: `no column "z"`})
}

func TestTotals(t *testing.T) {
	const north, south = "Nord;3;1,5\nNord;4;2,25\nNord;9;0,5\n", "Süd;2;7,5\nSüd;8;1,75\nSüd;1;4\n"
	const header, clean = "Ort;n;x\n", "Ort:category=Nord,Nord,Nord,Süd,Süd,Süd | n=3,4,9,2,8,1 | x=1.5,2.25,0.5,7.5,1.75,4"
	cases := []readCase{
		{name: "subtotals", file: north + "Zwischensumme;16;4,25\n" + south + "Zwischensumme;11;13,25\n", notes: []string{"lines 5 and 9"}},
		{name: "and a grand total", file: north + "Nord 小計;16;4,25\n" + south + "Süd 小計;11;13,25\n総計;27;17,5\n", notes: []string{"lines 5, 9 and 10"}},
		{name: "above their parts", file: "Итого;27;17,5\nВсего Nord;16;4,25\n" + north + "Всего Süd;11;13,25\n" + south, notes: []string{"lines 2, 3 and 7"}},
		{name: "with no label", file: north + ";16;4,25\n" + south + ";11;13,25\n", notes: []string{"lines 5 and 9"}},
		{name: "in an unknown language", file: north + "Nord योग;16;4,25\n" + south + "Süd योग;11;13,25\n", notes: []string{"lines 5 and 9"}},
		{name: "of one column", file: north + "Nord total;;4,25\n" + south + "Süd total;;13,25\n", notes: []string{"lines 5 and 9"}},
		{name: "means", file: north + "Moyenne;5,3;1,42\n" + south + "Moyenne;3,7;4,42\n", notes: []string{"lines 5 and 9"}},
		{name: "a sum at the end", file: north + south + ";27;17,5\n", notes: []string{"line 8"}},
	}
	for i := range cases {
		cases[i].file, cases[i].want = header+cases[i].file, clean
	}
	runReadCases(t, append(cases,
		readCase{name: "kept", file: "g,n\na,1\na,3\na total,4\nb,2\nb,5\nb total,7\n", options: options{KeepTotals: true},
			want: "g:category=a,a,a total,b,b,b total | n=1,3,4,2,5,7", notes: []string{`"a total"`, `"b total"`}},
		readCase{name: "a label that does not add up", file: "g,n\na,1\nb,3\nGesamt,9\nc,2\nd,6\n", want: "g:category=a,b,Gesamt,c,d | n=1,3,9,2,6", notes: []string{`"Gesamt", first on line 4`}},
		readCase{name: "among numbers alone", file: "a,b\n3,1.5\n4,2.25\n9,0.5\n16,4.25\n2,7.5\n8,1.75\n1,4\n11,13.25\n", want: "a=3,4,9,2,8,1 | b=1.5,2.25,0.5,7.5,1.75,4", notes: []string{"lines 5 and 9"}},
		readCase{name: "doubling", file: "g,n\na,1\nb,1\na,2\nb,4\na,8\nb,16\n", want: "g:category=a,b,a,b,a,b | n=1,1,2,4,8,16", notes: []string{"line 7, equals the sum"}},
		readCase{name: "a word in a column of numbers", file: "yr,a,b\n2001,3,1.5\n2002,4,2.5\n2003,9,3.25\nSumma,16,7.25\n", want: "yr=2001,2002,2003 | a=3,4,9 | b=1.5,2.5,3.25", notes: []string{"line 5"}},
	))
}

func TestRoles(t *testing.T) {
	counting, pairs, thirds := func(i int) any { return i }, func(i int) any { return (i + 1) / 2 }, func(i int) any { return 1 + i%3 }
	for _, c := range []struct {
		names string
		value func(i int) any
		want  datasets.Role
	}{
		{"...1|Unnamed: 0.1|X1|obs|patientnr|Lfd. Nr.|№|Numéro du sujet|Patientennummer|序号|__index_level_0__|Case Number|_n", counting, datasets.ID},
		{"Unnamed: 0", func(i int) any { return (i - 1) % 20 }, datasets.ID},
		{"day|t|rank|Woche Nr|trial number|Messung", counting, datasets.Sequence},
		{"Subject|Versuchsperson|patient_id|école|herd|испытуемый|koodi", pairs, datasets.Grouping},
		{"wie", func(i int) any { return fmt.Sprint("K", i%10) }, datasets.Grouping},
		{"group|Behandlungsgruppe|treatment arm|région|tratamiento|组别|race_code", thirds, datasets.Codes},
		{"dose|group size|age group|alarm|children", thirds, ""},
		{"day|month", pairs, ""},
		{"No. of patients|tree|height", func(i int) any { return i * 7 % 41 * 3 }, ""},
		{"n|Versuche|total_seeds|essais", func(i int) any { return 12 + i%5 }, datasets.Total},
	} {
		for name := range strings.SplitSeq(c.names, "|") {
			table := read(t, generated(name+",hits,z", 40, func(i int) string { return fmt.Sprintf("%v,%d,%d.5", c.value(i), i*7%11, i*i%17) }), options{})
			first := table.Columns[0]
			if first.Role != c.want || (first.LeftOut != "") != (c.want == datasets.ID) && c.want != datasets.Grouping {
				t.Errorf("%s has the role %q and is left out because %q, want %q", name, first.Role, first.LeftOut, c.want)
			}
			if total := datasets.Trials(table, table.Columns[1]); (total == first) != (c.want == datasets.Total) {
				t.Errorf("%s: the hits are out of %v", name, total)
			}
		}
	}
	for name, role := range map[string]datasets.Role{"Häufigkeit": datasets.Frequency, "effectif": datasets.Frequency, "kuinka monta": ""} {
		table := read(t, "a,b,"+name+"\nx,ja,12\nx,nein,30\ny,ja,7\ny,nein,2\n", options{})
		if c := table.Columns; c[2].Role != role || datasets.Weights(table, c[1]) != c[2] || datasets.Weights(table, c[2]) != nil {
			t.Errorf("%s has the role %q, and the weights are %v", name, c[2].Role, datasets.Weights(table, c[1]))
		}
	}
}

func TestQuotedColumnsKeepTheirWords(t *testing.T) {
	runReadCases(t, []readCase{
		{name: "a factor", file: "\"x\",\"k\"\n1.5,\"4\"\n2,\"6\"\n3,\"4\"\n4,\"rotary\"\n5,\"6\"\n", want: "x=1.5,2,3,4,5 | k:category=4,6,4,rotary,6", notes: []string{"not read as numbers"}},
		{name: "all in quotes", file: "\"NA\",\"k\"\n\"1\",\"a\"\n\"NA\",\"b\"\n\"3\",\"NA\"\n\"4\",\"N/A\"\n\"5\",\"a\"\n", options: options{HeaderLine: 1}, want: "NA=1,,3,4,5 | k:category=a,b,,,a"},
	})
}

func TestFreeTextIsSorted(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	texts := make([]string, 50_000)
	table := read(t, generated("n,remark", len(texts), func(i int) string {
		texts[i-1] = strings.Repeat("so é ", random.IntN(5)) + fmt.Sprintf("w%x", random.IntN(9000))
		return "1," + texts[i-1]
	}), options{})
	c := table.Columns[1]
	for row, text := range texts {
		if c.Text(row) != text {
			t.Fatalf("row %d is %q, want %q", row, c.Text(row), text)
		}
	}
	if slices.Sort(texts); !slices.Equal(c.Levels, slices.Compact(texts)) {
		t.Error("the levels are not the different texts in byte order")
	}
}
