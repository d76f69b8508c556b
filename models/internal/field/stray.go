package field

import (
	"fmt"
	"math"
	"slices"

	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/words"
	"sandwich/models/internal/polygon"
)

const (
	// strayShare is the most of the points, on each side, that can be strays.
	strayShare = 0.05
	// strayReach, in lengths of the bulk, is beyond what a Gaussian cloud reaches: 6.6 sds.
	strayReach = 1.5
	// leastBulk points are needed to call another one far.
	leastBulk = 8
)

// Doubt is a warning about the default window, with what would mend it.
type Doubt struct {
	Text string
	// Window leaves out the stray points. If it is nil, the points' outline is the remedy.
	Window []float64
}

func (d *placing) doubt(doubt Doubt, format string, args ...any) {
	doubt.Text = fmt.Sprintf(format, args...)
	d.Pattern.Doubt = &doubt
	d.Warn("%s", doubt.Text)
}

// bulk returns the box of all but the outermost points, and its longer side.
func bulk(xs, ys []float64) (box [4]float64, side float64) {
	for i, values := range [][]float64{xs, ys} {
		sorted := slices.Sorted(slices.Values(values))
		skip := int(math.Ceil(strayShare * float64(len(sorted))))
		box[2*i], box[2*i+1] = sorted[skip], sorted[len(sorted)-1-skip]
	}
	return box, max(box[1]-box[0], box[3]-box[2])
}

// dropZeros leaves out points at exactly (0, 0), which is how many files write an unknown place, if no other is near.
func (d *placing) dropZeros() {
	p, nearest := d.Pattern, math.Inf(1)
	var others []int
	for i, x := range p.X {
		if x != 0 || p.Y[i] != 0 {
			others, nearest = append(others, i), min(nearest, math.Hypot(x, p.Y[i]))
		}
	}
	if len(others) == len(p.X) || len(others) < leastBulk {
		return
	}
	_, side := bulk(subset.Pick(p.X, others), subset.Pick(p.Y, others))
	if d.geographic {
		side /= 4 // There it is open sea, so less distance is needed.
	}
	if nearest > side {
		d.Warn("Left out %s at exactly (0, 0), far from all the others. That is how many files write an unknown place. To keep them, give a window that holds them (--window).", words.Count(len(p.X)-len(others), "point"))
		d.pick(others)
	}
}

// doubtStrays warns of a few points that stretch the bounding box, and reports whether there are any.
func (d *placing) doubtStrays() bool {
	p := d.Pattern
	if len(p.X) <= leastBulk {
		return false
	}
	box, side := bulk(p.X, p.Y)
	var near []polygon.Point
	farthest, reach := 0, 0.0
	for i, point := range p.points() {
		beyond := max(box[0]-point[0], point[0]-box[1], box[2]-point[1], point[1]-box[3])
		if beyond <= strayReach*side {
			near = append(near, point)
		} else if beyond > reach {
			farthest, reach = i, beyond
		}
	}
	window := polygon.Bounds(near)
	if reach == 0 || window[0] == window[1] || window[2] == window[3] {
		return false
	}
	if d.axes[0] != d.X {
		window = [4]float64{window[2], window[3], window[0], window[1]}
	}
	d.doubt(Doubt{Window: window[:]}, "The window is stretched by %s far from the rest, the farthest at %s in %s. The empty ground between counts as evidence of an uneven intensity, and leaves few cells for the rest. If that is a mistake in the file, give a window without it (--window).",
		words.Count(len(p.X)-len(near), "point"), placeText(polygon.Point{p.X[farthest], p.Y[farthest]}), d.Place(d.Rows[farthest]))
	return true
}
