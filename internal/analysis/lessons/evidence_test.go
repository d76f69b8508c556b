package lessons

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestCoinEvidenceMatchesAPlainSumAndTheSandwich(t *testing.T) {
	for _, heads := range []int{0, 10, 15, 19} {
		for _, sd := range []float64{0.1, 1, 30} {
			address := fmt.Sprintf("evidence?heads=%d&prior_sd=%g", heads, sd)
			a := ask[*Evidence](t, address)
			want := math.Log(midpoint(func(z float64) float64 {
				p := min(1/(1+math.Exp(-z)), 1-1e-16)
				return distuv.Binomial{N: tosses, P: p}.Prob(float64(heads)) * distuv.Normal{Sigma: sd}.Prob(z)
			}, -8*sd, 8*sd))
			near(t, address, math.Log(a.Predicted[heads]), want, 1e-4)
			near(t, address+": total of the bets", floats.Sum(a.Predicted), 1, 1e-4)
			if !(float64(a.Sandwich.Lower) <= want && want <= float64(a.Sandwich.Upper)) {
				t.Errorf("%s: the sandwich %v misses %v", address, a.Sandwich, want)
			}
		}
	}
}

// The lesson's answer says where the fair coin takes over, and that doubling then halves the evidence.
func TestAWidePriorLosesToTheFairCoin(t *testing.T) {
	fair := ask[*Evidence](t, "evidence").Fair[15]
	near(t, "a fair coin's chance of 15 heads", fair, 15504.0/(1<<20), 1e-12)
	if before, after := (coin{15, 6}).evidence(), (coin{15, 8}).evidence(); !(before > fair && fair > after) {
		t.Errorf("the evidence goes from %v to %v, which does not cross %v", before, after, fair)
	}
	near(t, "the cost of doubling", coin{15, 16}.evidence()/coin{15, 8}.evidence(), 0.5, 0.01)
}
