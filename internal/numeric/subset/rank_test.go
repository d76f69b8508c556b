package subset

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAtRankAgreesWithSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		values, kinds := make([]float64, 1+random.IntN(40)), 1+random.IntN(60)
		for i := range values {
			if values[i] = float64(random.IntN(kinds)); values[i] == 7 {
				values[i] = math.NaN()
			}
		}
		sorted, rank := slices.Sorted(slices.Values(values)), random.IntN(len(values))
		got := AtRank(values, rank)
		slices.Sort(values[:rank])
		slices.Sort(values[rank+1:])
		if cmp.Compare(got, sorted[rank]) != 0 || slices.Compare(values, sorted) != 0 {
			t.Fatalf("rank %d of %v is %v, among %v", rank, sorted, got, values)
		}
	}
}
