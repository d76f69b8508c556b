package ranking

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func softmax(z []float64) []float64 {
	p, total := make([]float64, len(z)), floats.LogSumExp(z)
	for i := range z {
		p[i] = math.Exp(z[i] - total)
	}
	return p
}

func randomIntervals(random *rand.Rand, count int) []Interval {
	intervals := make([]Interval, count)
	for i := range intervals {
		lower := -5000 + 4*random.Float64()
		intervals[i] = Interval{lower, lower + 2*random.Float64()}
	}
	return intervals
}

// everyChoice calls visit with the probabilities at each point of a grid over the intervals, their ends included.
func everyChoice(intervals []Interval, steps int, visit func(p []float64)) {
	z := make([]float64, len(intervals))
	for code := range int(math.Pow(float64(steps+1), float64(len(z)))) {
		for i, interval := range intervals {
			z[i], code = interval.Lower+interval.Width()*float64(code%(steps+1))/float64(steps), code/(steps+1)
		}
		visit(softmax(z))
	}
}

func TestRangesAreTheExtremesOverEveryChoiceOfEvidence(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		intervals := randomIntervals(random, 5)
		var first, pair []float64
		everyChoice(intervals, 2, func(p []float64) { first, pair = append(first, p[1]), append(pair, p[0]+p[3]) })
		for _, c := range []struct {
			got  Interval
			seen []float64
		}{
			{Probabilities(intervals)[1], first},
			{GroupProbability(intervals, func(i int) bool { return i%3 == 0 }), pair},
		} {
			if want := []float64{floats.Min(c.seen), floats.Max(c.seen)}; !floats.EqualApprox([]float64{c.got.Lower, c.got.Upper}, want, 1e-9) {
				t.Fatalf("for %v the range is %v, want %v", intervals, c.got, want)
			}
		}
	}
}

func TestMaxEntropyMatchesAGridSearch(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 30 {
		intervals, best := randomIntervals(random, 4), 0.0
		everyChoice(intervals, 12, func(p []float64) { best = max(best, stat.Entropy(p)) })
		if got := stat.Entropy(MaxEntropy(intervals)); got < best-1e-9 || got > best+0.002 {
			t.Fatalf("for %v the entropy is %v, and the grid's best is %v", intervals, got, best)
		}
	}
}

func TestAModelWithNoUpperBoundMayTakeAllTheProbability(t *testing.T) {
	intervals := []Interval{{-10, -9}, {-2000, math.Inf(1)}, Unknown()}
	got := Probabilities(intervals)
	for i, p := range got {
		if p != (Interval{0, 1}) {
			t.Errorf("model %d has the range %v, want 0 to 1", i, p)
		}
	}
	if intervals[0].Clears(intervals[1]) {
		t.Error("an unbounded model was ruled out")
	}
	if p := MaxEntropy(intervals); !floats.EqualApprox(p, []float64{1. / 3, 1. / 3, 1. / 3}, 1e-12) {
		t.Errorf("the most even choice is %v", p)
	}
}

func TestAThousandNatsApart(t *testing.T) {
	intervals := []Interval{{-1, 0}, {-1002, -1001}}
	if got := Probabilities(intervals); got[0] != (Interval{1, 1}) || got[1] != (Interval{0, 0}) {
		t.Errorf("the probabilities are %v", got)
	}
	if got := MaxEntropy(intervals); got[0] != 1 || got[1] != 0 {
		t.Errorf("the most even choice is %v", got)
	}
}

func TestFactorsAreWrittenAsNumbers(t *testing.T) {
	for logFactor, want := range map[float64]string{0: "1", 1: "2.71", 3: "20", 10: "22,000", 20: "4.85 × 10⁸", 1000: "1.97 × 10⁴³⁴"} {
		if got := Factor(logFactor); got != want {
			t.Errorf("e to the %v is written %q, want %q", logFactor, got, want)
		}
	}
}

func TestStrengthFollowsKassAndRaftery(t *testing.T) {
	for factor, want := range map[float64]string{2.5: BareMention, 3.1: Positive, 19: Positive, 21: Strong, 140: Strong, 151: VeryStrong} {
		if got := Strength(math.Log(factor)); got != want {
			t.Errorf("a factor of %v is %q, want %q", factor, got, want)
		}
	}
}

func TestPercentRoundsOutwards(t *testing.T) {
	for p, want := range map[Interval]string{{0.12349, 0.12351}: "12.3–12.4%", {0, 1e-9}: "< 0.1%", {1, 1}: "> 99.9%", {0, 1}: "0.0–100.0%"} {
		if got := Percent(p); got != want {
			t.Errorf("%v is written %q, want %q", p, got, want)
		}
	}
}

func TestBayesFactorsInWords(t *testing.T) {
	ln, inf := math.Log, math.Inf(1)
	for _, c := range []struct {
		factor      Interval
		grade, says string
	}{
		{Interval{ln(1.355), ln(1.375)}, Inconclusive, "Inconclusive: the data are about 1.4 times as probable under A as under B"},
		{Interval{ln(2.9), ln(4)}, Inconclusive, "Inconclusive: the data are at least 2."},
		{Interval{ln(0.9), ln(1.1)}, Inconclusive, "Inconclusive: the Bayes factor of A against B is 0.9 to 1.1."},
		{Interval{ln(3.015), ln(4)}, Positive, "The data are at least 3.01 times as probable under A as under B: positive"},
		{Interval{-41, -40.24}, VeryStrong, "The data are at least 2.99 × 10¹⁷ times as probable under B as under A: very strong"},
		{Interval{ln(25.05), inf}, Strong, "The data are at least 25 times"},
		{Interval{ln(9.96e6), ln(9.98e6)}, VeryStrong, "The data are about 1.0 × 10⁷ times"},
		{Interval{ln(2.955), ln(2.99)}, Inconclusive, "Inconclusive: the data are at least 2.95 times"},
		{Interval{0.5, inf}, Open, "The Bayes factor of A against B is not bounded"},
		{Unknown(), Open, "The Bayes factor of A against B is not bounded"},
	} {
		if grade, says := c.factor.Grade(), c.factor.Say("A", "B"); grade != c.grade || !strings.HasPrefix(says, c.says) {
			t.Errorf("%v is %s: %s", c.factor, grade, says)
		}
	}
	if text := (Interval{-5, -ln(25.05)}).FactorText(); text != "at most 1/25" {
		t.Errorf("a small factor is %q", text)
	}
}
