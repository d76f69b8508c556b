package datasets_test

import (
	"fmt"
	"strings"
	"testing"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
)

const (
	plainFile  = "x,g,y\n1.5,a,10\n2,b,20\n-3,a,30\n"
	plainTable = "x=1.5,2,-3 | g:category=a,b,a | y=10,20,30"
	noHeader   = "No header was found"
)

type options = datasets.Options

func utf16(text string) string {
	var out []byte
	for _, r := range text {
		out = append(out, byte(r), byte(r>>8))
	}
	return string(out)
}

func TestEncodingsAndLines(t *testing.T) {
	runReadCases(t, []readCase{
		{name: "plain", file: plainFile, want: plainTable},
		{name: "byte-order mark", file: "\ufeff" + plainFile, want: plainTable},
		{name: "UTF-16", file: utf16("\ufeff" + plainFile), want: plainTable},
		{name: "unmarked UTF-16", file: utf16(plainFile), want: plainTable, notes: []string{"guess"}},
		{name: "CRLF", file: strings.ReplaceAll(plainFile, "\n", "\r\n"), want: plainTable},
		{name: "CR", file: strings.ReplaceAll(plainFile, "\n", "\r"), want: plainTable},
		{name: "Ctrl-Z", file: plainFile + "\x1a", want: plainTable},
		{name: "Windows-1252", file: "n,\xe2ge\n1,2\n3,4\n", want: "n=1,3 | âge=2,4", notes: []string{"first on line 1"}},
		{name: "one stray byte", file: "n,é\n1,é\n3,\xe9\n", want: "n=1,3 | é:category=é,é", notes: []string{"line 3"}},
		{name: "given encoding", file: "n,\xe4\xe0\n1,2\n", options: options{Encoding: "windows-1251"}, want: "n=1 | да=2"},
		{name: "gzip", file: gzipped(t, plainFile), want: plainTable},
		{name: "zip", file: zipped(t, "d/a.csv", plainFile, "__MACOSX/d/._a.csv", "x"), want: plainTable},
		{name: "code fence", file: "```csv\n" + plainFile + "```\n", want: plainTable},
	})
}

func TestDialects(t *testing.T) {
	runReadCases(t, []readCase{
		{name: "semicolons and decimal commas", file: "x;g;y\n1,5;a;10\n2;b;20\n-3;a;30\n", want: plainTable},
		{name: "tabs", file: strings.ReplaceAll(plainFile, ",", "\t"), want: plainTable},
		{name: "spaces after commas", file: strings.ReplaceAll(plainFile, ",", ", "), want: plainTable},
		{name: "Markdown", file: "| x | g | y |\n|---|:--|--:|\n| 1.5 | a | 10 |\n| 2 | b | 20 |\n| -3 | a | 30 |\n", want: plainTable},
		{name: "sep line", file: "sep=^\n" + strings.ReplaceAll(plainFile, ",", "^"), want: plainTable},
		{name: "runs of spaces", file: "   x  g   y\n 1.5  a  10\n   2  b  20\n  -3\ta  30", want: plainTable},
		{name: "aligned with gaps", file: "home town  n   age\nNew York   1    30\nRome           41\nSan Juan   3    52\n", want: "home town:category=New York,Rome,San Juan | n=1,,3 | age=30,41,52"},
		{name: "quotes", file: "n,s\n1,\"a, \"\"b\"\"\"\n2,\"c\nd\"\n3,\"e \\\"f\\\"\"\n4,5\" nail\n", want: `n=1,2,3,4 | s:category=a, "b",c d,e "f",5" nail`, notes: []string{"making the quote part"}},
		{name: "single quotes", file: "'n','s'\n1,'a,b'\n2,'c'\n", want: "n=1,2 | s:category=a,b,c"},
		{name: "unclosed quote", file: "n,s\n1,\"a\n2,b\n3,\"c\"\n", want: `n=1,2,3 | s:category="a,b,c`, notes: []string{"Line 2 opens a quote"}},
		{name: "lists inside fields", file: "n,tags\n1,a;b\n2,c;d\n3,a;d\n", want: "n=1,2,3 | tags:category=a;b,c;d,a;d"},
		{name: "decimal commas with no header", file: "35,5\tno\tyes\n36,1\tno\tno\n37,0\tyes\tno\n", want: "V1=35.5,36.1,37 | V2:category=no,no,yes | V3:category=yes,no,no", notes: []string{noHeader}},
		{name: "one column of decimal commas", file: "x\n1,5\n2,25\n3,5\n", want: "x=1.5,2.25,3.5"},
		{name: "one column of phrases", file: "town\nNew York\nRome\nSan Juan\n", want: "town:category=New York,Rome,San Juan", notes: []string{"No separator"}},
		{name: "whole lines in quotes", file: "\"x,g,y\"\n\"1.5,\"\"a\"\",10\"\n\"2,b,20\"\n\"-3,a,30\"\n", want: plainTable, notes: []string{"unwrapped"}},
		{name: "tabs that line columns up", file: "x\tg\ty\n1.5\ta\t10\n2\t\tb\t20\n-3\ta\t30\n", want: plainTable},
		{name: "a space in every row", file: "n,w\n1,50 kg\n2,60 kg\n3,50 kg\n", want: "n=1,2,3 | w:category=50 kg,60 kg,50 kg"},
		{name: "numbers with a unit", file: "n,w\n1,50 kg\n2,60.5kg\n", options: options{Numbers: []string{"w"}}, want: "n=1,2 | w=50,60.5", notes: []string{"units"}},
		{name: "leftover separators", file: "x;y,,\n1,5;2;;,\n3;4;;\n", want: "x=1.5,3 | y=2,4"},
		{name: "thousands", file: "a;b\n1.234,5;1 200\n−2;3\n", want: "a=1234.5,-2 | b=1200,3"},
		{name: "signs", file: "p,q\n12%,\"$1,200.50\"\n5.5%,($3)\n", want: "p=12,5.5 | q=1200.5,-3", notes: []string{"signs"}},
		{name: "some signs", file: "p,q\n50%,1\n0.5,2\n", want: "p=50,0.5 | q=1,2", notes: []string{`"p" mixes percents`}},
		{name: "doubtful comma", file: "a,b\n\"1,234\",1\n56,2\n", want: "a=1234,56 | b=1,2", notes: []string{`Line 2, column "a": "1,234" is ambiguous`}},
		{name: "doubtful point", file: "a;b\n56;1\n1.200;2\n", want: "a=56,1200 | b=1,2", notes: []string{`Line 3, column "a": "1.200" is ambiguous`}},
		{name: "doubt settled", file: "a;b\n56;1\n1.200;2\n", options: options{Decimal: "point"}, want: "a=56,1.2 | b=1,2"},
		{name: "mixed marks", file: "a;b\n1,5;1\n2.5;2\n3,5;3\n", want: "a=1.5,2.5,3.5 | b=1,2,3", notes: []string{"line 3"}},
	})
}

func TestShapes(t *testing.T) {
	const above, below = "above the table", "below the table"
	body := strings.TrimPrefix(plainFile, "x,g,y\n")
	runReadCases(t, []readCase{
		{name: "title", file: "My survey, 2020\n\n" + plainFile, want: plainTable, notes: []string{above}},
		{name: "padded title", file: "Survey,,\n,,\n" + plainFile + ",,\n,,\n", want: plainTable, notes: []string{above}},
		{name: "export details", file: "Rows,3,4\nVersion,2,1\n\n" + plainFile, want: plainTable, notes: []string{"lines 1 to 2"}},
		{name: "comments", file: "# one, two, three\n" + plainFile + "# end\n", want: plainTable, notes: []string{above, below}},
		{name: "comment among rows", file: "x,g,y\n1.5,a,10\n# checked\n2,b,20\n-3,a,30\n", want: plainTable, notes: []string{"comments on line 3"}},
		{name: "commented header", file: "# x g y\n1.5 a 10\n2 b 20\n-3 a 30\n", want: plainTable, notes: []string{"Line 1 was taken for the header"}},
		{name: "notes below", file: plainFile + "\nSource: our own,,\nRows,3,\n", want: plainTable, notes: []string{"lines 6 to 7"}},
		{name: "total", file: "g,n\na,1\nb,2\nTotal,3\n", want: "g:category=a,b | n=1,2", notes: []string{below}},
		{name: "units", file: "x,g,y\n(m),,(kg)\n" + body, want: plainTable, notes: []string{"units or second header on line 2"}},
		{name: "dashes for units", file: "x,g,y\n-,,-\n" + body, want: plainTable, notes: []string{"line 2"}},
		{name: "descriptions", file: "x,g,y\nHow much?,Which one?,How many?\n" + body, want: plainTable, notes: []string{"second header on line 2"}},
		{name: "no header, and a word among codes", file: "a,more\nb,more\na,2\nb,4\na,4\n", want: "V1:category=a,b,a,b,a | V2:category=more,more,2,4,4", notes: []string{noHeader, `"more" on line 1`}},
		{name: "mean and spread", file: "g,n\na,1\nb,3\nMean,2\nSD,1.4\n", want: "g:category=a,b | n=1,3", notes: []string{"lines 4 to 5"}},
		{name: "unlabelled total", file: "g,n\na,1\nb,3\na,2\nb,9\n,15\n", want: "g:category=a,b,a,b | n=1,3,2,9", notes: []string{"totals on line 6"}},
		{name: "doses as names", file: "n,5,10,50\n1,3,2,1\n2,7,4,1\n", want: "n=1,2 | 5=3,7 | 10=2,4 | 50=1,1", notes: []string{"taken for column names"}},
		{name: "keys and values above two columns", file: "Place,Oslo\nHeight,94\nt,v\n1,5\n2,3\n3,4\n", want: "t=1,2,3 | v=5,3,4", notes: []string{"lines 1 to 2"}},
		{name: "export details above words", file: "By,Ann\n\np,q\nyes,no\nno,no\nyes,yes\n", want: "p:category=yes,no,yes | q:category=no,no,yes", notes: []string{above}},
		{name: "rising first row with a stray word", file: ",a,b,c\n1,low,5,9\n2,3,2,1\n3,7,4,1\n4,1,1,2\n", want: "V1=1,2,3,4 | a=,3,7,1 | b=5,2,4,1 | c=9,1,1,2", notes: []string{`"low" on line 2`}},
		{name: "group names", file: "Inputs,,Output\n" + plainFile, want: plainTable, notes: []string{above}},
		{name: "empty rows and columns", file: ",x,g,,y,\n,1.5,a,,10,\n\n  \n,2,b,,20,\n,-3,a,,30,\n", want: plainTable},
		{name: "trailing separators on rows alone", file: "x,g,y\n" + strings.ReplaceAll(body, "\n", ",\n"), want: plainTable},
		{name: "no header", file: body, want: "V1=1.5,2,-3 | V2:category=a,b,a | V3=10,20,30", notes: []string{noHeader}},
		{name: "no header and a gap", file: "?,a\n2,b\n3,a\n", want: "V1=,2,3 | V2:category=a,b,a", notes: []string{noHeader}},
		{name: "only words", file: "p,q\nyes,no\nno,no\nyes,yes\n", want: "p:category=yes,no,yes | q:category=no,no,yes"},
		{name: "only words, no header", file: "yes,no\nno,no\nyes,yes\n", want: "V1:category=yes,no,yes | V2:category=no,no,yes", notes: []string{noHeader}},
		{name: "years as names", file: "land,2019,2020\nA,5,3\nB,1,2\n", want: "land:category=A,B | 2019=5,1 | 2020=3,2", notes: []string{"taken for column names"}},
		{name: "row names", file: "\"a\" \"b\"\n\"r1\" 1 2\n\"r2\" 3 4\n", want: "V1:category=r1,r2 | a=1,3 | b=2,4", notes: []string{"one field short"}},
		{name: "repeated and padded names", file: " a ,a,a_2\n1,5,3\n4,2,6\n", want: "a=1,4 | a_3=5,2 | a_2=3,6", notes: []string{`"a_3"`}},
		{name: "one row", file: "x,y\n1,2\n", want: "x=1 | y=2"},
		{name: "given header", file: "a,b\nc,d\n1,2\n", options: options{HeaderLine: 2}, want: "c=1 | d=2"},
		{name: "given no header", file: "a,b\nc,d\n", options: options{HeaderLine: -1}, want: "V1:category=a,c | V2:category=b,d"},
		{name: "same header again", file: "x,y\n1,2\n3,4\n,\nSouth,\nx,y\n5,6\n", want: "x=1,3,5 | y=2,4,6", notes: []string{"second table starts at line 5, with the same header (line 6)"}},
		{name: "another table", file: plainFile + "\nu,v,w\n7,c,9\n", want: plainTable, notes: []string{"starts at line 6. It was not read"}},
		{name: "narrower table", file: plainFile + "\nu,v\n7,9\n", want: plainTable, notes: []string{"starts at line 6. It was not read"}},
		{name: "long row", file: plainFile + "4,5,b,40\n", want: plainTable, notes: []string{"Line 5 has 4 fields instead of 3"}},
		{name: "cut-off row", file: plainFile + "4,b", want: plainTable, notes: []string{`Line 5 has 2 fields instead of 3: it ends before column "y"`}},
		{name: "shifted row", file: "a,b,c\n1,5,3\n4.5 5,6,\n7,2,9\n", want: "a=1,7 | b=5,2 | c=3,9", notes: []string{`Line 3 has two numbers, "4.5 5", in column "a"`}},
		{name: "empty ends left off", file: "a,b,c\n1,2\n3,4,5\n6,7\n8,9\n", want: "a=1,3,6,8 | b=2,4,7,9 | c=,5,,", notes: []string{"lines 2, 4 and 5"}},
	})
}

func TestValues(t *testing.T) {
	runReadCases(t, []readCase{
		{name: "missing", file: "n,x\n1,NA\n2,?\n3,.\n4,#N/A\n5,\n6,NaN\n7,-\n8,2\n", want: "n=1,2,3,4,5,6,7,8 | x=,,,,,,,2"},
		{name: "None is a level", file: "n,pain\n1,None\n2,Mild\n3,NA\n", want: "n=1,2,3 | pain:category=None,Mild,"},
		{name: "spellings", file: "n,a\n1,Yes\n2, YES \n3,No\n4,Yes\n5,yes.\n", want: "n=1,2,3,4,5 | a:category=Yes,Yes,No,Yes,Yes", notes: []string{`"YES" and "yes." as "Yes"`}},
		{name: "merging keeps no before yes", file: "n,a\n1,Yes\n2,Yes\n3,no\n4,yes\n", want: "n=1,2,3,4 | a:category=yes,yes,no,yes", notes: []string{"merged"}},
		{name: "genotypes stay apart", file: "n,a\n1,AA\n2,Aa\n3,aa\n", want: "n=1,2,3 | a:category=AA,Aa,aa"},
		{name: "accents", file: "n,a\n1,é\n2,e\u0301\n", want: "n=1,2 | a:category=é,é"},
		{name: "stray words", file: "x,n\n1,1\n2,2\nabout 3,3\n4,4\nInf,5\n6,6\n7,7\n", want: "x=1,2,,4,,6,7 | n=1,2,3,4,5,6,7", notes: []string{`"about 3" on line 4 and "Inf" on line 6`}},
		{name: "stray word in the first row", file: "x,g\nabout 3,a\n1,b\n2,a\n4,b\n5,a\n", want: "x=,1,2,4,5 | g:category=a,b,a,b,a", notes: []string{"line 2"}},
		{name: "codes keep their spelling", file: "k,n\n01,1\n1.0,2\n3+,3\n01,4\n3+,5\n", want: "k:category=01,1.0,3+,01,3+ | n=1,2,3,4,5", notes: []string{`"3+" on line 4`}},
		{name: "dates", file: "d,t,GAME_DATE\n31/01/2020,18.00.00,20200131\n1 Feb 2020,9:30 PM,20200201\n", want: "d:date=31/01/2020,1 Feb 2020 | t:date=18.00.00,9:30 PM | GAME_DATE:date=20200131,20200201"},
		{name: "missing code", file: "x;n\n-200;1\n-200,0;2\n3,5;3\n-200;4\n4;5\n", want: "x=-200,-200,3.5,-200,4 | n=1,2,3,4,5", notes: []string{"-200 lies far"}},
		{name: "given missing", file: "x;g\n-200;a\n-200,0;Unknown\n3,5;-200\n", options: options{Missing: []string{"−200", "unknown"}}, want: "x=,,3.5 | g:category=a,,"},
		{name: "given kinds", file: "k,x\n01,1\n2,a\n01,b\n", options: options{Categories: []string{"k"}, Numbers: []string{"2"}}, want: "k:category=01,2,01 | x=1,,", notes: []string{`"a" on line 3`}},
	})
}

func TestWordFarBelowNumbers(t *testing.T) {
	var file strings.Builder
	file.WriteString("x,n\n")
	for i := range 3000 {
		fmt.Fprintf(&file, "%d.5,%d\n", i, i%7)
	}
	table := read(t, file.String()+"broken,1\n7.5,2\n", options{})
	x := table.Columns[0]
	if x.Kind != datasets.Number || x.Text(2999) != "2999.5" || x.Text(3000) != "" || !strings.Contains(table.Notes[0], `"broken" on line 3002`) {
		t.Errorf("kind %s, cells %q and %q, notes %q", x.Kind, x.Text(2999), x.Text(3000), table.Notes)
	}
}

func TestLinesCountBreaksInsideQuotes(t *testing.T) {
	table := read(t, "Title\n\nn,s\n1,\"a\nb\"\n\n2,c\n", options{})
	if table.Reading.HeaderLine != 3 || table.Line(0) != 4 || table.Line(1) != 7 {
		t.Errorf("header on %d, rows on %d and %d", table.Reading.HeaderLine, table.Line(0), table.Line(1))
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		file, field, message string
		options              options
	}{
		{file: "", message: "empty"},
		{file: ",,\n,,\n", message: "empty"},
		{file: "a,b\n", message: "no rows"},
		{file: "a,b,c\n1,5,2,5,3,5\n4,5,5,5,6,5\n", message: "Line 1 looks like a header of 3 names, but line 2 has 6 fields"},
		{file: "a,b\n1,5,2\n1,7,3\n1,8,3\n", message: "Line 2 has 3 fields instead of 2"},
		{file: gzipped(t, plainFile)[:30], message: "cut short"},
		{file: zipped(t, "a.csv", "", "b.csv", ""), message: `"a.csv" and "b.csv"`},
		{file: "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", message: "cut short"},
		{file: "$FL2@(#) SPSS", message: "SPSS"},
		{file: "<stata_dta><header>", message: "Stata"},
		{file: gzipped(t, "X\n\x00\x00\x00\x03"), message: "readRDS"},
		{file: "PAR1\x15\x04", message: "Parquet"},
		{file: "\n<!DOCTYPE html>\n<html>", message: "web page"},
		{file: strings.Repeat("\x01\x02\x03a", 20), message: "not text"},
		{file: plainFile, options: options{Encoding: "klingon"}, field: "encoding", message: "not known"},
		{file: plainFile, options: options{Separator: "dash"}, field: "separator", message: `"dash"`},
		{file: plainFile, options: options{Decimal: "x"}, field: "decimal", message: "point or comma"},
		{file: plainFile, options: options{HeaderLine: 9}, field: "header_line", message: "Line 9"},
		{file: plainFile, options: options{Categories: []string{"z"}}, field: "categories", message: `no column "z"`},
		{file: plainFile, options: options{Numbers: []string{"g"}}, field: "numbers", message: "no numbers"},
	} {
		t.Run(c.message, func(t *testing.T) {
			wantRefusal(t, c.file, c.options, fault.Error{Code: fault.Invalid, Field: c.field, Message: c.message})
		})
	}
}
