package advice

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/datasets"
)

// oneWay is a one-way analysis of variance of a model's response.
type oneWay struct {
	// groups are in the order of their values.
	groups []groupMean
	// between and within are the mean squares.
	between, within, rows float64
}

type groupMean struct{ value, rows, mean float64 }

func (f fileCheck) groupMeans(c *datasets.Column) (g oneWay) {
	places := map[float64]int{}
	var mean, total, within float64
	for i, row := range f.data.Rows {
		value, y := c.Values[row], f.data.Y[i]
		if math.IsNaN(value) {
			continue
		}
		at, known := places[value]
		if !known {
			at, places[value], g.groups = len(g.groups), len(g.groups), append(g.groups, groupMean{value: value})
		}
		// Welford's update, for the group and for all rows.
		group := &g.groups[at]
		group.rows, g.rows = group.rows+1, g.rows+1
		fromGroup, fromAll := y-group.mean, y-mean
		group.mean, mean = group.mean+fromGroup/group.rows, mean+fromAll/g.rows
		within, total = within+fromGroup*(y-group.mean), total+fromAll*(y-mean)
	}
	slices.SortFunc(g.groups, func(a, b groupMean) int { return cmp.Compare(a.value, b.value) })
	k := float64(len(g.groups))
	g.between, g.within = (total-within)/(k-1), within/(g.rows-k)
	return g
}

// chanceOfSpread is the chance that groups which do not differ would have means this far apart.
func (g oneWay) chanceOfSpread() float64 {
	k := float64(len(g.groups))
	switch {
	case k < 2 || g.rows <= k || g.between <= 0:
		return 1
	case g.within <= 0:
		return 0
	}
	return distuv.F{D1: k - 1, D2: g.rows - k}.Survival(g.between / g.within)
}
