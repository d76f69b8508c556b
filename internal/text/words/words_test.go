package words

import "testing"

func TestFormats(t *testing.T) {
	from, to := Range(-389.054, -389.026)
	narrowFrom, narrowTo := Range(1.00012, 1.00141)
	for _, c := range [][2]string{
		{Grouped(-1234567), "-1,234,567"}, {Grouped(-123), "-123"}, {Count(1, "row"), "1 row"}, {Count(2000, "row"), "2,000 rows"},
		{List([]string{"a", "b", "c"}), "a, b and c"}, {Short(-0.012345), "−0.0123"}, {Short(123456), "123000"}, {Fixed(-0.001, 2), "0.00"},
		{from + " " + to, "−389.06 −389.02"}, {narrowFrom + " " + narrowTo, "1.0001 1.0015"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
