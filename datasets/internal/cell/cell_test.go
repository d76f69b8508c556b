package cell_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"sandwich/datasets/internal/cell"
)

func TestNumber(t *testing.T) {
	for text, want := range map[string]float64{
		"1,234,567.5": 1234567.5, "12,34,567": 1234567, "1'200": 1200, "1\u202f200.5": 1200.5, "−.5": -0.5, "5.": 5, "7.5-": -7.5,
		"１２": 12, "-$3": -3, "$-3": -3, "(1,000)": -1000, "12.5 %": 12.5, "3 €": 3, "1E−3": 0.001,
	} {
		if got, _, ok := cell.Number(text, cell.Point); !ok || got != want {
			t.Errorf("%q is %v (%v), want %v", text, got, ok, want)
		}
	}
	for _, text := range []string{"", "-", "1,23", "0,123", "1234,567", "1,234 567", "14.6 9", "1.2.3", "0x10", "1_000", "1e1_0", "1e999", "Inf", "3+", "<5", "10-14", "--1", "5 kg", "$5%"} {
		if got, _, ok := cell.Number(text, cell.Point); ok {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func TestIsDate(t *testing.T) {
	for want, texts := range map[bool][]string{
		true:  {"2020-01-31", "2020-01-31T10:00:00.5Z", "1/31/20 9:05 PM", "31.01.2020", "31-Jan-20", "January 31, 2020", "Fri, 31 Jan 2020 10:00:00 +0100", "2020-01", "18.00.00"},
		false: {"25-29", "2020", "1.5", "oct", "3/4", "2015-16", "192.168.0.1", "Mary 20"},
	} {
		for _, text := range texts {
			if cell.IsDate(text) != want {
				t.Errorf("IsDate(%q) should be %v", text, want)
			}
		}
	}
}

// FuzzPlain holds the fast number parser to strconv, bit for bit.
func FuzzPlain(f *testing.F) {
	for _, seed := range []string{"0.1", "-0", "+123456789.012345", "9007199254740993", "1e-320", ".", "1.5.2"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := cell.Plain(text, cell.Point)
		want, err := strconv.ParseFloat(text, 64)
		decimal := err == nil && strings.Trim(text, "+-.eE0123456789") == ""
		if ok != decimal || ok && math.Float64bits(got) != math.Float64bits(want) {
			t.Errorf("%q is %v (%v), but strconv gives %v (%v)", text, got, ok, want, err)
		}
	})
}
